//! The values that a solver has given its variables, in order, and why.

use super::queue::Queue;
use crate::circuit::Signal;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    Decision,
    /// The other literal of a clause of two.
    Pair(Signal),
    /// The position of a longer clause, whose first literal it forces.
    Clause(u32),
}

#[derive(Clone, Copy)]
pub(super) struct Cause {
    /// The number of decisions at the time.
    pub(super) level: u32,
    pub(super) reason: Reason,
}

#[derive(Default)]
pub(super) struct Trail {
    /// The literals that hold.
    pub(super) literals: Vec<Signal>,
    /// How many of them have had their consequences drawn.
    pub(super) propagated: usize,
    /// For each variable that has a value.
    pub(super) causes: Vec<Cause>,
    /// For each literal.
    values: Vec<Option<bool>>,
    /// The position of each decision in `literals`.
    decisions: Vec<usize>,
}

impl Trail {
    pub(super) fn add_variable(&mut self) -> usize {
        self.values.extend([None; 2]);
        self.causes.push(Cause { level: 0, reason: Reason::Decision });
        self.causes.len() - 1
    }

    #[inline]
    pub(super) fn value(&self, literal: Signal) -> Option<bool> {
        self.values[literal.index()]
    }

    /// The level at which `literal` has become false, if it has.
    #[inline]
    pub(super) fn false_since(&self, literal: Signal) -> Option<u32> {
        (self.value(literal) == Some(false)).then(|| self.causes[literal.gate()].level)
    }

    pub(super) fn level(&self) -> u32 {
        self.decisions.len() as u32
    }

    #[inline]
    pub(super) fn assign(&mut self, literal: Signal, reason: Reason) {
        (self.values[literal.index()], self.values[(!literal).index()]) = (Some(true), Some(false));
        self.causes[literal.gate()] = Cause { level: self.level(), reason };
        self.literals.push(literal);
    }

    /// Turns the most active open variable on, and returns whether there was one. Giving it its last
    /// value instead, as most solvers do, takes a third longer on published models.
    pub(super) fn decide(&mut self, queue: &mut Queue) -> bool {
        while self.literals.len() < self.causes.len() {
            let variable = queue.pop().expect("every open variable is queued");
            let literal = Signal::of_gate(variable);
            if self.value(literal).is_none() {
                self.decisions.push(self.literals.len());
                self.assign(literal, Reason::Decision);
                return true;
            }
        }
        false
    }

    /// Takes back all but the first `level` decisions.
    pub(super) fn backtrack(&mut self, level: u32, queue: &mut Queue) {
        let Some(&kept) = self.decisions.get(level as usize) else { return };
        for literal in self.literals.drain(kept..) {
            (self.values[literal.index()], self.values[(!literal).index()]) = (None, None);
            queue.insert(literal.gate());
        }
        self.decisions.truncate(level as usize);
        self.propagated = kept;
    }
}
