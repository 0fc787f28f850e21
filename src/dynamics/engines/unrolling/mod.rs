//! Counts the cycles of a system with a SAT solver.
//!
//! The solver looks for a path that ends on no known cycle. Running on from there finds a new cycle,
//! or shows that the path was too short. Once there is no such path, every cycle is known.
//!
//! A cycle is known by its *pattern*, the values that a [`cutset`] of gates takes on it. One pattern
//! stands for all inputs that allow it, and for all that can happen downstream, which are counted
//! and not listed. Once there are many patterns of one length p, all whose length divides p are
//! counted at once.

mod clauses;
mod cutset;
mod run;
#[cfg(test)]
mod tests;
mod window;

use std::collections::BTreeMap;
use std::mem;

use rustc_hash::FxHashSet;

use self::clauses::Atom;
use self::cutset::Cutset;
use self::run::{Pattern, Run};
use self::window::Window;
use crate::circuit::Signal;
use crate::dynamics::meter::{Meter, Searched, Stop};
use crate::dynamics::portfolio::{Engine, Kind, Solution, Task, once};
use crate::dynamics::system::{Bits, System, from_least};
use crate::dynamics::tally::{Row, Tally};
use crate::dynamics::tuning::unrolling::{
    FIRST_STEPS, LISTING_SHARE, LONGEST_SHARED, MANY_PATTERNS,
};

pub(super) fn engine(task: Task) -> impl Engine {
    let (mut slot, mut may_be_cut) = (None, true);
    move |meter: &mut Meter| loop {
        let set_up = || Search::new(Cutset::new(&task.system, may_be_cut, meter)?, meter);
        let search = once(&mut slot, set_up)?;
        match search.tally(meter) {
            // A long round of a large part downstream is too large a circuit.
            Err(Stop::TooLarge) if may_be_cut && !search.cutset.downstream.is_empty() => {
                (slot, may_be_cut) = (None, false);
            }
            outcome => return outcome.map(Solution::from),
        }
    }
}

struct Search {
    cutset: Cutset,
    window: Window,
    longest_shared: usize,
    /// What is known of the cycles whose patterns have each length.
    lengths: BTreeMap<usize, Length>,
    /// The steps spent since counting was last tried.
    credit: u64,
}

#[derive(Default)]
struct Length {
    tally: Tally,
    /// The patterns that `tally` covers, each with the inputs for which alone it does, if any.
    listed: FxHashSet<(Pattern, Option<Bits>)>,
    /// Whether `tally` covers all patterns. Then so it is for each divisor of the length.
    is_complete: bool,
}

impl Search {
    fn new(cutset: Cutset, meter: &mut Meter) -> Searched<Self> {
        let clauses = clauses::of(&cutset, meter)?;
        let mut nodes: Vec<_> = clauses.iter().flatten().map(|atom| atom.node()).collect();
        nodes.extend(cutset.members.iter().chain(&cutset.inputs));
        nodes.sort_unstable();
        nodes.dedup();
        let mut window = Window::new(cutset.is_steady.clone(), &nodes);
        clauses.into_iter().for_each(|clause| window.require_always(clause));
        window.lengthen(cutset.memory + FIRST_STEPS)?;
        let lengths = BTreeMap::new();
        Ok(Self { cutset, window, longest_shared: LONGEST_SHARED, lengths, credit: 0 })
    }

    fn tally(&mut self, meter: &mut Meter) -> Searched<Tally> {
        if self.cutset.members.is_empty() {
            return super::count(self.cutset.system.clone(), Kind::FixedPoints, meter);
        }
        while self.advance(meter)? {}
        self.lengths.values().try_fold(Tally::default(), |all, it| all.plus(&it.tally, meter))
    }

    /// Finds one more path and learns from it. Returns whether there was one.
    fn advance(&mut self, meter: &mut Meter) -> Searched<bool> {
        let before = meter.spent();
        if !self.window.solve(meter)? {
            return Ok(false);
        }
        let (transient, pattern) = self.follow(meter)?;
        let found = pattern.map(|pattern| {
            let is_shared = pattern.len() <= self.longest_shared && !self.cutset.inputs.is_empty();
            let inputs = self.cutset.inputs.iter().map(|&it| self.window.holds(now(it)));
            (from_least(pattern), (!is_shared).then(|| inputs.collect()))
        });
        let is_known = |found: &(Pattern, _)| {
            self.lengths
                .get(&found.0.len())
                .is_some_and(|it| it.is_complete || it.listed.contains(found))
        };
        let Some((pattern, inputs)) = found.filter(|found| !is_known(found)) else {
            let length = self.window.length;
            self.window.lengthen(length + transient.min(length).max(1 + length / 6))?;
            return Ok(true);
        };

        let tally = self.cycles_with(&pattern, inputs.as_deref(), meter)?;
        let period = pattern.len();
        let tally = tally.plus(&self.lengths.entry(period).or_default().tally, meter)?;
        self.exclude(&pattern, inputs.as_deref())?;
        let length = self.lengths.entry(period).or_default();
        length.tally = tally;
        length.listed.insert((pattern, inputs));
        self.credit += meter.spent() - before;
        if length.listed.len() >= MANY_PATTERNS && length.listed.len().is_power_of_two() {
            // Counting may fail where listing would not, so it gets a share in proportion.
            let steps = mem::take(&mut self.credit) / LISTING_SHARE;
            _ = meter.attempt(steps, |meter| self.complete(period, meter))?;
        }
        Ok(true)
    }

