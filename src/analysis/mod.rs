//! Questions about a network and its reduction: attractors, proofs and explanations.

pub(crate) mod attractors;
mod circuit;
pub(crate) mod collapse;
mod difference;
pub(crate) mod explain;
pub(crate) mod ratios;
pub(crate) mod survey;
pub(crate) mod verify;
mod witness;
