//! A set of states from which a search starts.

use rand::Rng;

use super::diagrams::Sets;
use super::system::{Bits, Space};
use crate::circuit::Algebra;
use crate::ir::{Bounded, Shared};

/// Groups of registers, each of which starts in one of some patterns. Any other register starts at either value.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Starts(Vec<Group>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Group {
    registers: Vec<usize>,
    patterns: Vec<Bits>,
}

impl Starts {
    pub(crate) fn only(state: &[bool]) -> Self {
        let group = |(register, &on)| Group { registers: vec![register], patterns: vec![vec![on]] };
        Self(state.iter().enumerate().map(group).collect())
    }

    /// Starts `registers`, which no other group has, in any of these `patterns`.
    pub(crate) fn add(&mut self, registers: Vec<usize>, mut patterns: Vec<Bits>) {
        patterns.sort_unstable();
        patterns.dedup();
        if 1_usize.checked_shl(registers.len() as u32) != Some(patterns.len()) {
            self.0.push(Group { registers, patterns });
        }
    }

    pub(crate) fn is_everywhere(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.iter().any(|group| group.patterns.is_empty())
    }

    pub(crate) fn groups(&self) -> impl Iterator<Item = &[usize]> {
        self.0.iter().map(|group| &group.registers[..])
    }

    /// Those that lie in `space`, as a system numbers them in which each register has a `position`, if any.
    pub(crate) fn within(&self, space: &Space, position: impl Fn(usize) -> Option<usize>) -> Self {
        let mut starts = Self::default();
        for Group { registers, patterns } in &self.0 {
            let agrees = |pattern: &&Bits| {
                registers.iter().zip(*pattern).all(|(&it, &on)| space.get(it) != Some(&Some(!on)))
            };
            let left = |pattern: &Bits| {
                let values = registers.iter().zip(pattern);
                values.filter_map(|(&it, &on)| position(it).map(|_| on)).collect()
            };
            starts.add(
                registers.iter().filter_map(|&it| position(it)).collect(),
                patterns.iter().filter(agrees).map(left).collect(),
            );
        }
        starts
    }

    /// The least space of so many `registers` that holds them all.
    pub(crate) fn hull(&self, registers: usize) -> Space {
        let mut space = vec![None; registers];
        for Group { registers, patterns } in &self.0 {
            for (place, &register) in registers.iter().enumerate() {
                space[register] = Some(patterns[0][place])
                    .filter(|&on| patterns.iter().all(|it| it[place] == on));
            }
        }
        space
    }

    /// Whether the state in which each register has the value `bit` is one of them.
    pub(crate) fn contain<A: Algebra>(
        &self,
        algebra: &mut A,
        bit: impl Fn(usize) -> A::Value,
    ) -> A::Value {
        let yes = !A::Value::default();
        self.0.iter().rev().fold(yes, |all, Group { registers, patterns }| {
            let is_none = patterns.iter().fold(yes, |is_none, pattern| {
                let is_this = registers.iter().zip(pattern).fold(yes, |all, (&it, &on)| {
                    algebra.and(all, if on { bit(it) } else { !bit(it) })
                });
                algebra.and(is_none, !is_this)
            });
            algebra.and(all, !is_none)
        })
    }

    /// Their BDD, given the variable of each register.
    pub(crate) fn as_set(&self, variables: &[usize], sets: &mut Sets) -> Bounded<Shared> {
        let bits: Vec<_> = variables.iter().map(|&it| sets.literal(it)).collect();
        sets.of_gates(0, |gates| self.contain(gates, |register| bits[register]))
    }

    /// The state of so many `registers` that takes, of each number of alternatives, the one that `choose` gives.
    pub(crate) fn state(&self, registers: usize, mut choose: impl FnMut(usize) -> usize) -> Bits {
        let mut state = vec![None; registers];
        for Group { registers, patterns } in &self.0 {
            let pattern = &patterns[choose(patterns.len())];
            registers.iter().zip(pattern).for_each(|(&it, &on)| state[it] = Some(on));
        }
        state.into_iter().map(|value| value.unwrap_or_else(|| choose(2) == 1)).collect()
    }

    pub(crate) fn sample(&self, registers: usize, random: &mut impl Rng) -> Bits {
        self.state(registers, |count| {
            if count == 1 { 0 } else { random.gen_range(0..count as u32) as usize }
        })
    }
}
