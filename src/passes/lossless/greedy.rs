//! Replaces variables by their rules, in an order that keeps the rules small.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::draft::Draft;
use super::working::Working;
use crate::passes::step::Pass;
use crate::support::diagnostic::Result;
use crate::support::id::VariableId;

/// The most regulators and readers that are looked at for a cost.
const MOST_NEIGHBOURS: usize = 32;

/// Replaces those variables that are `allowed` and do not read themselves, until `pass` has taken
/// `most`. The one that makes the fewest [`arrows`] at the least [`risk`] goes first.
pub(super) fn replace(
    draft: &mut Draft,
    allowed: impl Fn(VariableId) -> bool,
    pass: Pass,
    mut most: usize,
) -> Result<()> {
    let entry = |draft: &mut Draft, id| {
        let arrows = arrows(draft, id).filter(|_| allowed(id))?;
        let is_careful = pass != Pass::Steady && !draft.smith.is_tired();
        let risk = if is_careful { risk(draft, id) } else { 0 };
        Some(Reverse((arrows + 2 * risk, arrows, id)))
    };
    let mut queue: BinaryHeap<_> =
        draft.variables().into_iter().filter_map(|id| entry(draft, id)).collect();
    // A variable that did not fit gets its next try in the next round.
    let mut has_failed = vec![false; draft.id_count()];
    while let Some(first @ Reverse((_, count, id))) = queue.pop().filter(|_| most > 0) {
        // When the arrows of a variable change, it gets a new entry. Its risk changes unannounced.
        if has_failed[id.index()] || draft.is_obstructed(id) || arrows(draft, id) != Some(count) {
            continue;
        }
        if let Some(current) = entry(draft, id).filter(|&current| current != first) {
            queue.push(current);
            continue;
        }
        let mut rule = draft.rule(id).expect("it is removable").clone();
        if rule.is_overgrown() {
            rule = draft.smith.shortened(rule);
        }
        let reason = if rule.regulators.is_empty() {
            Pass::Constant
        } else if draft.reader_count(id) == 0 {
            Pass::Unread
        } else {
            pass
        };
        match draft.replace(id, &rule, reason) {
            Ok(()) => most -= usize::from(reason == pass),
            Err(_) => has_failed[id.index()] = true,
        }
        draft.check()?;
        while let Some(touched) = draft.touched.pop() {
            queue.extend(entry(draft, touched));
        }
    }
    Ok(())
}

fn replaceable<'d>(draft: &'d Draft, id: VariableId) -> Option<&'d Working> {
    draft.removable(id).filter(|rule| !rule.reads(id))
}

/// The regulators of `id` times its readers, if it can be replaced.
fn arrows(draft: &Draft, id: VariableId) -> Option<usize> {
    Some(replaceable(draft, id)?.regulators.len() * draft.reader_count(id))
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
        neighbours
            .iter()
            .take(MOST_NEIGHBOURS)
            .filter(|&&it| replaceable(draft, it).is_some())
            .count()
    });
    if sources.min(targets) < 2 { 0 } else { sources * targets }
}
