//! Real-valued systems: ODEs, difference equations, weighted networks and Markov chains.

use crate::diagnostic::{Diagnostic, Result, Warnings};
use crate::format::Format;
use crate::options::{Options, ReadOptions};
use crate::report::Report;
use crate::source::Source;
use crate::verdict::Verdict;

/// A real-valued system. Cheap to clone, `Send` and `Sync`.
#[derive(Clone, Debug)]
pub(crate) struct System;

/// A written system.
pub(crate) struct Written {
    pub(crate) bytes: Vec<u8>,
    /// Each variable's identifier in the file.
    pub(crate) names: Vec<String>,
    /// A file that belongs beside it: its extension and its content.
    pub(crate) companion: Option<(&'static str, Vec<u8>)>,
}

fn unsupported() -> Diagnostic {
    Diagnostic::new("this format is not supported")
}

/// The real-valued format that `source` is surely in, going by its content.
pub(crate) fn sniff(_source: &Source) -> Option<Format> {
    None
}

/// The name of the file beside `file_name` that would complete it.
pub(crate) fn companion_name(_file_name: &str, _format: Format) -> Option<String> {
    None
}

pub(crate) fn read(_: Source, _: Format, _: &ReadOptions, _: &mut Warnings) -> Result<System> {
    Err(unsupported())
}

/// The reduced system, and a report whose blocks are in the order of its variables.
pub(crate) fn reduce(_: &System, _: &Options, _: &mut Warnings) -> Result<(System, Report)> {
    Err(unsupported())
}

pub(crate) fn write(_: &System, _: Format, _: &mut Warnings) -> Result<Written> {
    Err(unsupported())
}

/// Both systems were read with the report's `time`, the original with its `undirected` too.
pub(crate) fn verify(_original: &System, _reduced: &System, _: &Report) -> Result<Verdict> {
    Err(unsupported())
}

impl System {
    pub(crate) fn len(&self) -> usize {
        0
    }

    /// `wish` if it can hold this system, and otherwise a format of equations.
    pub(crate) fn fitting_format(&self, wish: Format) -> Format {
        wish
    }
}
