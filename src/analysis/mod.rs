//! Questions about a network and its reduction: attractors, proofs and explanations.

pub(crate) mod attractors;
mod circuit;
pub(crate) mod survey;