    /// Runs on from the end of the path that has been found.
    fn follow(&self, meter: &mut Meter) -> Searched<(usize, Option<Pattern>)> {
        let mut run = Run::new(&self.cutset, |gate| {
            Some(self.cutset.is_in_cone[gate] && self.window.holds(now(gate)))
        });
        for age in (0..=self.cutset.memory).rev() {
            meter.spend(self.cutset.step_cost())?;
            run.step(|number, _| Signal::constant(self.window.holds(self.member(number, age))));
        }
        run.settle(meter)
    }

    fn member(&self, number: usize, age: usize) -> Atom {
        Atom::new(Signal::of_gate(self.cutset.members[number]), age)
    }

    /// The cycles with `pattern`, for these `inputs` or for all.
    fn cycles_with(
        &self,
        pattern: &Pattern,
        inputs: Option<&[bool]>,
        meter: &mut Meter,
    ) -> Searched<Tally> {
        let value = |gate| Some(inputs?[self.cutset.inputs.binary_search(&gate).ok()?]);
        let constants = |values: &Bits| values.iter().map(|&it| Signal::constant(it)).collect();
        let signals: Vec<_> = pattern.iter().map(constants).collect();
        let system = Run::new(&self.cutset, value).driven(&signals, meter)?;
        self.count(system, meter)?.changed(meter, |row| stretch(row, pattern.len() as u64, 1))
    }

    /// The cycles of a `system` that the cutset drives.
    fn count(&self, system: System, meter: &mut Meter) -> Searched<Tally> {
        let is_at_rest = system.registers.iter().all(|it| it.is_input());
        let kind = if is_at_rest { Kind::FixedPoints } else { Kind::Synchronous };
        meter.descend(self.window.bytes(), |meter| super::count(system, kind, meter))
    }

    /// Keeps the end of the path off the cycles with `pattern`, for these `inputs` or for all.
    ///
    /// A path that follows the pattern for a whole round and as far back as the cutset reaches is back
    /// in the same state, whatever the inputs are. So it follows the pattern for ever.
    fn exclude(&mut self, pattern: &Pattern, inputs: Option<&[bool]>) -> Searched<()> {
        let round = if inputs.is_some() { 0 } else { pattern.len() };
        self.window.lengthen(self.cutset.memory + round)?;
        for time in 0..pattern.len() {
            let given = self.cutset.inputs.iter().zip(inputs.into_iter().flatten());
            let mut clause: Vec<_> =
                given.map(|(&gate, &value)| now(gate).negated_if(value)).collect();
            let earlier = pattern.iter().rev().cycle().skip(time).take(self.cutset.memory + round);
            for (age, values) in earlier.enumerate() {
                let reaching =
                    (0..values.len()).filter(|&it| age < self.cutset.reaches[it] + round);
                clause.extend(
                    reaching.map(|number| self.member(number, age).negated_if(values[number])),
                );
            }
            self.window.require_last(&clause)?;
        }
        Ok(())
    }

    /// Counts the cycles of all patterns whose length divides `period`, and keeps the path off them.
    fn complete(&mut self, period: usize, meter: &mut Meter) -> Searched<()> {
        for length in (1..=period).filter(|&length| period.is_multiple_of(length)) {
            if self.lengths.get(&length).is_some_and(|it| it.is_complete) {
                continue;
            }
            let mut run = Run::new(&self.cutset, |_| None);
            let mut any = || self.cutset.members.iter().map(|_| run.input()).collect();
            let pattern: Vec<_> = (0..length).map(|_| any()).collect();
            let mut rounds = self.count(run.driven(&pattern, meter)?, meter)?;
            let divisors = self.lengths.range(..length).filter(|it| length.is_multiple_of(*it.0));
            for (_, Length { tally, .. }) in divisors {
                rounds.remove(&tally.changed(meter, |row| take_in_strides(row, length as u64))?);
            }
            // Each cycle has been counted once for each time at which a round may begin.
            let tally = rounds.changed(meter, |row| stretch(row, length as u64, length as u64))?;
            self.lengths.insert(length, Length { tally, is_complete: true, ..Length::default() });
            self.exclude_period(length)?;
        }
        Ok(())
    }

    /// Demands that the cutset was not the same `period` steps ago, as far back as it reaches.
    fn exclude_period(&mut self, period: usize) -> Searched<()> {
        self.window.lengthen(self.cutset.memory + period + 1)?;
        let mut pairs = Vec::new();
        for (number, &reach) in self.cutset.reaches.iter().enumerate() {
            pairs.extend(
                (0..reach).map(|age| [age, age + period].map(|it| self.member(number, it))),
            );
        }
        self.window.require_difference(&pairs)
    }
}

/// Makes one cycle, `factor` times as long, of every so many `copies`.
fn stretch(row: &mut Row, factor: u64, copies: u64) -> Searched<()> {
    row.length = row.length.checked_mul(factor).ok_or(Stop::TooLarge)?;
    row.count /= copies;
    Ok(())
}

/// Makes the cycles those of the system that takes `stride` steps at once.
fn take_in_strides(row: &mut Row, stride: u64) -> Searched<()> {
    let ways = num_integer::gcd(row.length, stride);
    (row.length, row.count) = (row.length / ways, &row.count * ways);
    Ok(())
}

fn now(gate: usize) -> Atom {
    Atom::new(Signal::of_gate(gate), 0)
}
