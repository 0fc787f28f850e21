//! The one meter of a search: its steps of work, its memory and its deadline.
//!
//! Work is counted and not timed, so a search takes the same course on every machine.

use super::statistics::{Account, Statistics};
use super::tuning::{cost, most, solutions};
use crate::circuit::{Signal, Solver};
use crate::run::monitor::{Monitor, Stage};

/// The deadline is looked at once in this many steps.
const STEPS_PER_CHECK: u64 = 1 << 16;
/// Progress is told in units of this many steps.
const STEPS_PER_UNIT: u64 = 1 << 21;

/// Why a search ended without an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    /// The steps ran out. More might do.
    Spent,
    /// A bound on size was met. More steps would not help.
    TooLarge,
    /// There are more phenotypes than a table may have.
    TooManyPhenotypes,
    /// The deadline has passed, or the call is cancelled.
    Timeout,
}

pub(crate) type Searched<T> = Result<T, Stop>;

pub(crate) struct Meter {
    monitor: Monitor,
    spent: u64,
    /// The limit of the turn at hand, and that of the whole search.
    limit: u64,
    budget: u64,
    next_check: u64,
    /// How many steps each counts for.
    weight: u64,
    bytes: usize,
    depth: usize,
    pub(crate) statistics: Statistics,
    /// First turns are halved this many times. Tests raise it, so that engines hand over on small systems.
    pub(crate) haste: u32,
}

impl Stop {
    /// The name of the limit, as the field `stopped` has it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Spent => "budget",
            Self::TooLarge => "memory",
            Self::TooManyPhenotypes => "phenotypes",
            Self::Timeout => "timeout",
        }
    }

    /// Completes "the search …".
    pub(crate) fn verb(self) -> &'static str {
        match self {
            Self::Spent => "used up its budget",
            Self::TooLarge => "outgrew its budget of memory",
            Self::TooManyPhenotypes => "found more phenotypes than a table may have",
            Self::Timeout => "reached the time limit",
        }
    }
}

impl Meter {
    pub(crate) fn new(budget: u64, monitor: &Monitor) -> Self {
        Self {
            monitor: monitor.clone(),
            spent: 0,
            limit: budget,
            budget,
            next_check: 0,
            weight: 1,
            bytes: 0,
            depth: 0,
            statistics: Statistics::default(),
            haste: 0,
        }
    }

    /// A meter whose budget holds only if `monitor` has no deadline.
    pub(crate) fn unless_timed(budget: u64, monitor: &Monitor) -> Self {
        Self::new(if monitor.has_deadline() { u64::MAX } else { budget }, monitor)
    }

    /// This meter, for a system of so many `gates`. A budget then means the same time at any size.
    pub(crate) fn sized(self, gates: usize) -> Self {
        Self { weight: 1 + u64::from((1 + gates / cost::CACHED_GATES).ilog2()), ..self }
    }

    /// A meter for work of at most `budget` steps, whose course must not depend on what came before.
    pub(crate) fn apart(&self, budget: u64) -> Self {
        let monitor = self.monitor.silent();
        Self { haste: self.haste, depth: most::DEPTH / 2, ..Self::new(budget, &monitor) }
    }

    /// The length of a first turn.
    pub(crate) fn hastened(&self, steps: u64) -> u64 {
        (steps >> self.haste).max(1)
    }

    pub(crate) fn monitor(&self) -> &Monitor {
        &self.monitor
    }

    pub(crate) fn spent(&self) -> u64 {
        self.spent
    }

    /// The steps that are left of the turn at hand.
    pub(crate) fn left(&self) -> u64 {
        self.limit.saturating_sub(self.spent) / self.weight
    }

