//! Takes the model out of a .zginml archive.

use crate::diagnostic::{Diagnostic, Result, Warnings};

pub(crate) fn is_zip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

pub(crate) fn unpack(name: &str, _: &[u8], _: &mut Warnings) -> Result<Vec<u8>> {
    Err(Diagnostic::new("this format is not supported").in_file(name))
}
