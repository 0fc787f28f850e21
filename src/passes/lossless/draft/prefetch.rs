//! Brings into the cache what a pass is about to look at. Nothing here changes a result.
//!
//! A pass follows one arrow after another, and in a large network waits for memory at each. The
//! loads of a tight loop wait together, so reading everything once beforehand is faster. On a random network
//! of 100,000 variables, that saves about a tenth of a whole run under `sync-attractors`.

use std::hint::black_box;

use super::Draft;
use crate::containers::id::VariableId;

/// A draft of fewer variables stays in the cache by itself.
const LARGE: usize = 4_000;
/// The most regulators of one rule that are fetched.
const MOST_REGULATORS: usize = 32;

impl Draft<'_> {
    /// The links of the regulators of `variables`, and of the other readers of those.
    pub(in crate::passes::lossless) fn prefetch_siblings(&self, variables: &[VariableId]) {
        if self.id_count() < LARGE {
            return;
        }
        let (mut regulators, mut siblings) = (Vec::new(), Vec::new());
        for rule in variables.iter().filter_map(|&id| self.rule(id)) {
            regulators.extend(rule.regulators.iter().take(MOST_REGULATORS));
        }
        self.prefetch_links(&regulators);
        regulators.iter().for_each(|id| siblings.extend(self.links[id.index()].few_readers()));
        self.prefetch_links(&siblings);
    }

    fn prefetch_links(&self, variables: &[VariableId]) {
        black_box(variables.iter().fold(0, |all, id| all | self.links[id.index()].signature));
    }
}
