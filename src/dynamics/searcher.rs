//! Puts questions to a compiled network.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;

use super::compiled::Compiled;
use super::decompose::{Record, Role, Splitter};
use super::elimination::{self, Problem};
use super::engines;
use super::meter::{Meter, Searched};
use super::portfolio::{Kind, Portfolio, Task};
use super::system::System;
use super::tuning::{budget, cost, most, splitting, turns};
use crate::run::monitor::{Cancel, Monitor};
use crate::run::threads;

/// What is asked, beyond what has been compiled.
#[derive(Clone, Copy, Default)]
pub(crate) struct Query<'a> {
    /// Registers that have these values for good. The passes must have been skipped.
    pub(crate) forced: &'a [(usize, bool)],
}

/// One for each thread. Its cache outlives a question.
pub(crate) struct Searcher<'a> {
    compiled: &'a Compiled<'a>,
    splitter: Splitter,
    cache_bytes: usize,
    /// The steps behind what is in the cache.
    invested: u64,
}

impl<'a> Searcher<'a> {
    /// One of so many `threads`, which divide the memory.
    pub(crate) fn new(compiled: &'a Compiled<'a>, threads: usize) -> Self {
        let cache_bytes = most::CACHE_BYTES / threads;
        let splitter = compiled.splitter(&compiled.system, compiled.answering(), cache_bytes);
        Self { compiled, splitter, cache_bytes, invested: 0 }
    }

    /// Whether an answer comes must not depend on the questions before it. So the cache is used only
    /// while all the work behind it is far within one budget, and otherwise the search starts afresh.
    pub(crate) fn ask(
        &mut self,
        Query { forced }: Query,
        meter: &mut Meter,
    ) -> Searched<Arc<Record>> {
        let Self { compiled, cache_bytes, .. } = *self;
        let problem = Problem { compiled, system: &compiled.system, forced, cache_bytes };
        self.splitter.force(forced, &mut meter.apart(u64::MAX))?;
        if self.invested > 0 {
            let trusted =
                (meter.budget_left() / budget::WARM_DIVISOR).saturating_sub(self.invested);
            let warm = &mut meter.apart(trusted);
            let outcome = solve(problem, &mut self.splitter, warm);
            meter.statistics.merge(&warm.statistics);
            self.invested += warm.spent();
            if outcome.is_ok() {
                return outcome;
            }
            self.splitter.forget();
            self.splitter.force(forced, &mut meter.apart(u64::MAX))?;
        }
        let outcome = solve(problem, &mut self.splitter, meter);
        self.invested = 1 + meter.spent();
        outcome
    }
}

/// Splitting and elimination take turns. Most problems need only the first turn.
fn solve(problem: Problem, splitter: &mut Splitter, meter: &mut Meter) -> Searched<Arc<Record>> {
    if problem.compiled.goal.kind != Kind::Asynchronous {
        return splitter.record(meter);
    }
    // The passes run again only once the search has taken as long.
    let passes = (cost::PASSES * problem.compiled.searched().len()) as u64;
    let turn = meter.hastened(turns::FIRST_SPLIT.max(passes));
    let mut portfolio = Portfolio::new(problem.system.registers.len(), turn);
    portfolio.add("splitting", turns::FULL, splitter);
    let problem = Problem { cache_bytes: problem.cache_bytes / 2, ..problem };
    portfolio.add("elimination", turns::ELIMINATION, elimination::engine(problem));
    portfolio.solve(meter)
}

impl Compiled<'_> {
    /// The attractors of `system`, which is the compiled one or that without its tags. All but one of
    /// the `threads` are *scouts*, which solve cores ahead of the search and cannot change its course.
    pub(crate) fn search(
        &self,
        system: &Arc<System>,
        threads: usize,
        meter: &mut Meter,
    ) -> Searched<Arc<Record>> {
        let problem =
            Problem { compiled: self, system, forced: &[], cache_bytes: most::CACHE_BYTES };
        let search = |meter: &mut Meter| {
            solve(problem, &mut self.splitter(system, self.answering(), most::CACHE_BYTES), meter)
        };
        let (scouts, cancel) = (threads - 1, Cancel::new());
        if scouts == 0 {
            return search(meter);
        }
        let monitor = Monitor { cancel: Some(cancel.clone()), ..Monitor::default() };
        let scout = || {
            let role =
                Role::Scout(Arc::clone(&self.solved), splitting::SCOUT_STEPS / scouts as u64);
            let mut splitter = self.splitter(system, role, most::INNER_CACHE_BYTES / scouts);
            _ = splitter.record(&mut Meter::new(u64::MAX, &monitor));
        };
        thread::scope(|scope| {
            let (running, ended) = mpsc::channel::<()>();
            threads::spawn(scope, move || {
                if ended.recv_timeout(splitting::SCOUT_DELAY) == Err(RecvTimeoutError::Timeout) {
                    (1..scouts).for_each(|_| threads::spawn(scope, scout));
                    scout();
                }
            });
            let outcome = search(meter);
            drop(running);
            cancel.cancel();
            outcome
        })
    }

    fn answering(&self) -> Role {
        Role::Answering(Arc::clone(&self.solved))
    }

    fn splitter(&self, system: &Arc<System>, role: Role, cache_bytes: usize) -> Splitter {
        let task = Task::new(Arc::clone(system), self.goal);
        Splitter::new(task, engines::portfolio, role, cache_bytes)
    }
}
