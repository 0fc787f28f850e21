//! What can still be proven cheaply about a network whose attractors could not be counted.

use std::sync::Arc;

use num_bigint::BigUint;

use crate::dynamics::compiled::Compiled;
use crate::dynamics::engines::fixed_points;
use crate::dynamics::meter::{Meter, Searched};
use crate::dynamics::portfolio::{Engine, Kind};
use crate::dynamics::system::{Space, System};
use crate::dynamics::tuning::{budget, candidates::LONG_SWEEPS, cost, solutions::FEW};
use crate::dynamics::walks::Walks;
use crate::run::monitor::Monitor;

#[derive(Debug)]
pub(crate) struct Established {
    /// The number of variables that the passes left.
    pub(crate) variables: usize,
    pub(crate) has_inputs: bool,
    pub(crate) fixed_points: Option<BigUint>,
    /// There are at least this many attractors that are no fixed points.
    pub(crate) others: usize,
}

pub(super) fn about(compiled: &Compiled, monitor: &Monitor) -> Established {
    let (system, kind) = (&Arc::new(compiled.system.untagged()), compiled.goal.kind);
    let meter = || Meter::new(budget::FACT, monitor);
    let count = |mut meter: Meter| fixed_points::engine(system, FEW).run(&mut meter);
    let points = (kind != Kind::FixedPoints).then(|| count(meter()).ok()).flatten();
    // Under synchronous update, the bits of a level have no meaning one at a time.
    let may_walk = kind == Kind::Asynchronous
        || kind != Kind::FixedPoints && compiled.searched().max_level() == 1;
    Established {
        variables: compiled.searched().len(),
        has_inputs: system.registers[..compiled.layout.len()].iter().any(|it| it.is_input()),
        fixed_points: points.map(|points| points.tally.total()),
        others: may_walk.then(|| restless_spaces(system, &mut meter()).ok()).flatten().unwrap_or(0),
    }
}

/// Counts some trap spaces that share no state and hold no fixed point. Each holds an attractor.
fn restless_spaces(system: &System, meter: &mut Meter) -> Searched<usize> {
    let mut walks = Walks::new(system, meter)?;
    walks.scatter();
    walks.wander(2 * LONG_SWEEPS, meter)?;
    let closures = walks.closures(meter)?;
    let are_apart =
        |a: &Space, b: &Space| a.iter().zip(b).any(|(a, b)| a.is_some() && a.map(|it| !it) == *b);
    let mut spaces: Vec<Space> = Vec::new();
    for space in (0..Walks::LANES).map(|lane| closures.space(lane)) {
        if !spaces.iter().all(|other| are_apart(other, &space)) {
            continue;
        }
        meter.spend(cost::BUILD * system.size())?;
        spaces.extend(fixed_points::is_restless(&system.within(&space), meter)?.then_some(space));
    }
    Ok(spaces.len())
}
