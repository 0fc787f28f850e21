//! Counts, phenotypes and lists, read off the record of one search.

mod established;
mod outline;

use std::collections::BTreeMap;
use std::sync::Arc;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

pub(crate) use self::established::Established;
use self::outline::Outliner;
use super::compiled::Compiled;
use super::decompose::Record;
use super::examples::Examples;
use super::meter::{Meter, Searched, Stop, admit};
use super::portfolio::{Kind, once};
use super::statistics::Statistics;
use super::system::from_least;
use super::tally::{MOVING, Tally};
use super::tuning::{budget, cost, most};
use crate::diagnostics::limits;
use crate::network::Level;
use crate::run::monitor::Monitor;

/// The most states given for one listed cycle.
const MOST_STATES: usize = 1024;

/// How many attractors a network has, and a few of them.
#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub(crate) counts: Counts,
    pub(crate) listed: Vec<Attractor>,
    /// `None` if nothing is observed, or they were not settled.
    pub(crate) phenotypes: Option<Vec<Phenotype>>,
    pub(crate) interpretations: Option<BigUint>,
    /// The limit that has cut the list, a size or the phenotypes short. The counts are exact.
    pub(crate) stopped: Option<Stop>,
    pub(crate) statistics: Statistics,
}

/// A search that ended without a count.
#[derive(Debug)]
pub(crate) struct GivenUp {
    pub(crate) stop: Stop,
    pub(crate) established: Option<Established>,
    pub(crate) statistics: Statistics,
}

/// The number of attractors of each length.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Counts(BTreeMap<u64, BigUint>);

/// One attractor. `None` stands for what the budget did not settle.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Attractor {
    /// The number of states.
    pub(crate) size: Option<BigUint>,
    /// The lowest and the highest level of each variable.
    pub(crate) ranges: Vec<Option<[Level; 2]>>,
    /// The first states of a synchronous cycle, in order.
    pub(crate) states: Vec<Vec<Level>>,
}

/// A pattern of the observed variables, and the number of attractors that show it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Phenotype {
    /// The lowest and the highest level of each observed variable.
    pub(crate) ranges: Vec<[Level; 2]>,
    pub(crate) count: BigUint,
}

impl Counts {
    pub(crate) fn fixed_points(&self) -> BigUint {
        self.0.get(&1).cloned().unwrap_or_default()
    }

    pub(crate) fn total(&self) -> BigUint {
        self.0.values().sum()
    }

    /// Only synchronous attractors have lengths.
    pub(crate) fn cycles(&self) -> impl Iterator<Item = (u64, &BigUint)> {
        self.0.iter().map(|(&length, count)| (length, count))
    }

    /// How many of each length go into a list of `most`: the lengths take turns, fixed points first.
    fn shares(&self, mut most: usize) -> Vec<(u64, usize)> {
        let mut open: Vec<_> = self.cycles().map(|(it, count)| (it, count.to_usize())).collect();
        open.sort_by_key(|&(length, _)| length == MOVING);
        let mut shares = BTreeMap::new();
        while most > 0 && !open.is_empty() {
            open.truncate(most);
            most -= open.len();
            open.retain(|&(length, count)| {
                let share = shares.entry(length).or_insert(0);
                *share += 1;
                Some(*share) != count
            });
        }
        let mut shares = Vec::from_iter(shares);
        shares.sort_by_key(|&(length, _)| length == MOVING);
        shares
    }
}

impl Attractor {
    /// The one state of a fixed point.
    pub(crate) fn levels(&self) -> impl ExactSizeIterator<Item = Level> {
        self.ranges.iter().map(|range| range.expect("a fixed point is known in full")[0])
    }

    fn of_cycle(states: Vec<Vec<Level>>, kind: Kind) -> Self {
        let mut states = from_least(states);
        let mut ranges = vec![[Level::MAX, 0]; states[0].len()];
        for state in &states {
            for ([least, most], &level) in ranges.iter_mut().zip(state) {
                (*least, *most) = (level.min(*least), level.max(*most));
            }
        }
        let size = Some(states.len().into());
        states.truncate(if kind == Kind::Synchronous { MOST_STATES } else { 0 });
        Self { size, ranges: ranges.into_iter().map(Some).collect(), states }
    }
}

