//! Spells arguments so that a POSIX shell passes them on unchanged.

use std::ffi::OsStr;

/// `argument` as one word that is safe to show on a terminal.
pub(super) fn word(argument: impl AsRef<OsStr>) -> String {
    let argument = argument.as_ref();
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-.,/:+@%=".contains(c);
    match argument.to_str().filter(|text| !text.contains(char::is_control)) {
        Some(text) if text.chars().all(is_plain) && text.starts_with(|c| c != '=') => {
            text.to_owned()
        }
        Some(text) => format!("'{}'", text.replace('\'', r"'\''")),
        None => {
            let spell = |&byte: &u8| match char::from(byte) {
                plain if is_plain(plain) => plain.to_string(),
                _ => format!("\\{byte:03o}"),
            };
            format!("$'{}'", argument.as_encoded_bytes().iter().map(spell).collect::<String>())
        }
    }
}
