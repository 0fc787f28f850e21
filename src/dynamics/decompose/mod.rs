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

use std::mem;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::cores::Job;
pub(crate) use self::cores::{Engines, SolvedCores};
use self::graph::{Graph, NodeId, Part};
pub(crate) use self::record::{Choice, Record, Shape};
use super::meter::{Meter, Searched, Stop};
use super::portfolio::{Engine, Goal, Kind, Portfolio};
use super::system::System;
use super::tally::{Row, Tally};
use super::tuning::{cost, splitting, turns};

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
    cache: Cache,
    /// The core that was being solved when a turn ended, which the next turn will come back to.
    unfinished: Option<Job>,
    /// Likewise the part that was being tried whole.
    unfinished_whole: Option<Whole>,
    progress: Progress,
    /// The steps that the cases of the last part are expected still to need.
    outlook: Option<u64>,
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

#[derive(Default)]
struct Cache {
    parts: FxHashMap<Box<[u8]>, Arc<Record>>,
    /// Different parts are often one system, once the known values are folded in.
    cores: FxHashMap<Arc<System>, Arc<Record>>,
    bytes: usize,
    most_bytes: usize,
}

/// Shares of all the cases of a part.
#[derive(Clone, Copy, Default)]
struct Progress {
    done: f64,
    at_hand: f64,
}

impl Splitter {
    pub(crate) fn new(
        system: Arc<System>,
        goal: Goal,
        engines: Engines,
        role: Role,
        cache_bytes: usize,
    ) -> Self {
        let mut graph = Graph::new(system);
        let (is_possible, progress) = (graph.start(&[]), Progress::default());
        let cache = Cache { most_bytes: cache_bytes, ..Cache::default() };
        Self {
            graph,
            goal,
            engines,
            role,
            is_possible,
            ranks: Vec::new(),
            cache,
            unfinished: None,
            unfinished_whole: None,
            progress,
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
        (self.unfinished, self.unfinished_whole) = (None, None);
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

    fn rank_again(&mut self, part: &Part, meter: &mut Meter) -> Searched<()> {
        if matches!(self.goal.kind, Kind::Asynchronous | Kind::TrapSpaces)
            && part.len() <= splitting::RANKED_NODES
        {
            meter.spend(2 * cost::FOLLOW * part.len() * part.len())?;
            let ranks = order::by_silencing(&mut self.graph, part, self.goal.is_counted);
            part.iter().zip(ranks).for_each(|(node, rank)| self.ranks[node.index()] = rank);
        }
        Ok(())
    }

    /// Where inputs silence little, nearly every case leaves a different core, and it is better to
    /// take a part as one core. So its cases and the whole take turns.
    fn split_or_whole(&mut self, part: &Part, meter: &mut Meter) -> Searched<Arc<Record>> {
        let key = self.graph.key(part);
        if self.cache.parts.contains_key(&key) || self.steady_node(part).is_none() {
            return self.by_cases(part, meter);
        } else if self.ranks.is_empty() {
            self.rank(meter)?;
        }
        let (goal, registers) = (self.goal, self.graph.registers(part).count());
        let unfinished = self.unfinished_whole.take_if(|it| it.key == key);
        let mut cases = Cases { splitter: self, part, done: 0.0 };
        let mut whole = match unfinished {
            Some(whole) => whole,
            None => match cases.first_turn(meter)? {
                Ok(record) => return Ok(record),
                Err(stop) => cases.splitter.whole(part, stop == Stop::Spent, meter)?,
            },
        };
        let share = match goal.kind {
            Kind::Synchronous => turns::WHOLE_SYNCHRONOUS,
            Kind::FixedPoints => turns::whole_fixed_points(registers),
            _ if whole.job.system.is_parametric() => turns::FULL,
            _ => turns::WHOLE_ASYNCHRONOUS,
        };
        let (mut portfolio, has_cases) = (Portfolio::new(registers, whole.turn), whole.has_cases);
        if has_cases {
            portfolio.resume("cases", turns::FULL, cases);
        }
        portfolio.add("whole", share, &mut whole);
        let (record, turn) = (portfolio.solve(meter), portfolio.turn());
        drop(portfolio);
        if matches!(record, Err(Stop::Spent)) {
            self.unfinished_whole = Some(Whole { turn, ..whole });
        }
        record.inspect(|record| self.cache.add_part(key, record))
    }

    fn whole(&mut self, part: &Part, has_cases: bool, meter: &mut Meter) -> Searched<Whole> {
        self.rank_again(part, meter)?;
        Ok(Whole {
            key: self.graph.key(part),
            registers: self.graph.registers(part).collect(),
            job: Job::new(self.graph.extract(part).into(), self.goal, self.engines),
            has_cases,
            turn: meter.hastened(turns::FIRST_SPLIT),
        })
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
            shape = Shape::Product {
                known,
                free: self.graph.registers(&inputs).collect(),
                parts: records,
            };
        }
        Ok(Record { tally, shape }.into())
    }

    fn by_cases(&mut self, part: &Part, meter: &mut Meter) -> Searched<Arc<Record>> {
        let key = self.graph.key(part);
        if let Some(record) = self.cache.parts.get(&key) {
            return Ok(Arc::clone(record));
        }
        let record = meter.descend(8 * part.len(), |meter| match self.steady_node(part) {
            Some(node) => self.branch(part, node, meter),
            None => self.core(part, meter),
        });
        record.inspect(|record| self.cache.add_part(key, record))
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
        let (system, registers) = (self.graph.extract(part), self.graph.registers(part).collect());
        if let Some(record) = self.cache.cores.get(&system) {
            return Ok(Record::within(registers, Arc::clone(record)));
        }
        let unfinished = self.unfinished.take().filter(|job| *job.system == system);
        let mut job =
            unfinished.unwrap_or_else(|| Job::new(system.into(), self.goal, self.engines));
        let outcome = match &self.role {
            Role::Inner => job.run(meter),
            Role::Answering(solved) => job.run_shared(solved, meter),
            Role::Scout(solved, steps) => Ok(job.scout(solved, *steps, meter)),
        };
        match &outcome {
            Ok(record) => self.cache.add_core(job.system, record),
            Err(stop) => self.unfinished = (*stop == Stop::Spent).then_some(job),
        }
        Ok(Record::within(registers, outcome?))
    }
}

/// Splitting a part, as an engine.
struct Cases<'a> {
    splitter: &'a mut Splitter,
    part: &'a Part,
    /// The share of the cases that was done after the last turn.
    done: f64,
}