    /// The steps that are left of the whole search.
    pub(crate) fn budget_left(&self) -> u64 {
        self.budget.saturating_sub(self.spent) / self.weight
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Searched<()> {
        self.spent = self.spent.saturating_add((steps as u64).saturating_mul(self.weight));
        if self.spent >= self.next_check {
            self.check()?;
        }
        if self.spent > self.limit { Err(Stop::Spent) } else { Ok(()) }
    }

    fn check(&mut self) -> Searched<()> {
        if self.monitor.must_stop() {
            return Err(Stop::Timeout);
        }
        let done = self.spent / STEPS_PER_UNIT;
        if done > self.next_check.saturating_sub(STEPS_PER_CHECK) / STEPS_PER_UNIT {
            // There is no total if only the deadline counts.
            let total = if self.budget == u64::MAX { 0 } else { self.budget / STEPS_PER_UNIT };
            self.monitor.tell(Stage::Search, done as usize, total as usize);
        }
        self.next_check = self.spent.saturating_add(STEPS_PER_CHECK);
        Ok(())
    }

    /// Gives `work` at most `steps` more steps. The inner outcome is that of `work`; the outer one
    /// fails if the caller must stop too.
    pub(crate) fn attempt<T>(
        &mut self,
        steps: u64,
        work: impl FnOnce(&mut Self) -> Searched<T>,
    ) -> Searched<Searched<T>> {
        let limit = self.limit;
        self.limit = limit.min(self.spent.saturating_add(steps));
        let outcome = work(self);
        self.limit = limit;
        match outcome {
            Err(stop @ (Stop::Timeout | Stop::TooManyPhenotypes)) => Err(stop),
            Err(Stop::Spent) if self.spent > limit => Err(Stop::Spent),
            outcome => Ok(outcome),
        }
    }

    /// Books the steps of `work` to an `engine` that is at work on so many `registers`.
    pub(crate) fn book<T>(
        &mut self,
        (engine, registers): (&'static str, usize),
        is_new: bool,
        work: impl FnOnce(&mut Self) -> Searched<T>,
    ) -> Searched<T> {
        // A core that another thread has solved is booked at once, and paid for over several turns.
        let unbooked = |meter: &Self| meter.spent.saturating_sub(meter.statistics.steps());
        let before = unbooked(self);
        let outcome = work(self);
        let steps = unbooked(self).saturating_sub(before);
        let (tried, solved) = (is_new.into(), outcome.is_ok().into());
        self.statistics.add(Account { engine, tried, solved, registers: [registers; 2], steps });
        outcome
    }

    /// Runs `work` one level deeper, while the caller holds `bytes`.
    pub(crate) fn descend<T>(
        &mut self,
        bytes: usize,
        work: impl FnOnce(&mut Self) -> Searched<T>,
    ) -> Searched<T> {
        if self.depth == most::DEPTH || self.bytes + bytes > most::BRANCH_BYTES {
            return Err(Stop::TooLarge);
        }
        (self.depth, self.bytes) = (self.depth + 1, self.bytes + bytes);
        let outcome = work(self);
        (self.depth, self.bytes) = (self.depth - 1, self.bytes - bytes);
        outcome
    }

    /// Whether all of `signals` can hold together.
    pub(crate) fn solve(&mut self, solver: &mut Solver, signals: &[Signal]) -> Searched<bool> {
        // The solver stops at a number of conflicts, whose cost shows only afterwards.
        let mut conflicts = solutions::FIRST_CONFLICTS;
        loop {
            let before = self.spent;
            match self.solve_within(solver, signals, conflicts)? {
                Some(answer) => return Ok(answer),
                None if self.spent - before < solutions::SLICE => conflicts *= 2,
                None => {}
            }
        }
    }

    /// Like [`solve`](Self::solve), but gives no answer if `conflicts` conflicts are not enough.
    pub(crate) fn solve_within(
        &mut self,
        solver: &mut Solver,
        signals: &[Signal],
        conflicts: u64,
    ) -> Searched<Option<bool>> {
        let before = solver.propagations();
        let answer = solver.solve_within(signals, conflicts).map_err(|_| Stop::Timeout)?;
        self.spend(cost::PROPAGATION * (1 + solver.propagations() - before) as usize)?;
        Ok(answer)
    }
}

/// Fails unless `size` is within its `bound`.
pub(crate) fn admit(size: usize, bound: usize) -> Searched<()> {
    if size > bound { Err(Stop::TooLarge) } else { Ok(()) }
}
