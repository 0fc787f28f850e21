//! Numbers of cycles by length, and how they combine.

use std::rc::Rc;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;
use smallvec::SmallVec;

use super::cores::Rivals;

use crate::dynamics::effort::{Effort, Searched, Stop};
use crate::dynamics::frame::{Graph, NodeId, Part, Resumable, Tally};
use crate::dynamics::machine::Machine;

/// The most distinct lengths in one census.
const MOST_LENGTHS: usize = 1 << 16;
/// The steps of a turn from which on a search counts as long.
const LONG_TURN: u64 = 1 << 24;

/// How many cycles there are of each length. Sorted by length; no count is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Census(SmallVec<[(u64, BigUint); 1]>);

impl Census {
    pub(crate) fn iter(&self) -> impl Iterator<Item = (u64, &BigUint)> {
        self.0.iter().map(|(length, count)| (*length, count))
    }

    pub(crate) fn count(&self, length: u64) -> BigUint {
        self.iter().filter(|&(it, _)| it == length).map(|(_, count)| count).sum()
    }

    /// The cycles of the machine that takes `stride` steps at once.
    pub(super) fn in_strides(&self, stride: u64) -> Self {
        let mut census = Self::default();
        for (length, count) in self.iter() {
            let ways = length.gcd(&stride);
            census.add(length / ways, count * ways);
        }
        census
    }

    /// One cycle, `factor` times as long, for every `copies` cycles of one length.
    pub(super) fn stretched(mut self, factor: u64, copies: u64) -> Searched<Self> {
        for (length, count) in &mut self.0 {
            *length = length.checked_mul(factor).ok_or(Stop::TooLarge)?;
            *count /= copies;
        }
        Ok(self)
    }

    /// Takes out some cycles, which must be among these.
    pub(super) fn remove(&mut self, some: &Self) {
        self.0.iter_mut().for_each(|(length, count)| *count -= some.count(*length));
        self.0.retain(|(_, count)| !count.is_zero());
    }

    pub(super) fn add(&mut self, length: u64, count: BigUint) {
        match self.0.binary_search_by_key(&length, |&(length, _)| length) {
            Ok(position) => self.0[position].1 += count,
            Err(_) if count.is_zero() => {}
            Err(position) => self.0.insert(position, (length, count)),
        }
    }
}

impl Tally for Census {
    fn fixed_points(count: BigUint) -> Self {
        let mut census = Self::default();
        census.add(1, count);
        census
    }

    fn total(&self) -> BigUint {
        self.iter().map(|(_, count)| count).sum()
    }

    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn bytes(&self) -> usize {
        self.iter().map(|(_, count)| 48 + 8 * count.iter_u64_digits().len()).sum()
    }

    fn merge(&mut self, other: Self) {
        for (length, count) in other.0 {
            self.add(length, count);
        }
    }

    fn steady(graph: &mut Graph, part: &Part) -> Vec<NodeId> {
        graph.steady(part)
    }

    /// Either method may be a thousand times the quicker. Only splitting shows how far it has got,
    /// so the other one gets a share of what that is expected to cost. In a long search, where such
    /// expectations have failed, both get the same.
    fn unsplit_turn(turn: u64, outlook: u64, had: u64) -> u64 {
        if turn >= LONG_TURN {
            return turn;
        }
        (outlook / 4).saturating_sub(had).clamp(turn / 8, turn * 6)
    }

    fn unsplit(machine: Rc<Machine>, _: &Effort) -> Resumable<Self> {
        let mut rivals = Rivals::new(machine);
        Box::new(move |effort| rivals.census(effort))
    }

    /// Cycles of lengths p and q run side by side in gcd(p, q) ways, each of length lcm(p, q).
    fn times(&self, other: &Self, effort: &mut Effort) -> Searched<Self> {
        let mut product = Self::default();
        for (p, left) in self.iter() {
            for (q, right) in other.iter() {
                let digits = left.iter_u64_digits().len() * right.iter_u64_digits().len();
                effort.spend(4 + digits / 16 + product.0.len() / 16)?;
                let ways = p.gcd(&q);
                product.add((p / ways).checked_mul(q).ok_or(Stop::TooLarge)?, left * right * ways);
            }
            if product.0.len() > MOST_LENGTHS {
                return Err(Stop::TooLarge);
            }
        }
        Ok(product)
    }
}
