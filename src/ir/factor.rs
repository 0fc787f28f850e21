//! Shortens a sum of products, or a product of sums, by saying common parts once.

use super::budget::Budget;
use super::cover::{Cover, inner};
use super::function::{Bit, Function};
use super::workspace::Workspace;
use crate::network::{Builder, Formula, Node, Operator};

/// A cover may be this many times as long as the formula that is to come of it.
const SLACK: usize = 8;
/// Factoring takes quadratic time, so a cover of more atoms is left as it is.
const MOST_FACTORED: usize = 1_500;

/// Up to this many nodes, both kinds of cover are tried. A larger rule is not for people to read.
const FEW_NODES: usize = 32;
/// The most words of a [`Term`].
const MOST_WORDS: usize = 8;

impl Workspace {
    /// A nested formula for `function` with at most `most_atoms` atoms, if one is found.
    pub(crate) fn factored(
        &mut self,
        function: &Function,
        most_atoms: usize,
        budget: Budget,
    ) -> Option<Formula> {
        let most_flat = (SLACK * most_atoms).min(MOST_FACTORED).max(most_atoms);
        let cover = self.find_cover(function, most_flat, function.size() <= FEW_NODES, budget)?;
        let bits = &function.bits[..];
        let is_worth_it = (bits.len() + 1..=MOST_FACTORED).contains(&cover.atoms());
        let formula = match (2 * bits.len()).div_ceil(64) {
            ..=1 if is_worth_it => Factoring::<1>::of(&cover, bits),
            ..=2 if is_worth_it => Factoring::<2>::of(&cover, bits),
            ..=MOST_WORDS if is_worth_it => Factoring::<MOST_WORDS>::of(&cover, bits),
            _ => cover.formula(bits),
        };
        (formula.atoms().count() <= most_atoms).then_some(formula)
    }
}

/// A set of literals. Each is twice the rank of its bit, and one more if it is plain.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Term<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> Term<WORDS> {
    const EMPTY: Self = Self([0; WORDS]);

    fn with(mut self, literal: usize) -> Self {
        self.0[literal / 64] |= 1 << (literal % 64);
        self
    }

    fn combined(self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        Self(std::array::from_fn(|word| combine(self.0[word], other.0[word])))
    }

    fn times(self, other: Self) -> Self {
        self.combined(other, |own, other| own | other)
    }

    fn common(self, other: Self) -> Self {
        self.combined(other, |own, other| own & other)
    }

    /// The other literals, if it has all those of `part`.
    fn without(self, part: Self) -> Option<Self> {
        (self.common(part) == part).then(|| self.combined(part, |own, part| own & !part))
    }

    fn for_each(self, mut visit: impl FnMut(usize)) {
        for (position, mut word) in self.0.into_iter().enumerate() {
            while word != 0 {
                visit(64 * position + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
    }
}

struct Factoring<const WORDS: usize> {
    /// Sorted.
    bits: Vec<Bit>,
    outer: Operator,
    formula: Builder,
    /// Room to count each literal.
    counts: Vec<u32>,
}

impl<const WORDS: usize> Factoring<WORDS> {
    fn of(cover: &Cover, bits: &[Bit]) -> Formula {
        let mut sorted = bits.to_vec();
        sorted.sort_unstable();
        let ranks: Vec<_> = bits.iter().map(|bit| sorted.partition_point(|it| it < bit)).collect();
        let mut terms = Vec::new();
        cover.for_each(|literals| {
            let literals =
                literals.iter().map(|&(bit, is_plain)| 2 * ranks[bit] + usize::from(is_plain));
            terms.push(literals.fold(Term::EMPTY, Term::with));
        });
        let counts = vec![0; 2 * bits.len()];
        let mut factoring =
            Self { bits: sorted, outer: cover.outer, formula: Builder::default(), counts };
        factoring.write(terms);
        factoring.formula.finish()
    }

    /// Writes the join of `terms`, none of which is part of another. Each level of the recursion
    /// takes out a literal, so it is no deeper than a term may be long.
    fn write(&mut self, mut terms: Vec<Term<WORDS>>) {
        let (inner, mut operands) = (inner(self.outer), 0);
        while let Some(literal) = self.commonest(&terms) {
            // With `literal` as a, this finds (a | b) & (c | d) in a & c | a & d | b & c | b & d.
            let mut rests = quotient(&terms, &[Term::EMPTY.with(literal)]);
            let common = rests.iter().copied().fold(rests[0], Term::common);
            rests.iter_mut().for_each(|rest| *rest = rest.combined(common, |own, it| own & !it));
            let heads = quotient(&terms, &rests);
            let mut covered: Vec<_> =
                heads.iter().flat_map(|head| rests.iter().map(|&rest| head.times(rest))).collect();
            covered.sort_unstable();
            terms.retain(|term| covered.binary_search(term).is_err());
            let factors = [heads, rests].map(|factor| {
                self.write(factor);
                self.formula.unjoin(inner)
            });
            self.formula.join(inner, factors.iter().sum());
            operands += 1;
        }
        for term in &terms {
            let mut literals = 0;
            term.for_each(|literal| {
                let bit = self.bits[literal / 2];
                self.formula.push(Node::AtLeast(bit.variable(), bit.level()));
                if literal % 2 == 0 {
                    self.formula.not();
                }
                literals += 1;
            });
            self.formula.join(inner, literals);
        }
        self.formula.join(self.outer, operands + terms.len() as u32);
    }

    /// The literal that is in the most terms, if any is in two.
    fn commonest(&mut self, terms: &[Term<WORDS>]) -> Option<usize> {
        let (mut seen, mut repeated) = (Term::EMPTY, Term::EMPTY);
        for &term in terms {
            (seen, repeated) = (seen.times(term), repeated.times(seen.common(term)));
        }
        terms.iter().for_each(|term| term.common(repeated).for_each(|it| self.counts[it] += 1));
        let (mut commonest, mut most) = (None, 0);
        repeated.for_each(|literal| {
            let count = std::mem::take(&mut self.counts[literal]);
            if count > most {
                (commonest, most) = (Some(literal), count);
            }
        });
        commonest
    }
}

/// Whatever makes one of `terms` together with each of `divisors`.
fn quotient<const WORDS: usize>(
    terms: &[Term<WORDS>],
    divisors: &[Term<WORDS>],
) -> Vec<Term<WORDS>> {
    let mut quotient: Vec<_> = terms.iter().filter_map(|term| term.without(divisors[0])).collect();
    if divisors.len() > 1 && quotient.len() > 1 {
        quotient.retain(|&rest| {
            divisors
                .iter()
                .all(|&it| rest.common(it) == Term::EMPTY && terms.contains(&rest.times(it)))
        });
    }
    quotient
}
