//! Lets the cases of a part and the part as a whole take turns.
//!
//! Where inputs silence little, nearly every case leaves a different core, and it is better to take a part as one.

use std::mem;
use std::sync::Arc;

use super::cores::Job;
use super::graph::{NodeId, Part};
use super::{Key, Progress, Record, Role, Splitter, order};
use crate::dynamics::meter::{Meter, Searched, Stop};
use crate::dynamics::portfolio::{Engine, Kind, Portfolio, Task};
use crate::dynamics::tuning::{cost, splitting, turns};

impl Splitter {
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

    pub(super) fn split_or_whole(
        &mut self,
        part: &Part,
        meter: &mut Meter,
    ) -> Searched<Arc<Record>> {
        let key = Key::Part(self.graph.key(part));
        if self.cache.get(&key).is_some() || self.steady_node(part).is_none() {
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
            _ if whole.job.task.system.is_parametric() => turns::FULL,
            _ => turns::WHOLE_ASYNCHRONOUS,
        };
        let (mut portfolio, has_cases) = (Portfolio::new(registers, whole.turn), whole.has_cases);
        if has_cases {
            portfolio.add("cases", turns::FULL, cases);
            portfolio.resume();
        }
        let Whole { registers, job, .. } = &mut whole;
        let run = |meter: &mut Meter| Ok(Record::within(registers.clone(), job.run(meter)?));
        portfolio.add("whole", share, run);
        let (record, turn) = (portfolio.solve(meter), portfolio.turn());
        drop(portfolio);
        if matches!(record, Err(Stop::Spent)) {
            self.unfinished_whole = Some(Whole { turn, ..whole });
        }
        record.inspect(|record| self.remember(key, record))
    }

    fn whole(&mut self, part: &Part, has_cases: bool, meter: &mut Meter) -> Searched<Whole> {
        self.rank_again(part, meter)?;
        Ok(Whole {
            key: Key::Part(self.graph.key(part)),
            registers: self.graph.registers(part).collect(),
            job: Job::new(Task::new(self.graph.extract(part), self.goal), self.engines),
            has_cases,
            turn: meter.hastened(turns::FIRST_SPLIT),
        })
    }
}

/// Splitting a part, as an engine.
struct Cases<'a> {
    splitter: &'a mut Splitter,
    part: &'a Part,
    /// The share of the cases that was done after the last turn.
    done: f64,
}

/// A part as one core.
pub(super) struct Whole {
    key: Key,
    registers: Vec<u32>,
    job: Job,
    /// Whether its cases are within the bounds on size, and the length of turn that the two have come to.
    has_cases: bool,
    turn: u64,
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
