//! Sorts the nodes of a graph into rows, and each row so that few edges cross.
//!
//! layout-rs has passes for this too, but the one that breaks cycles takes exponential time, and
//! the one that orders rows is too slow for a hundred edges.

use crate::draw::scene::{Edge, Graph};

const ATTEMPTS: usize = 8;
const SWEEPS: usize = 12;

/// Rows of *stops*. The first stops are the graph's nodes. The others are where an edge passes a row.
pub(super) struct Layers {
    /// A node that has no edge but a loop is in no row.
    pub(super) rows: Vec<Vec<usize>>,
    /// For each edge its stops from the top down, or none if it is a loop.
    pub(super) chains: Vec<Vec<usize>>,
    /// For each stop, those that it is joined to in the row above and in the row below.
    pub(super) joined: Vec<[Vec<usize>; 2]>,
}

impl Layers {
    pub(super) fn new(graph: &Graph) -> Self {
        let ranks = ranks(graph);
        let mut rows = vec![Vec::new(); ranks.iter().flatten().max().map_or(0, |last| last + 1)];
        for (node, rank) in ranks.iter().enumerate() {
            rank.iter().for_each(|&rank| rows[rank].push(node));
        }
        let mut joined = vec![[Vec::new(), Vec::new()]; graph.nodes.len()];
        let mut chains = vec![Vec::new(); graph.edges.len()];
        for (edge, chain) in graph.edges.iter().zip(&mut chains).filter(|it| !it.0.is_loop()) {
            let mut ends = [edge.source, edge.target].map(|it| (ranks[it].unwrap_or(0), it));
            ends.sort_unstable();
            let [(top_rank, top), (bottom_rank, bottom)] = ends;
            chain.push(top);
            for row in &mut rows[top_rank + 1..bottom_rank] {
                row.push(joined.len());
                chain.push(joined.len());
                joined.push(Default::default());
            }
            chain.push(bottom);
            for pair in chain.windows(2) {
                joined[pair[0]][1].push(pair[1]);
                joined[pair[1]][0].push(pair[0]);
            }
        }
        let mut layers = Self { rows, chains, joined };
        layers.untangle();
        layers
    }

    /// The nodes that are in no row.
    pub(super) fn loose_nodes(&self) -> impl Iterator<Item = usize> {
        (0..self.joined.len()).filter(|&stop| self.joined[stop].iter().all(Vec::is_empty))
    }

    /// Sweeps up and down from several starts, and keeps the order with the fewest crossings.
    fn untangle(&mut self) {
        let mut places = vec![0; self.joined.len()];
        let mut best = (usize::MAX, Vec::new());
        for attempt in 0..ATTEMPTS {
            for row in &mut self.rows {
                row.sort_by_key(|stop| (stop * (1 + 46 * attempt)) % 251);
                note_places(row, &mut places);
            }
            for sweep in 0..SWEEPS {
                let (side, count) = ((sweep + attempt) % 2, self.rows.len());
                for row in (0..count).map(|row| if side == 0 { row } else { count - 1 - row }) {
                    self.sort_row(row, side, &mut places);
                }
                (0..count).for_each(|row| self.swap_neighbours(row, &mut places));
                let crossings = self.all_crossings(&places);
                if crossings < best.0 {
                    best = (crossings, self.rows.clone());
                }
            }
        }
        self.rows = best.1;
    }

    /// Sorts by the mean place of what each stop is joined to on one `side`. A stop that is joined
    /// to nothing there stays where it is.
    fn sort_row(&mut self, row: usize, side: usize, places: &mut [usize]) {
        let (row, joined) = (&mut self.rows[row], &self.joined);
        let moves = |stop: &usize| !joined[*stop][side].is_empty();
        let mut moving: Vec<_> = row.iter().copied().filter(moves).collect();
        moving.sort_by_cached_key(|&stop| {
            let others = &joined[stop][side];
            1024 * others.iter().map(|&it| places[it]).sum::<usize>() / others.len()
        });
        row.iter_mut().filter(|it| moves(it)).zip(moving).for_each(|(slot, stop)| *slot = stop);
        note_places(row, places);
    }

    fn swap_neighbours(&mut self, row: usize, places: &mut [usize]) {
        let length = self.rows[row].len();
        for right in (1..length).chain((1..length).rev()) {
            let (a, b) = (self.rows[row][right - 1], self.rows[row][right]);
            let cost = |a, b| self.crossings(a, b, 0, places) + self.crossings(a, b, 1, places);
            if cost(b, a) < cost(a, b) {
                self.rows[row].swap(right - 1, right);
                places.swap(a, b);
            }
        }
    }

