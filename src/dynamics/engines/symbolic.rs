//! Asynchronous attractors as BDDs, for all values of the inputs at once.
//!
//! The search is that of Xie and Beerel: the states that a pivot reaches are an attractor if all of
//! them reach it, and whatever reaches the pivot is in no other. A value of the inputs is a *colour*.

use std::sync::Arc;

use biodivine_lib_bdd::Bdd;
use rustc_hash::FxHashMap;

use crate::dynamics::diagrams::{Diagrams, Moves, Sets};
use crate::dynamics::meter::{Meter, Searched};
use crate::dynamics::portfolio::{Engine, Kind, Solution, Task, once};
use crate::dynamics::starts::Starts;
use crate::dynamics::structure::influences;
use crate::dynamics::system::{Space, System};
use crate::dynamics::tally::{MOVING, Pattern, Row};
use crate::ir::{Bounded, NodeTable, Shared};

/// It can follow a start.
pub(crate) fn engine(task: Task) -> impl Engine {
    let (mut sets, mut graph, mut solution) = (None, None, Solution::default());
    // States that no transition leaves, with every attractor that is still to be counted, and those
    // of them that the last pivots lead to. Unknown until the fixed points are counted.
    let mut left: Option<[Shared; 2]> = None;
    move |meter: &mut Meter| {
        let sets = sets.get_or_insert_with(Diagrams::new);
        let graph = once(&mut graph, || Graph::new(&task.system, sets, meter))?;
        while left.is_none_or(|[left, _]| left != Shared::FALSE) {
            let length = if left.is_some() { MOVING } else { 1 };
            let (rest, found, rows) = sets.metered(meter, |sets| {
                let (rest, [found, attractors]) = match left {
                    Some(left) => graph.search_from_pivots(sets, left)?,
                    None => graph.fixed_points(sets, &task)?,
                };
                Ok((rest, found, graph.rows(sets, length, [found, attractors])?))
            })?;
            solution.tally = solution.tally.clone().with(rows, meter)?;
            let all = Vec::from_iter(0..graph.variables.len());
            for values in sets.states(found, &all).take(task.goal.examples) {
                let state = || graph.variables.iter().map(|&it| values[it]).collect();
                solution.witness(length, task.goal, state);
            }
            left = Some(rest);
        }
        Ok(solution.clone())
    }
}

/// The transitions of a system.
struct Graph {
    system: Arc<System>,
    /// The BDD variable of each register.
    variables: Vec<usize>,
    /// The conjunction of those that are no inputs.
    movers: Shared,
    forward: Moves,
    backward: Moves,
    /// The states in which each register is at rest, and those that keep the constraints.
    resting: Vec<Shared>,
    allowed: Shared,
}

/// The states that can be reached from one.
pub(crate) struct Reached {
    sets: Diagrams,
    graph: Graph,
    states: Shared,
}

impl Reached {
    pub(crate) fn from(state: &[bool], system: Arc<System>, meter: &mut Meter) -> Searched<Self> {
        let (mut sets, start) = (Diagrams::new(), Starts::only(state));
        let graph = Graph::new(&system, &mut sets, meter)?;
        let states = sets.metered(meter, |sets| graph.reach(sets, &start))?;
        Ok(Self { sets, graph, states })
    }

    pub(crate) fn meets(&mut self, space: &Space, meter: &mut Meter) -> Searched<bool> {
        let fixed =
            self.graph.variables.iter().zip(space).filter_map(|(&it, &value)| Some((it, value?)));
        self.sets.metered(meter, |sets| {
            let space = sets.cube(fixed);
            Ok(sets.and(self.states, space)? != Shared::FALSE)
        })
    }

    /// Whether they hold a fixed point, or a state that breaks a constraint.
    pub(super) fn come_to_an_end(&mut self, meter: &mut Meter) -> Searched<bool> {
        self.sets.metered(meter, |sets| {
            let broken = sets.and(self.states, !self.graph.allowed)?;
            Ok(broken != Shared::FALSE || self.graph.at_rest(sets, self.states)? != Shared::FALSE)
        })
    }
}

impl Graph {
    fn new(system: &Arc<System>, sets: &mut Diagrams, meter: &mut Meter) -> Searched<Self> {
        Diagrams::admit(system.registers.len())?;
        let variables = influences::places(system, meter)?;
        let registers = || system.registers.iter().zip(variables.iter().copied());
        sets.metered(meter, |sets| {
            let movers =
                sets.cube(registers().filter(|it| !it.0.is_input()).map(|it| (it.1, true)));
            let bits: Vec<_> = variables.iter().map(|&it| sets.literal(it)).collect();
            let values = sets.of_gates(system.size(), |gates| system.fold(gates, bits))?;
            let mut able = Vec::new();
            for (register, variable) in registers() {
                able.push((variable, sets.xor(values[register.bit], values[register.next])?));
            }
            able.sort_by_key(|it| std::cmp::Reverse(it.0));
            let (resting, forward) = (able.iter().map(|it| !it.1).collect(), sets.moves(able));
            let backward = sets.reversed(&forward)?;
            let allowed = sets.all(system.constraints.iter().map(|&it| values[it]))?;
            let (system, variables) = (Arc::clone(system), variables.clone());
            Ok(Self { system, variables, movers, forward, backward, resting, allowed })
        })
    }

