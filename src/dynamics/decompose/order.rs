//! The order in which to branch: first the nodes that hold a part together.
//!
//! Nodes are eliminated from the least connected up, each time joining their neighbours. Those
//! that go last separate the others, as the root of a tree decomposition does.
//!
//! Where only steady nodes can be branched on, no separator may lie among them. A part that is hard for
//! that reason is ranked again, by how much of it each node's values silence.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::graph::{Graph, NodeId, Part};
use crate::dynamics::meter::{Meter, Searched};
use crate::dynamics::tuning::cost;
use crate::dynamics::tuning::splitting::{HIGH_DEGREE, LOW_DEGREE};

/// Sets the rank of each node of `part`. The highest is the best to branch on.
pub(super) fn rank(
    graph: &Graph,
    part: &Part,
    ranks: &mut [u32],
    meter: &mut Meter,
) -> Searched<()> {
    let mut edges = Edges {
        neighbours: vec![Vec::new(); part.len()],
        degrees: vec![0; part.len()],
        pairs: FxHashSet::default(),
    };
    for (position, &node) in part.iter().enumerate() {
        let operands = graph.open_operands(node).filter_map(|it| part.binary_search(&it).ok());
        edges.join(&operands.chain([position]).collect::<SmallVec<[_; 3]>>());
    }
    // For each node that is left, its degree and the height of the tree below it.
    let mut priorities: Vec<_> =
        edges.degrees.iter().map(|&it| Some((it.max(LOW_DEGREE), 0_u32))).collect();
    let entries = priorities.iter().flatten().copied().zip(0_usize..);
    let mut queue: BinaryHeap<_> = entries.map(Reverse).collect();
    let mut rank = 0;
    while let Some(Reverse((priority @ (_, height), position))) = queue.pop() {
        if priorities[position].take_if(|current| *current == priority).is_none() {
            continue;
        }
        ranks[part[position].index()] = rank;
        rank += 1;
        let mut around = std::mem::take(&mut edges.neighbours[position]);
        around.retain(|&other| priorities[other].is_some());
        meter.spend(cost::CALL + around.len() * around.len().min(HIGH_DEGREE))?;
        if around.len() <= HIGH_DEGREE {
            edges.join(&around);
        }
        for other in around {
            edges.degrees[other] -= 1;
            let old = priorities[other].unwrap_or_default();
            let new = (edges.degrees[other].max(LOW_DEGREE), old.1.max(height + 1));
            priorities[other] = Some(new);
            queue.extend((new != old).then_some(Reverse((new, other))));
        }
    }
    Ok(())
}

/// A rank for each node of `part`: by how much its two values shrink the largest part that is left.
pub(super) fn by_silencing(graph: &mut Graph, part: &Part, counted: bool) -> Vec<u32> {
    let rank = |&node: &NodeId| {
        let silenced = [false, true].map(|value| {
            let mark = graph.mark();
            let parts =
                if graph.assume(node, value) { graph.split(part, counted).1 } else { Vec::new() };
            graph.undo(mark);
            part.len() - parts.iter().map(Vec::len).max().unwrap_or(0)
        });
        (silenced[0] + silenced[1]) as u32
    };
    part.iter().map(rank).collect()
}

struct Edges {
    /// These include nodes that are gone, and the degrees do not.
    neighbours: Vec<Vec<usize>>,
    degrees: Vec<u32>,
    pairs: FxHashSet<u64>,
}

impl Edges {
    fn join(&mut self, clique: &[usize]) {
        for (position, &a) in clique.iter().enumerate() {
            for &b in &clique[..position] {
                if a != b && self.pairs.insert((a.min(b) as u64) << 32 | a.max(b) as u64) {
                    for (one, other) in [(a, b), (b, a)] {
                        self.neighbours[one].push(other);
                        self.degrees[one] += 1;
                    }
                }
            }
        }
    }
}
