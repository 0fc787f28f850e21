//! Weighted networks and Markov chains, and the files that go beside them.

#![no_main]

use gfbc::Format::{Csv, Gml, Tra, Tsv};
use gfbc::ReadOptions;

const CHAIN: &[u8] = include_bytes!("../../corpus/two-machines.tra");
const EDGES: &[u8] = include_bytes!("../../corpus/supply.csv");

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    gfbc_fuzz::exercise_as(&[Csv, Tsv, Gml, Tra], bytes);
    for (format, model) in [(Tra, CHAIN), (Csv, EDGES)] {
        gfbc_fuzz::exercise(model, &ReadOptions::new().format(format).companion("beside", bytes));
    }
});
