//! Asynchronous attractors from candidates, after Trinh et al. (mts-NFVS, biobalm).
//!
//! Fixed points are counted apart. For the *moving* attractors, SAT finds candidates by way of
//! [`pivots`], among which each has a state, and the [`sieve`] drops them until each has exactly one.
//!
//! Each minimal trap space holds an attractor, and is the least trap space around any state of that.
//! So those are found among the spaces around the candidates.

pub(crate) mod pivots;
pub(crate) mod sieve;

use std::sync::Arc;

use self::sieve::Sieve;
use super::fixed_points;
use super::symbolic::Reached;
use crate::dynamics::meter::{Meter, Searched};
use crate::dynamics::portfolio::{Engine, Kind, Solution, Task, once};
use crate::dynamics::spaces;
use crate::dynamics::system::{Bits, Space, System, contains, dimension, free_bits};
use crate::dynamics::tally::MOVING;
use crate::dynamics::tuning::solutions::FEW;
use crate::dynamics::walks::Walks;

pub(super) fn engine(task: Task) -> impl Engine {
    let (mut sieve, mut points) = (None, fixed_points::engine(&task.system, FEW));
    // Once all witnesses are known, they move into the solution one by one.
    let (mut witnesses, mut solution) = (None, Solution::default());
    move |meter: &mut Meter| {
        let (system, of_spaces) = (&task.system, task.goal.kind == Kind::TrapSpaces);
        let sieve = once(&mut sieve, || Sieve::new(system, meter))?;
        let witnesses = once(&mut witnesses, || match of_spaces {
            true => of_minimal_spaces(system, sieve, meter),
            false => sieve.finish(meter),
        })?;
        while let Some(state) = witnesses.last() {
            let values = match of_spaces && system.observed().next().is_some() {
                true => spaces::around(state, system, &mut sieve.walks, meter)?.space,
                false => values_in_attractor(system, state, &mut sieve.walks, meter)?,
            };
            solution.add(&task, MOVING, |it| state[it], |it| values[it].is_none(), meter)?;
            witnesses.pop();
        }
        let tally = points.run(meter)?.tally.plus(&solution.tally, meter)?;
        Ok(Solution { tally, witnesses: std::mem::take(&mut solution.witnesses) })
    }
}

/// Whether walks show that every attractor of `system` is a fixed point. This does not count them.
pub(crate) fn has_only_fixed_points(system: &Arc<System>, meter: &mut Meter) -> Searched<bool> {
    Sieve::new(system, meter)?.finds_none(meter)
}

/// `state`, which lies in an attractor, without the observed registers that vary there.
pub(crate) fn values_in_attractor(
    system: &System,
    state: &Bits,
    walks: &mut Walks,
    meter: &mut Meter,
) -> Searched<Space> {
    let mut values: Space = state.iter().copied().map(Some).collect();
    if system.observed().next().is_none() {
        return Ok(values);
    }
    let (around, mut reached) = (spaces::around(state, system, walks, meter)?, None);
    for (register, _) in system.observed().filter(|it| around.space[it.0].is_none()) {
        if !around.has_moved[register] {
            let reached = once(&mut reached, || {
                let start = free_bits(state, &around.space);
                Reached::from(&start, system.within(&around.space).into(), meter)
            })?;
            let mut other = vec![None; state.len()];
            other[register] = Some(!state[register]);
            if !reached.meets(&free_bits(&other, &around.space), meter)? {
                continue;
            }
        }
        values[register] = None;
    }
    Ok(values)
}

/// A state of each minimal trap space that is no fixed point, and keeps the constraints throughout.
fn of_minimal_spaces(system: &System, sieve: &mut Sieve, meter: &mut Meter) -> Searched<Vec<Bits>> {
    let mut spaces = sieve.spaces(meter)?;
    spaces.sort_by_key(|(space, _)| dimension(space));
    let mut minimal: Vec<(Space, Bits)> = Vec::new();
    for (space, state) in spaces {
        meter.spend(minimal.len() + system.size())?;
        // A space with a smaller one inside has a minimal one, a fixed point or a broken constraint.
        if minimal.iter().all(|(_, inside)| !contains(&space, inside))
            && fixed_points::is_restless(&system.within(&space), meter)?
        {
            minimal.push((space, state));
        }
    }
    Ok(minimal.into_iter().map(|(_, state)| state).collect())
}
