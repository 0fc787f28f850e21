//! Lists minimal trap spaces as the maximal models of a SAT problem (Klarner et al., 2015).
//!
//! A register may be fixed at a value only if its rule has that value throughout the space. Three-valued
//! logic tells that exactly where a rule reads each moving register with one sign. Any other rule is
//! judged on its BDD, each path of which reads a register once.

use crate::circuit::{Circuit, Rails, Signal, Solver, Ternary, Values};
use crate::dynamics::diagrams::Diagrams;
use crate::dynamics::meter::{Meter, Searched};
use crate::dynamics::portfolio::{Engine, Solution, Task, once};
use crate::dynamics::structure::influences;
use crate::dynamics::system::{Space, System};
use crate::dynamics::tally::MOVING;
use crate::dynamics::tuning::cost;

pub(super) fn engine(task: Task) -> impl Engine {
    // The last trap space that was found stays until it is shown to be minimal.
    let (mut problem, mut smallest, mut solution) = (None, None, Solution::default());
    move |meter: &mut Meter| loop {
        let problem = once(&mut problem, || Problem::new(&task.system, meter))?;
        while let Some(space) = problem.next_within(smallest.as_ref(), meter)? {
            smallest = Some(space);
        }
        let Some(space) = &smallest else { return Ok(solution.clone()) };
        let length = if space.contains(&None) { MOVING } else { 1 };
        solution.add(
            &task,
            length,
            |it| space[it] == Some(true),
            |it| space[it].is_none(),
            meter,
        )?;
        smallest = None;
    }
}

/// Its models are trap spaces that keep the constraints, and hold none that has been found.
struct Problem {
    solver: Solver<'static>,
    /// For each register, whether it is off throughout the space, and whether it is on.
    holds: Vec<Rails<Signal>>,
}

impl Problem {
    fn new(system: &System, meter: &mut Meter) -> Searched<Self> {
        meter.spend(2 * cost::BUILD * system.size())?;
        let (mut solver, mut holds) =
            (Solver::owning(Circuit::default(), meter.monitor()), Vec::new());
        solver.branch_on_free_bits();
        for register in &system.registers {
            let on = solver.circuit().free();
            // An input is fixed in every minimal trap space.
            let off = if register.is_input() { !on } else { solver.circuit().free() };
            solver.prepare_preferred([on, off].into_iter().filter(|it| !it.is_negated()));
            solver.require_any(&[!off, !on]);
            holds.push(Rails { off, on });
        }
        let rules = rules(system, &holds, solver.circuit(), meter)?;
        for (own, rule) in holds.iter().zip(&rules) {
            solver.require_any(&[!own.off, rule.off]);
            solver.require_any(&[!own.on, rule.on]);
        }
        solver.require_all(rules[holds.len()..].iter().map(|constraint| constraint.on));
        Ok(Self { solver, holds })
    }

    /// A trap space that lies within `outer`, and is not that.
    fn next_within(&mut self, outer: Option<&Space>, meter: &mut Meter) -> Searched<Option<Space>> {
        let Self { solver, holds } = self;
        if outer.is_some_and(|it| !it.contains(&None)) {
            return Ok(None);
        }
        meter.spend(cost::CALL + cost::FOLLOW * holds.len())?;
        let fixed = holds.iter().zip(outer.into_iter().flatten());
        if !meter
            .solve(solver, &Vec::from_iter(fixed.filter_map(|(own, &it)| Some(own.at(it?)))))?
        {
            return Ok(None);
        }
        let space = holds.iter().map(|&own| solver.throughout(own)).collect();
        let others = holds.iter().flat_map(|it| [it.off, it.on]).filter(|&it| !solver.is_on(it));
        solver.require_any(&Vec::from_iter(others));
        Ok(Some(space))
    }
}

/// What each rule and then each constraint is throughout the space in which the registers are as `holds` says.
fn rules(
    system: &System,
    holds: &[Rails<Signal>],
    circuit: &mut Circuit,
    meter: &mut Meter,
) -> Searched<Vec<Rails<Signal>>> {
    let values = system.fold(&mut Ternary(circuit), holds.iter().copied());
    let mut rules = Vec::from_iter(system.roots().map(|it| values[it]));
    let arrows = influences::arrows_to(system, system.roots(), meter)?;
    let has_both_signs = |own: &[(usize, bool)]| {
        let mut movers = Vec::from_iter(own.iter().map(|it| it.0));
        movers.retain(|&it| !system.registers[it].is_input());
        movers.sort_unstable();
        movers.windows(2).any(|it| it[0] == it[1])
    };
    let hard =
        Vec::from_iter(system.roots().enumerate().filter(|it| has_both_signs(&arrows[it.0])));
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
            let never = Rails::default();
            sets.fold(functions[root], [never, !never], |variable, [low, high]| {
                sets.work.spend(6 * cost::BUILD / cost::DIAGRAM)?;
                let own = holds[read[variable]];
                let [off, on] = [false, true].map(|value| {
                    let sides =
                        [circuit.or(own.on, low.at(value)), circuit.or(own.off, high.at(value))];
                    circuit.and(sides[0], sides[1])
                });
                Ok(Rails { off, on })
            })
        })?;
    }
    Ok(rules)
}
