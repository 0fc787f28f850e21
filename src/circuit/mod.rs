//! Boolean circuits over the states of a network, to be simulated or put to a SAT solver.
//!
//! Gates are hashed by structure, so a subformula that stands twice is one signal. Equal signals
//! are equal functions; unequal signals may be equal functions too, which a [`Solver`] decides.
//! Operands come before the gates that read them, so nothing recurses.

pub(crate) mod cnf;
mod cone;
mod counts;
pub(crate) mod difference;
mod fold;
pub(crate) mod sat;
mod sketch;

use std::convert::Infallible;
use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(crate) use self::cone::Cone;
pub(crate) use self::counts::{check_counts, counting_steps};
pub(crate) use self::fold::{Algebra, Rails, Ternary, Values, Words};
pub(crate) use self::sat::Solver;
pub(crate) use self::sketch::{Levels, Sketch, SparseState};
use crate::containers::id::{VariableId, define_id};
use crate::network::{Formula, FunctionId, Level, Logic, Operator};

/// A word holds all assignments of this many free bits.
pub(crate) const BITS_IN_WORD: usize = 6;

/// A growing set of gates.
#[derive(Clone, Eq)]
pub(crate) struct Circuit {
    gates: Vec<Gate>,
    known: FxHashMap<Gate, Signal>,
}

define_id! {
    /// The output of a gate, or its negation.
    Signal
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Gate {
    False,
    /// A bit that may take either value.
    Free,
    And(Signal, Signal),
    Xor(Signal, Signal),
}

/// The value of every signal under 64 assignments of the free bits, one to each bit of a word.
pub(crate) type Simulation = Values<u64>;

impl Signal {
    pub(crate) const FALSE: Self = Self(0);
    pub(crate) const TRUE: Self = Self(1);

    pub(crate) fn constant(value: bool) -> Self {
        Self::FALSE.negated_if(value)
    }

    pub(crate) fn of_gate(position: usize) -> Self {
        Self::new(2 * position)
    }

    /// The position of the gate in [`Circuit::gates`].
    pub(crate) fn gate(self) -> usize {
        self.index() / 2
    }

    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// The output of the same gate, not negated.
    pub(crate) fn plain(self) -> Self {
        Self(self.0 & !1)
    }

    pub(crate) fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }
}

impl std::ops::Not for Signal {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}

impl Gate {
    #[inline]
    pub(crate) fn operands(self) -> impl Iterator<Item = Signal> + Clone {
        let (pair, count) = match self {
            Self::False | Self::Free => ([Signal::FALSE; 2], 0),
            Self::And(a, b) | Self::Xor(a, b) => ([a, b], 2),
        };
        (0..count).map(move |it| pair[it])
    }
}

impl Default for Circuit {
    fn default() -> Self {
        Self { gates: vec![Gate::False], known: FxHashMap::default() }
    }
}

impl PartialEq for Circuit {
    fn eq(&self, other: &Self) -> bool {
        self.gates == other.gates
    }
}

impl Hash for Circuit {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.gates.hash(state);
    }
}

impl Circuit {
    pub(crate) fn gates(&self) -> &[Gate] {
        &self.gates
    }

    /// The gates at `positions`, each with its output.
    pub(crate) fn gates_at(
        &self,
        positions: impl IntoIterator<Item = usize>,
    ) -> impl Iterator<Item = (Signal, Gate)> {
        positions.into_iter().map(|it| (Signal::of_gate(it), self.gates[it]))
    }

    /// A new bit that may take either value.
    pub(crate) fn free(&mut self) -> Signal {
        self.gates.push(Gate::Free);
        Signal::of_gate(self.gates.len() - 1)
    }

    pub(crate) fn and(&mut self, a: Signal, b: Signal) -> Signal {
        let (a, b) = (a.min(b), a.max(b));
        match a {
            _ if a == Signal::FALSE || a == !b => Signal::FALSE,
            _ if a == Signal::TRUE || a == b => b,
            _ => self.intern(Gate::And(a, b)),
        }
    }

    pub(crate) fn or(&mut self, a: Signal, b: Signal) -> Signal {
        !self.and(!a, !b)
    }

    pub(crate) fn xor(&mut self, a: Signal, b: Signal) -> Signal {
        let negate = a.is_negated() != b.is_negated();
        let [a, b] = [a.min(b), a.max(b)].map(Signal::plain);
        match a {
            _ if a == b => Signal::FALSE,
            Signal::FALSE => b,
            _ => self.intern(Gate::Xor(a, b)),
        }
        .negated_if(negate)
    }

    pub(crate) fn if_then_else(&mut self, condition: Signal, on: Signal, off: Signal) -> Signal {
        if on == off {
            return on;
        }
        let (on, off) = (self.and(condition, on), self.and(!condition, off));
        self.or(on, off)
    }

    /// Joins any number of signals. Their order makes no difference to the signal returned.
    pub(crate) fn join(
        &mut self,
        operator: Operator,
        operands: impl IntoIterator<Item = Signal>,
    ) -> Signal {
        let mut operands: SmallVec<[Signal; 8]> = operands.into_iter().collect();
        operands.sort_unstable();
        let apply = match operator {
            Operator::And => Self::and,
            Operator::Or => Self::or,
            Operator::Xor => Self::xor,
        };
        if operator != Operator::Xor {
            operands.dedup();
        }
        operands.into_iter().fold(Signal::constant(operator.neutral()), |a, b| apply(self, a, b))
    }

