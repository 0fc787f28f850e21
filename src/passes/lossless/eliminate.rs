//! Replaces any variable that does not read itself by its rule.
//!
//! This keeps fixed points one to one: in a fixed point the variable equals its rule. The method is
//! that of Naldi et al., "Dynamically consistent reduction of logical regulatory graphs" (2011).
//!
//! No asynchronous attractor is lost, since each holds the lift of an attractor of the result. But
//! the result may have more: in `a, !a`, `b, a`, `c, c | a & !b`, the lag of b turns c on for good,
//! and with b gone c keeps either level.

use super::draft::Draft;
use super::plan::Plan;
use super::{coherent, greedy};
use crate::diagnostics::diagnostic::Result;
use crate::passes::step::Pass;

pub(super) fn run(draft: &mut Draft) -> Result<()> {
    greedy::replace(draft, |_, _| true, Pass::Eliminate, usize::MAX)
}

/// Makes the eliminations that `plan` allows beyond its promise.
pub(super) fn tentatively(draft: &mut Draft, plan: &Plan) -> Result<()> {
    let is_allowed = |draft: &mut Draft, id| {
        !plan.spared.contains(&id) && (!plan.is_coherent || coherent::is_coherent(draft, id))
    };
    greedy::replace(draft, is_allowed, Pass::Certified, plan.eliminations)
}
