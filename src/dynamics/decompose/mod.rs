//! Finds attractors by splitting into cases and into independent parts.
//!
//! A steady node has one value throughout an attractor, so the attractors are those with the node at 0
//! plus those with it at 1. Either value silences some gates, and what is left falls into parts whose
//! tallies multiply. Many cases leave the same part, which a component cache answers. A part with no
//! steady node is a *core*. That holds under either update, for fixed points and for trap spaces.

mod cores;
mod graph;
mod order;
mod record;
mod rivals;

use std::sync::Arc;

use self::cores::Job;
pub(crate) use self::cores::{Engines, SolvedCores};
use self::graph::{Graph, NodeId, Part};
pub(crate) use self::record::{Choice, Record, Shape};
use self::rivals::Whole;
use super::meter::{Meter, Searched, Stop};
use super::portfolio::{Engine, Goal, Task};
use super::system::System;
use super::tally::{Row, Tally};
use super::tuning::cost;
use crate::containers::memo::Memo;

/// If a call is stopped, the next one finds the work done so far in the cache.
pub(crate) struct Splitter {
    graph: Graph,
    goal: Goal,
    engines: Engines,
    role: Role,
    /// Whether the constraints and what is forced are consistent.
    is_possible: bool,
    /// How good each node is to branch on, once that is known.
    ranks: Vec<u32>,
    cache: Memo<Key, Arc<Record>>,
    /// The core that was being solved when a turn ended, which the next turn will come back to.
    unfinished: Option<Job>,
    /// Likewise the part that was being tried whole.
    unfinished_whole: Option<Whole>,
    progress: Progress,
    /// The steps that the cases of the last part are expected still to need.
    outlook: Option<u64>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Part(Box<[u8]>),
    /// Different parts are often one system, once the known values are folded in.
    Core(Arc<System>),
}

/// What a splitter does with its cores.
pub(crate) enum Role {
    /// It works within an engine, and shares nothing.
    Inner,
    /// It answers a question, and takes what others have solved.
    Answering(Arc<SolvedCores>),
    /// It goes through the cases from the other end, and solves cores of at most so many steps.
    Scout(Arc<SolvedCores>, u64),
}

/// Shares of all the cases of a part.
#[derive(Clone, Copy, Default)]
struct Progress {
    done: f64,
    at_hand: f64,
}

impl Splitter {
    pub(crate) fn new(task: Task, engines: Engines, role: Role, cache_bytes: usize) -> Self {
        debug_assert!(
            task.starts.is_everywhere(),
            "splitting keeps attractors, and not what reaches them"
        );
        let mut graph = Graph::new(task.system);
        Self {
            is_possible: graph.start(&[]),
            graph,
            goal: task.goal,
            engines,
            role,
            ranks: Vec::new(),
            cache: Memo::new(cache_bytes),
            unfinished: None,
            unfinished_whole: None,
            progress: Progress::default(),
            outlook: None,
        }
    }

    /// From now on these registers have these values, whatever their rules say. The cache stays
    /// valid, since a part is the same problem however it came about.
    pub(crate) fn force(&mut self, forced: &[(usize, bool)], meter: &mut Meter) -> Searched<()> {
        if self.ranks.is_empty() {
            self.graph.start(&[]);
            self.rank(meter)?;
        }
        self.is_possible = self.graph.start(forced);
        Ok(())
    }

    pub(crate) fn forget(&mut self) {
        self.cache.clear();
        self.ranks.clear();
        (self.unfinished, self.unfinished_whole, self.outlook) = (None, None, None);
    }

    /// The attractors that agree with the values assumed so far.
    pub(crate) fn record(&mut self, meter: &mut Meter) -> Searched<Arc<Record>> {
        if !self.is_possible {
            return Ok(Arc::default());
        }
        let nodes: Vec<_> = (0..self.graph.len()).map(NodeId::new).collect();
        meter.descend(100 * nodes.len(), |meter| self.product(&nodes, Self::split_or_whole, meter))
    }

    /// What `work` makes of the case in which `register` always has `value`. If that cannot be, the default.
    pub(crate) fn in_case<R: Default>(
        &mut self,
        (register, value): (usize, bool),
        meter: &mut Meter,
        work: impl FnOnce(&mut Self, &mut Meter) -> Searched<R>,
    ) -> Searched<R> {
        self.assuming(self.graph.node(register), value, meter, work)
    }

    fn assuming<R: Default>(
        &mut self,
        node: NodeId,
        value: bool,
        meter: &mut Meter,
        work: impl FnOnce(&mut Self, &mut Meter) -> Searched<R>,
    ) -> Searched<R> {
        let mark = self.graph.mark();
        let is_possible = self.graph.assume(node, value);
        let outcome = meter
            .spend(self.graph.mark() - mark)
            .and_then(|()| if is_possible { work(self, meter) } else { Ok(R::default()) });
        self.graph.undo(mark);
        outcome
    }

