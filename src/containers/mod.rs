//! Typed indices and the small containers that every stage uses.

pub(crate) mod id;
pub(crate) mod lists;
pub(crate) mod memo;
pub(crate) mod unique;
