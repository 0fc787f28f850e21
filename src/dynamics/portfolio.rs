//! The one scheduler: engines take turns on a problem until one of them has solved it.
//!
//! Which engine suits a problem shows only by trying. Turns double from round to round, so the
//! losers cost a fixed multiple of what the winner needs.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::meter::{Meter, Searched, Stop};
use super::starts::Starts;
use super::system::{Bits, System};
use super::tally::{Row, Tally};
use super::tuning::turns::{self, Share};

/// What is searched for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Synchronous,
    Asynchronous,
    FixedPoints,
    /// The minimal ones.
    TrapSpaces,
}

/// What a search has to find out, beyond what the tags of the registers ask for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal {
    pub(crate) kind: Kind,
    /// If not, only the patterns and their settings are right, and whatever cannot change them is left out.
    pub(crate) is_counted: bool,
    /// How many attractors of each length must be within reach afterwards.
    pub(crate) examples: usize,
}

impl Goal {
    pub(crate) fn count(kind: Kind) -> Self {
        Self { kind, is_counted: true, examples: 0 }
    }
}

/// What an engine is to find: the attractors of `system` that `starts` can reach.
#[derive(Clone)]
pub(crate) struct Task {
    pub(crate) system: Arc<System>,
    pub(crate) goal: Goal,
    /// Only the engines that say so can start elsewhere than everywhere.
    pub(crate) starts: Starts,
}

impl Task {
    pub(crate) fn new(system: impl Into<Arc<System>>, goal: Goal) -> Self {
        Self { system: system.into(), goal, starts: Starts::default() }
    }

    pub(crate) fn count(system: impl Into<Arc<System>>, kind: Kind) -> Self {
        Self::new(system, Goal::count(kind))
    }
}

/// For some lengths, a state in each of the first few attractors. Fixed points and cycles that have
/// none are found again on demand.
pub(crate) type Witnesses = BTreeMap<u64, Vec<Bits>>;

/// The attractors of a system.
#[derive(Clone, Default)]
pub(crate) struct Solution {
    pub(crate) tally: Tally,
    pub(crate) witnesses: Witnesses,
}

impl From<Tally> for Solution {
    fn from(tally: Tally) -> Self {
        Self { tally, witnesses: Witnesses::new() }
    }
}

impl Solution {
    /// Keeps the `state` of one more attractor, if `goal` has a use for it.
    pub(crate) fn witness(&mut self, length: u64, goal: Goal, state: impl FnOnce() -> Bits) {
        if self.witnesses.get(&length).map_or(0, Vec::len) < goal.examples {
            self.witnesses.entry(length).or_default().push(state());
        }
    }

    /// Adds one attractor, given each register's value in one of its states, and whether a tagged one varies.
    pub(crate) fn add(
        &mut self,
        Task { system, goal, .. }: &Task,
        length: u64,
        is_on: impl Fn(usize) -> bool,
        varies: impl Fn(usize) -> bool,
        meter: &mut Meter,
    ) -> Searched<()> {
        let tagged = system.registers.iter().enumerate().filter(|(_, it)| it.is_tagged());
        let values = tagged.map(|(number, &it)| (it, (!varies(number)).then(|| is_on(number))));
        self.tally.add(Row::of(length, values), meter)?;
        self.witness(length, *goal, || (0..system.registers.len()).map(&is_on).collect());
        Ok(())
    }
}

/// A method of search. If it is stopped, the next call goes on from about there. Most are closures,
/// which keep what they have done in their captures.
pub(crate) trait Engine<T = Solution>: Send {
    fn run(&mut self, meter: &mut Meter) -> Searched<T>;

    /// The steps that it expects still to need, if it can tell.
    fn outlook(&self) -> Option<u64> {
        None
    }
}

impl<T, F: FnMut(&mut Meter) -> Searched<T> + Send> Engine<T> for F {
    fn run(&mut self, meter: &mut Meter) -> Searched<T> {
        self(meter)
    }
}

/// What an engine has made in an earlier turn, or else makes now.
pub(crate) fn once<T>(
    slot: &mut Option<T>,
    make: impl FnOnce() -> Searched<T>,
) -> Searched<&mut T> {
    let made = slot.take().map_or_else(make, Ok)?;
    Ok(slot.insert(made))
}

