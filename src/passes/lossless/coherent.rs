//! The eliminations that keep minimal trap spaces one to one.
//!
//! In a minimal trap space, a variable v that does not read itself is free exactly if its rule takes both
//! values there. So the spaces stay the same if each reader takes as many values with v replaced by its
//! rule as with v free. That can fail only through a regulator that v and the reader share, as in `v & !a`
//! with `v, a`. It cannot fail through one that is fixed wherever it matters: a latch, or a Boolean reader
//! itself. Nor through one that acts with the same sign directly and by way of v, since the level that
//! drives the reader to an extreme is then the same on both ways.
//!
//! Tonello and Paulevé (2023) show this where no regulator is shared.

use super::draft::Draft;
use super::steady::is_latch;
use crate::containers::id::VariableId;
use crate::network::Sign;

/// A variable with more readers is not looked at, which keeps the pass linear.
const MOST_READERS: usize = 64;

pub(super) fn is_coherent(draft: &mut Draft, id: VariableId) -> bool {
    if draft.variable(id).max > 1 || draft.reader_count(id) > MOST_READERS {
        return false;
    }
    let own = draft.signs(id);
    draft.readers(id).into_iter().all(|reader| {
        let direct = draft.signs(reader);
        let onward = inhibits(&direct, id);
        own.iter().all(|&(source, _)| {
            if source == reader {
                return draft.variable(reader).max == 1;
            }
            let indirect = inhibits(&own, source).zip(onward).map(|(first, then)| first != then);
            direct.iter().all(|it| it.0 != source)
                || indirect.is_some() && indirect == inhibits(&direct, source)
                || is_latch(draft, source)
        })
    })
}

/// Whether `source` inhibits at every level that is read, or at none.
fn inhibits(signs: &[(VariableId, Sign)], source: VariableId) -> Option<bool> {
    signs.iter().filter(|it| it.0 == source).map(|it| it.1).reduce(Sign::and)?.inhibits()
}
