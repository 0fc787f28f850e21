//! Lifts a row that leaves some levels open, and finds which levels of the original it forces.
//!
//! The steps are undone on a circuit. Most signals fold to constants, and most others take both values
//! in a random simulation. A SAT solver decides the rest.

use rand::{RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Allowed, Lifted};
use crate::circuit::{Circuit, Levels, Signal, Solver};
use crate::diagnostics::diagnostic::Result;
use crate::passes::Trail;
use crate::run::monitor::Monitor;

/// The variables from before the first step, where the survivors have any of the `allowed` levels.
pub(super) fn lift(trail: &Trail, allowed: &[Allowed], monitor: &Monitor) -> Result<Vec<Lifted>> {
    let mut circuit = Circuit::default();
    let mut levels = vec![Levels::constant(0); trail.id_count()];
    for (id, allowed) in trail.survivors.iter().zip(allowed) {
        let reached = (0..*allowed.start()).map(|_| Signal::TRUE);
        levels[id.index()] =
            reached.chain(circuit.free_levels(allowed.end() - allowed.start())).collect();
    }
    for (id, rule, _) in trail.undoing() {
        levels[id.index()] = circuit.level_by(rule, |id, level| levels[id.index()].at_least(level));
    }

    let mut random = ChaCha8Rng::seed_from_u64(0);
    // Long chains of AND or OR take their rare value only where nearly all bits agree.
    let sample = circuit.simulate(|_| random.next_u64() & !0b11 | 0b01);
    let mut solver = Solver::on(&circuit, monitor);
    // The signals that some solution has given the value that the sample lacks.
    let (mut has_varied, mut questions) = (vec![false; circuit.gates().len()], 0_usize);
    let mut lift = |levels: &Levels| -> Result<Lifted> {
        if levels.signals().iter().any(|&signal| !matches!(sample[signal], 0 | u64::MAX)) {
            return Ok(Lifted::Open);
        }
        for &signal in levels.signals() {
            let unseen = signal.negated_if(sample.value(signal, 0));
            if has_varied[signal.gate()] {
                return Ok(Lifted::Open);
            } else if unseen != Signal::FALSE
                && solver.solve_within(&[unseen], u64::MAX)? != Some(false)
            {
                questions += 1;
                if questions.is_power_of_two() {
                    let solution = circuit.simulate(|bit| solver.is_on(bit).into());
                    let differs = |it| solution.value(it, 0) != sample.value(it, 0);
                    (0..has_varied.len())
                        .for_each(|gate| has_varied[gate] |= differs(Signal::of_gate(gate)));
                }
                return Ok(Lifted::Open);
            }
        }
        Ok(Lifted::Level(levels.value(&sample)))
    };
    // The deepest go first, since their solutions settle the most.
    let mut order = Vec::from_iter(0..trail.originals);
    order.sort_by_key(|&it| std::cmp::Reverse(levels[it].signals().iter().max().copied()));
    let mut lifted = vec![Lifted::Open; trail.originals];
    order.into_iter().try_for_each(|it| lift(&levels[it]).map(|level| lifted[it] = level))?;
    Ok(lifted)
}