pub(crate) struct Portfolio<'a, T = Solution> {
    entries: Vec<Entry<'a, T>>,
    registers: usize,
    turn: u64,
    /// The entry whose turn it is, and what it had before this turn.
    position: usize,
    had_before: Option<u64>,
}

struct Entry<'a, T> {
    name: &'static str,
    engine: Box<dyn Engine<T> + 'a>,
    share: Share,
    had: u64,
}

impl<'a, T> Portfolio<'a, T> {
    /// It has no engines yet.
    pub(crate) fn new(registers: usize, turn: u64) -> Self {
        Self { entries: Vec::new(), registers, turn, position: 0, had_before: None }
    }

    pub(crate) fn for_core(system: &System, meter: &Meter) -> Self {
        let first_turn = turns::FIRST.max(turns::FIRST_PER_GATE * system.size() as u64);
        Self::new(system.registers.len(), meter.hastened(first_turn))
    }

    pub(crate) fn add(&mut self, name: &'static str, share: Share, engine: impl Engine<T> + 'a) {
        self.entries.push(Entry { name, engine: Box::new(engine), share, had: 0 });
    }

    /// Goes on as if the first engine had had its turn in this round.
    pub(crate) fn resume(&mut self) {
        (self.entries[0].had, self.position) = (1, 1);
    }

    #[cfg(test)]
    pub(crate) fn retain(&mut self, is_wanted: impl Fn(&str) -> bool) {
        self.entries.retain(|entry| is_wanted(entry.name));
    }

    /// The length of a turn in this round.
    pub(crate) fn turn(&self) -> u64 {
        self.turn
    }

    /// Lets one engine take its turn. One that meets a bound on size is gone afterwards.
    pub(crate) fn take_turn(&mut self, meter: &mut Meter) -> Searched<Option<T>> {
        if self.position == self.entries.len() {
            (self.position, self.turn) = (0, self.turn.saturating_mul(2));
        }
        let outlook = self.entries.iter().find_map(|entry| entry.engine.outlook());
        let is_alone = self.entries.len() == 1;
        let entry = self.entries.get_mut(self.position).ok_or(Stop::TooLarge)?;
        let had = *self.had_before.get_or_insert(entry.had);
        let share = if is_alone { turns::FULL } else { entry.share };
        let steps =
            steps(share, self.turn, outlook, had, meter.haste).saturating_sub(entry.had - had);
        let (mut outcome, before) = (Ok(Err(Stop::Spent)), meter.spent());
        if steps > 0 {
            let run = |meter: &mut Meter| entry.engine.run(meter);
            let (label, is_new) = ((entry.name, self.registers), entry.had == 0);
            outcome = meter.attempt(steps, |meter| meter.book(label, is_new, run));
        }
        entry.had += meter.spent() - before;
        match outcome? {
            Ok(solved) => return Ok(Some(solved)),
            Err(Stop::TooLarge) => drop(self.entries.remove(self.position)),
            Err(_) => self.position += 1,
        }
        self.had_before = None;
        Ok(None)
    }

    pub(crate) fn solve(&mut self, meter: &mut Meter) -> Searched<T> {
        loop {
            // An engine without a rival need not be interrupted.
            if self.entries.len() == 1 {
                self.turn = u64::MAX;
            }
            if let Some(solved) = self.take_turn(meter)? {
                return Ok(solved);
            }
        }
    }
}

/// The steps of an engine that has `had` some, in a round with this `turn`.
fn steps(share: Share, turn: u64, outlook: Option<u64>, had: u64, haste: u32) -> u64 {
    let [least, most] = [share.least, share.most].map(|part| (part * turn as f64).ceil() as u64);
    match outlook {
        _ if turn < share.from >> if least == u64::MAX { 0 } else { haste } => 0,
        _ if turn >= share.even_from => turn.max(least),
        Some(outlook) => (outlook / turns::OUTLOOK_DIVISOR).saturating_sub(had).clamp(least, most),
        None => least,
    }
}
