//! Finds the attractors of a small system by visiting every state.

mod asynchronous;
pub(super) mod synchronous;

use std::sync::Arc;

use crate::circuit::{BITS_IN_WORD, Simulation, Words, column};
use crate::dynamics::meter::{Meter, Searched};
use crate::dynamics::portfolio::{Goal, Kind, Portfolio, Solution};
use crate::dynamics::starts::Starts;
use crate::dynamics::system::System;
use crate::dynamics::tuning::{cost, most, turns};

/// Adds this engine to `portfolio`, unless the system is too large for it. It finds the
/// attractors that can be reached from the `start`.
pub(crate) fn join(portfolio: &mut Portfolio, system: Arc<System>, goal: Goal, start: Starts) {
    if system.registers.len() <= most::ENUMERATED {
        let share = turns::once_due((word_cost(&system, goal.kind) * words(&system)) as u64);
        let attractors = match goal.kind {
            Kind::Synchronous => synchronous::cycles,
            _ => asynchronous::attractors,
        };
        portfolio.add("exhaustive", share, move |meter: &mut Meter| {
            attractors(&system, goal, &start, meter)
        });
    }
}

/// States are numbered by their bits, the first register lowest, and 64 of them make a word.
fn words(system: &System) -> usize {
    1 << system.registers.len().saturating_sub(BITS_IN_WORD)
}

/// About the steps for a word of states. Cycles are followed one state at a time.
fn word_cost(system: &System, kind: Kind) -> usize {
    let following = if kind == Kind::Synchronous { cost::FOLLOW * 64 } else { 0 };
    system.size() / cost::FOLLOW + cost::BUILD * system.registers.len() + following
}

fn simulate(system: &System, word: usize) -> Simulation {
    system.fold(&mut Words, (0..).map(|bit| column(bit, word)))
}

/// The states of a `word` that are among `starts`.
fn lanes_in(system: &System, starts: &Starts, word: usize) -> u64 {
    let real = u64::MAX >> (64 - (1 << system.registers.len().min(BITS_IN_WORD)));
    real & starts.contain(&mut Words, |bit| column(bit, word))
}

/// Adds an attractor, given one of its states and the bits in which some other differs from that.
fn add(
    solution: &mut Solution,
    (system, goal): (&System, Goal),
    length: u64,
    [state, varying]: [u128; 2],
    meter: &mut Meter,
) -> Searched<()> {
    meter.spend(cost::CALL)?;
    let is_on = |register: usize| state >> register & 1 == 1;
    solution.witness(length, goal, || (0..system.registers.len()).map(is_on).collect());
    solution.add(system, length, |it| (varying >> it & 1 == 0).then(|| is_on(it)), meter)
}