    fn rank(&mut self, meter: &mut Meter) -> Searched<()> {
        let nodes: Vec<_> = (0..self.graph.len()).map(NodeId::new).collect();
        let mut ranks = vec![0; nodes.len()];
        for part in self.graph.split(&nodes, self.goal.is_counted).1 {
            order::rank(&self.graph, &part, &mut ranks, meter)?;
        }
        self.ranks = ranks;
        Ok(())
    }

    /// What is left of `nodes`, given a way to solve one part.
    fn product(
        &mut self,
        nodes: &[NodeId],
        solve: fn(&mut Self, &Part, &mut Meter) -> Searched<Arc<Record>>,
        meter: &mut Meter,
    ) -> Searched<Arc<Record>> {
        meter.spend(2 * cost::CALL + cost::FOLLOW * nodes.len())?;
        let (inputs, mut parts) = self.graph.split(nodes, self.goal.is_counted);
        // A small part without an attractor saves solving the large ones.
        parts.sort_by_key(Vec::len);
        let mut row = Row::of(1, self.graph.known(nodes).map(|(_, it, value)| (it, Some(value))));
        row.count <<= inputs.len();
        let (mut tally, mut records, progress) = (Tally::from(row), Vec::new(), self.progress);
        for part in &parts {
            self.progress = progress;
            let record = solve(self, part, meter)?;
            if record.tally.is_empty() {
                return Ok(record);
            }
            tally = tally.times(&record.tally, meter)?;
            records.extend((self.goal.examples > 0).then_some(record));
        }
        let mut shape = Shape::Forgotten;
        if self.goal.examples > 0 {
            let known = self.graph.known(nodes).map(|(number, _, value)| (number, value)).collect();
            let free = self.graph.registers(&inputs).collect();
            shape = Shape::Product { known, free, parts: records };
        }
        Ok(Record { tally, shape }.into())
    }

    fn by_cases(&mut self, part: &Part, meter: &mut Meter) -> Searched<Arc<Record>> {
        let key = Key::Part(self.graph.key(part));
        if let Some(record) = self.cache.get(&key) {
            return Ok(Arc::clone(record));
        }
        let record = meter.descend(8 * part.len(), |meter| match self.steady_node(part) {
            Some(node) => self.branch(part, node, meter),
            None => self.core(part, meter),
        });
        record.inspect(|record| self.remember(key, record))
    }

    fn remember(&mut self, key: Key, record: &Arc<Record>) {
        let own = if let Key::Part(bytes) = &key { 64 + bytes.len() } else { 0 };
        self.cache.insert(key, Arc::clone(record), own + record.bytes());
    }

    fn steady_node(&mut self, part: &Part) -> Option<NodeId> {
        self.graph.best_steady(part, self.goal.kind, &self.ranks)
    }

    fn branch(&mut self, part: &Part, node: NodeId, meter: &mut Meter) -> Searched<Arc<Record>> {
        let Progress { done, at_hand } = self.progress;
        let first = matches!(self.role, Role::Scout(..));
        let mut case = |value: bool, done| {
            self.progress = Progress { done, at_hand: at_hand / 2.0 };
            self.assuming(node, value, meter, |it, meter| it.product(part, Self::by_cases, meter))
        };
        let cases = [case(first, done)?, case(!first, done + at_hand / 2.0)?];
        Record::either(cases, self.goal.examples, meter)
    }

    fn core(&mut self, part: &Part, meter: &mut Meter) -> Searched<Arc<Record>> {
        meter.spend(cost::BUILD * part.len())?;
        let task = Task::new(self.graph.extract(part), self.goal);
        let (key, registers) =
            (Key::Core(Arc::clone(&task.system)), self.graph.registers(part).collect());
        if let Some(record) = self.cache.get(&key) {
            return Ok(Record::within(registers, Arc::clone(record)));
        }
        let unfinished = self.unfinished.take().filter(|job| job.task.system == task.system);
        let mut job = unfinished.unwrap_or_else(|| Job::new(task, self.engines));
        let outcome = match &self.role {
            Role::Inner => job.run(meter),
            Role::Answering(solved) => job.run_shared(solved, meter),
            Role::Scout(solved, steps) => Ok(job.scout(solved, *steps, meter)),
        };
        match &outcome {
            Ok(record) => self.remember(Key::Core(job.task.system), record),
            Err(stop) => self.unfinished = (*stop == Stop::Spent).then_some(job),
        }
        Ok(Record::within(registers, outcome?))
    }
}

impl Engine<Arc<Record>> for &mut Splitter {
    fn run(&mut self, meter: &mut Meter) -> Searched<Arc<Record>> {
        self.record(meter)
    }

    fn outlook(&self) -> Option<u64> {
        self.outlook
    }
}
