//! Counts the cycles of a machine with a SAT solver.
//!
//! The solver looks for a path of some length whose last state lies on no cycle known so far.
//! Running on from that state finds a new cycle, or shows that the path was too short. Once there
//! is no such path, every cycle is known. Whatever is demanded of the path must therefore hold of
//! every path that runs along an unknown cycle.
//!
//! Cycles are listed one by one until there are many of one length p. Then all whose length divides
//! p are counted at once, as the fixed points of p steps, and the path must not end in any of them.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use num_bigint::BigUint;

use super::census::Census;

use crate::circuit::{Circuit, Signal, Solver};
use crate::dynamics::effort::{Effort, Searched, Stop};
use crate::dynamics::fixed_points;
use crate::dynamics::machine::{Bits, MOST_STATE_BYTES, Machine, differences, other_than};

/// The number of listed cycles of one length at which counting is first tried.
const MANY: usize = 8;
/// The number of steps in the first path.
const FIRST_DEPTH: usize = 4;
/// The conflicts allowed for showing that one register has come to rest.
const PIN_CONFLICTS: u64 = 100;

/// A search by paths. If it is stopped, it can go on later from where it was.
pub(super) struct Paths {
    machine: Rc<Machine>,

    circuit: Circuit,
    solver: Box<Solver>,
    /// The states along the path.
    states: Vec<Vec<Signal>>,
    /// For each register, the value that it is shown to have on every unknown cycle.
    pins: Vec<Option<bool>>,
    listed: BTreeMap<usize, BTreeSet<Vec<Bits>>>,
    /// The number of cycles of each length that has been counted. With a length come its divisors.
    counted: BTreeMap<usize, BigUint>,
    /// The steps spent since counting was last tried.
    credit: u64,
    /// About how much memory the states take, here and in the solver.
    bytes: usize,
}

impl Paths {
    pub(super) fn new(machine: Rc<Machine>, effort: &Effort) -> Self {
        let mut circuit = Circuit::default();
        let first = machine.start(&mut circuit);
        Self {
            machine,
            circuit,
            solver: Box::new(effort.solver()),
            pins: vec![None; first.len()],
            states: vec![first],
            listed: BTreeMap::new(),
            counted: BTreeMap::new(),
            credit: 0,
            bytes: 0,
        }
    }

    pub(super) fn census(&mut self, effort: &mut Effort) -> Searched<Census> {
        if self.depth() < FIRST_DEPTH {
            self.lengthen(FIRST_DEPTH, effort)?;
        }
        while self.advance(effort)? {}
        let mut census = Census::default();
        for (&length, cycles) in &self.listed {
            census.add(length as u64, cycles.len().into());
        }
        for (&length, count) in &self.counted {
            census.add(length as u64, count.clone());
        }
        Ok(census)
    }

    /// Finds one more path and learns from it. Returns whether there was one.
    fn advance(&mut self, effort: &mut Effort) -> Searched<bool> {
        let before = effort.spent();
        if !effort.solve(&mut self.solver, &self.circuit, &[])? {
            return Ok(false);
        }
        effort.spend(self.circuit.gates().len() / 2)?;
        let witness = self.solver.witness(&self.circuit);
        let end: Bits = self.states[self.depth()].iter().map(|&it| witness.value(it, 0)).collect();
        let (transient, cycle) = self.machine.settle(end.clone(), effort)?;
        let Some(cycle) = cycle.filter(|cycle| !self.is_known(cycle)) else {
            if !self.pin(&end, effort)? {
                self.lengthen(transient.max(self.depth() / 2), effort)?;
            }
            return Ok(true);
        };

        let length = cycle.len();
        self.hold(length, effort)?;
        for bits in &cycle {
            self.solver.require_any(&self.circuit, &other_than(&self.states[self.depth()], bits));
        }
        let cycles = self.listed.entry(length).or_default();
        cycles.insert(cycle);
        self.credit += effort.spent() - before;
        if cycles.len() >= MANY && cycles.len().is_power_of_two() {
            // Counting may fail where listing would not, so it gets a share in proportion.
            let steps = 4 * std::mem::take(&mut self.credit);
            let counted = effort.attempt(steps, |effort| self.count(length, effort));
            self.exclude_counted();
            if counted?.is_ok() && length > self.depth() {
                self.lengthen(length - self.depth(), effort)?;
            }
        }
        Ok(true)
    }

