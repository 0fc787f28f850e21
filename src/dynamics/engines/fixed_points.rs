//! Fixed points, which are the same under either update.
//!
//! In a fixed point every node has one value, so a search can split to the end. It learns nothing
//! from a dead end, so where there are few it is quicker to have SAT list them.

use std::sync::Arc;

use super::solutions::Solutions;
use crate::circuit::{Signal, Solver};
use crate::dynamics::meter::{Meter, Searched};
use crate::dynamics::portfolio::{Engine, Kind, Solution, Task};
use crate::dynamics::system::{Bits, System};

/// Counts fixed points by listing them, or by cases once there are more than `most`.
pub(crate) fn engine(system: &Arc<System>, most: usize) -> impl Engine + use<> {
    let task = Task::count(Arc::clone(system), Kind::FixedPoints);
    let (mut points, mut splitter, mut found, mut solution) = (None, None, 0, Solution::default());
    // The one that has been found and not yet added.
    let mut pending: Option<Bits> = None;
    move |meter: &mut Meter| {
        let points = points.get_or_insert_with(|| Points::new(&task.system, meter));
        while found <= most {
            if pending.is_none() {
                pending = points.next(meter)?;
            }
            let Some(state) = &pending else { return Ok(solution.clone()) };
            solution.add(&task, 1, |it| state[it], |_| false, meter)?;
            (pending, found) = (None, found + 1);
        }
        let splitter = splitter.get_or_insert_with(|| super::splitter(task.clone()));
        Ok(splitter.record(meter)?.tally.clone().into())
    }
}

/// Whether no state is a fixed point or breaks a constraint, so that every attractor counts and moves.
pub(crate) fn is_restless(system: &System, meter: &mut Meter) -> Searched<bool> {
    Ok(!system.may_break_constraint(meter)? && Points::new(system, meter).next(meter)?.is_none())
}

/// The fixed points of a system that satisfy its constraints, one after another.
pub(crate) struct Points {
    solver: Solver<'static>,
    bits: Vec<Signal>,
    solutions: Solutions,
}

impl Points {
    pub(crate) fn new(system: &System, meter: &Meter) -> Self {
        let (mut solver, bits) =
            (Solver::owning(system.circuit.clone(), meter.monitor()), system.bits());
        system.registers.iter().for_each(|it| solver.require_equal(it.bit, it.next));
        solver.prepare(&bits);
        solver.require_all(system.constraints.iter().copied());
        Self { solver, solutions: Solutions::new(bits.clone(), Vec::new()), bits }
    }

    pub(crate) fn next(&mut self, meter: &mut Meter) -> Searched<Option<Bits>> {
        self.solutions.next(&mut self.solver, &self.bits, meter)
    }
}
