//! The strongly connected components of a graph, by Tarjan's algorithm with a stack of its own.

use crate::containers::lists::Lists;

const UNSEEN: u32 = u32::MAX;
/// Above every depth, so that a finished node lowers no other.
const FINISHED: u32 = u32::MAX - 1;

/// A node on the way down from the root.
struct Frame {
    /// Its position among the open nodes.
    position: u32,
    /// The lowest such position that it is known to reach.
    lowest: u32,
    /// How many of the pending arrows are those of the nodes above it.
    pending: usize,
}

/// The components of the graph in which each node has arrows to its list in `arrows`. Each comes
/// after all those that it has arrows to.
pub(crate) fn strong_components(arrows: &Lists<usize>) -> Lists<usize> {
    let mut components = Lists::with_capacity(arrows.len(), arrows.len());
    let (mut open, mut path) = (Vec::new(), Vec::<Frame>::new());
    let mut positions = vec![UNSEEN; arrows.len()];
    // The ends of arrows that are still to be followed, each with its own arrows.
    let mut pending = Vec::new();
    for root in 0..arrows.len() {
        pending.push((root, &arrows[root]));
        loop {
            let reached = if let Some(frame) = path.pop_if(|it| it.pending == pending.len()) {
                if frame.lowest == frame.position {
                    let first = frame.position as usize;
                    open[first..].iter().for_each(|&member| positions[member] = FINISHED);
                    components.push(open.drain(first..));
                }
                frame.lowest
            } else {
                let Some((node, ends)) = pending.pop() else { break };
                if positions[node] == UNSEEN {
                    let position =
                        u32::try_from(open.len()).expect("the input limits keep graphs small");
                    positions[node] = position;
                    open.push(node);
                    let mut frame = Frame { position, lowest: position, pending: pending.len() };
                    // All ends are looked up now, which takes one wait for memory and not one each.
                    for &end in ends.iter().rev() {
                        let further = &arrows[end];
                        frame.lowest = frame.lowest.min(positions[end]);
                        pending.extend((positions[end] == UNSEEN).then_some((end, further)));
                    }
                    path.push(frame);
                }
                positions[node]
            };
            if let Some(frame) = path.last_mut() {
                frame.lowest = frame.lowest.min(reached);
            }
        }
    }
    components
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn components_are_the_nodes_that_reach_each_other() {
        for seed in 0..300 {
            let mut random = ChaCha8Rng::seed_from_u64(seed);
            let (count, mut arrows) = (random.gen_range(1..16), Lists::default());
            for _ in 0..count {
                arrows.push((0..random.gen_range(0..4)).map(|_| random.gen_range(0..count)));
            }
            let mut reached: Vec<u32> = (0..count).map(|node| 1 << node).collect();
            for node in (0..count).cycle().take(count * count) {
                reached[node] =
                    arrows[node].iter().fold(reached[node], |all, &it| all | reached[it]);
            }
            let mut listed = 0;
            for members in strong_components(&arrows).iter() {
                let own = reached[members[0]];
                assert_eq!(reached.iter().filter(|&&it| it == own).count(), members.len());
                assert!(members.iter().all(|&it| reached[it] == own), "seed {seed}");
                listed += members.iter().map(|it| 1 << it).sum::<u32>();
                assert_eq!(own & !listed, 0, "seed {seed}");
            }
            assert_eq!(listed, (1 << count) - 1, "seed {seed}");
        }
    }

    #[test]
    fn components_come_after_those_that_they_reach() {
        let mut arrows = Lists::default();
        [&[1][..], &[2, 3], &[0], &[4], &[3, 5], &[], &[2]]
            .iter()
            .for_each(|it| arrows.push(it.to_vec()));
        let components = strong_components(&arrows);
        assert_eq!(Vec::from_iter(components.iter()), [&[5][..], &[3, 4], &[0, 1, 2], &[6]]);
    }
}
