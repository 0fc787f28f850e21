//! Lists minimal trap spaces as the maximal models of a SAT problem (Klarner et al., 2015).
//!
//! A register may be fixed at a value only if its rule has that value throughout the space. Three-valued
//! logic tells that exactly where a rule reads each moving register with one sign. Any other rule is
//! judged on its BDD, each path of which reads a register once.

use std::sync::Arc;

use crate::circuit::{Circuit, Holds, Solver, TwoRails, Values};
use crate::dynamics::diagrams::Diagrams;
use crate::dynamics::meter::{Meter, Searched};
use crate::dynamics::portfolio::{Engine, Goal, Solution, once};
use crate::dynamics::structure::influences;
use crate::dynamics::system::{Space, System};
use crate::dynamics::tally::MOVING;
use crate::dynamics::tuning::cost;

pub(super) struct Subspaces {
    system: Arc<System>,
    goal: Goal,
    problem: Option<Problem>,
    /// The last trap space that was found, until it is shown to be minimal.
    smallest: Option<Space>,
    solution: Solution,
}

/// Its models are trap spaces that keep the constraints, and hold none that has been found.
struct Problem {
    circuit: Circuit,
    solver: Box<Solver>,
    holds: Vec<Holds>,
}

impl Subspaces {
    pub(super) fn new(system: Arc<System>, goal: Goal) -> Self {
        Self { system, goal, problem: None, smallest: None, solution: Solution::default() }
    }
}

impl Engine for Subspaces {
    fn run(&mut self, meter: &mut Meter) -> Searched<Solution> {
        let problem = once(&mut self.problem, || Problem::new(&self.system, meter))?;
        loop {
            while let Some(space) = problem.next_within(self.smallest.as_ref(), meter)? {
                self.smallest = Some(space);
            }
            let Some(space) = &self.smallest else { return Ok(self.solution.clone()) };
            let length = if space.contains(&None) { MOVING } else { 1 };
            self.solution.add(&self.system, length, |it| space[it], meter)?;
            let state = || space.iter().map(|&it| it == Some(true)).collect();
            self.solution.witness(length, self.goal, state);
            self.smallest = None;
        }
    }
}

impl Problem {
    fn new(system: &System, meter: &mut Meter) -> Searched<Self> {
        meter.spend(2 * cost::BUILD * system.size())?;
        let (mut circuit, mut solver) = (Circuit::default(), Box::new(meter.solver()));
        solver.branch_on_free_bits();
        let mut holds = Vec::new();
        for register in &system.registers {
            let on = circuit.free();
            // An input is fixed in every minimal trap space.
            let off = if register.is_input() { !on } else { circuit.free() };
            solver.prepare_preferred([on, off].into_iter().filter(|it| !it.is_negated()));
            solver.require_any(&circuit, &[!off, !on]);
            holds.push(Holds([off, on]));
        }
        let rules = rules(system, &holds, &mut circuit, meter)?;
        for (own, rule) in holds.iter().zip(&rules) {
            (0..2).for_each(|it| solver.require_any(&circuit, &[!own.0[it], rule.0[it]]));
        }
        rules[holds.len()..].iter().for_each(|it| solver.require_any(&circuit, &[it.0[1]]));
        Ok(Self { circuit, solver, holds })
    }

    /// A trap space that lies within `outer`, and is not that.
    fn next_within(&mut self, outer: Option<&Space>, meter: &mut Meter) -> Searched<Option<Space>> {
        let Self { circuit, solver, holds } = self;
        if outer.is_some_and(|it| !it.contains(&None)) {
            return Ok(None);
        }
        meter.spend(cost::CALL + cost::FOLLOW * holds.len())?;
        let fixed = holds.iter().zip(outer.into_iter().flatten());
        let fixed = fixed.filter_map(|(own, &value)| Some(own.0[usize::from(value?)]));
        if !meter.solve(solver, circuit, &Vec::from_iter(fixed))? {
            return Ok(None);
        }
        let space = holds.iter().map(|own| own.value(|it| solver.is_on(it))).collect();
        let others =
            Vec::from_iter(holds.iter().flat_map(|it| it.0).filter(|&it| !solver.is_on(it)));
        solver.require_any(circuit, &others);
        Ok(Some(space))
    }
}

/// What each rule and then each constraint is throughout the space in which the registers are as `holds` says.
fn rules(
    system: &System,
    holds: &[Holds],
    circuit: &mut Circuit,
    meter: &mut Meter,
) -> Searched<Vec<Holds>> {
    let roots = system.registers.iter().map(|it| it.next).chain(system.constraints.iter().copied());
    let values = system.fold(&mut TwoRails(circuit), holds.iter().copied());
    let mut rules = Vec::from_iter(roots.clone().map(|it| values[it]));
    let arrows = influences::arrows_to(system, roots.clone(), meter)?;
    let has_both_signs = |own: &[(usize, bool)]| {
        let mut movers = Vec::from_iter(own.iter().map(|it| it.0));
        movers.retain(|&it| !system.registers[it].is_input());
        movers.sort_unstable();
        movers.windows(2).any(|it| it[0] == it[1])
    };
    let hard = Vec::from_iter(roots.enumerate().filter(|it| has_both_signs(&arrows[it.0])));
    if hard.is_empty() {
        return Ok(rules);
    }
    let (mut sets, cones) = (Diagrams::new(), system.cones(meter)?);
    let mut functions = Values::new(&system.circuit);
    for (position, root) in hard {
        // Each rule has an order of its own: the one in which it mentions the registers.
        let cone = &cones[position.min(holds.len())];
        let read = Vec::from_iter(arrows[position].iter().map(|it| it.0));
        Diagrams::admit(read.len())?;
        rules[position] = sets.metered(meter, |sets| {
            for (variable, &register) in read.iter().enumerate() {
                functions.set(system.registers[register].bit, sets.literal(variable));
            }
            sets.of_gates(cone.len(), |gates| functions.update(gates, cone.iter().copied()))?;
            let never = Holds::default();
            sets.fold(functions[root], [never, !never], |variable, [low, high]| {
                let Holds([off, on]) = holds[read[variable]];
                let throughout = |value: usize| {
                    let sides = [circuit.or(on, low.0[value]), circuit.or(off, high.0[value])];
                    circuit.and(sides[0], sides[1])
                };
                sets.work
                    .spend(6 * cost::BUILD / cost::DIAGRAM)
                    .map(|()| Holds([0, 1].map(throughout)))
            })
        })?;
    }
    Ok(rules)
}
