//! The attractors of a logical network. Every count is exact; a search that cannot finish stops.
//!
//! ```text
//! Network ──passes──▶ System ──▶ Compiled ─┬─ Query ─▶ Record      a Searcher for each thread
//!                                          └─ Query ─▶ Record
//! ```
//!
//! A network is [`Compiled`] once. A [`Searcher`] then [splits](decompose) it into cases and parts,
//! and gives each *core* that is left to a [`portfolio`] of [`engines`]. The [`answers`] are read off
//! the record of that. A module imports only from those above it in this list.

pub(crate) mod tuning;

pub(crate) mod statistics;

pub(crate) mod meter;

pub(crate) mod system;

pub(crate) mod diagrams;
pub(crate) mod starts;
pub(crate) mod structure;
pub(crate) mod tally;

pub(crate) mod portfolio;
pub(crate) mod walks;

pub(crate) mod decompose;
pub(crate) mod spaces;

pub(crate) mod engines;

mod interpretations;
pub(crate) mod translate;

mod compiled;

pub(crate) mod examples;

mod elimination;

mod searcher;

pub(crate) mod answers;

#[cfg(test)]
mod test_systems;
#[cfg(test)]
mod tests;

pub(crate) use self::answers::{Attractor, Counts, Established, Found, GivenUp, Phenotype};
pub(crate) use self::compiled::{Compiled, Passes, Subject};
pub(crate) use self::meter::{Meter, Searched, Stop};
pub(crate) use self::portfolio::{Goal, Kind};
pub(crate) use self::searcher::{Query, Searcher};
pub(crate) use self::statistics::Statistics;