    /// How often the edges on one `side` of two stops cross, if `left` stands before `right`.
    fn crossings(&self, left: usize, right: usize, side: usize, places: &[usize]) -> usize {
        let before = |end: usize| {
            self.joined[right][side].iter().filter(move |&&it| places[it] < places[end])
        };
        self.joined[left][side].iter().map(|&end| before(end).count()).sum()
    }

    fn all_crossings(&self, places: &[usize]) -> usize {
        let pairs = self.rows.iter().flat_map(|row| {
            (0..row.len()).flat_map(move |at| row[..at].iter().map(move |&left| (left, row[at])))
        });
        pairs.map(|(left, right)| self.crossings(left, right, 1, places)).sum()
    }
}

fn note_places(row: &[usize], places: &mut [usize]) {
    row.iter().enumerate().for_each(|(place, &stop)| places[stop] = place);
}

/// The row of each node that has a neighbour. Neighbours never share a row, and no row is empty.
fn ranks(graph: &Graph) -> Vec<Option<usize>> {
    let (neighbours, order) = (graph.neighbours(), flow_order(graph));
    let widest = (order.len().isqrt() * 5 / 3).max(6);
    let mut ranks: Vec<Option<usize>> = vec![None; graph.nodes.len()];
    let mut widths = vec![0; order.len() + 1];
    for &node in &order {
        let above = neighbours[node].iter().filter_map(|&it| ranks[it]).max();
        let mut rank = above.map_or(0, |it| it + 1);
        while widths[rank] >= widest {
            rank += 1;
        }
        widths[rank] += 1;
        ranks[node] = Some(rank);
    }
    // Each node in turn moves to the row where its edges are shortest and fewest point up.
    for &node in order.iter().rev().cycle().take(order.len() * SWEEPS) {
        let own = ranks[node].unwrap_or(0);
        widths[own] -= 1;
        let cost = |rank: usize| -> Option<usize> {
            let edges = graph.edges.iter().filter(|it| (it.source == node) != (it.target == node));
            let at = |end: usize| if end == node { rank } else { ranks[end].unwrap_or(0) };
            let spans = edges.map(|edge| (at(edge.source), at(edge.target)));
            spans
                .map(|(from, to)| {
                    (from != to).then(|| from.abs_diff(to) + 8 * usize::from(from > to))
                })
                .sum()
        };
        let open = (0..widths.len()).filter(|&rank| widths[rank] < widest);
        let best = open.filter_map(|rank| Some((cost(rank)?, widths[rank], rank))).min();
        let rank = best.map_or(own, |it| it.2);
        widths[rank] += 1;
        ranks[node] = Some(rank);
    }
    let without_gaps = |rank: usize| widths[..rank].iter().filter(|&&width| width > 0).count();
    ranks.into_iter().map(|rank| rank.map(without_gaps)).collect()
}

/// The nodes that have a neighbour, such that few edges point back: the greedy method of Eades,
/// Lin and Smyth.
fn flow_order(graph: &Graph) -> Vec<usize> {
    let mut edges: Vec<_> = graph.edges.iter().filter(|it| !it.is_loop()).collect();
    let degrees = |edges: &[&Edge]| {
        let mut degrees = vec![(0, 0); graph.nodes.len()];
        for edge in edges {
            degrees[edge.target].0 += 1_i32;
            degrees[edge.source].1 += 1_i32;
        }
        degrees
    };
    let initial = degrees(&edges);
    let mut left: Vec<_> = (0..graph.nodes.len()).filter(|&it| initial[it] != (0, 0)).collect();
    let (mut first, mut last) = (Vec::new(), Vec::new());
    loop {
        let degrees = degrees(&edges);
        let urgency = |&node: &usize| {
            let (into, out) = degrees[node];
            (into > 0, out > 0, into - out)
        };
        let Some(node) = left.iter().copied().min_by_key(urgency) else { break };
        let is_sink = degrees[node].0 > 0 && degrees[node].1 == 0;
        if is_sink { &mut last } else { &mut first }.push(node);
        left.retain(|&it| it != node);
        edges.retain(|it| it.source != node && it.target != node);
    }
    first.into_iter().chain(last.into_iter().rev()).collect()
}
