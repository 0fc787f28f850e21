//! Conjunctions of literals as bit masks, and the BDD of a list of them.

use super::budget::{Bounded, Meter};
use super::node_table::{NodeTable, Shared};

/// A conjunction of literals over the first 128 variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Cube {
    on: u128,
    off: u128,
}

impl Cube {
    pub(super) const EMPTY: Self = Self { on: 0, off: 0 };

    /// The variable at `position` is on, if a cube has room for it.
    pub(super) fn literal(position: usize) -> Option<Self> {
        (position < u128::BITS as usize).then(|| Self { on: 1 << position, off: 0 })
    }

    /// The negation, if this cube is a single literal.
    pub(super) fn negated_literal(self) -> Option<Self> {
        self.tested().is_power_of_two().then_some(Self { on: self.off, off: self.on })
    }

    pub(super) fn and(self, other: Self) -> Self {
        Self { on: self.on | other.on, off: self.off | other.off }
    }

    pub(super) fn is_contradictory(self) -> bool {
        self.on & self.off != 0
    }

    /// The negation of each literal.
    pub(super) fn violations(self) -> impl Iterator<Item = Self> {
        let mut left = self.tested();
        std::iter::from_fn(move || {
            let lowest = left & left.wrapping_neg();
            left ^= lowest;
            (lowest != 0).then_some(Self { on: self.off & lowest, off: self.on & lowest })
        })
    }

    fn tested(self) -> u128 {
        self.on | self.off
    }
}

/// The disjunction of `cubes`, which are used up. They are split on their first variable as in a
/// radix sort, so a common beginning is built once. The recursion is at most 128 deep.
pub(super) fn union(cubes: &mut [Cube], nodes: &mut NodeTable, meter: &Meter) -> Bounded<Shared> {
    if cubes.is_empty() || cubes.contains(&Cube::EMPTY) {
        return Ok(Shared::constant(!cubes.is_empty()));
    }
    if let [cube] = *cubes {
        return Ok(chain(cube, nodes));
    }
    let variable = cubes.iter().fold(0, |all, cube| all | cube.tested()).trailing_zeros();
    let mask = 1 << variable;
    let (off, rest) = take(cubes, |cube| &mut cube.off, mask);
    let (on, either) = take(rest, |cube| &mut cube.on, mask);
    let either = union(either, nodes, meter)?;
    let mut branch = |cubes| {
        let own = union(cubes, nodes, meter)?;
        nodes.or(own, either, meter)
    };
    let children = [branch(off)?, branch(on)?];
    Ok(nodes.node(variable as usize, children))
}

fn chain(cube: Cube, nodes: &mut NodeTable) -> Shared {
    let (mut left, mut below) = (cube.tested(), Shared::TRUE);
    while let Some(variable) = left.checked_ilog2() {
        left ^= 1 << variable;
        let mut children = [Shared::FALSE; 2];
        children[usize::from(cube.on >> variable & 1 == 1)] = below;
        below = nodes.node(variable as usize, children);
    }
    below
}

/// Moves the cubes that have `mask` on one `side` to the front, and removes it from them.
fn take(
    cubes: &mut [Cube],
    side: impl Fn(&mut Cube) -> &mut u128,
    mask: u128,
) -> (&mut [Cube], &mut [Cube]) {
    let mut taken = 0;
    for position in 0..cubes.len() {
        let literals = side(&mut cubes[position]);
        if *literals & mask != 0 {
            *literals ^= mask;
            cubes.swap(taken, position);
            taken += 1;
        }
    }
    cubes.split_at_mut(taken)
}
