//! The coarsest partitions by brute force, straight from the definitions.

use std::collections::BTreeSet;

use gfbc::Monoid;

use super::network::{Network, State, all_states};

pub type Blocks = Vec<Vec<usize>>;

pub fn merge(monoid: Monoid, levels: impl IntoIterator<Item = u8>) -> u8 {
    let merged = levels.into_iter().reduce(|a, b| match monoid {
        Monoid::And | Monoid::Min => a.min(b),
        Monoid::Or | Monoid::Max => a.max(b),
        _ => a ^ b,
    });
    merged.unwrap()
}

/// The state of the reduced network that stands for `state`.
pub fn image(monoid: Monoid, blocks: &Blocks, state: &[u8]) -> State {
    blocks.iter().map(|block| merge(monoid, block.iter().map(|&it| state[it]))).collect()
}

/// The paper's Algorithm 1, with every variable widened to the highest level.
pub fn forward(network: &Network, monoid: Monoid, initial: Blocks) -> Blocks {
    let top = *network.maxima.iter().max().unwrap();
    let neutral = if matches!(monoid, Monoid::And | Monoid::Min) { top } else { 0 };
    let states = all_states(&vec![top; network.names.len()]);
    let successors: Vec<_> = states.iter().map(|state| network.step(state)).collect();
    let number =
        |state: &[u8]| state.iter().fold(0, |n, &it| n * usize::from(top + 1) + usize::from(it));
    refine(initial, |blocks| {
        let images: Vec<_> = successors.iter().map(|next| image(monoid, blocks, next)).collect();
        let psi = |from: usize, to: usize| {
            states.iter().zip(&images).all(|(state, own)| {
                let mut moved = state.clone();
                (moved[from], moved[to]) = (neutral, merge(monoid, [state[from], state[to]]));
                images[number(&moved)] == *own
            })
        };
        split(blocks, |a, b| psi(a, b) && psi(b, a))
    })
}

/// Splits until the members of each block get equal levels wherever they all have equal levels.
pub fn backward(network: &Network, initial: Blocks) -> Blocks {
    refine(initial, |blocks| {
        let states = network.states().into_iter().filter(|state| is_uniform(blocks, state));
        let successors: Vec<_> = states.map(|state| network.step(&state)).collect();
        split(blocks, |a, b| successors.iter().all(|next| next[a] == next[b]))
    })
}

pub fn is_uniform(blocks: &Blocks, state: &[u8]) -> bool {
    blocks.iter().all(|block| block.iter().all(|&member| state[member] == state[block[0]]))
}

fn refine(mut blocks: Blocks, round: impl Fn(&Blocks) -> Blocks) -> Blocks {
    loop {
        let finer = round(&blocks);
        if finer.len() == blocks.len() {
            return blocks;
        }
        blocks = finer;
    }
}

fn split(blocks: &Blocks, are_alike: impl Fn(usize, usize) -> bool) -> Blocks {
    let mut finer = Blocks::new();
    for block in blocks {
        let first_part = finer.len();
        for &member in block {
            match finer[first_part..].iter_mut().find(|part| are_alike(part[0], member)) {
                Some(part) => part.push(member),
                None => finer.push(vec![member]),
            }
        }
    }
    finer
}

/// Whether the next level of `target` changes with `source`: if it ever falls, and ever rises.
pub fn influence(network: &Network, source: usize, target: usize) -> (bool, bool) {
    let (mut falls, mut rises) = (false, false);
    for mut state in network.states().into_iter().filter(|it| it[source] < network.maxima[source]) {
        let before = network.step(&state)[target];
        state[source] += 1;
        let after = network.step(&state)[target];
        (falls, rises) = (falls || after < before, rises || after > before);
    }
    (falls, rises)
}

pub fn as_sets(blocks: &Blocks) -> BTreeSet<BTreeSet<usize>> {
    blocks.iter().map(|block| block.iter().copied().collect()).collect()
}