/// A part as one core, as an engine.
struct Whole {
    key: Box<[u8]>,
    registers: Vec<u32>,
    job: Job,
    /// Whether its cases are within the bounds on size, and the length of turn that the two have come to.
    has_cases: bool,
    turn: u64,
}

impl Engine<Arc<Record>> for &mut Whole {
    fn run(&mut self, meter: &mut Meter) -> Searched<Arc<Record>> {
        Ok(Record::within(self.registers.clone(), self.job.run(meter)?))
    }

    fn is_ahead(&self) -> bool {
        self.job.is_ahead()
    }
}

impl Cases<'_> {
    /// The inner outcome fails if the part is to be tried whole as well.
    fn first_turn(&mut self, meter: &mut Meter) -> Searched<Searched<Arc<Record>>> {
        let Splitter { graph, goal, role, .. } = &*self.splitter;
        let label = ("cases", graph.registers(self.part).count());
        // The engines for cycles count them, and do not tell for which inputs.
        let is_traced = |&it: &NodeId| graph.register(it).is_some_and(|it| it.1.setting.is_some());
        let is_scout = matches!(role, Role::Scout(..));
        let must_split =
            is_scout || goal.kind == Kind::Synchronous && self.part.iter().any(is_traced);
        // A scout is of use only on a hard part, whose cases it must take in the same order.
        if is_scout {
            self.splitter.rank_again(self.part, meter)?;
        }
        let steps = meter.hastened(turns::FIRST_SPLIT);
        let mut run = |meter: &mut Meter| meter.book(label, true, |meter| self.run(meter));
        if must_split { run(meter).map(Ok) } else { meter.attempt(steps, run) }
    }
}

impl Engine<Arc<Record>> for Cases<'_> {
    fn run(&mut self, meter: &mut Meter) -> Searched<Arc<Record>> {
        let (splitter, before) = (&mut *self.splitter, meter.spent());
        splitter.progress = Progress { done: 0.0, at_hand: 1.0 };
        let outcome = splitter.by_cases(self.part, meter);
        let Progress { done, at_hand } = splitter.progress;
        let gained = (done - mem::replace(&mut self.done, done)).abs();
        // One core that outlasts a turn is a hard one, and the whole part would be no easier.
        let is_stuck = gained == 0.0 && at_hand > f64::EPSILON && splitter.unfinished.is_some();
        let pace = (meter.spent() - before) as f64 / gained;
        splitter.outlook = Some(if is_stuck { 0 } else { (pace * (1.0 - done)) as u64 });
        outcome
    }

    fn outlook(&self) -> Option<u64> {
        self.splitter.outlook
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

impl Cache {
    fn add_part(&mut self, key: Box<[u8]>, record: &Arc<Record>) {
        self.make_room(64 + key.len() + record.bytes());
        self.parts.insert(key, Arc::clone(record));
    }

    fn add_core(&mut self, system: Arc<System>, record: &Arc<Record>) {
        self.make_room(record.bytes());
        self.cores.insert(system, Arc::clone(record));
    }

    /// Starting afresh serves the branches ahead better than keeping the oldest entries.
    fn make_room(&mut self, bytes: usize) {
        if self.bytes + bytes > self.most_bytes {
            self.clear();
        }
        self.bytes += bytes;
    }

    fn clear(&mut self) {
        *self = Self { most_bytes: self.most_bytes, ..Self::default() };
    }
}
