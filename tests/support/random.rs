//! Seeded random networks, built so that many of them have variables to merge.

use std::ops::RangeInclusive;

use gfbc::{Model, Monoid, Options, Reduction};
use rand::seq::IteratorRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::network::Network;
use super::oracle::Blocks;

/// A network over `x0`, `x1`, … with an initial partition.
pub struct Case {
    /// In .mnet syntax.
    pub text: String,
    pub network: Network,
    pub initial: Blocks,
}

impl Case {
    /// Rules mostly read whole groups of variables through `monoid`, and some are repeated.
    pub fn new(seed: u64, sizes: RangeInclusive<usize>, top: u8, monoid: Monoid) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let size = random.gen_range(sizes);
        let maxima: Vec<_> = (0..size).map(|_| random.gen_range(1..=top)).collect();
        let groups = scatter(&mut random, size, size.div_ceil(2) + 1);
        let noise = [0.0, 0.05, 0.5][random.gen_range(0..3)];
        let mut rules = Rules { random, maxima: &maxima, groups, monoid, noise, made: Vec::new() };
        let mut text = String::new();
        for (variable, &max) in maxima.iter().enumerate() {
            let is_input = rules.random.gen_bool(0.12);
            for level in 1..=max {
                let own = format!("x{variable}:{level}");
                text +=
                    &format!("{own} <- {}\n", if is_input { own.clone() } else { rules.rule() });
            }
        }
        let count = rules.random.gen_range(1..=3);
        let initial = match rules.random.gen_bool(0.4) {
            true => rules.groups,
            false => scatter(&mut rules.random, size, count),
        };
        Self { network: Network::parse(&text), text, initial }
    }

    pub fn model(&self) -> Model {
        Model::read("random.mnet", self.text.as_bytes()).unwrap()
    }

    /// `options`, starting from the initial partition.
    pub fn options(&self, options: Options) -> Options {
        let names =
            |block: &Vec<usize>| block.iter().map(|it| format!("x{it}")).collect::<Vec<_>>();
        self.initial.iter().map(names).fold(options, Options::group)
    }

    /// The initial partition as arguments of the command.
    pub fn arguments(&self) -> String {
        let names =
            |block: &Vec<usize>| block.iter().map(|it| format!("x{it},")).collect::<String>();
        self.initial.iter().map(|block| format!(" --group {}", names(block))).collect()
    }

    pub fn blocks(&self, reduction: &Reduction) -> Blocks {
        reduction
            .blocks()
            .map(|it| it.members().map(|name| self.network.index(name)).collect())
            .collect()
    }
}

/// Negates one variable in one rule of a text whose lines have `separator` before the rule. Gives
/// the new text, and the rule before and after, unless no rule has a variable.
pub fn negate_a_literal(
    text: &str,
    separator: &str,
    random: &mut ChaCha8Rng,
) -> Option<(String, [String; 2])> {
    let is_initial = |c: char| c.is_ascii_alphabetic() || c == '_';
    let lines = text.lines().filter(|line| !line.starts_with('#') && *line != "targets, factors");
    let rules = lines.filter_map(|line| Some(line.split_once(separator)?.1));
    let rule = rules.filter(|rule| rule.contains(is_initial)).choose(random)?;
    let starts = rule.match_indices(is_initial).map(|it| it.0);
    let at =
        starts.filter(|&at| at == 0 || rule[..at].ends_with([' ', '(', '!'])).choose(random)?;
    let (before, after) = rule.split_at(at);
    let new = before.strip_suffix('!').map_or(format!("{before}!"), str::to_owned) + after;
    let start = rule.as_ptr().addr() - text.as_ptr().addr();
    Some(([&text[..start], &new, &text[start + rule.len()..]].concat(), [rule.to_owned(), new]))
}

fn scatter(random: &mut ChaCha8Rng, size: usize, count: usize) -> Blocks {
    let mut blocks = vec![Vec::new(); count];
    (0..size).for_each(|variable| blocks[random.gen_range(0..count)].push(variable));
    blocks.retain(|block| !block.is_empty());
    blocks
}

struct Rules<'a> {
    random: ChaCha8Rng,
    maxima: &'a [u8],
    groups: Blocks,
    monoid: Monoid,
    /// How often an atom is a single variable instead of a group.
    noise: f64,
    made: Vec<String>,
}

impl Rules<'_> {
    fn rule(&mut self) -> String {
        if self.made.is_empty() || self.random.gen_bool(0.75) {
            let depth = self.random.gen_range(0..=3);
            let rule = self.formula(depth);
            self.made.push(rule.clone());
            return rule;
        }
        self.made[self.random.gen_range(0..self.made.len())].clone()
    }

    fn formula(&mut self, depth: usize) -> String {
        let formula = if depth == 0 || self.random.gen_bool(0.15) {
            self.atom()
        } else {
            let operands: Vec<_> =
                (0..self.random.gen_range(2..=3)).map(|_| self.formula(depth - 1)).collect();
            operands.join(if self.random.r#gen() { " & " } else { " | " })
        };
        format!("{}({formula})", if self.random.gen_bool(0.3) { "!" } else { "" })
    }

    fn atom(&mut self) -> String {
        let mut group = self.groups[self.random.gen_range(0..self.groups.len())].clone();
        if self.random.gen_bool(self.noise) {
            group = vec![self.random.gen_range(0..self.maxima.len())];
        }
        let level =
            self.random.gen_range(1..=group.iter().map(|&it| self.maxima[it]).min().unwrap());
        let atoms = group.iter().map(|variable| format!("x{variable}:{level}"));
        let merged = atoms.reduce(|a, b| match self.monoid {
            Monoid::And | Monoid::Min => format!("{a} & {b}"),
            Monoid::Or | Monoid::Max => format!("{a} | {b}"),
            _ => format!("({a}) & !{b} | !({a}) & {b}"),
        });
        merged.unwrap()
    }
}
