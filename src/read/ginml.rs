//! Reads ginml.

use super::Parsed;
use crate::diagnostic::{Result, Warnings};
use crate::source::Source;

pub(super) fn read(source: &Source, _: &mut Warnings) -> Result<Parsed> {
    Err(source.about("this format is not supported"))
}
