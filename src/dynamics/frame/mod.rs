//! Counts attractors by splitting into cases and into independent parts.
//!
//! An input, a latch, or a node fed by those alone, has one value throughout an attractor, so the
//! attractors are those with the node at 0 plus those with it at 1. Either value silences some gates,
//! and what is left falls into parts whose tallies multiply. Many cases leave the same part, which
//! is counted once. A part with no such node is a *core*.
//!
//! That holds under either update, and for fixed points. A [`Tally`] supplies what differs.

mod graph;
mod order;

use std::mem;
use std::rc::Rc;

use num_bigint::BigUint;
use num_traits::One;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::graph::{Graph, NodeId, Part};
use super::effort::{Effort, Searched, Stop};
use super::machine::{Machine, Register};
use crate::circuit::{Gate, Signal};

/// The steps that each of two methods gets at first.
const FIRST_TURN: u64 = 1 << 20;

/// A count that can be stopped, and goes on from there when it is called again.
pub(super) type Resumable<T> = Box<dyn FnMut(&mut Effort) -> Searched<T>>;

/// Numbers of attractors of some kind. The default is none.
pub(super) trait Tally: Clone + Default {
    fn fixed_points(count: BigUint) -> Self;

    fn total(&self) -> BigUint;

    fn is_empty(&self) -> bool;

    /// About how much memory the numbers take.
    fn bytes(&self) -> usize;

    /// Adds the attractors of another case.
    fn merge(&mut self, other: Self);

    /// The attractors of two independent systems side by side.
    fn times(&self, other: &Self, effort: &mut Effort) -> Searched<Self>;

    /// Open nodes of `part` that have one value throughout each attractor of this kind.
    fn steady(graph: &mut Graph, part: &Part) -> Vec<NodeId>;

    /// The steps for counting a part whole, after splitting it has had a `turn`. At the pace of that
    /// turn, splitting needs `outlook` more. Counting it whole has `had` some already.
    fn unsplit_turn(turn: u64, _outlook: u64, _had: u64) -> u64 {
        turn
    }

    /// Counts without splitting.
    fn unsplit(machine: Rc<Machine>, effort: &Effort) -> Resumable<Self>;
}

/// The attractors of `machine`.
pub(super) fn count<T: Tally>(machine: &Machine, effort: &mut Effort) -> Searched<T> {
    with_search(machine, effort, Search::total).map(Option::unwrap_or_default)
}

/// What `work` makes of a search of `machine`, unless the constraints plainly leave no attractor.
pub(super) fn with_search<T: Tally, R>(
    machine: &Machine,
    effort: &mut Effort,
    work: impl FnOnce(&mut Search<T>, &mut Effort) -> Searched<R>,
) -> Searched<Option<R>> {
    effort.spend(4 * machine.size())?;
    let Some(graph) = Graph::new(machine) else { return Ok(None) };
    let size = graph.len();
    let mut search = Search {
        graph,
        ranks: vec![0; size],
        cache: FxHashMap::default(),
        cached_bytes: 0,
        unsplit: FxHashSet::default(),
        stopped: None,
        progress: Progress { done: 0.0, at_hand: 1.0 },
    };
    let outcome = effort.descend(100 * size, |effort| work(&mut search, effort));
    effort.release(search.cached_bytes);
    outcome.map(Some)
}

/// What a tally is remembered by.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Part(Box<[u8]>),
    /// Different parts are often one machine, once the known values are folded in.
    Core(Box<(Vec<Gate>, Vec<Register>, Vec<Signal>)>),
}

pub(super) struct Search<T> {
    pub(super) graph: Graph,
    ranks: Vec<usize>,
    cache: FxHashMap<Key, T>,
    cached_bytes: usize,
    /// The keys of the parts that could be split, but were counted sooner without.
    unsplit: FxHashSet<Box<[u8]>>,
    /// The core that was being counted when a turn ended, which the next turn will come back to.
    stopped: Option<(Box<[u8]>, Resumable<T>)>,
    progress: Progress,
}

/// Shares of all the cases of a part.
#[derive(Clone, Copy)]
struct Progress {
    done: f64,
    at_hand: f64,
}

impl<T: Tally> Search<T> {
    pub(super) fn nodes(&self) -> Vec<NodeId> {
        (0..self.graph.len()).map(NodeId::new).collect()
    }

    /// The attractors that agree with the values assumed so far.
    pub(super) fn total(&mut self, effort: &mut Effort) -> Searched<T> {
        self.product(&self.nodes(), Self::whole, effort)
    }

    /// What `work` makes of the case in which `node` always has `value`. If that cannot be, the default.
    pub(super) fn in_case<R: Default>(
        &mut self,
        node: NodeId,
        value: bool,
        effort: &mut Effort,
        work: impl FnOnce(&mut Self, &mut Effort) -> Searched<R>,
    ) -> Searched<R> {
        let mark = self.graph.mark();
        let is_possible = self.graph.assume(node, value);
        let outcome = effort
            .spend(self.graph.mark() - mark)
            .and_then(|()| if is_possible { work(self, effort) } else { Ok(R::default()) });
        self.graph.undo(mark);
        outcome
    }

