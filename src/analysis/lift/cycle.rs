//! Lifts a state of a synchronous cycle. An unread or fused variable follows from the state one step
//! earlier, which is found by going round.

use std::collections::VecDeque;

use super::Held;
use crate::analysis::verify::Remains;
use crate::diagnostics::diagnostic::{Diagnostic, Result};
use crate::diagnostics::prose::number;
use crate::network::{Formula, Level};
use crate::passes::Trail;
use crate::run::monitor::Monitor;

/// The most gates that are evaluated for one state, unless there is a deadline.
const MOST_WORK: usize = 1 << 30;

pub(super) struct Stepper {
    pub(super) remains: Remains,
    /// How many steps back the levels of the original depend on the reduced model's.
    pub(super) memory: usize,
}

impl Stepper {
    pub(super) fn new(remains: Remains, trail: &Trail) -> Self {
        Self { remains, memory: memory(trail) }
    }

    /// Whether every rule is known, without which only the [past](super::past) of a state tells anything.
    pub(super) fn can_follow(&self) -> bool {
        self.remains.variables.iter().all(|variable| variable.next.is_some())
    }

    pub(super) fn lift(
        &self,
        trail: &Trail,
        state: Vec<Level>,
        held: &Held,
        monitor: &Monitor,
    ) -> Result<Vec<Level>> {
        // Only the end of a long cycle is kept, and lifted as if it were the whole. That gets its first
        // `memory` states wrong, and the last one right.
        let mut recent = self.last_round(state, held, monitor)?;
        Ok(trail.lift_cycle(recent.make_contiguous()).pop().expect("a cycle has a state"))
    }

    /// The cycle that ends in `start`, or as much of its end as lifting looks back on.
    fn last_round(
        &self,
        start: Vec<Level>,
        held: &Held,
        monitor: &Monitor,
    ) -> Result<VecDeque<Vec<Level>>> {
        let most_steps =
            if monitor.has_deadline() { usize::MAX } else { MOST_WORK / self.remains.gates() };
        let (mut state, mut recent) = (start.clone(), VecDeque::new());
        // Brent's method: meeting the landmark again shows a cycle that does not hold the start.
        let mut landmark = start.clone();
        for steps in 1..=most_steps {
            monitor.check()?;
            state = self.remains.step(&state);
            held.iter().for_each(|&(block, level)| state[block] = level);
            if recent.len() > self.memory {
                recent.pop_front();
            }
            recent.push_back(state.clone());
            if state == start {
                return Ok(recent);
            }
            if state == landmark {
                return Err(off_cycle());
            }
            if steps.is_power_of_two() {
                landmark.clone_from(&state);
            }
        }
        let message = format!("this state has not come back after {} steps", number(most_steps));
        Err(Diagnostic::timeout(message).with_hint("a time limit takes the place of this budget"))
    }
}

pub(super) fn off_cycle() -> Diagnostic {
    Diagnostic::usage("this state lies on no synchronous cycle of the reduced model")
        .with_hint("only the states of attractors can be lifted")
}

fn memory(trail: &Trail) -> usize {
    let mut delays = vec![0; trail.id_count()];
    for (id, rule, delay) in trail.undoing() {
        let read = rule.iter().flat_map(Formula::atoms).map(|(source, _)| delays[source.index()]);
        delays[id.index()] = delay + read.max().unwrap_or(0);
    }
    delays.into_iter().max().unwrap_or(0)
}
