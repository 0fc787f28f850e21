//! Partition refinement.

mod initial;
mod partition;
mod worklist;

pub(crate) use self::initial::{Catalogue, Directory, Role, grouping_labels, initial_partition};
pub(crate) use self::partition::{BlockId, Partition};
pub(crate) use self::worklist::{Effort, Outcome, Signatures, Step, stabilize};