    fn is_known(&self, cycle: &[Bits]) -> bool {
        self.counted.contains_key(&cycle.len())
            || self.listed.get(&cycle.len()).is_some_and(|cycles| cycles.contains(cycle))
    }

    fn depth(&self) -> usize {
        self.states.len() - 1
    }

    /// Adds `steps` steps, all or none, and keeps the new last state off the known cycles.
    fn lengthen(&mut self, steps: usize, effort: &mut Effort) -> Searched<()> {
        let (mut added, mut facts) = (Vec::new(), Vec::new());
        for _ in 0..steps {
            // This pays for the clauses, which the solver adds when it is next asked.
            effort.spend(16 * self.machine.size())?;
            let last = added.last().unwrap_or(&self.states[self.depth()]);
            let mut next = self.machine.unroll(&mut self.circuit, last, &mut facts, effort)?;
            for (signal, pin) in next.iter_mut().zip(&self.pins) {
                if let Some(value) = *pin {
                    facts.push(
                        std::mem::replace(signal, Signal::constant(value)).negated_if(!value),
                    );
                }
            }
            added.push(next);
        }
        self.hold(steps + self.listed.values().flatten().map(Vec::len).sum::<usize>(), effort)?;
        self.states.extend(added);
        for fact in facts {
            self.solver.require_any(&self.circuit, &[fact]);
        }
        for bits in self.listed.values().flatten().flatten() {
            self.solver.require_any(&self.circuit, &other_than(&self.states[self.depth()], bits));
        }
        self.exclude_counted();
        Ok(())
    }

    /// Keeps the last state off the counted cycles, as far as the path is long enough for that.
    fn exclude_counted(&mut self) {
        let depth = self.depth();
        for (&length, _) in self.counted.range(..=depth) {
            let [last, earlier] = [depth, depth - length].map(|time| &self.states[time]);
            let differences = differences(&mut self.circuit, last, earlier);
            self.solver.require_any(&self.circuit, &differences);
        }
    }

    /// Looks for registers that have their value in `end` at the end of every path, and returns
    /// whether there are new ones. Each state of an unknown cycle ends some path, so they have that
    /// value from the start, which does for the solver what a path twice as long would.
    fn pin(&mut self, end: &[bool], effort: &mut Effort) -> Searched<bool> {
        let agrees = |state: &[Signal], register: usize| state[register].negated_if(!end[register]);
        let last = &self.states[self.states.len() - 1];
        let mut open: Vec<_> = (0..end.len()).filter(|&it| self.pins[it].is_none()).collect();
        let mut has_pinned = false;
        while let Some(register) = open.pop() {
            let differs = [!agrees(last, register)];
            match effort.solve_within(&mut self.solver, &self.circuit, &differs, PIN_CONFLICTS)? {
                Some(true) => {
                    effort.spend(self.circuit.gates().len() / 2)?;
                    let witness = self.solver.witness(&self.circuit);
                    open.retain(|&other| witness.value(agrees(last, other), 0));
                }
                Some(false) => {
                    has_pinned = true;
                    self.pins[register] = Some(end[register]);
                    for state in &self.states {
                        self.solver.require_any(&self.circuit, &[agrees(state, register)]);
                    }
                }
                None => {}
            }
        }
        Ok(has_pinned)
    }

    /// Accounts for keeping `states` more states.
    fn hold(&mut self, states: usize, effort: &mut Effort) -> Searched<()> {
        let bytes = states * (4 * self.machine.registers.len() + 64);
        effort.spend(bytes / 4)?;
        self.bytes += bytes;
        if self.bytes > MOST_STATE_BYTES { Err(Stop::TooLarge) } else { Ok(()) }
    }

    /// Counts the cycles whose length divides `period`.
    fn count(&mut self, period: usize, effort: &mut Effort) -> Searched<()> {
        for length in (1..=period).filter(|&length| period.is_multiple_of(length)) {
            if !self.counted.contains_key(&length) {
                let states = fixed_points::count(&self.machine.power(length, effort)?, effort)?;
                let shorter = self.counted.iter().filter(|&(&it, _)| length.is_multiple_of(it));
                let on_shorter: BigUint = shorter.map(|(&it, count)| count * it).sum();
                self.counted.insert(length, (states - on_shorter) / length);
                self.listed.remove(&length);
            }
        }
        Ok(())
    }
}
