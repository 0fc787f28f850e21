//! Numbers of attractors by length and by what they show, and how those combine.

use std::collections::BTreeMap;

use biodivine_lib_bdd::{Bdd, op_function};
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;
use smallvec::{SmallVec, smallvec};

use super::meter::{Meter, Searched, Stop, admit};
use super::system::{Register, Watch};
use super::tuning::{cost, most};
use crate::diagnostics::limits;
use crate::ir;

/// The length of an asynchronous attractor or a trap space that has more than one state.
pub(crate) const MOVING: u64 = 0;

/// For each observed register, whether it is ever off, and whether it is ever on.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Pattern(SmallVec<[u64; 1]>);

/// The attractors that have one pattern and one length.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) pattern: Pattern,
    pub(crate) length: u64,
    pub(crate) count: BigUint,
    /// The settings under which there is one. `None` stands for all.
    pub(crate) settings: Option<Bdd>,
}

/// Rows, sorted by pattern and length. No count is zero.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tally(SmallVec<[Row; 1]>);

impl Pattern {
    /// Notes that a register always has `value`, or with `None` that it varies.
    pub(crate) fn show(&mut self, Watch { place, tells_value }: Watch, value: Option<bool>) {
        if value.is_some() && !tells_value {
            return;
        }
        let (word, shift) = (place as usize / 32, 2 * (place % 32));
        self.0.resize(self.0.len().max(word + 1), 0);
        self.0[word] |= value.map_or(0b11, |on| 1 << u64::from(on)) << shift;
    }

    /// The value of the register at `place`, unless it varies.
    pub(crate) fn value(&self, place: u32) -> Option<bool> {
        let both = self.0[place as usize / 32] >> (2 * (place % 32)) & 0b11;
        (both != 0b11).then_some(both == 0b10)
    }

    fn and(&self, other: &Self) -> Self {
        let word = |of: &Self, position: usize| of.0.get(position).copied().unwrap_or(0);
        let words = 0..self.0.len().max(other.0.len());
        Self(words.map(|it| word(self, it) | word(other, it)).collect())
    }
}

impl Row {
    /// One attractor, in which each of some registers has a value, or with `None` varies.
    pub(crate) fn of(length: u64, values: impl Iterator<Item = (Register, Option<bool>)>) -> Self {
        let (mut pattern, mut literals, mut width) = (Pattern::default(), Vec::new(), None);
        for (register, value) in values {
            register.observed.into_iter().for_each(|watch| pattern.show(watch, value));
            if let Some((setting, value)) = register.setting.zip(value) {
                literals.push((setting.variable.into(), value));
                width = Some(setting.width.into());
            }
        }
        let settings = width.map(|width| ir::cube(width, literals));
        Self { pattern, length, count: 1_u8.into(), settings }
    }

    /// So many attractors of one length, which show nothing.
    pub(crate) fn plain(length: u64, count: u128) -> Self {
        Self { pattern: Pattern::default(), length, count: count.into(), settings: None }
    }

    fn key(&self) -> (&Pattern, u64) {
        (&self.pattern, self.length)
    }

    /// Takes in the attractors of `other`.
    pub(crate) fn absorb(&mut self, other: Self, meter: &mut Meter) -> Searched<()> {
        self.settings = match (&self.settings, &other.settings) {
            (Some(own), Some(others)) => Some(apply(own, others, op_function::or, meter)?),
            _ => None,
        };
        self.count += other.count;
        Ok(())
    }
}

/// The length of two attractors side by side, and in how many ways they run so. For cycles of lengths
/// p and q, those are lcm(p, q) and gcd(p, q).
pub(crate) fn side_by_side(p: u64, q: u64) -> Option<(u64, u64)> {
    if p == MOVING || q == MOVING {
        return Some((MOVING, 1));
    }
    let ways = p.gcd(&q);
    Some(((p / ways).checked_mul(q)?, ways))
}

/// Joins two sets of settings.
pub(crate) fn apply(
    a: &Bdd,
    b: &Bdd,
    operation: fn(Option<bool>, Option<bool>) -> Option<bool>,
    meter: &mut Meter,
) -> Searched<Bdd> {
    let result = Bdd::binary_op_with_limit(most::SETTING_NODES, a, b, operation);
    let result = result.ok_or(Stop::TooLarge)?;
    meter.spend(cost::CALL + cost::BUILD * (a.size() + b.size() + result.size()))?;
    Ok(result)
}

