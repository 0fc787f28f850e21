//! Packs GINML into a .zginml archive.

use crate::diagnostic::{Diagnostic, Result};

pub(super) fn pack(_: &str) -> Result<Vec<u8>> {
    Err(Diagnostic::new("this format is not supported"))
}
