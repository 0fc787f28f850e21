//! Pictures of reductions.

mod ratios;
mod svg;

pub(crate) use self::ratios::ratios;
