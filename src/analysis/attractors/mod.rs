//! Attractors.
