//! Finds the attractors of a small system by visiting every state.

mod asynchronous;
pub(super) mod synchronous;

use crate::circuit::{BITS_IN_WORD, Words, column};
use crate::dynamics::meter::{Meter, Searched};
use crate::dynamics::portfolio::{Kind, Portfolio, Solution, Task};
use crate::dynamics::system::System;
use crate::dynamics::tuning::{cost, most, turns};

/// Adds this engine to `portfolio`, unless the system is too large for it. It can follow a start.
pub(crate) fn join(portfolio: &mut Portfolio, task: Task) {
    let (system, kind) = (&task.system, task.goal.kind);
    if system.registers.len() <= most::ENUMERATED {
        let share = turns::once_due((word_cost(system, kind) * words(system)) as u64);
        let find =
            if kind == Kind::Synchronous { synchronous::cycles } else { asynchronous::attractors };
        portfolio.add("exhaustive", share, move |meter: &mut Meter| find(&task, meter));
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

/// The states of a `word` that are among the starts.
fn lanes_in(Task { system, starts, .. }: &Task, word: usize) -> u64 {
    let real = u64::MAX >> (64 - (1 << system.registers.len().min(BITS_IN_WORD)));
    real & starts.contain(&mut Words, |bit| column(bit, word))
}

/// Adds an attractor, given one of its states and the bits in which some other differs from that.
fn add(
    solution: &mut Solution,
    task: &Task,
    length: u64,
    [state, varying]: [u128; 2],
    meter: &mut Meter,
) -> Searched<()> {
    meter.spend(cost::CALL)?;
    solution.add(task, length, |it| state >> it & 1 == 1, |it| varying >> it & 1 == 1, meter)
}
