//! The progress reports, the deadline and the cancel flag of one call.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::diagnostics::diagnostic::{Diagnostic, DiagnosticKind, Result};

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
    /// Removing variables by the lossless passes.
    Remove,
    /// Trying one reduction after another.
    Survey,
    /// Searching for attractors. The total is the budget of work, or 0 if a time has taken its place.
    Search,
    /// Following random walks.
    Walk,
    /// Going through the conditions of a screen.
    Screen,
    /// Going through the candidates of one size for a control.
    Control,
}

#[derive(Clone)]
pub(crate) struct Observer(pub(crate) Arc<dyn Fn(Stage, usize, usize) + Send + Sync>);

// Keeps the public types that hold a monitor unwind-safe, as they were released.
impl UnwindSafe for Observer {}
impl RefUnwindSafe for Observer {}

impl fmt::Debug for Observer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Observer")
    }
}

/// Stops a call from another thread, or from a signal handler. Clones share one flag.
///
/// ```
/// use gfbc::{Cancel, DiagnosticKind, Model, Options};
///
/// let model = Model::read("ring.bnet", b"a, b\nb, a\n")?;
/// let cancel = Cancel::new();
/// let options = Options::new().cancel_on(&cancel);
/// cancel.cancel();
/// assert_eq!(model.reduce(&options).unwrap_err().kind(), DiagnosticKind::Cancelled);
/// # Ok::<(), gfbc::Diagnostic>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A flag that is not raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Raises the flag, for good. Every call that watches it soon ends with an error.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether the flag is raised.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Watches one call. The default is silent and never stops it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Monitor {
    pub(crate) deadline: Option<Instant>,
    pub(crate) cancel: Option<Cancel>,
    pub(crate) observer: Option<Observer>,
}

impl Monitor {
    /// This monitor, which also stops after `time` from now.
    pub(crate) fn within(&self, time: Duration) -> Self {
        let deadline = self.deadline.into_iter().chain(Instant::now().checked_add(time)).min();
        Self { deadline, ..self.clone() }
    }

    /// The same limits, for work on the side, whose progress is not told.
    pub(crate) fn silent(&self) -> Self {
        Self { observer: None, ..self.clone() }
    }

    /// This monitor, which stops early enough to leave a tenth of its time, or at `most` that.
    pub(crate) fn reserving(&self, most: Duration) -> Self {
        let reserve =
            |deadline: Instant| (deadline.saturating_duration_since(Instant::now()) / 10).min(most);
        Self {
            deadline: self.deadline.map(|deadline| deadline - reserve(deadline)),
            ..self.clone()
        }
    }

    pub(crate) fn has_deadline(&self) -> bool {
        self.deadline.is_some()
    }

    /// Whether the deadline has passed or the call is cancelled. Once true, it stays so.
    pub(crate) fn must_stop(&self) -> bool {
        self.is_cancelled() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    fn is_cancelled(&self) -> bool {
        self.cancel.as_ref().is_some_and(Cancel::is_cancelled)
    }

    /// Fails once the call must stop.
    pub(crate) fn check(&self) -> Result<()> {
        match self.must_stop() {
            false => Ok(()),
            true if self.is_cancelled() => {
                Err(Diagnostic::new("the work was cancelled").of_kind(DiagnosticKind::Cancelled))
            }
            true => Err(expiry()),
        }
    }

    /// Fails if the call is cancelled. An answer that a deadline has cut short may still be given.
    pub(crate) fn check_cancel(&self) -> Result<()> {
        if self.is_cancelled() { self.check() } else { Ok(()) }
    }

    /// Tells the observer that `done` of about `total` steps are behind.
    pub(crate) fn tell(&self, stage: Stage, done: usize, total: usize) {
        if let Some(Observer(observe)) = &self.observer {
            observe(stage, done, total);
        }
    }

    /// Notes that `done` of about `total` steps are behind, and checks the deadline. Cheap enough
    /// to call at every step; a stage begins with `done` at 0.
    pub(crate) fn step(&self, stage: Stage, done: usize, total: usize) -> Result<()> {
        if done.is_multiple_of(1024) {
            self.tell(stage, done, total);
        }
        self.check()
    }
}

/// The error of a computation whose deadline has passed.
fn expiry() -> Diagnostic {
    Diagnostic::timeout("the time limit was reached")
}
