//! Decoding, and telling the format from the content alone.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| gfbc_fuzz::exercise(bytes, &gfbc::ReadOptions::new()));
