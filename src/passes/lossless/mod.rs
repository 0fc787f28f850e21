//! The passes that remove variables and keep attractors one to one.
//!
//! Each pass is one file, which says what it preserves and why. They work on a [`Draft`], and take
//! turns until none applies. What a rule *reads* is decided on its BDD, never by its spelling.

mod coherent;
mod constants;
mod dependent;
mod draft;
mod eliminate;
mod finish;
mod fuse;
mod greedy;

mod naming;
mod plan;
mod positions;
mod queue;
mod steady;
mod unread;
mod working;

use self::draft::Draft;
pub(crate) use self::plan::Plan;
use self::working::RuleMaker;
use super::reduced::Reduced;
use super::roles::roles;
use crate::diagnostics::diagnostic::{DiagnosticKind, Result, Warnings};
use crate::diagnostics::prose::{count, quote};
use crate::diagnostics::remedy::Remedy;
use crate::ir::{Budget, Encoding, Lowered, Workspace};
use crate::network::Network;
use crate::options::method::Promise;
use crate::run::monitor::Monitor;

/// A round looks at every variable that is left. Real models need a few rounds, but one can be built
/// that yields a variable a round, so the rounds stop after this many looks for each variable.
const LOOKS_PER_VARIABLE: usize = 10;

/// The most variables of a network that may be reduced twice.
const MOST_UNGUARDED: usize = 2_000;

pub(crate) fn run(
    network: &Network,
    plan: &Plan,
    monitor: &Monitor,
    warnings: &mut Warnings,
) -> Result<Reduced> {
    let (mut workspace, budget) = (Workspace::default(), Budget::new(plan.node_limit, monitor));
    let lowered = Lowered::new(network, Encoding::Prefix, &mut workspace, budget)?;
    for &id in &lowered.too_large {
        warnings.push("rules over the node limit", || {
            let (name, limit) = (quote(network[id].label()), count(plan.node_limit, "BDD node"));
            let message = format!("the rule of {name} does not fit in the budget of {limit}, so it and its regulators stay");
            let warning = network.source().at(network[id].origin, message);
            warning.of_kind(DiagnosticKind::Limit).with_remedy(Remedy::RaiseNodeLimit)
        });
    }
    let roles = roles(network, &lowered);
    let reduce = |workspace, is_guarded| -> Result<Draft> {
        let mut draft = Draft::new(
            network,
            &lowered,
            &roles,
            plan,
            RuleMaker::new(workspace, budget, plan.most_nodes(), network.len()),
            is_guarded,
        );
        repeat(&mut draft, plan.promise)?;
        if plan.eliminations > 0 {
            eliminate::tentatively(&mut draft, plan)?;
            repeat(&mut draft, plan.promise)?;
        }
        Ok(draft)
    };
    // To show that AEON can build a wide rule costs far more than to make it, and it nearly always
    // can. So only the rules of the result are looked at, unless doing all again would cost too much.
    let is_guarded = plan.is_written && network.len() > MOST_UNGUARDED;
    let mut draft = reduce(workspace, is_guarded)?;
    if plan.is_written && !is_guarded && !draft.suits_aeon() {
        draft = reduce(draft.maker.workspace, true)?;
    }
    finish::reduced(draft, lowered.into_wiring(), roles, plan.promise)
}

fn repeat(draft: &mut Draft, promise: Promise) -> Result<()> {
    let mut looks_left = LOOKS_PER_VARIABLE * draft.len().max(10_000);
    let (mut last_dependent, mut last_fuse) = (0, 0);
    loop {
        let before = draft.step_count();
        constants::run(draft)?;
        unread::run(draft)?;
        match promise {
            Promise::AsyncAttractors => steady::run(draft, promise)?,
            Promise::SyncAttractors => {
                // Replacing a steady variable spreads its regulators, which hides what could be fused.
                fuse::run(draft, &mut last_fuse)?;
                steady::run(draft, promise)?;
                dependent::run(draft, &mut last_dependent)?;
            }
            Promise::FixedPoints => {
                eliminate::run(draft)?;
                // Fixed points are cycles of length 1, and these can take a variable that reads itself.
                dependent::run(draft, &mut last_dependent)?;
                fuse::run(draft, &mut last_fuse)?;
            }
        }
        looks_left = looks_left.saturating_sub(draft.len());
        if draft.step_count() == before || looks_left == 0 || draft.maker.is_out_of_budget() {
            return Ok(());
        }
    }
}
