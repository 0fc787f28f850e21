//! The one traversal of a circuit, for any kind of value: words, signals, BDDs.

use std::ops::{Index, Not};

use super::{Circuit, Gate, Signal};

/// What gates compute with. The default value is false.
pub(crate) trait Algebra {
    type Value: Copy + Default + Not<Output = Self::Value>;

    fn and(&mut self, a: Self::Value, b: Self::Value) -> Self::Value;

    fn xor(&mut self, a: Self::Value, b: Self::Value) -> Self::Value;
}

/// A value for each signal of a circuit.
#[derive(Clone)]
pub(crate) struct Values<V>(Vec<V>);

/// Computes with 64 assignments at once, one in each bit of a word. Each bit is a *lane*.
pub(crate) struct Words;

/// Three-valued logic on the values of another algebra. It misses `a | !a`, which stays open.
pub(crate) struct Ternary<'a, A>(pub(crate) &'a mut A);

/// Where something is off, and where it is on. What is open has both rails in a word, whose lanes say
/// what it *can* be. It has neither among signals, which say what it is *throughout* a space.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Rails<V = u64> {
    pub(crate) off: V,
    pub(crate) on: V,
}

impl Gate {
    /// The value of the gate, given that of each `operand`. A free bit has none.
    #[inline]
    pub(crate) fn value<A: Algebra>(
        self,
        algebra: &mut A,
        operand: impl Fn(Signal) -> A::Value,
    ) -> Option<A::Value> {
        match self {
            Self::And(a, b) => Some(algebra.and(operand(a), operand(b))),
            Self::Xor(a, b) => Some(algebra.xor(operand(a), operand(b))),
            Self::False => Some(A::Value::default()),
            Self::Free => None,
        }
    }
}

impl Circuit {
    /// Evaluates every gate. `free` gives the value of each free bit, in the order of creation.
    #[inline]
    pub(crate) fn fold<A: Algebra>(
        &self,
        algebra: &mut A,
        mut free: impl FnMut(Signal) -> A::Value,
    ) -> Values<A::Value> {
        let mut values = Values(Vec::with_capacity(2 * self.gates.len()));
        for (position, gate) in self.gates.iter().enumerate() {
            let value = gate.value(algebra, |it| values[it]);
            let value = value.unwrap_or_else(|| free(Signal::of_gate(position)));
            values.0.extend([value, !value]);
        }
        values
    }

    /// Each signal as its own value, from which to build a changed copy.
    pub(crate) fn identity(&self) -> Values<Signal> {
        Values((0..2 * self.gates.len()).map(Signal::new).collect())
    }

    pub(crate) fn simulate(&self, word: impl FnMut(Signal) -> u64) -> Values<u64> {
        self.fold(&mut Words, word)
    }
}

impl<V: Copy + Default + Not<Output = V>> Values<V> {
    /// Every gate of `circuit` is false.
    pub(crate) fn new(circuit: &Circuit) -> Self {
        Self([V::default(), !V::default()].repeat(circuit.gates.len()))
    }

    #[inline]
    pub(crate) fn set(&mut self, signal: Signal, value: V) {
        (self.0[signal.index()], self.0[(!signal).index()]) = (value, !value);
    }

    /// Evaluates some `gates` again, in their order. Free bits keep their values.
    #[inline]
    pub(crate) fn update<A: Algebra<Value = V>>(
        &mut self,
        algebra: &mut A,
        gates: impl IntoIterator<Item = (Signal, Gate)>,
    ) {
        for (output, gate) in gates {
            if let Some(value) = gate.value(algebra, |it| self[it]) {
                self.set(output, value);
            }
        }
    }
}

impl Values<u64> {
    pub(crate) fn value(&self, signal: Signal, lane: u32) -> bool {
        self[signal] >> lane & 1 == 1
    }
}

impl<V> Index<Signal> for Values<V> {
    type Output = V;

    fn index(&self, signal: Signal) -> &V {
        &self.0[signal.index()]
    }
}

impl Algebra for Words {
    type Value = u64;

    fn and(&mut self, a: u64, b: u64) -> u64 {
        a & b
    }

    fn xor(&mut self, a: u64, b: u64) -> u64 {
        a ^ b
    }
}

impl Algebra for Circuit {
    type Value = Signal;

    fn and(&mut self, a: Signal, b: Signal) -> Signal {
        Self::and(self, a, b)
    }

    fn xor(&mut self, a: Signal, b: Signal) -> Signal {
        Self::xor(self, a, b)
    }
}

impl<A: Algebra> Algebra for Ternary<'_, A> {
    type Value = Rails<A::Value>;

    fn and(&mut self, a: Self::Value, b: Self::Value) -> Self::Value {
        Rails { off: !self.0.and(!a.off, !b.off), on: self.0.and(a.on, b.on) }
    }

    fn xor(&mut self, a: Self::Value, b: Self::Value) -> Self::Value {
        let (first, second) = (self.and(a, !b), self.and(!a, b));
        !self.and(!first, !second)
    }
}

impl<V> Rails<V> {
    pub(crate) fn at(self, value: bool) -> V {
        if value { self.on } else { self.off }
    }
}

impl Rails {
    /// The same in every lane. `None` is open.
    pub(crate) fn everywhere(value: Option<bool>) -> Self {
        let [off, on] = [true, false].map(|other| u64::from(value != Some(other)).wrapping_neg());
        Self { off, on }
    }

    /// The value in one lane, unless it is open.
    pub(crate) fn value(self, lane: usize) -> Option<bool> {
        ((self.off ^ self.on) >> lane & 1 == 1).then_some(self.on >> lane & 1 == 1)
    }
}

impl<V: Default + Not<Output = V>> Default for Rails<V> {
    fn default() -> Self {
        Self { off: !V::default(), on: V::default() }
    }
}

impl<V> Not for Rails<V> {
    type Output = Self;

    fn not(self) -> Self {
        Self { off: self.on, on: self.off }
    }
}
