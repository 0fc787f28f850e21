//! Progress reports and the deadline of a long computation.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::diagnostic::{Diagnostic, Result};

/// A stage of a reduction, as told to [`Options::on_progress`](crate::Options::on_progress).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Turning the rules into the form in which they are compared.
    Lower,
    /// Splitting blocks until the partition is exact.
    Refine,
    /// Building the rules of the reduced model.
    Quotient,
}

#[derive(Clone)]
pub(crate) struct Observer(pub(crate) Arc<dyn Fn(Stage, usize, usize) + Send + Sync>);

impl fmt::Debug for Observer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Observer")
    }
}

/// Watches one computation. The default is silent and never runs out of time.
#[derive(Clone, Default)]
pub(crate) struct Monitor {
    deadline: Option<Instant>,
    observer: Option<Observer>,
}

impl Monitor {
    /// Starts the clock.
    pub(crate) fn new(timeout: Option<Duration>, observer: Option<Observer>) -> Self {
        Self { deadline: timeout.and_then(|time| Instant::now().checked_add(time)), observer }
    }

    pub(crate) fn has_deadline(&self) -> bool {
        self.deadline.is_some()
    }

    pub(crate) fn is_expired(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Fails once the deadline has passed.
    pub(crate) fn check(&self) -> Result<()> {
        if self.is_expired() { Err(expiry()) } else { Ok(()) }
    }

    /// Notes that `done` of about `total` steps are behind, and checks the deadline. Cheap enough
    /// to call at every step; a stage begins with `done` at 0.
    pub(crate) fn step(&self, stage: Stage, done: usize, total: usize) -> Result<()> {
        if let Some(Observer(observe)) = &self.observer
            && done.is_multiple_of(1024)
        {
            observe(stage, done, total);
        }
        self.check()
    }
}

/// The error of a computation whose deadline has passed.
pub(crate) fn expiry() -> Diagnostic {
    Diagnostic::timeout("the time limit was reached")
}
