//! Fingerprints of Boolean functions: their multilinear polynomials, evaluated at a fixed
//! pseudo-random point of the field with 2⁶⁴ elements.
//!
//! Equal functions have equal fingerprints, whatever their variable order, so unequal fingerprints
//! prove a difference. Equal ones prove nothing, and are always confirmed. The field has
//! characteristic 2, so the fingerprint of an XOR is the sum of the fingerprints.

use std::ops::{Add, AddAssign, Mul};

use biodivine_lib_bdd::Bdd;
use smallvec::{SmallVec, smallvec};

use super::diagram;

/// A polynomial over GF(2), modulo x⁶⁴ + x⁴ + x³ + x + 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Fingerprint(u64);

pub(super) type Fingerprints = SmallVec<[Fingerprint; 16]>;

impl Fingerprint {
    pub(crate) const ZERO: Self = Self(0);
    pub(super) const ONE: Self = Self(1);

    /// The coordinate number `index` of the point.
    pub(crate) fn coordinate(index: usize) -> Self {
        Self(scramble(index))
    }
}

/// SplitMix64, which gives unrelated words for consecutive indices.
pub(super) fn scramble(index: usize) -> u64 {
    let mut word = (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}

/// The fingerprint of each node of `bdd`, at the point that has a coordinate for each variable.
pub(super) fn values(bdd: &Bdd, point: &[Fingerprint]) -> Fingerprints {
    let mut values = smallvec![Fingerprint::ZERO, Fingerprint::ONE];
    for decision in diagram::decisions(bdd) {
        let [low, high] = decision.children.map(|child| Fingerprints::as_slice(&values)[child]);
        Fingerprints::push(&mut values, low + point[decision.variable] * (low + high));
    }
    values
}

/// The fingerprints of the derivatives of `bdd` by each variable: one pass up, and one down.
pub(super) fn gradient(bdd: &Bdd, point: &[Fingerprint]) -> Fingerprints {
    let values = values(bdd, point);
    let mut weights: Fingerprints = smallvec![Fingerprint::ZERO; values.len()];
    weights[diagram::root(bdd)] = Fingerprint::ONE;
    let mut gradient: Fingerprints = smallvec![Fingerprint::ZERO; point.len()];
    for diagram::Decision { node, variable, children: [low, high] } in diagram::decisions(bdd).rev()
    {
        let weight = weights[node];
        let share = weight * point[variable];
        weights[low] += weight + share;
        weights[high] += share;
        gradient[variable] += weight * (values[low] + values[high]);
    }
    gradient
}

impl Add for Fingerprint {
    type Output = Self;

    #[expect(clippy::suspicious_arithmetic_impl, reason = "the characteristic is 2")]
    fn add(self, other: Self) -> Self {
        Self(self.0 ^ other.0)
    }
}

impl AddAssign for Fingerprint {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Mul for Fingerprint {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        if self.0 <= 1 || other.0 <= 1 {
            return Self(self.0 * other.0);
        }
        let fold = |it: u128| {
            let high = it >> 64;
            it & u128::from(u64::MAX) ^ high ^ high << 1 ^ high << 3 ^ high << 4
        };
        Self(fold(fold(carryless_product(self.0, other.0))) as u64)
    }
}

/// Multiplies every fifth bit at a time, so that the carries fall into gaps and can be masked off.
fn carryless_product(a: u64, b: u64) -> u128 {
    const COMB: u128 = 0x2108_4210_8421_0842_1084_2108_4210_8421;
    let teeth = |word: u64| [0, 1, 2, 3, 4].map(|shift| u128::from(word & (COMB << shift) as u64));
    let (a, b) = (teeth(a), teeth(b));
    let column = |shift: usize| (0..5).fold(0, |sum, i| sum ^ (a[i] * b[(5 + shift - i) % 5]));
    (0..5).fold(0, |product, shift| product | column(shift) & COMB << shift)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn multiplication_agrees_with_shift_and_add() {
        let words = (0..40).map(scramble).chain([0, 1, 2, u64::MAX]);
        for (a, b) in words.clone().flat_map(|a| words.clone().map(move |b| (a, b))) {
            let double = |it: u64| it << 1 ^ if it >> 63 == 1 { 0b11011 } else { 0 };
            let expected = (0..64).rev().fold(0, |sum, bit| double(sum) ^ (a * (b >> bit & 1)));
            assert_eq!(Fingerprint(a) * Fingerprint(b), Fingerprint(expected));
        }
    }
}
