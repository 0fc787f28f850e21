//! Counts the cycles of a system on BDDs.
//!
//! The set of all states is replaced by its image until it stays the same. What is left are the
//! states on cycles. They then step all at once, as functions of where they began, and those that
//! first come back after p steps make up the cycles of length p. As soon as the states are few,
//! they are [`Listed`].

use num_traits::ToPrimitive;

use super::exhaustive::synchronous::{Listed, State};
use crate::dynamics::diagrams::{Diagrams, Sets};
use crate::dynamics::meter::{Meter, Searched, admit};
use crate::dynamics::portfolio::{Engine, Task, once};
use crate::dynamics::structure::influences;
use crate::dynamics::tally::{Row, Tally};
use crate::dynamics::tuning::cost;
use crate::dynamics::tuning::images::{CLUSTER_NODES, LISTED};
use crate::ir::{Bounded, OverBudget, Shared};

/// It can follow a start.
pub(crate) fn engine(task: Task) -> impl Engine {
    with_eagerness(task, 1.0)
}

/// States are listed once there are at most `eagerness` of them for each unit of work on BDDs.
pub(crate) fn with_eagerness(task: Task, eagerness: f64) -> impl Engine {
    let (is_closed, allowed, states) = (task.starts.is_everywhere(), Shared::TRUE, Shared::TRUE);
    let (variables, clusters, spent) = Default::default();
    let mut search = Search { task, is_closed, variables, clusters, allowed, states, spent };
    let (mut sets, mut rest) = (None, None);
    move |meter: &mut Meter| {
        let reduce = || search.reduce(sets.get_or_insert_with(Diagrams::new), eagerness, meter);
        let (counted, listed) = once(&mut rest, reduce)?;
        sets = None;
        let mut solution = listed.cycles(&search.task, meter)?;
        solution.tally = solution.tally.plus(counted, meter)?;
        Ok(solution)
    }
}

struct Search {
    task: Task,
    /// Whether `states` has come to hold all that the start leads to.
    is_closed: bool,
    /// The BDD variable of each register, which is even. The one after it stands for the next value.
    variables: Vec<usize>,
    /// A relation for each few registers, and the conjunction of the variables that no later one reads.
    clusters: Vec<[Shared; 2]>,
    /// The states that keep the constraints, and the last image.
    allowed: Shared,
    states: Shared,
    /// The steps of earlier turns.
    spent: u64,
}

impl Search {
    /// Counts on BDDs until few states are left, and gives those too.
    fn reduce(
        &mut self,
        sets: &mut Diagrams,
        eagerness: f64,
        meter: &mut Meter,
    ) -> Searched<(Tally, Listed)> {
        let Task { system, goal, .. } = &self.task;
        admit(system.registers.len(), State::BITS as usize - 1)?;
        // Only listed states tell patterns and examples.
        let must_list = goal.examples > 0 || system.registers.iter().any(|it| it.is_tagged());
        let order = influences::order(&influences::arrows(system, meter)?);
        self.variables = influences::inverse(&order).into_iter().map(|place| 2 * place).collect();
        let (earlier, before) = (self.spent as usize / cost::DIAGRAM, meter.spent());
        let outcome = sets.metered(meter, |sets| {
            let end = earlier + sets.work.left();
            let are_few = |count: u128, sets: &Sets| {
                count as f64 <= (eagerness * (end - sets.work.left()) as f64).min(LISTED as f64)
            };
            self.shrink(sets, are_few)?;
            match must_list {
                true if self.count(sets, self.states)? > LISTED as u128 => Err(OverBudget),
                true => Ok((Vec::new(), self.states)),
                false => self.by_length(sets, are_few),
            }
        });
        self.spent += meter.spent() - before;
        let (rows, states) = outcome?;
        let even: Vec<_> = (0..order.len()).map(|place| 2 * place).collect();
        let number = |values: Vec<bool>| {
            order.iter().zip(values).map(|(it, on)| State::from(on) << it).sum()
        };
        let listed = Listed::new(sets.states(states, &even).map(number).collect());
        Ok((Tally::default().with(rows, meter)?, listed))
    }

    /// Takes images until the states are few, or all lie on cycles.
    fn shrink(&mut self, sets: &mut Sets, are_few: impl Fn(u128, &Sets) -> bool) -> Bounded<()> {
        if self.clusters.is_empty() {
            let bits = self.bits(sets);
            let (nexts, allowed) = self.step(sets, &bits)?;
            self.states = self.task.starts.as_set(&self.variables, sets)?;
            (self.clusters, self.allowed) = (self.clusters(sets, &nexts)?, allowed);
        }
        while !self.is_closed {
            let image = self.image(sets)?;
            let reached = sets.or(self.states, image)?;
            (self.is_closed, self.states) = (reached == self.states, reached);
        }
        while !are_few(self.count(sets, self.states)?, sets) {
            let image = self.image(sets)?;
            let image = sets.and(image, self.allowed)?;
            if std::mem::replace(&mut self.states, image) == image {
                break;
            }
        }
        Ok(())
    }

