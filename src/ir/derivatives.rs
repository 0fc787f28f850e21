//! The derivatives of the XOR of many functions, without building that XOR.
//!
//! The derivative by a bit is the XOR of the derivatives of just the functions that read it.

use super::budget::{Bounded, Budget};
use super::fingerprint::Fingerprint;
use super::function::{Bit, Function};
use super::symmetry::Probe;
use super::workspace::Workspace;
use crate::network::Operator;

pub(crate) struct Derivatives<'a> {
    /// Sorted by bit.
    terms: Vec<Term<'a>>,
}

/// The derivative of one function by one of its bits.
struct Term<'a> {
    bit: Bit,
    position: u32,
    function: &'a Function,
    fingerprint: Fingerprint,
}

impl<'a> Derivatives<'a> {
    /// The derivatives by the bits that are `wanted`.
    pub(crate) fn new(
        functions: impl IntoIterator<Item = &'a Function>,
        wanted: impl Fn(Bit) -> bool,
    ) -> Self {
        let mut terms = Vec::new();
        for function in functions.into_iter().filter(|it| it.bits.iter().any(|&bit| wanted(bit))) {
            for ((position, &bit), fingerprint) in
                (0..).zip(&function.bits).zip(function.gradient())
            {
                terms.extend(wanted(bit).then_some(Term { bit, position, function, fingerprint }));
            }
        }
        terms.sort_by_key(|term| term.bit);
        Self { terms }
    }

    /// The fingerprint of the derivative by each wanted bit that some function reads.
    pub(crate) fn fingerprints(&self) -> impl Iterator<Item = (Bit, Fingerprint)> {
        self.terms.chunk_by(|a, b| a.bit == b.bit).map(|terms| {
            (terms[0].bit, terms.iter().fold(Fingerprint::ZERO, |sum, it| sum + it.fingerprint))
        })
    }

    /// Whether the derivative by `bit` equals that by `other`, or is zero if there is no other.
    pub(crate) fn are_equal(
        &self,
        bit: Bit,
        other: Option<Bit>,
        workspace: &mut Workspace,
        budget: Budget,
    ) -> Bounded<bool> {
        let (own, others) = (self.terms_of(bit), other.map_or(&[][..], |it| self.terms_of(it)));
        if let ([own], [other]) = (own, others)
            && std::ptr::eq(own.function, other.function)
        {
            let classes = own.function.shape.classes(Probe::Derivative, budget)?;
            return Ok(classes[own.position as usize] == classes[other.position as usize]);
        }
        let mut parts = Vec::new();
        for &Term { function, position, .. } in own.iter().chain(others) {
            let meter = budget.meter(function.size());
            parts.push(workspace.derivative(function, position as usize, &meter)?);
        }
        Ok(workspace.product(Operator::Xor, &parts, budget)?.as_constant() == Some(false))
    }

    fn terms_of(&self, bit: Bit) -> &[Term<'a>] {
        let rest = &self.terms[self.terms.partition_point(|term| term.bit < bit)..];
        &rest[..rest.partition_point(|term| term.bit == bit)]
    }
}