impl From<Row> for Tally {
    fn from(row: Row) -> Self {
        Self(smallvec![row])
    }
}

impl Tally {
    pub(crate) fn rows(&self) -> &[Row] {
        &self.0
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn total(&self) -> BigUint {
        self.0.iter().map(|row| &row.count).sum()
    }

    pub(crate) fn of_length(&self, length: u64) -> Self {
        Self(self.0.iter().filter(|row| row.length == length).cloned().collect())
    }

    /// The rows of each pattern.
    pub(crate) fn by_pattern(&self) -> impl Iterator<Item = &[Row]> {
        self.0.chunk_by(|a, b| a.pattern == b.pattern)
    }

    pub(crate) fn by_length(&self) -> BTreeMap<u64, BigUint> {
        let mut counts = BTreeMap::<_, BigUint>::new();
        self.0.iter().for_each(|row| *counts.entry(row.length).or_default() += &row.count);
        counts
    }

    /// About how much memory it takes.
    pub(crate) fn bytes(&self) -> usize {
        let nodes = |row: &Row| row.settings.as_ref().map_or(0, Bdd::size);
        self.0.iter().map(|row| 112 + row.count.bits() as usize / 8 + 12 * nodes(row)).sum()
    }

    /// If this is stopped, the tally is as it was.
    pub(crate) fn add(&mut self, row: Row, meter: &mut Meter) -> Searched<()> {
        match self.0.binary_search_by(|it| it.key().cmp(&row.key())) {
            Ok(position) => return self.0[position].absorb(row, meter),
            Err(position) => {
                meter.spend(self.0.len() - position)?;
                self.0.insert(position, row);
            }
        }
        self.check_size()
    }

    pub(crate) fn with(
        mut self,
        rows: impl IntoIterator<Item = Row>,
        meter: &mut Meter,
    ) -> Searched<Self> {
        rows.into_iter().try_for_each(|row| self.add(row, meter))?;
        Ok(self)
    }

    /// Adds the attractors of another case.
    pub(crate) fn plus(self, other: &Self, meter: &mut Meter) -> Searched<Self> {
        self.with(other.0.iter().cloned(), meter)
    }

    /// The attractors of two independent systems side by side.
    pub(crate) fn times(&self, other: &Self, meter: &mut Meter) -> Searched<Self> {
        let mut product = Self::default();
        for (a, b) in self.0.iter().flat_map(|a| other.0.iter().map(move |b| (a, b))) {
            let words = a.count.iter_u64_digits().len() * b.count.iter_u64_digits().len();
            meter.spend(cost::BUILD + words / cost::WORDS_PER_STEP)?;
            let (length, ways) = side_by_side(a.length, b.length).ok_or(Stop::TooLarge)?;
            let settings = match (&a.settings, &b.settings) {
                (Some(a), Some(b)) => Some(apply(a, b, op_function::and, meter)?),
                (a, b) => a.as_ref().or(b.as_ref()).cloned(),
            };
            let (pattern, count) = (a.pattern.and(&b.pattern), &a.count * &b.count * ways);
            product.add(Row { pattern, length, count, settings }, meter)?;
        }
        Ok(product)
    }

    /// Takes out some attractors, which must be among these.
    pub(crate) fn remove(&mut self, some: &Self) {
        for row in &some.0 {
            let position = self.0.binary_search_by(|it| it.key().cmp(&row.key()));
            self.0[position.expect("they are among these")].count -= &row.count;
        }
        self.0.retain(|row| !row.count.is_zero());
    }

    /// The tally in which `change` has been made to each row.
    pub(crate) fn changed(
        &self,
        meter: &mut Meter,
        change: impl Fn(&mut Row) -> Searched<()>,
    ) -> Searched<Self> {
        let mut changed = Self::default();
        for mut row in self.0.iter().cloned() {
            change(&mut row)?;
            changed.add(row, meter)?;
        }
        Ok(changed)
    }

    fn check_size(&self) -> Searched<()> {
        let patterns = || self.by_pattern().count();
        if self.0.len() % limits::PHENOTYPES == 1 && patterns() > limits::PHENOTYPES {
            return Err(Stop::TooManyPhenotypes);
        }
        admit(self.0.len(), most::ROWS)
    }
}
