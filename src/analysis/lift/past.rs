//! Lifts a state of a synchronous cycle that cannot be followed, since some rule is unknown.
//!
//! An unread or fused variable follows from earlier states, which may differ between interpretations. A
//! state on a cycle has a past of any length. So a variable has a level if every past agrees on it, in
//! which the unknown rules may do anything.

use super::cycle::{self, Stepper};
use super::{Held, Lifted};
use crate::circuit::{Circuit, Levels, Signal, Solver};
use crate::diagnostics::diagnostic::{Diagnostic, DiagnosticKind, Result};
use crate::diagnostics::prose::number;
use crate::network::Level;
use crate::passes::Trail;
use crate::run::monitor::Monitor;

/// The steps beyond those that matter. They rule out the pasts that begin in a short transient.
const FURTHER_STEPS: usize = 16;
/// The most gates in the circuit of all steps.
const MOST_GATES: usize = 1 << 22;

/// The variables from before the first step, which depend on the last `memory` steps to `end`.
pub(super) fn lift(
    &Stepper { ref remains, memory }: &Stepper,
    trail: &Trail,
    end: &[Level],
    held: &Held,
    monitor: &Monitor,
) -> Result<Vec<Lifted>> {
    let step_gates = remains.gates() + trail.id_count();
    let Some(spare) = (MOST_GATES / step_gates).checked_sub(memory) else {
        let message = format!("with an unknown rule, {} steps back are too many", number(memory));
        return Err(Diagnostic::new(message).of_kind(DiagnosticKind::Limit));
    };
    let mut circuit = Circuit::default();
    let mut states: Vec<Vec<Levels>> = Vec::new();
    for _ in 0..=memory + spare.min(FURTHER_STEPS) {
        let mut state = remains.successor(&mut circuit, states.last().map(Vec::as_slice));
        held.iter().for_each(|&(block, level)| state[block] = Levels::constant(level));
        states.push(state);
    }
    let levels = undone(trail, &states[states.len() - 1 - memory..], &mut circuit);
    let mut solver = Solver::on(&circuit, monitor);
    for (levels, &level) in states[states.len() - 1].iter().zip(end) {
        let above = level.checked_add(1).map_or(Signal::FALSE, |it| levels.at_least(it));
        solver.require_all([levels.at_least(level), !above]);
    }
    solver.prepare(&Vec::from_iter(levels.iter().flat_map(Levels::signals).copied()));
    let can_be = |solver: &mut Solver, signals: &[Signal]| {
        solver.solve_within(signals, u64::MAX).map(|it| it != Some(false))
    };
    if !can_be(&mut solver, &[])? {
        return Err(cycle::off_cycle());
    }
    // The solver's last solution has one value of each signal, so only the other is asked for.
    let first = circuit.simulate(|bit| solver.is_on(bit).into());
    let mut lift = |levels: &Levels| {
        for &signal in levels.signals() {
            if can_be(&mut solver, &[signal.negated_if(first.value(signal, 0))])? {
                return Ok(Lifted::Open);
            }
        }
        Ok(Lifted::Level(levels.value(&first)))
    };
    levels.iter().map(&mut lift).collect()
}

/// The variables from before the first step, at the last of some `states` of the survivors.
fn undone(trail: &Trail, states: &[Vec<Levels>], circuit: &mut Circuit) -> Vec<Levels> {
    let mut all = vec![vec![Levels::constant(0); trail.id_count()]; states.len()];
    for (all, state) in all.iter_mut().zip(states) {
        trail.survivors.iter().zip(state).for_each(|(id, it)| all[id.index()] = it.clone());
    }
    for (id, rule, delay) in trail.undoing() {
        for time in delay..states.len() {
            let seen = &all[time - delay];
            all[time][id.index()] =
                circuit.level_by(rule, |id, level| seen[id.index()].at_least(level));
        }
    }
    let mut last = all.pop().expect("there is a state");
    last.truncate(trail.originals);
    last
}
