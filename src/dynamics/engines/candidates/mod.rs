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
use super::fixed_points::{FewPoints, Points};
use super::symbolic::Reached;
use crate::dynamics::meter::{Meter, Searched};
use crate::dynamics::portfolio::{Engine, Goal, Kind, Solution, once};
use crate::dynamics::spaces;
use crate::dynamics::starts::Starts;
use crate::dynamics::system::{Bits, Space, System, contains, free_bits};
use crate::dynamics::tally::MOVING;
use crate::dynamics::walks::Walks;

pub(super) struct Candidates {
    system: Arc<System>,
    goal: Goal,
    sieve: Option<Sieve>,
    /// The witnesses that are not yet in the solution, once all are known.
    witnesses: Option<Vec<Bits>>,
    solution: Solution,
    points: Option<FewPoints>,
}

impl Candidates {
    pub(super) fn new(system: Arc<System>, goal: Goal) -> Self {
        Self {
            system,
            goal,
            sieve: None,
            witnesses: None,
            solution: Solution::default(),
            points: None,
        }
    }
}

impl Engine for Candidates {
    fn run(&mut self, meter: &mut Meter) -> Searched<Solution> {
        let (system, goal) = (&self.system, self.goal);
        let sieve = once(&mut self.sieve, || Sieve::new(system, meter))?;
        let witnesses = once(&mut self.witnesses, || match goal.kind {
            Kind::TrapSpaces => of_minimal_spaces(system, sieve, meter),
            _ => sieve.finish(meter),
        })?;
        while let Some(state) = witnesses.last() {
            let values = match goal.kind {
                Kind::TrapSpaces if system.observed().next().is_some() => {
                    spaces::around(state, system, &mut sieve.walks, meter)?.space
                }
                _ => values_in_attractor(system, state, &mut sieve.walks, meter)?,
            };

            self.solution.add(system, MOVING, |it| values[it], meter)?;
            self.solution.witness(MOVING, goal, || state.clone());
            witnesses.pop();
        }
        let points = self.points.get_or_insert_with(|| FewPoints::new(system, meter)).run(meter)?;
        let tally = points.tally.plus(&self.solution.tally, meter)?;
        Ok(Solution { tally, witnesses: std::mem::take(&mut self.solution.witnesses) })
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
                let start = Starts::only(&free_bits(state, &around.space));
                Reached::from(system.within(&around.space).into(), &start, meter)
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
    spaces.sort_by_key(|(space, _)| space.iter().filter(|value| value.is_none()).count());
    let mut minimal: Vec<(Space, Bits)> = Vec::new();
    for (space, state) in spaces {
        meter.spend(minimal.len() + system.size())?;
        // A space with a smaller one inside has a minimal one, a fixed point or a broken constraint.
        if minimal.iter().all(|(_, inside)| !contains(&space, inside)) {
            let inner = system.within(&space);
            if !inner.may_break_constraint(meter)?
                && Points::new(&inner, meter).next(meter)?.is_none()
            {
                minimal.push((space, state));
            }
        }
    }
    Ok(minimal.into_iter().map(|(_, state)| state).collect())
}
