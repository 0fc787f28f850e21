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

use std::sync::Arc;

use self::candidates::Candidates;
use self::exclusion::Exclusion;
use self::fixed_points::Enumeration;
use self::images::Images;
use self::subspaces::Subspaces;
use self::symbolic::Symbolic;
use self::unrolling::Unrolling;
use super::decompose::{Role, Splitter};
use super::meter::{Meter, Searched};
use super::portfolio::{Goal, Kind, Portfolio};
use super::starts::Starts;
use super::structure::retiming;
use super::system::System;
use super::tally::Tally;
use super::tuning::{cost, most, turns};

/// The engines for a core, each with its share.
pub(crate) fn portfolio(
    system: &Arc<System>,
    goal: Goal,
    meter: &mut Meter,
) -> Searched<Portfolio<'static>> {
    let (mut portfolio, own) = (Portfolio::for_core(system, meter), || Arc::clone(system));
    let symbolic_share = match system.is_mostly_inputs() {
        true if system.is_parametric() => turns::FULL,
        true => turns::SYMBOLIC_OF_INPUTS,
        false => turns::SYMBOLIC,
    };
    match goal.kind {
        Kind::Synchronous if system.observed().next().is_some() => {
            exhaustive::join(&mut portfolio, own(), goal, Starts::default());
            portfolio.add("exclusion", turns::FULL, Exclusion::new(system));
        }
        Kind::Synchronous => {
            // Retiming suits every engine but the one that unrolls.
            let narrowed = Arc::new(retiming::narrowed(System::clone(system), meter)?);
            let has_few = narrowed.registers.len() <= turns::FEW_REGISTERS;
            // The states of the retimed system are no examples.
            let count = Goal::count(goal.kind);
            exhaustive::join(&mut portfolio, Arc::clone(&narrowed), count, Starts::default());
            portfolio.add("unrolling", turns::FULL, Unrolling::new(own()));
            let share = if has_few { turns::IMAGES_OF_FEW } else { turns::IMAGES };
            portfolio.add("images", share, Images::new(narrowed, count, Starts::default()));
        }
        Kind::Asynchronous => {
            exhaustive::join(&mut portfolio, own(), goal, Starts::default());
            portfolio.add("candidates", turns::FULL, Candidates::new(own(), goal));
            portfolio.add(
                "symbolic",
                symbolic_share,
                Symbolic::new(own(), goal, Starts::default()),
            );
        }
        Kind::TrapSpaces => {
            portfolio.add("subspaces", turns::FULL, Subspaces::new(own(), goal));
            portfolio.add("candidates", turns::SPACES_OF_CANDIDATES, Candidates::new(own(), goal));
        }

        Kind::FixedPoints => {
            portfolio.add("enumeration", turns::FULL, Enumeration::new(system, meter));
            portfolio.add(
                "symbolic",
                symbolic_share,
                Symbolic::new(own(), goal, Starts::default()),
            );
        }
    }
    Ok(portfolio)
}

/// A search that an engine or a question makes on the side.
pub(crate) fn splitter(system: Arc<System>, goal: Goal) -> Splitter {
    Splitter::new(system, goal, portfolio, Role::Inner, most::INNER_CACHE_BYTES)
}

pub(crate) fn count(system: Arc<System>, kind: Kind, meter: &mut Meter) -> Searched<Tally> {
    meter.spend(2 * cost::FOLLOW * system.size())?;
    Ok(splitter(system, Goal::count(kind)).record(meter)?.tally.clone())
}