    /// The value of a formula, given that of each `x ≥ level` and of each call of an unknown function.
    pub(crate) fn formula(
        &mut self,
        formula: &Formula,
        at_least: impl FnMut(VariableId, Level) -> Signal,
        call: &dyn Fn(&mut Self, FunctionId, &[Signal]) -> Signal,
    ) -> Signal {
        let Ok(signal) = formula.evaluate(&mut Reading { circuit: self, at_least, call });
        signal
    }

    /// Whether a level that is free from 0 to `max` is at least 1, at least 2, and so on.
    pub(crate) fn free_levels(&mut self, max: Level) -> impl Iterator<Item = Signal> {
        (0..max).scan(Signal::TRUE, |below, _| {
            let bit = self.free();
            *below = self.and(*below, bit);
            Some(*below)
        })
    }

    /// The level that `conditions` give: the highest whose condition holds, or else 0.
    pub(crate) fn level_by(
        &mut self,
        conditions: &[Formula],
        at_least: impl Fn(VariableId, Level) -> Signal,
    ) -> Levels {
        let mut reached = Signal::FALSE;
        let mut levels = SmallVec::new();
        for formula in conditions.iter().rev() {
            let holds = self.formula(formula, &at_least, &|_, _, _| unreachable!("it is known"));
            reached = self.or(reached, holds);
            levels.push(reached);
        }
        levels.reverse();
        Levels(levels)
    }

    fn intern(&mut self, gate: Gate) -> Signal {
        *self.known.entry(gate).or_insert_with(|| {
            self.gates.push(gate);
            Signal::of_gate(self.gates.len() - 1)
        })
    }
}

/// The values of free bit number `bit` in word number `word` of a truth table.
pub(crate) fn column(bit: usize, word: usize) -> u64 {
    match bit.checked_sub(BITS_IN_WORD) {
        None => !(u64::MAX / ((1 << (1 << bit)) + 1)),
        Some(bit) if word >> bit & 1 == 1 => u64::MAX,
        Some(_) => 0,
    }
}

/// A circuit with a meaning for the atoms of formulas.
struct Reading<'a, F> {
    circuit: &'a mut Circuit,
    at_least: F,
    call: &'a dyn Fn(&mut Circuit, FunctionId, &[Signal]) -> Signal,
}

impl<F: FnMut(VariableId, Level) -> Signal> Logic for Reading<'_, F> {
    type Value = Signal;
    type Error = Infallible;

    fn constant(&mut self, value: bool) -> Signal {
        Signal::constant(value)
    }

    fn at_least(&mut self, variable: VariableId, level: Level) -> Result<Signal, Infallible> {
        Ok((self.at_least)(variable, level))
    }

    fn not(&mut self, value: Signal) -> Signal {
        !value
    }

    fn join(
        &mut self,
        operator: Operator,
        operands: impl ExactSizeIterator<Item = Signal>,
    ) -> Result<Signal, Infallible> {
        Ok(self.circuit.join(operator, operands))
    }

    fn call(&mut self, function: FunctionId, arguments: &[Signal]) -> Signal {
        (self.call)(self.circuit, function, arguments)
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::run::monitor::Monitor;

    /// Random signals over six free bits, each with a truth table that is computed on the side.
    fn random_signals(circuit: &mut Circuit, random: &mut ChaCha8Rng) -> Vec<(Signal, u64)> {
        let mut signals = vec![(Signal::FALSE, 0)];
        signals.extend((0..BITS_IN_WORD).map(|bit| (circuit.free(), column(bit, 0))));
        for _ in 0..40 {
            let [a, b, c] = [(); 3].map(|()| {
                let (signal, table) = signals[random.gen_range(0..signals.len())];
                if random.gen_bool(0.5) { (!signal, !table) } else { (signal, table) }
            });
            let (operator, table) = match random.gen_range(0..3) {
                0 => (Operator::And, a.1 & b.1 & c.1),
                1 => (Operator::Or, a.1 | b.1 | c.1),
                _ => (Operator::Xor, a.1 ^ b.1 ^ c.1),
            };
            signals.push((circuit.join(operator, [a.0, b.0, c.0]), table));
        }
        signals
    }

    #[test]
    fn simulation_and_solver_agree_with_truth_tables() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for _ in 0..100 {
            let mut circuit = Circuit::default();
            let signals = random_signals(&mut circuit, &mut random);
            let simulation = circuit.simulate(|bit| column(bit.gate() - 1, 0));
            let mut solver = Solver::on(&circuit, &Monitor::default());
            for pair in signals.windows(2) {
                let [(a, table), (b, other)] = [pair[0], pair[1]];
                assert_eq!(simulation[a], table);
                let possible = solver.solve_within(&[a, !b], u64::MAX).unwrap().unwrap();
                assert_eq!(possible, table & !other != 0);
                if possible {
                    let witness = circuit.simulate(|bit| solver.is_on(bit).into());
                    assert!(witness.value(a, 0) && !witness.value(b, 0));
                }
            }
        }
    }
}
