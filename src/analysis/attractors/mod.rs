//! The attractors of a logical network, and what they say about the model it was reduced from.
//!
//! Under synchronous update an attractor is a cycle, and cycles are counted without being listed:
//! [`search`] splits the network by its inputs and into independent parts, and [`cores`] deals with
//! what cannot be split. Under asynchronous update [`asynchronous`] cuts out the part of a reduced
//! network whose attractors carry over, and hands it to AEON's libraries.
//!
//! Every count is exact. A search that cannot finish is an error.

mod aeon;
mod asynchronous;
mod census;
mod cores;
mod effort;
mod exhaustive;
mod findings;
mod graph;
mod json;
mod listing;
mod machine;
mod order;
mod rules;
mod search;
mod synchronous;
mod table;
#[cfg(test)]
mod tests;

use std::time::Duration;

use self::effort::Stop;
pub(crate) use self::findings::Findings;
use super::circuit::check_counts;
use crate::diagnostic::{Diagnostic, Result};
use crate::monitor::Monitor;
use crate::network::{Network, Rule, Wiring};
use crate::prose;
use crate::report::Report;

/// The steps of work that a synchronous search gets if it has no deadline.
const DEFAULT_STEPS: u64 = 500_000_000;
/// The time that an asynchronous search gets if it has no deadline. Its work cannot be counted.
const DEFAULT_TIME: Duration = Duration::from_secs(30);

/// Which variables change in one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Update {
    /// All of them, each to the level that its rule gives.
    Synchronous,
    /// Any one of them, by one level towards the level that its rule gives.
    Asynchronous,
}

impl Update {
    pub(crate) const ALL: [Self; 2] = [Self::Synchronous, Self::Asynchronous];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Synchronous => "sync",
            Self::Asynchronous => "async",
        }
    }
}

/// The network to search.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub(crate) original: &'a Network,
    /// What is searched in place of the original, if anything.
    pub(crate) reduced: Option<Reduced<'a>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Reduced<'a> {
    pub(crate) network: &'a Network,
    pub(crate) wiring: &'a Wiring,
    pub(crate) report: &'a Report,
}

impl<'a> Subject<'a> {
    fn network(self) -> &'a Network {
        self.reduced.map_or(self.original, |reduced| reduced.network)
    }
}

/// Counts the attractors and lists up to `most` of them. A deadline in `monitor` takes the place
/// of the budget of work.
pub(crate) fn find<'a>(
    subject: Subject<'a>,
    update: Update,
    most: usize,
    monitor: &Monitor,
) -> Result<Findings<'a>> {
    refuse_unknown_rules(subject.original)?;
    check_counts(subject.network())?;
    let is_timed = monitor.has_deadline();
    match update {
        Update::Synchronous => {
            let steps = if is_timed { u64::MAX } else { DEFAULT_STEPS };
            synchronous::find(subject, most, steps, monitor)
        }
        Update::Asynchronous if is_timed => asynchronous::find(subject, most, monitor),
        Update::Asynchronous => {
            asynchronous::find(subject, most, &Monitor::new(Some(DEFAULT_TIME), None))
        }
    }
    .map_err(|stop| given_up(stop, subject, is_timed))
}

fn refuse_unknown_rules(network: &Network) -> Result<()> {
    let Some(variable) = network.variables.iter().find(|it| matches!(it.rule, Rule::Unknown(_)))
    else {
        return Ok(());
    };
    let name = prose::quote(&variable.name);
    let message = format!("the attractors depend on the rule of {name}, which is not fully given");
    let hint = "reduce the model to an .aeon file; AEON can search all its interpretations";
    Err(network.source.at(variable.origin, message).with_hint(hint))
}

fn given_up(stop: Stop, subject: Subject, is_timed: bool) -> Diagnostic {
    let size = prose::count(subject.network().len(), "variable");
    let (end, otherwise) = match stop {
        Stop::TooLarge => ("outgrew its budget of memory", ""),
        _ if is_timed => ("reached the time limit", ""),
        _ => ("used up its budget", ", or search for longer with `--timeout SECONDS`"),
    };
    let reduce = if subject.reduced.is_some() { "reduce further" } else { "drop `--original`" };
    let diagnostic = Diagnostic::timeout(format!("the search for attractors among {size} {end}"));
    diagnostic.in_file(subject.original.source.name()).with_hint(format!(
        "{reduce} and name only the variables that matter with `--keep A,B`{otherwise}"
    ))
}
