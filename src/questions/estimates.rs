//! Estimates how often each phenotype is reached, and the mean levels there, from seeded random walks.
//!
//! A walk's fate counts as known only once it is proven: the walk is in a trap space all of whose
//! attractors show one constant pattern, or from which it can reach only one attractor. The means in
//! an attractor come from one long walk that starts in it, weighted by the time spent in each state.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;

use super::bounds::{self, Known};
use super::parts;
use super::walker::Walker;
use crate::dynamics::engines::symbolic::Reached;
use crate::dynamics::starts::Starts;
use crate::dynamics::system::{Bits, Space, System, free_bits};
use crate::dynamics::tally::{Pattern, Row};
use crate::dynamics::tuning::budget;
use crate::dynamics::tuning::walks::{
    BLOCK, DOUBLINGS, FIRST_MOVES, LEAST_MEASURING, LISTED, MEASURING_MOVES, SYMBOLIC_FROM,
};
use crate::dynamics::walks::Walks;
use crate::dynamics::{Goal, Kind, Meter, Searched, Stop};
use crate::run::monitor::{Monitor, Stage};
use crate::run::threads;

#[derive(Clone, Copy)]
pub(crate) struct Plan {
    pub(crate) kind: Kind,
    pub(crate) walks: usize,
    pub(crate) seed: u64,
    pub(crate) threads: usize,
}

/// Where the walks have ended. The others got to no known fate.
#[derive(Default)]
pub(crate) struct Estimates(pub(crate) BTreeMap<Pattern, Fate>);

#[derive(Default)]
pub(crate) struct Fate {
    pub(crate) walks: usize,
    /// By its place, for each observed register that varies, the sum over those walks of its share of the time on.
    pub(crate) shares: BTreeMap<u32, f64>,
}

impl Estimates {
    /// How many of all the `walks` got to no known fate.
    pub(crate) fn unsettled(&self, walks: usize) -> usize {
        walks - self.0.values().map(|fate| fate.walks).sum::<usize>()
    }
}

/// Where one walk has ended: its pattern, and if that varies, a part of the system and a state of its attractor there.
type End = (Pattern, Option<(Arc<System>, Bits)>);

/// The number of walks with each end, and the first of them.
type Ends = FxHashMap<End, (usize, usize)>;

pub(crate) fn run(
    whole: &System,
    starts: &Starts,
    plan: Plan,
    monitor: &Monitor,
) -> Searched<Estimates> {
    let meter = || Meter::new(u64::MAX, &monitor.silent());
    let part = parts::observed(whole, &mut meter())?;
    let (registers, system, done) = (part.registers, Arc::new(part.system), AtomicUsize::new(0));
    let shares = threads::share(plan.threads, plan.walks.div_ceil(BLOCK), |blocks| {
        let (meter, mut ends) = (&mut meter(), Ends::default());
        let mut judge = Judge {
            system: &system,
            kind: plan.kind,
            walks: Walks::new(&system, meter)?,
            parts: FxHashMap::default(),
        };
        let mut walker = Walker::new(&system, meter)?;
        for block in blocks {
            let mut random = ChaCha8Rng::seed_from_u64(plan.seed);
            random.set_stream(block as u64);
            for number in block * BLOCK..plan.walks.min((block + 1) * BLOCK) {
                // The part may lack some bits of a variable, whose levels must still be drawn evenly.
                let start = starts.sample(whole.registers.len(), &mut random);
                let start = registers.iter().map(|&it| start[it]).collect();
                if let Some(end) = judge.follow(start, &mut walker, &mut random, meter)? {
                    ends.entry(end).or_insert((0, number)).0 += 1;
                }
            }
            monitor.tell(Stage::Walk, done.fetch_add(BLOCK, Ordering::Relaxed), plan.walks);
        }
        Ok(ends)
    });
    let mut ends = Ends::default();
    for (end, (walks, first)) in
        shares.into_iter().collect::<Searched<Vec<_>>>()?.into_iter().flatten()
    {
        let own = ends.entry(end).or_insert((0, first));
        *own = (own.0 + walks, own.1.min(first));
    }
    let (mut ends, mut estimates) = (Vec::from_iter(ends), Estimates::default());
    ends.sort_by_key(|(_, (_, first))| *first);
    for ((pattern, attractor), (walks, first)) in ends {
        let fate = estimates.0.entry(pattern).or_default();
        fate.walks += walks;
        let Some((system, state)) = attractor else { continue };
        let mut random = ChaCha8Rng::seed_from_u64(!plan.seed);
        random.set_stream(first as u64);
        let moves = LEAST_MEASURING.max(MEASURING_MOVES * walks);
        for (place, share) in
            time_shares(&system, state, (plan.kind, moves), &mut random, &mut meter())?
        {
            *fate.shares.entry(place).or_default() += share * walks as f64;
        }
    }
    Ok(estimates)
}