    /// Counts a part by whichever method is sooner done.
    ///
    /// Where inputs silence little, nearly every case leaves a different core, and it is better to
    /// take the whole part as one. Which holds shows only by trying, so the two take turns.
    pub(super) fn whole(&mut self, part: &Part, effort: &mut Effort) -> Searched<T> {
        let key = self.graph.key(part);
        if self.cache.contains_key(&Key::Part(key.clone())) || self.choose(part).is_none() {
            return self.by_cases(part, effort);
        }
        order::rank(&self.graph, part, &mut self.ranks, effort)?;
        let (mut turn, mut done, mut unsplit, mut on_unsplit) = (FIRST_TURN, 0.0, None, 0);
        let tally = loop {
            self.progress = Progress { done: 0.0, at_hand: 1.0 };
            let stop = match effort.attempt(turn, |effort| self.by_cases(part, effort))? {
                Ok(tally) => return Ok(tally),
                Err(stop) => stop,
            };
            // Most parts need no second method, and are spared setting it up.
            let unsplit =
                unsplit.get_or_insert_with(|| T::unsplit(self.graph.extract(part).into(), effort));
            if stop == Stop::TooLarge {
                break unsplit(effort)?;
            }
            let gained = self.progress.done - mem::replace(&mut done, self.progress.done);
            // One core that outlasts a turn is a hard one, and the whole part would be no easier.
            let is_stuck =
                gained == 0.0 && self.progress.at_hand > f64::EPSILON && self.stopped.is_some();
            let outlook =
                if is_stuck { 0 } else { (turn as f64 * (1.0 - done) / gained.abs()) as u64 };
            let steps = T::unsplit_turn(turn, outlook, on_unsplit);
            on_unsplit = steps.saturating_add(on_unsplit);
            match effort.attempt(steps, unsplit)? {
                Ok(tally) => break tally,
                Err(Stop::TooLarge) => return self.by_cases(part, effort),
                Err(_) => turn = turn.saturating_mul(2),
            }
        };
        self.unsplit.insert(key.clone());
        self.remembered(Key::Part(key), 4 * part.len(), effort, |_, _| Ok(tally))
    }

    /// The node on which `part` was split when it was counted, if it was split.
    pub(super) fn split_at(&mut self, part: &Part) -> Option<NodeId> {
        self.choose(part).filter(|_| !self.unsplit.contains(&self.graph.key(part)))
    }

    /// The tally of what is left of `nodes`, given a way to count one part.
    fn product(
        &mut self,
        nodes: &[NodeId],
        count: fn(&mut Self, &Part, &mut Effort) -> Searched<T>,
        effort: &mut Effort,
    ) -> Searched<T> {
        effort.spend(32 + 2 * nodes.len())?;
        let (unread_inputs, mut parts) = self.graph.split(nodes);
        // A small part without an attractor saves counting the large ones.
        parts.sort_by_key(Vec::len);
        let mut tally = T::fixed_points(BigUint::one() << unread_inputs.len());
        let progress = self.progress;
        for part in &parts {
            self.progress = progress;
            tally = tally.times(&count(self, part, effort)?, effort)?;
            if tally.is_empty() {
                break;
            }
        }
        Ok(tally)
    }

    fn by_cases(&mut self, part: &Part, effort: &mut Effort) -> Searched<T> {
        let key = Key::Part(self.graph.key(part));
        self.remembered(key, 2 * part.len(), effort, |search, effort| {
            effort.descend(8 * part.len(), |effort| match search.choose(part) {
                Some(node) => search.branch(part, node, effort),
                None => search.core(part, effort),
            })
        })
    }

    /// The node to branch on, unless `part` is a core.
    fn choose(&mut self, part: &Part) -> Option<NodeId> {
        T::steady(&mut self.graph, part).into_iter().max_by_key(|node| self.ranks[node.index()])
    }

    fn branch(&mut self, part: &Part, node: NodeId, effort: &mut Effort) -> Searched<T> {
        let mut tally = T::default();
        let (done, at_hand) = (self.progress.done, self.progress.at_hand / 2.0);
        for (value, done) in [(false, done), (true, done + at_hand)] {
            self.progress = Progress { done, at_hand };
            tally.merge(self.in_case(node, value, effort, |search, effort| {
                search.product(part, Self::by_cases, effort)
            })?);
        }
        Ok(tally)
    }

    fn core(&mut self, part: &Part, effort: &mut Effort) -> Searched<T> {
        effort.spend(4 * part.len())?;
        let machine = self.graph.extract(part);

        let Machine { circuit, registers, constraints } = &machine;
        let key =
            Key::Core((circuit.gates().to_vec(), registers.clone(), constraints.clone()).into());
        self.remembered(key, 20 * machine.size(), effort, |search, effort| {
            let own = search.graph.key(part);
            let stopped = search.stopped.take().filter(|(key, _)| *key == own);
            let mut count =
                stopped.map_or_else(|| T::unsplit(machine.into(), effort), |(_, count)| count);
            count(effort).inspect_err(|_| search.stopped = Some((own, count)))
        })
    }

    fn remembered(
        &mut self,
        key: Key,
        key_bytes: usize,
        effort: &mut Effort,
        count: impl FnOnce(&mut Self, &mut Effort) -> Searched<T>,
    ) -> Searched<T> {
        if let Some(tally) = self.cache.get(&key) {
            return Ok(tally.clone());
        }
        let tally = count(self, effort)?;
        let bytes = 160 + key_bytes + tally.bytes();
        if effort.claim(bytes) {
            self.cached_bytes += bytes;
            self.cache.insert(key, tally.clone());
        } else {
            // Starting afresh serves the branches ahead better than keeping the oldest entries.
            effort.release(mem::take(&mut self.cached_bytes));
            self.cache = FxHashMap::default();
        }
        Ok(tally)
    }
}