impl Compiled<'_> {
    /// Counts the attractors, and lists as many as the goal has examples.
    pub(crate) fn find(&self, threads: usize, monitor: &Monitor) -> Result<Found, GivenUp> {
        let meter = &mut self.meter(&monitor.reserving(budget::RESERVE));
        let search = |meter: &mut Meter| self.search(&self.system, threads, meter);
        if self.subject.observed.is_empty() {
            let record = search(meter).map_err(|stop| self.given_up(stop, meter, monitor))?;
            return Ok(self.read(&record, Ok(&record), meter, monitor));
        }
        // Telling phenotypes apart can cost far more than counting, which must not suffer from it.
        if let Ok(Ok(record)) = meter.attempt(budget::ATTEMPT, search) {
            return Ok(self.read(&record, Ok(&record), meter, monitor));
        }
        let record = self.search(&Arc::new(self.system.untagged()), threads, meter);
        let record = record.map_err(|stop| self.given_up(stop, meter, monitor))?;
        let second = &mut self.meter(monitor);
        let observed = search(second);
        meter.statistics.merge(&second.statistics);
        Ok(self.read(&record, observed.as_deref().map_err(|&stop| stop), meter, monitor))
    }

    /// The answer in a `record`, and in the one that tells the `observed` patterns apart.
    pub(crate) fn read(
        &self,
        record: &Record,
        observed: Searched<&Record>,
        meter: &Meter,
        monitor: &Monitor,
    ) -> Found {
        let counts = Counts(record.tally.by_length());
        // The counts stand without the list, which gets a budget of its own and may come out short.
        let (mut listed, listing) = (Vec::new(), &mut self.meter(monitor));
        let outcome = self.list(record, &counts, &mut listed, listing);
        listed.sort_by(|a, b| match self.goal.kind {
            Kind::Synchronous => (&a.size, &a.states).cmp(&(&b.size, &b.states)),
            _ => (a.size.is_none(), a).cmp(&(b.size.is_none(), b)),
        });
        let phenotypes = observed.ok().filter(|_| !self.subject.observed.is_empty());
        Found {
            counts,
            listed,
            phenotypes: phenotypes.map(|record| self.phenotypes(&record.tally)),
            interpretations: self.interpretations.clone(),
            stopped: observed.err().or(outcome.err()),
            statistics: meter.statistics.clone(),
        }
    }

    /// The most frequent comes first.
    pub(crate) fn phenotypes(&self, tally: &Tally) -> Vec<Phenotype> {
        let groups = tally.by_pattern();
        let mut phenotypes = Vec::from_iter(groups.map(|rows| Phenotype {
            ranges: self.ranges(&rows[0].pattern),
            count: rows.iter().map(|row| &row.count).sum(),
        }));
        phenotypes.sort_by(|a, b| b.count.cmp(&a.count).then_with(|| a.ranges.cmp(&b.ranges)));
        phenotypes
    }

    /// Adds attractors to `listed`, in the variables of the subject. Fails if any is missing or not known in full.
    fn list(
        &self,
        record: &Record,
        counts: &Counts,
        listed: &mut Vec<Attractor>,
        meter: &mut Meter,
    ) -> Searched<()> {
        let (kind, variables) = (self.goal.kind, self.subject.network.len());
        let most = self.goal.examples.min(limits::LISTED_LEVELS / (variables + 64));
        let (mut examples, mut outliner) = (Examples::new(&self.system, record), None);
        let (mut outcome, mut bytes) = (Ok(()), 0_usize);
        let trail = self.reduced().map(|reduced| reduced.trail());
        let lift = |states: &[Vec<bool>]| {
            let states: Vec<_> = states.iter().map(|it| self.layout.levels(it)).collect();
            trail.as_ref().map(|trail| trail.lift_cycle(&states)).unwrap_or(states)
        };
        for (length, share) in counts.shares(most) {
            let add = |index: usize| {
                let size = (length as usize).saturating_mul(variables + 64);
                admit(bytes.saturating_add(size), most::STATE_BYTES)?;
                meter.spend(cost::CALL * variables + size)?;
                let state = examples.state(length, index as u64, meter)?;
                listed.push(if length == MOVING {
                    let outliner =
                        once(&mut outliner, || Outliner::new(self.subject, kind, meter))?;
                    let rows = &state[self.layout.len()..];
                    outliner.attractor_of(&lift(std::slice::from_ref(&state))[0], rows, meter)?
                } else if length == 1 {
                    Attractor::of_cycle(lift(&[state]), kind)
                } else {
                    let cycle =
                        self.system.settle(state, meter)?.expect("it keeps the constraints");
                    bytes += size;
                    Attractor::of_cycle(lift(&cycle), kind)
                });
                Ok(())
            };
            outcome = outcome.and((0..share).try_for_each(add));
        }
        let is_capped = most < self.goal.examples && counts.total() > most.into();
        let cause = if meter.monitor().must_stop() { Stop::Timeout } else { Stop::Spent };
        let is_sketchy = listed.iter().any(|it| it.size.is_none());
        outcome.and(
            is_capped.then_some(Stop::TooLarge).or(is_sketchy.then_some(cause)).map_or(Ok(()), Err),
        )
    }

    fn given_up(&self, stop: Stop, meter: &Meter, monitor: &Monitor) -> GivenUp {
        let established = Some(established::about(self, monitor));
        GivenUp { stop, established, statistics: meter.statistics.clone() }
    }
}
