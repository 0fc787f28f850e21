//! The synchronous attractors of a network: all of them counted, and a few listed.

use super::effort::{Effort, Outcome};
use super::findings::{Attractor, Counts, Findings};
use super::machine::{Bits, Machine};
use super::{Subject, listing, rules, search};
use crate::id::VariableId;
use crate::monitor::Monitor;
use crate::network::{Level, Network};

/// The most states given for one listed cycle.
const MOST_STATES: usize = 1024;

pub(super) fn find<'a>(
    subject: Subject<'a>,
    most: usize,
    steps: u64,
    monitor: &Monitor,
) -> Outcome<Findings<'a>> {
    let network = subject.network();
    let machine = Machine::of(&rules::simplified(network, monitor));
    let census = search::cycles(&machine, &mut Effort::new(steps, monitor))?;
    let cycles =
        listing::cycles(network, &machine, &census, most, &mut Effort::new(steps, monitor));
    Ok(Findings {
        subject,
        counts: Counts::Synchronous(census),
        shown: VariableId::all(network.len()).collect(),
        omitted: Vec::new(),
        listed: cycles.iter().map(|cycle| attractor(network, cycle)).collect(),
    })
}

fn attractor(network: &Network, cycle: &[Bits]) -> Attractor {
    let mut ranges = vec![[Level::MAX, 0]; network.len()];
    let mut states = Vec::new();
    for bits in cycle {
        let mut bits = bits.iter().map(|&on| Level::from(on));
        let state: Vec<Level> =
            network.variables.iter().map(|it| bits.by_ref().take(it.max.into()).sum()).collect();
        for ([least, most], &level) in ranges.iter_mut().zip(&state) {
            (*least, *most) = (level.min(*least), level.max(*most));
        }
        if states.len() < MOST_STATES {
            states.push(state);
        }
    }
    Attractor { size: cycle.len().into(), ranges, states }
}
