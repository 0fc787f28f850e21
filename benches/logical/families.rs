//! Boolean networks of any size, each of which strains another part of the algorithm.

use gfbc::{Grouping, Monoid, Options, Preserve};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::stages::File;

pub const LOSSLESS: [Preserve; 3] =
    [Preserve::AsyncAttractors, Preserve::SyncAttractors, Preserve::FixedPoints];

#[derive(Clone, Copy)]
pub enum Family {
    /// Each variable copies the one before, so each split makes just one more possible.
    Chain,
    /// Nested canalizing rules over random regulators, as in most published models.
    Random,
    /// Pairs of variables that merge into their AND, all upstream of the first pair.
    Planted,
    /// A ring of identical cells that signal to their neighbours.
    Tissue,
    /// Each rule is the OR of three random variables. Their AND has no small BDD.
    Hard,
}

impl Family {
    pub const ALL: [Self; 5] = [Self::Chain, Self::Random, Self::Planted, Self::Tissue, Self::Hard];
    const CELL: usize = 20;
    const SEED: u64 = 1;

    pub fn name(self) -> &'static str {
        match self {
            Self::Chain => "chain",
            Self::Random => "random",
            Self::Planted => "planted",
            Self::Tissue => "tissue",
            Self::Hard => "hard",
        }
    }

    /// The reductions to time, by name.
    pub fn reductions(self) -> impl Iterator<Item = (String, Options)> {
        let merging = [Monoid::And, Monoid::Or, Monoid::Xor]
            .map(|it| (it.to_string(), self.merging().monoid(it)));
        merging.into_iter().chain(LOSSLESS.map(|it| (it.to_string(), Options::new().preserve(it))))
    }

    fn merging(self) -> Options {
        match self {
            Self::Hard => Options::new().partition(Grouping::Single),
            Self::Planted => Options::new().group(["x0", "x1"]),
            _ => Options::new(),
        }
    }

    pub fn file(self, size: usize) -> File {
        let lines = (0..size).map(|index| format!("x{index}, {}\n", self.rule(index, size)));
        File { name: "generated.bnet".to_owned(), bytes: lines.collect::<String>().into_bytes() }
    }

    fn rule(self, index: usize, size: usize) -> String {
        // Variables with the same key get the same random choices.
        let random = |key: usize| ChaCha8Rng::seed_from_u64(Self::SEED << 32 | key as u64);
        match self {
            Self::Chain => format!("x{}", index.saturating_sub(1)),
            Self::Random => canalizing(&mut random(index), size, |it| format!("x{it}")),
            Self::Planted => {
                let mut random = random(index / 2);
                let pair = |pair| format!("(x{} & x{})", 2 * pair, 2 * pair + 1);
                let shared = canalizing(&mut random, size / 2, pair);
                let negation = if index.is_multiple_of(2) { "" } else { "!" };
                let next = pair((index / 2 + 1) % (size / 2));
                format!("{next} & {shared} | {negation}x{}", random.gen_range(0..size))
            }
            Self::Tissue => {
                // A rule reads its own cell, and two variables beyond either end of it.
                let first = index - index % Self::CELL + size - 2;
                let name = |offset| format!("x{}", (first + offset) % size);
                canalizing(&mut random(index % Self::CELL), Self::CELL + 4, name)
            }
            Self::Hard => {
                let mut random = random(index);
                [(); 3].map(|()| format!("x{}", random.gen_range(0..size))).join(" | ")
            }
        }
    }
}

fn canalizing(random: &mut ChaCha8Rng, choices: usize, atom: impl Fn(usize) -> String) -> String {
    let literal = |random: &mut ChaCha8Rng| {
        let negation = if random.gen_ratio(1, 5) { "!" } else { "" };
        format!("{negation}{}", atom(random.gen_range(0..choices)))
    };
    (0..random.gen_range(0..4)).fold(literal(random), |inner, _| {
        let operator = if random.r#gen() { '&' } else { '|' };
        format!("({} {operator} {inner})", literal(random))
    })
}
