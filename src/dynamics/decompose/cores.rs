//! Solving the cores of a search, and sharing them between threads and questions.
//!
//! A core is solved on a meter of its own, so its result and its cost depend on nothing else. The
//! search then pays that cost, whether it did the work or found it done. So it takes the same course
//! with any number of threads.

use std::sync::{Arc, Mutex};

use super::record::Record;
use crate::containers::memo::Memo;
use crate::dynamics::meter::{Meter, Searched, Stop};
use crate::dynamics::portfolio::{Portfolio, Task, once};
use crate::dynamics::statistics::Statistics;
use crate::dynamics::system::System;
use crate::dynamics::tally::Row;
use crate::dynamics::tuning::{most, splitting::SHARED_COST};
use crate::run::threads::locked;

/// Chooses the engines for a core.
pub(crate) type Engines = fn(&Task, &mut Meter) -> Searched<Portfolio<'static>>;

/// The work on one core. If it is stopped, the next call goes on from there.
pub(super) struct Job {
    pub(super) task: Task,
    engines: Engines,
    portfolio: Option<Portfolio<'static>>,
    own_meter: Option<Meter>,
    /// The steps that it has taken, and those of them that the search has paid for.
    cost: u64,
    paid: u64,
    outcome: Option<Searched<Arc<Record>>>,
}

/// The costly cores that any thread has solved, or has begun.
pub(crate) struct SolvedCores(Mutex<Memo<Arc<System>, Option<Solved>>>);

#[derive(Clone)]
struct Solved {
    record: Arc<Record>,
    cost: u64,
    statistics: Statistics,
}

impl Solved {
    fn on(meter: &Meter, record: Arc<Record>) -> Self {
        Self { record, cost: meter.spent(), statistics: meter.statistics.clone() }
    }
}

impl Job {
    pub(super) fn new(task: Task, engines: Engines) -> Self {
        Self { task, engines, portfolio: None, own_meter: None, cost: 0, paid: 0, outcome: None }
    }

    /// Works on the meter of the search, as suits a core that nothing shares.
    pub(super) fn run(&mut self, meter: &mut Meter) -> Searched<Arc<Record>> {
        loop {
            if let Some(record) = self.advance(meter)? {
                return Ok(record);
            }
        }
    }

    fn advance(&mut self, meter: &mut Meter) -> Searched<Option<Arc<Record>>> {
        let portfolio = once(&mut self.portfolio, || (self.engines)(&self.task, meter))?;
        Ok(portfolio.take_turn(meter)?.map(|solution| Record::of_core(&self.task.system, solution)))
    }

    pub(super) fn run_shared(
        &mut self,
        solved: &SolvedCores,
        meter: &mut Meter,
    ) -> Searched<Arc<Record>> {
        loop {
            let booked =
                self.own_meter.as_ref().map(|it| it.statistics.clone()).unwrap_or_default();
            if self.outcome.is_none()
                && let Some(Solved { record, cost, statistics }) = solved.get(&self.task.system)
            {
                meter.statistics.merge(&statistics.since(&booked));
                (self.outcome, self.cost) = (Some(Ok(record)), cost);
            }
            let payment = (self.cost - self.paid).min(meter.left().saturating_add(1));
            self.paid += payment;
            meter.spend(payment as usize)?;
            if let Some(outcome) = &self.outcome {
                return outcome.clone();
            }
            let mut own = self.own_meter.take().unwrap_or_else(|| meter.apart(meter.budget_left()));
            let outcome = self.advance(&mut own);
            let own = self.own_meter.insert(own);
            meter.statistics.merge(&own.statistics.since(&booked));
            self.cost = own.spent();
            match outcome {
                Err(Stop::Timeout) => return Err(Stop::Timeout),
                // It costs more than the whole search has left.
                Err(Stop::Spent) => self.cost = u64::MAX,
                outcome => self.outcome = outcome.transpose(),
            }
            if self.cost >= SHARED_COST {
                let record = self.outcome.clone().and_then(Result::ok);
                solved.insert(&self.task.system, record.map(|it| Solved::on(own, it)));
            }
        }
    }

    /// Solves the core for another thread within some `steps`, unless one has begun. The result
    /// serves only to lead a scout on, so a core that is passed over counts as a fixed point.
    pub(super) fn scout(&mut self, solved: &SolvedCores, steps: u64, meter: &Meter) -> Arc<Record> {
        let own = &mut meter.apart(steps);
        if solved.insert(&self.task.system, None)
            && let Ok(record) = self.run(own)
        {
            solved.insert(&self.task.system, Some(Solved::on(own, record)));
        }
        let stand_in = || Record { tally: Row::plain(1, 1).into(), ..Record::default() }.into();
        solved.get(&self.task.system).map_or_else(stand_in, |it| it.record)
    }
}

impl Default for SolvedCores {
    fn default() -> Self {
        Self(Memo::new(most::SHARED_BYTES).into())
    }
}

impl SolvedCores {
    fn get(&self, system: &System) -> Option<Solved> {
        locked(&self.0).get(system)?.clone()
    }

    /// Notes that a core is solved, or with `None` begun. Returns whether it is new.
    fn insert(&self, system: &Arc<System>, solved: Option<Solved>) -> bool {
        let mut cores = locked(&self.0);
        let is_new = cores.get(system).is_none();
        if is_new || solved.is_some() {
            let bytes = solved.as_ref().map_or(system.bytes(), |it| it.record.bytes());
            cores.insert(Arc::clone(system), solved, bytes);
        }
        is_new
    }
}
