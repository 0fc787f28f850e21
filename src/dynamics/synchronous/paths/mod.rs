//! Counts the cycles of a machine with a SAT solver.
//!
//! The solver looks for a path that ends on no known cycle. Running on from there finds a new cycle,
//! or shows that the path was too short. Once there is no such path, every cycle is known.
//!
//! A cycle is known by its *pattern*, the values that a [`hub`] of gates takes on it. One pattern
//! stands for all inputs that allow it, and for all that can happen downstream, which are counted
//! and not listed. Once there are many patterns of one length p, all whose length divides p are
//! counted at once.

mod feedback;
mod hub;
mod laws;
mod resting;
mod run;
mod solver;
#[cfg(test)]
mod tests;
mod window;

use std::collections::BTreeMap;
use std::mem;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use self::hub::Hub;
use self::laws::Atom;
use self::run::{Pattern, Run};
use self::window::Window;
use super::census::Census;
use crate::circuit::Signal;
use crate::dynamics::effort::{Effort, Searched, Stop};
use crate::dynamics::fixed_points;
use crate::dynamics::frame::{self, Tally};
use crate::dynamics::machine::{Bits, Machine};

/// The number of patterns of one length at which counting is first tried.
const MANY: usize = 32;
/// Listing gets this many times the steps of counting.
const COUNTING_SHARE: u64 = 8;
/// The steps of the first path, beyond those that decide its state.
const FIRST_STEPS: usize = 4;
/// To rule out a pattern for all inputs, the path must be as long. A longer one is taken for each
/// choice of inputs by itself.
const LONGEST_SHARED: usize = 128;

/// A search by paths. If it is stopped, it can go on later from where it was.
pub(super) struct Paths {
    machine: Rc<Machine>,
    search: Option<Box<Search>>,
    may_be_cut: bool,
}

impl Paths {
    pub(super) fn new(machine: Rc<Machine>) -> Self {
        Self { machine, search: None, may_be_cut: true }
    }

    pub(super) fn census(&mut self, effort: &mut Effort) -> Searched<Census> {
        let search = match &mut self.search {
            Some(search) => search,
            none => {
                let hub = Hub::new(&self.machine, self.may_be_cut, effort)?;
                none.insert(Search::new(hub, effort)?.into())
            }
        };
        match search.census(effort) {
            // A long round of a large part downstream is too large a circuit.
            Err(Stop::TooLarge) if self.may_be_cut && !search.hub.downstream.is_empty() => {
                (self.search, self.may_be_cut) = (None, false);
                self.census(effort)
            }
            outcome => outcome,
        }
    }
}

struct Search {
    hub: Hub,
    window: Window,
    longest_shared: usize,
    /// What is known of the cycles whose patterns have each length.
    lengths: BTreeMap<usize, Length>,
    /// The steps spent since counting was last tried.
    credit: u64,
}

#[derive(Default)]
struct Length {
    census: Census,
    /// The patterns that `census` covers, each with the inputs for which alone it does, if any.
    listed: FxHashSet<(Pattern, Option<Bits>)>,
    /// Whether `census` covers all patterns. Then so it is for each divisor of the length.
    is_complete: bool,
}

impl Search {
    fn new(hub: Hub, effort: &mut Effort) -> Searched<Self> {
        let (laws, mut window) = (laws::of(&hub, effort)?, Window::new(hub.machine.size()));
        let mut nodes: Vec<_> = laws.iter().flatten().map(|atom| atom.node()).collect();
        nodes.extend(hub.members.iter().chain(&hub.inputs));
        nodes.sort_unstable();
        nodes.dedup();
        nodes.into_iter().for_each(|node| window.declare(node, hub.is_steady(node)));
        laws.into_iter().for_each(|law| window.require_always(law));
        window.lengthen(hub.memory + FIRST_STEPS)?;
        Ok(Self {
            hub,
            window,
            longest_shared: LONGEST_SHARED,
            lengths: BTreeMap::new(),
            credit: 0,
        })
    }

    fn census(&mut self, effort: &mut Effort) -> Searched<Census> {
        if self.hub.members.is_empty() {
            return fixed_points::count(&self.hub.machine, effort).map(Census::fixed_points);
        }
        while self.advance(effort)? {}
        let mut census = Census::default();
        self.lengths.values().for_each(|length| census.merge(length.census.clone()));
        Ok(census)
    }

    /// Finds one more path and learns from it. Returns whether there was one.
    fn advance(&mut self, effort: &mut Effort) -> Searched<bool> {
        let before = effort.spent();
        if !self.window.solve(effort)? {
            return Ok(false);
        }
        let (transient, pattern) = self.follow(effort)?;
        let found = pattern.map(|pattern| {
            let is_shared = pattern.len() <= self.longest_shared && !self.hub.inputs.is_empty();
            let inputs = self.hub.inputs.iter().map(|&it| self.window.holds(now(it)));
            (from_least(pattern), (!is_shared).then(|| inputs.collect()))
        });
        let is_known = |found: &(Pattern, _)| {
            self.lengths
                .get(&found.0.len())
                .is_some_and(|it| it.is_complete || it.listed.contains(found))
        };
        let Some((pattern, inputs)) = found.filter(|found| !is_known(found)) else {
            let length = self.window.len();
            self.window.lengthen(length + transient.min(length).max(1 + length / 6))?;
            return Ok(true);
        };

        let census = self.cycles_with(&pattern, inputs.as_deref(), effort)?;
        self.exclude(&pattern, inputs.as_deref())?;
        let period = pattern.len();
        let length = self.lengths.entry(period).or_default();
        length.census.merge(census);
        length.listed.insert((pattern, inputs));
        self.credit += effort.spent() - before;
        if length.listed.len() >= MANY && length.listed.len().is_power_of_two() {
            // Counting may fail where listing would not, so it gets a share in proportion.
            let steps = mem::take(&mut self.credit) / COUNTING_SHARE;
            _ = effort.attempt(steps, |effort| self.complete(period, effort))?;
        }
        Ok(true)
    }

