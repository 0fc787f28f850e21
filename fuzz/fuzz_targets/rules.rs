//! The text formats of logical networks.

#![no_main]

use gfbc::Format::{Aeon, Bnet, BooleanNet, Mnet};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    gfbc_fuzz::exercise_as(&[Bnet, Aeon, Mnet, BooleanNet], bytes);
});