    fn reach(&self, sets: &mut Sets, start: &Starts) -> Bounded<Shared> {
        let start = start.as_set(&self.variables, sets)?;
        sets.reach(start, Shared::TRUE, &self.forward)
    }

    fn at_rest(&self, sets: &mut Sets, states: Shared) -> Bounded<Shared> {
        self.resting.iter().try_fold(states, |states, &it| sets.and(states, it))
    }

    /// The colours for which some of `states` lie in `set`.
    fn colours(&self, sets: &mut Sets, states: Shared, set: Shared) -> Bounded<Shared> {
        sets.and_exists([states, set], self.movers)
    }

    /// What is left to search, and the fixed points: as states that stand for attractors, and as those.
    fn fixed_points(&self, sets: &mut Sets, task: &Task) -> Bounded<([Shared; 2], [Shared; 2])> {
        let reached = self.reach(sets, &task.starts)?;
        let allowed = sets.and(reached, self.allowed)?;
        let (points, mut left) = (self.at_rest(sets, allowed)?, Shared::FALSE);
        if task.goal.kind != Kind::FixedPoints {
            let colours = self.colours(sets, allowed, Shared::TRUE)?;
            let all = sets.and(reached, colours)?;
            let broken = sets.and(all, !allowed)?;
            let ends = sets.or(points, broken)?;
            let basin = sets.reach(ends, all, &self.backward)?;
            left = sets.and(all, !basin)?;
        }
        Ok(([left, Shared::FALSE], [points; 2]))
    }

    /// Takes a pivot for each colour. Gives what is left, the pivots that lie in attractors, and what they reach.
    fn search_from_pivots(
        &self,
        sets: &mut Sets,
        [left, beyond]: [Shared; 2],
    ) -> Bounded<([Shared; 2], [Shared; 2])> {
        let has_lead = self.colours(sets, beyond, Shared::TRUE)?;
        let without_lead = sets.and(left, !has_lead)?;
        let mut pivots = sets.or(beyond, without_lead)?;
        let movers =
            self.system.registers.iter().zip(&self.variables).filter(|it| !it.0.is_input());
        for (_, &variable) in movers {
            let is_on = sets.literal(variable);
            let can_be_off = self.colours(sets, pivots, !is_on)?;
            let needless = sets.and(can_be_off, is_on)?;
            pivots = sets.and(pivots, !needless)?;
        }
        let basin = sets.reach(pivots, left, &self.backward)?;
        let reached = sets.reach(pivots, Shared::TRUE, &self.forward)?;
        let beyond = sets.and(reached, !basin)?;
        let transient = self.colours(sets, beyond, Shared::TRUE)?;
        let found = sets.and(pivots, !transient)?;
        Ok(([sets.and(left, !basin)?, beyond], [found, reached]))
    }

    /// The rows for one state of each of some attractors of one `length`.
    fn rows(
        &self,
        sets: &mut Sets,
        length: u64,
        [found, attractors]: [Shared; 2],
    ) -> Bounded<Vec<Row>> {
        let mut groups =
            Vec::from_iter((found != Shared::FALSE).then(|| (Pattern::default(), found)));
        for (register, watch) in self.system.observed() {
            let (is_on, mut varies) = (sets.literal(self.variables[register]), Shared::FALSE);
            if length == MOVING {
                let [off, on] = [!is_on, is_on].map(|it| self.colours(sets, attractors, it));
                varies = sets.and(off?, on?)?;
            }
            let [off, on] = [!is_on, is_on].map(|it| sets.and(it, !varies));
            let cases = [(None, varies), (Some(false), off?), (Some(true), on?)];
            for (pattern, states) in std::mem::take(&mut groups) {
                for (value, case) in cases {
                    let (mut pattern, states) = (pattern.clone(), sets.and(states, case)?);
                    pattern.show(watch, value);
                    groups.extend((states != Shared::FALSE).then_some((pattern, states)));
                }
            }
        }
        let row = |(pattern, states)| {
            let count = sets.count(states, self.variables.len())?;
            Ok(Row { pattern, length, count, settings: self.settings(sets, states)? })
        };
        groups.into_iter().map(row).collect()
    }

    /// The settings that some of `states` have, if any input is traced.
    fn settings(&self, sets: &mut Sets, states: Shared) -> Bounded<Option<Bdd>> {
        let traced = self.system.registers.iter().zip(&self.variables);
        let traced: FxHashMap<_, _> =
            traced.filter_map(|(it, &own)| Some((own, it.setting?))).collect();
        let Some(width) = traced.values().next().map(|it| it.width) else { return Ok(None) };
        let others = sets.cube(
            self.variables.iter().filter(|it| !traced.contains_key(it)).map(|&it| (it, true)),
        );
        let set = sets.and_exists([states, Shared::TRUE], others)?;
        let mut table = NodeTable::default();
        table.reset();
        let copy = sets.fold(set, [Shared::FALSE, Shared::TRUE], |variable, [&low, &high]| {
            let is_on = table.literal(traced[&variable].variable.into());
            table.if_then_else([is_on, high, low], &sets.work)
        })?;
        Ok(Some(table.export(copy, width.into())))
    }
}
