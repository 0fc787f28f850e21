//! What the lossless passes are asked to do.

use crate::containers::id::VariableId;
use crate::diagnostics::diagnostic::Result;
use crate::diagnostics::limits;
use crate::network::Network;
use crate::options::Options;
use crate::options::method::Promise;
use crate::partition::Directory;

#[derive(Clone)]
pub(crate) struct Plan {
    pub(crate) promise: Promise,
    /// The variables that must stay.
    pub(crate) kept: Vec<VariableId>,
    /// Those of them that may later be held at a level, or within a range.
    pub(crate) perturbable: Vec<VariableId>,
    pub(crate) node_limit: usize,
    /// The most eliminations to add, which the caller has to prove safe.
    pub(crate) eliminations: usize,
    /// The variables that those leave alone.
    pub(crate) spared: Vec<VariableId>,
    /// Whether those are limited to the ones that keep minimal trap spaces one to one.
    pub(crate) is_coherent: bool,
    /// Whether the result is to be written, so that other tools must be able to take its rules.
    pub(crate) is_written: bool,
}

impl Plan {
    /// The plan for a network that only a search will see.
    pub(crate) fn for_search(promise: Promise, kept: Vec<VariableId>) -> Self {
        Self {
            promise,
            kept,
            perturbable: Vec::new(),
            node_limit: limits::DEFAULT_NODES,
            eliminations: 0,
            spared: Vec::new(),
            is_coherent: false,
            is_written: false,
        }
    }

    /// The BDD nodes to which a rule may grow. A search gains little by a large rule.
    pub(super) fn most_nodes(&self) -> usize {
        if self.is_written { 2_000 } else { 200 }
    }

    /// The plan that `options` describe, unless they ask for merging.
    pub(crate) fn of(network: &Network, options: &Options) -> Result<Option<Self>> {
        let Some(promise) = options.preserve.and_then(Promise::of) else { return Ok(None) };
        let (mut kept, mut perturbable) = (Vec::new(), Vec::new());
        if options.names_variables() {
            let directory = Directory::new(network);
            kept = directory.find_all(options.keep.iter().chain(&options.perturbable))?;
            perturbable = directory.find_all(&options.perturbable)?;
        }
        Ok(Some(Self {
            promise,
            kept,
            perturbable,
            node_limit: options.node_limit,
            eliminations: 0,
            spared: Vec::new(),
            is_coherent: false,
            is_written: true,
        }))
    }
}