    fn image(&self, sets: &mut Sets) -> Bounded<Shared> {
        let mut image = sets.and(self.states, self.allowed)?;
        for &[relation, finished] in &self.clusters {
            image = sets.and_exists([image, relation], finished)?;
        }
        sets.on_even_variables(image)
    }

    /// Relations that together give the next value of each register that is no input.
    fn clusters(&self, sets: &mut Sets, nexts: &[Shared]) -> Bounded<Vec<[Shared; 2]>> {
        let is_moving = |&it: &usize| !self.task.system.registers[it].is_input();
        let mut moving: Vec<_> = (0..nexts.len()).filter(is_moving).collect();
        moving.sort_by_key(|&it| self.variables[it]);
        // For each variable, how many of the rules still to come read it.
        let (mut readers, mut supports) = (vec![0; 2 * nexts.len()], Vec::new());
        let mut is_replaced = vec![false; readers.len()];
        moving.iter().for_each(|&it| is_replaced[self.variables[it]] = true);
        for &next in nexts {
            let variables = sets.decisions(next)?.into_iter().map(|it| it.0);
            let mut support: Vec<_> = variables.filter(|&it| is_replaced[it]).collect();
            support.dedup();
            supports.push(support);
        }
        moving.iter().flat_map(|&it| &supports[it]).for_each(|&it| readers[it] += 1);
        let unread = (0..readers.len()).filter(|&it| is_replaced[it] && readers[it] == 0);
        let mut clusters = vec![(Shared::TRUE, unread.collect::<Vec<_>>())];
        while !moving.is_empty() {
            sets.work.spend(moving.len())?;
            // The rule that brings the most variables near to their last reading goes first.
            let gain = |&position: &usize| -> usize {
                supports[moving[position]].iter().map(|&it| (1 << 10) / readers[it]).sum()
            };
            let register = moving.remove((0..moving.len()).max_by_key(gain).unwrap_or(0));
            let is_off = !sets.literal(self.variables[register] + 1);
            let (rule, last) = (sets.xor(nexts[register], is_off)?, clusters.len() - 1);
            let joined = sets.and(clusters[last].0, rule)?;
            match sets.decisions(joined)?.len() <= CLUSTER_NODES {
                true => clusters[last].0 = joined,
                false => clusters.push((rule, Vec::new())),
            }
            let last = clusters.len() - 1;
            for &variable in &supports[register] {
                readers[variable] -= 1;
                clusters[last].1.extend((readers[variable] == 0).then_some(variable));
            }
        }
        let with_cube = |(relation, finished): (_, Vec<_>)| {
            [relation, sets.cube(finished.into_iter().map(|it| (it, true)))]
        };
        Ok(clusters.into_iter().map(with_cube).collect())
    }

    /// Counts the cycles from the shortest up, and gives the states that are left once they are few.
    /// Unless they are few at once, all must lie on cycles.
    fn by_length(
        &self,
        sets: &mut Sets,
        are_few: impl Fn(u128, &Sets) -> bool,
    ) -> Bounded<(Vec<Row>, Shared)> {
        let (mut lengths, mut states) = (Vec::new(), self.states);
        let (mut left, bits) = (self.count(sets, states)?, self.bits(sets));
        let (mut now, mut length, mut has_shrunk) = (bits.clone(), 0, true);
        while !are_few(left, sets) {
            for function in now.iter_mut().filter(|_| has_shrunk) {
                *function = sets.constrain(*function, states)?;
            }
            (now, length) = (self.step(sets, &now)?.0, length + 1);
            let mut back = states;
            for (&bit, &function) in bits.iter().zip(&now) {
                if back != Shared::FALSE && bit != function {
                    let differs = sets.xor(bit, function)?;
                    back = sets.and(back, !differs)?;
                }
            }
            let count = self.count(sets, back)?;
            (left, has_shrunk) = (left - count, count > 0);
            lengths.extend(has_shrunk.then(|| Row::plain(length, count / u128::from(length))));
            states = sets.and(states, !back)?;
        }
        Ok((lengths, states))
    }

    fn bits(&self, sets: &mut Sets) -> Vec<Shared> {
        self.variables.iter().map(|&it| sets.literal(it)).collect()
    }

    /// The state one step after `state`, and where `state` keeps the constraints.
    fn step(&self, sets: &mut Sets, state: &[Shared]) -> Bounded<(Vec<Shared>, Shared)> {
        let system = &self.task.system;
        let values = sets.of_gates(system.size(), |it| system.fold(it, state.iter().copied()))?;
        let allowed = sets.all(system.constraints.iter().map(|&it| values[it]))?;
        Ok((system.registers.iter().map(|it| values[it.next]).collect(), allowed))
    }

    fn count(&self, sets: &Sets, states: Shared) -> Bounded<u128> {
        Ok(sets.count(states, self.variables.len())?.to_u128().expect("the registers are few"))
    }
}