/// For the place of each observed register, the share of the time that it is on in the attractor of `state`.
fn time_shares(
    system: &System,
    state: Bits,
    (kind, moves): (Kind, usize),
    random: &mut ChaCha8Rng,
    meter: &mut Meter,
) -> Searched<Vec<(u32, f64)>> {
    let (observed, mut total) = (Vec::from_iter(system.observed()), 0.0);
    let mut times = vec![0.0; observed.len()];
    let mut stay = |state: &[bool], time: f64| {
        total += time;
        observed
            .iter()
            .zip(&mut times)
            .filter(|(it, _)| state[it.0])
            .for_each(|(_, own)| *own += time);
    };
    if kind == Kind::Synchronous {
        system.settle(state, meter)?.iter().flatten().for_each(|state| stay(state, 1.0));
    } else {
        let mut walker = Walker::new(system, meter)?;
        walker.start(state);
        // The first moves let the walk forget where it began.
        for number in 0..moves + LEAST_MEASURING {
            meter.spend(1)?;
            stay(
                &walker.state,
                if number < LEAST_MEASURING { 0.0 } else { 1.0 / walker.rate() as f64 },
            );
            walker.step(random);
        }
    }
    Ok(observed.iter().zip(times).map(|(it, time)| (it.1.place, time / total)).collect())
}

/// Tells the fates of walks.
struct Judge<'a> {
    system: &'a Arc<System>,
    kind: Kind,
    walks: Walks,
    /// The attractors of what is left to influence the observed registers in some trap spaces, if they are known.
    parts: FxHashMap<Arc<System>, Option<Vec<Known>>>,
}

impl Judge<'_> {
    fn follow(
        &mut self,
        start: Bits,
        walker: &mut Walker,
        random: &mut ChaCha8Rng,
        meter: &mut Meter,
    ) -> Searched<Option<End>> {
        if self.kind == Kind::Synchronous {
            let Ok(Some(cycle)) =
                meter.attempt(budget::FACT, |it| self.system.settle(start, it))?
            else {
                return Ok(None);
            };
            let value = |it: usize| {
                Some(cycle[0][it]).filter(|&on| cycle.iter().all(|state| state[it] == on))
            };
            let varies = self.system.observed().any(|it| value(it.0).is_none());
            return Ok(Some((
                self.pattern(value),
                varies.then(|| (Arc::clone(self.system), cycle[0].clone())),
            )));
        }
        walker.start(start);
        for doubling in 0..DOUBLINGS {
            let moves = (FIRST_MOVES * walker.state.len()) << doubling;
            meter.spend(moves)?;
            for _ in 0..moves {
                if walker.rate() == 0 {
                    return Ok(Some((self.pattern(|it| Some(walker.state[it])), None)));
                }
                walker.step(random);
            }
            if let Some(end) = self.judge(&walker.state, doubling, meter)? {
                return Ok(Some(end));
            }
        }
        Ok(None)
    }

    fn pattern(&self, value: impl Fn(usize) -> Option<bool>) -> Pattern {
        Row::of(1, self.system.observed().map(|(it, _)| (self.system.registers[it], value(it))))
            .pattern
    }

    fn judge(&mut self, state: &Bits, doubling: u32, meter: &mut Meter) -> Searched<Option<End>> {
        let only = |state: &[bool]| Space::from_iter(state.iter().copied().map(Some));
        let space = self.walks.closure(&only(state), meter)?;
        if self.system.observed().all(|it| space[it.0].is_some()) {
            return Ok(Some((self.pattern(|it| space[it]), None)));
        } else if doubling == 0 {
            // Most walks are still on their way, and a search of so wide a space would be wasted.
            return Ok(None);
        }
        let part = parts::observed(&self.system.within(&space), meter)?;
        let (system, own) = (Arc::new(part.system), &mut meter.apart(budget::FACT));
        if !self.parts.contains_key(&system) {
            let record = bounds::listing_splitter(&system, Goal::count(self.kind)).record(own);
            let found = record.and_then(|record| {
                bounds::list(&system, &record, &mut Walks::new(&system, own)?, own)
            });
            if self.parts.len() > LISTED {
                self.parts.clear();
            }
            self.parts.insert(Arc::clone(&system), unless_late(found)?);
        }
        let mut possible = Vec::from_iter(self.parts[&system].iter().flatten());
        if possible.len() > 1 && doubling >= SYMBOLIC_FROM {
            let (free, own) = (
                free_bits(state, &space),
                &mut meter.apart((state.len() as u64) << (doubling + 8)),
            );
            let start = Bits::from_iter(part.registers.iter().map(|&it| free[it]));
            let reached =
                Reached::from(&start, Arc::clone(&system), own).and_then(|mut reached| {
                    possible
                        .iter()
                        .map(|it| reached.meets(&only(&it.state), own))
                        .collect::<Searched<Vec<_>>>()
                });
            if let Some(mut is_reached) = unless_late(reached)?.map(Vec::into_iter) {
                possible.retain(|_| is_reached.next() == Some(true));
            }
        }
        let Some(first) = possible.first() else { return Ok(None) };
        let varies = system.observed().any(|it| first.pattern.value(it.1.place).is_none());
        let is_sure =
            possible.len() == 1 || !varies && possible.iter().all(|it| it.pattern == first.pattern);
        let value = |it: usize| {
            space[it].or_else(|| first.pattern.value(self.system.registers[it].observed?.place))
        };
        Ok(is_sure.then(|| {
            (self.pattern(value), varies.then(|| (Arc::clone(&system), first.state.clone())))
        }))
    }
}

/// What has run out is merely unknown, unless the whole call must stop.
fn unless_late<T>(outcome: Searched<T>) -> Searched<Option<T>> {
    if matches!(outcome, Err(Stop::Timeout)) { Err(Stop::Timeout) } else { Ok(outcome.ok()) }
}
