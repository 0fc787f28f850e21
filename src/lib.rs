//! Exact reduction of dynamical models by generalized forward bisimulation.

mod analysis;
mod diagnostic;
mod format;
mod id;
mod limits;
mod lists;
mod monitor;
mod network;
mod options;
mod prose;
mod read;
mod real;
mod refine;
mod report;
mod source;
mod syntax_error;
mod verdict;
mod write;

pub use crate::diagnostic::Diagnostic;
pub use crate::format::Format;
pub use crate::monitor::Stage;
pub use crate::options::{Grouping, Monoid, Options, ReadOptions, Time};