    /// Runs on from the end of the path that has been found.
    fn follow(&self, effort: &mut Effort) -> Searched<(usize, Option<Pattern>)> {
        let mut run = Run::new(&self.hub, |gate| {
            Some(self.hub.is_read_upstream(gate) && self.window.holds(now(gate)))
        });
        for age in (0..=self.hub.memory).rev() {
            effort.spend(self.hub.upstream.len() / 4)?;
            run.step(|number, _| Signal::constant(self.window.holds(self.member(number, age))));
        }
        run.settle(effort)
    }

    fn member(&self, number: usize, age: usize) -> Atom {
        Atom::new(Signal::new(2 * self.hub.members[number]), age)
    }

    /// The cycles with `pattern`, for these `inputs` or for all.
    fn cycles_with(
        &self,
        pattern: &Pattern,
        inputs: Option<&[bool]>,
        effort: &mut Effort,
    ) -> Searched<Census> {
        let value = |gate| Some(inputs?[self.hub.inputs.binary_search(&gate).ok()?]);
        let constants = |values: &Bits| values.iter().map(|&it| Signal::constant(it)).collect();
        let signals: Vec<_> = pattern.iter().map(constants).collect();
        let machine = Run::new(&self.hub, value).driven(&signals, effort)?;
        self.count(&machine, effort)?.stretched(pattern.len() as u64, 1)
    }

    /// The cycles of a `machine` that the hub drives.
    fn count(&self, machine: &Machine, effort: &mut Effort) -> Searched<Census> {
        let is_at_rest = machine.registers.iter().all(|it| it.is_input());
        effort.descend(self.window.bytes(), |effort| match is_at_rest {
            true => fixed_points::count(machine, effort).map(Census::fixed_points),
            false => frame::count(machine, effort),
        })
    }

    /// Keeps the end of the path off the cycles with `pattern`, for these `inputs` or for all.
    ///
    /// A path that follows the pattern for a whole round and as far back as the hub reaches is back
    /// in the same state, whatever the inputs are. So it follows the pattern for ever.
    fn exclude(&mut self, pattern: &Pattern, inputs: Option<&[bool]>) -> Searched<()> {
        let round = if inputs.is_some() { 0 } else { pattern.len() };
        self.window.lengthen(self.hub.memory + round)?;
        for time in 0..pattern.len() {
            let given = self.hub.inputs.iter().zip(inputs.into_iter().flatten());
            let mut law: Vec<_> =
                given.map(|(&gate, &value)| now(gate).negated_if(value)).collect();
            let earlier = pattern.iter().rev().cycle().skip(time).take(self.hub.memory + round);
            for (age, values) in earlier.enumerate() {
                let reaching = (0..values.len()).filter(|&it| age < self.hub.reaches[it] + round);
                law.extend(
                    reaching.map(|number| self.member(number, age).negated_if(values[number])),
                );
            }
            self.window.require_last(&law)?;
        }
        Ok(())
    }

    /// Counts the cycles of all patterns whose length divides `period`, and keeps the path off them.
    fn complete(&mut self, period: usize, effort: &mut Effort) -> Searched<()> {
        for length in (1..=period).filter(|&length| period.is_multiple_of(length)) {
            if self.lengths.get(&length).is_some_and(|it| it.is_complete) {
                continue;
            }
            let mut run = Run::new(&self.hub, |_| None);
            let mut any = || self.hub.members.iter().map(|_| run.input()).collect();
            let pattern: Vec<_> = (0..length).map(|_| any()).collect();
            let mut rounds = self.count(&run.driven(&pattern, effort)?, effort)?;
            for (_, shorter) in
                self.lengths.range(..length).filter(|it| length.is_multiple_of(*it.0))
            {
                rounds.remove(&shorter.census.in_strides(length as u64));
            }
            // Each cycle has been counted once for each time at which a round may begin.
            let census = rounds.stretched(length as u64, length as u64)?;
            self.lengths.insert(length, Length { census, is_complete: true, ..Length::default() });
            self.exclude_period(length)?;
        }
        Ok(())
    }

    /// Demands that the hub was not the same `period` steps ago, as far back as it reaches.
    fn exclude_period(&mut self, period: usize) -> Searched<()> {
        self.window.lengthen(self.hub.memory + period + 1)?;
        let mut pairs = Vec::new();
        for (number, &reach) in self.hub.reaches.iter().enumerate() {
            pairs.extend(
                (0..reach).map(|age| [age, age + period].map(|it| self.member(number, it))),
            );
        }
        self.window.require_difference(&pairs)
    }
}

fn now(gate: usize) -> Atom {
    Atom::new(Signal::new(2 * gate), 0)
}

/// The rotation of `pattern` that comes first.
fn from_least(mut pattern: Pattern) -> Pattern {
    let from = |start: usize| pattern[start..].iter().chain(&pattern[..start]);
    let least = (0..pattern.len()).min_by(|&a, &b| from(a).cmp(from(b))).unwrap_or(0);
    pattern.rotate_left(least);
    pattern
}
