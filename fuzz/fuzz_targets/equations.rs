//! Differential and difference equations.

#![no_main]

use gfbc::Format::{Deq, Ode};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| gfbc_fuzz::exercise_as(&[Ode, Deq], bytes));
