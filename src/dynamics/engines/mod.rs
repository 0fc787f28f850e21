//! The engines, each of which solves a core by itself, and the choice among them.
//!
//! | Engine | For | Suits |
//! |---|---|---|
//! | [`exhaustive`] | either update | few registers |
//! | [`unrolling`] | synchronous | many registers |
//! | [`images`] | synchronous | many cycles, long transients |
//! | [`exclusion`] | synchronous | observed registers, by way of the others |
//! | [`candidates`] | asynchronous, trap spaces | many registers |
//! | [`subspaces`] | trap spaces | rules with small BDDs |
//! | [`symbolic`] | asynchronous, fixed points | many attractors, unknown functions |
//! | [`fixed_points`] | fixed points | few of them |

pub(crate) mod candidates;
mod exclusion;
pub(crate) mod exhaustive;
pub(crate) mod fixed_points;
pub(crate) mod images;
mod solutions;
mod subspaces;
pub(crate) mod symbolic;
mod unrolling;

use super::decompose::{Role, Splitter};
use super::meter::{Meter, Searched};
use super::portfolio::{Kind, Portfolio, Task};
use super::structure::retiming;
use super::system::System;
use super::tally::Tally;
use super::tuning::{cost, most, turns};

/// The engines for a core, each with its share.
pub(crate) fn portfolio(task: &Task, meter: &mut Meter) -> Searched<Portfolio<'static>> {
    let Task { system, goal, .. } = task;
    let (mut portfolio, own) = (Portfolio::for_core(system, meter), || task.clone());
    let symbolic_share = match system.is_mostly_inputs() {
        true if system.is_parametric() => turns::FULL,
        true => turns::SYMBOLIC_OF_INPUTS,
        false => turns::SYMBOLIC,
    };
    match goal.kind {
        Kind::Synchronous if system.observed().next().is_some() => {
            exhaustive::join(&mut portfolio, own());
            portfolio.add("exclusion", turns::FULL, exclusion::engine(system));
        }
        Kind::Synchronous => {
            // Retiming suits every engine but the one that unrolls. Its states are no examples.
            let narrowed =
                Task::count(retiming::narrowed(System::clone(system), meter)?, goal.kind);
            let has_few = narrowed.system.registers.len() <= turns::FEW_REGISTERS;
            exhaustive::join(&mut portfolio, narrowed.clone());
            portfolio.add("unrolling", turns::FULL, unrolling::engine(own()));
            let share = if has_few { turns::IMAGES_OF_FEW } else { turns::IMAGES };
            portfolio.add("images", share, images::engine(narrowed));
        }
        Kind::Asynchronous => {
            exhaustive::join(&mut portfolio, own());
            portfolio.add("candidates", turns::FULL, candidates::engine(own()));
            portfolio.add("symbolic", symbolic_share, symbolic::engine(own()));
        }
        Kind::TrapSpaces => {
            portfolio.add("subspaces", turns::FULL, subspaces::engine(own()));
            portfolio.add("candidates", turns::SPACES_OF_CANDIDATES, candidates::engine(own()));
        }
        Kind::FixedPoints => {
            portfolio.add("enumeration", turns::FULL, fixed_points::engine(system, usize::MAX));
            portfolio.add("symbolic", symbolic_share, symbolic::engine(own()));
        }
    }
    Ok(portfolio)
}

/// A search that an engine or a question makes on the side.
pub(crate) fn splitter(task: Task) -> Splitter {
    Splitter::new(task, portfolio, Role::Inner, most::INNER_CACHE_BYTES)
}

pub(crate) fn count(system: System, kind: Kind, meter: &mut Meter) -> Searched<Tally> {
    meter.spend(2 * cost::FOLLOW * system.size())?;
    Ok(splitter(Task::count(system, kind)).record(meter)?.tally.clone())
}
