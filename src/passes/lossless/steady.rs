//! Replaces each steady variable that does not read itself by its rule.
//!
//! A variable is *steady* if it is constant within each attractor. These are:
//!
//! - a *latch*, whose rule is never below its level, or never above it. An input is one;
//! - a strongly connected component of the other variables that has no negative cycle, and reads
//!   only steady variables outside itself. With those at rest it is monotone up to flipping some
//!   variables, so it can reach a fixed point, and then stays. Under synchronous update that holds
//!   only of a component of one variable.
//!
//! This keeps attractors one to one. On an attractor the variable equals its rule, so no transition
//! there changes. The steady variables that are left are steady for the same reasons as before, so
//! the result has no other attractors.
//!
//! Only the arrows are asked, so this holds whatever an unknown function is. It also holds after a kept
//! variable is fixed or confined to a range, which takes arrows away and changes no sign.
//!
//! Minimal trap spaces stay one to one too. A latch can be held at the level that it keeps, and a
//! component without a negative cycle at a fixed point, without making any trap space larger. So every
//! steady variable has one level in a minimal one, which its rule gives throughout that space. There the
//! two networks have the same rules, and so the same trap spaces inside.

use super::draft::Draft;
use super::greedy;
use super::positions::Positions;
use crate::containers::id::VariableId;
use crate::containers::lists::Lists;
use crate::diagnostics::diagnostic::Result;
use crate::ir::Bit;
use crate::network::{Level, steady_nodes};
use crate::options::method::Promise;
use crate::passes::step::Pass;

pub(super) fn run(draft: &mut Draft, promise: Promise) -> Result<()> {
    let variables = draft.variables();
    let positions = Positions::new(&variables, draft.id_count());
    let mut regulators = Lists::default();
    for &id in &variables {
        let is_latch = is_latch(draft, id);
        regulators
            .push(draft.regulators(id).iter().filter(|_| !is_latch).map(|&it| positions.of(it)));
    }
    let arrows = |target: usize| {
        let signs = draft.signs(variables[target]).into_iter();
        signs.map(|(source, sign)| (positions.of(source), sign.inhibits()))
    };
    let is_steady = steady_nodes(&regulators, |mut component| {
        (promise != Promise::SyncAttractors || component.members.len() == 1)
            && component.is_monotone(arrows)
    });
    draft.check()?;
    greedy::replace(
        draft,
        |_, id| positions.has(id) && is_steady[positions.of(id)],
        Pass::Steady,
        usize::MAX,
    )
}

pub(super) fn is_latch(draft: &mut Draft, id: VariableId) -> bool {
    if draft.replaceable_by(id).is_some() {
        return false;
    }
    let Some(rule) = draft.rule(id).filter(|rule| rule.reads(id)) else { return false };
    let (functions, maker) = (rule.functions.clone(), &mut draft.maker);
    // Whether, from level `from`, it is always so or never so that `level` is reached.
    let mut reaches = |from: Level, level: Level| {
        let value = |bit: Bit| (bit.variable() == id).then(|| from >= bit.level());
        maker
            .workspace
            .fix(&functions[usize::from(level) - 1], value, maker.budget)
            .ok()?
            .as_constant()
    };
    let levels = || (1..).take(functions.len());
    levels().all(|level| reaches(level, level) == Some(true))
        || levels().all(|level| reaches(level - 1, level) == Some(false))
}
