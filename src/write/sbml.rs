//! Writes sbml.

use super::Page;
use crate::diagnostic::{Diagnostic, Result, Warnings};

pub(super) fn write(_: &Page, _: &mut Warnings) -> Result<String> {
    Err(Diagnostic::new("this format is not supported"))
}
