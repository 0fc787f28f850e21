//! Replaces variables by their rules, in an order that keeps the rules small.

use smallvec::SmallVec;

use super::draft::Draft;
use super::queue::Queue;
use crate::containers::id::VariableId;
use crate::diagnostics::diagnostic::Result;
use crate::passes::step::Pass;

/// The most regulators and readers that are looked at for a cost.
const MOST_NEIGHBOURS: usize = 32;

/// Replaces those variables that are `allowed` and do not read themselves, until `pass` has taken
/// `most`. The one that makes the fewest [`arrows`] at the least [`risk`] goes first.
pub(super) fn replace(
    draft: &mut Draft,
    allowed: impl Fn(&mut Draft, VariableId) -> bool,
    pass: Pass,
    mut most: usize,
) -> Result<()> {
    let cost = |draft: &mut Draft, id| {
        let arrows = arrows(draft, id).filter(|_| allowed(draft, id))?;
        let is_careful = pass != Pass::Steady && !draft.maker.is_out_of_budget();
        let risk = if is_careful { risk(draft, id) } else { 0 };
        Some([arrows + 2 * risk, arrows].map(|it| u32::try_from(it).unwrap_or(u32::MAX)))
    };
    let mut queue = Queue::new(draft.id_count());
    draft.variables().into_iter().for_each(|id| queue.update(id, cost(draft, id)));
    // A variable that did not fit gets its next try in the next round.
    let mut has_failed = vec![false; draft.id_count()];
    while let Some((queued, id)) = queue.pop().filter(|_| most > 0) {
        has_failed[id.index()] |= draft.is_unaffordable(id);
        if has_failed[id.index()] || draft.is_obstructed(id) {
            continue;
        }
        // A change in the arrows of a variable is announced, and one in its risk is not.
        let current = cost(draft, id);
        if current != Some(queued) {
            queue.update(id, current);
            continue;
        }
        let mut rule = draft.rule(id).expect("it is removable").clone();
        if rule.is_overgrown() {
            rule = draft.maker.shortened(rule);
        }
        let reason = if rule.regulators.is_empty() {
            Pass::Constant
        } else if draft.reader_count(id) == 0 {
            Pass::Unread
        } else {
            pass
        };
        match draft.replace(id, rule, reason) {
            Ok(()) => most -= usize::from(reason == pass),
            Err(_) => has_failed[id.index()] = true,
        }
        draft.check()?;
        draft.touched.sort_unstable();
        draft.touched.dedup();
        while let Some(id) = draft.touched.pop() {
            queue.update(id, cost(draft, id));
        }
    }
    Ok(())
}

/// The regulators of `id` times its readers, if it can be replaced.
fn arrows(draft: &Draft, id: VariableId) -> Option<usize> {
    Some(draft.replaceable_by(id)? * draft.reader_count(id))
}

/// The arrows that replacing `id` would make between variables that can still go. Those may close
/// cycles, and a variable that comes to read itself has to stay. A single way in or out is no risk,
/// since every cycle through `id` then passes there too.
fn risk(draft: &mut Draft, id: VariableId) -> usize {
    let mut readers = SmallVec::<[_; 16]>::from(draft.some_readers(id, MOST_NEIGHBOURS));
    readers.sort_unstable();
    readers.dedup();
    let regulators = draft.rule(id).map_or(&[][..], |rule| &rule.regulators);
    let [sources, targets] = [regulators, &readers].map(|neighbours| {
        neighbours.iter().take(MOST_NEIGHBOURS).filter(|&&it| draft.is_replaceable(it)).count()
    });
    if sources.min(targets) < 2 { 0 } else { sources * targets }
}
