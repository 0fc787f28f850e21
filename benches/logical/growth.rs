//! How the time of a whole run grows with the size of a generated network.
//!
//! Criterion times one size after the other, so a host whose speed drifts distorts their ratio.
//! Here the sizes take turns, and each ratio is of two times that were taken together.

#![allow(clippy::print_stdout, reason = "the table is the result")]

use std::time::Instant;

use gfbc::Options;

use crate::families::Family;
use crate::stages::File;

const ROUNDS: usize = 9;

/// A line for each family, reduction and pair of successive `sizes`.
pub fn print(sizes: &[usize]) {
    for family in Family::ALL {
        for pair in sizes.windows(2) {
            let (small, large) = (family.file(pair[0]), family.file(pair[1]));
            for (name, options) in family.reductions() {
                // The small one is repeated, so that both are timed for about as long.
                let repeats = pair[1].div_ceil(pair[0]);
                let round = |_| [seconds(&small, &options, repeats), seconds(&large, &options, 1)];
                let rounds: [_; ROUNDS] = std::array::from_fn(round);
                let [_, time, _] = quartiles(rounds.map(|[_, large]| large));
                let [low, growth, high] = quartiles(rounds.map(|[small, large]| large / small));
                println!(
                    "{:8} {name:17} {:>8}: {time:6.3} s, {growth:4.1} times that of {} (quartiles {low:.1} and {high:.1})",
                    family.name(),
                    pair[1],
                    pair[0],
                );
            }
        }
    }
}

/// The mean time of a run.
fn seconds(file: &File, options: &Options, repeats: usize) -> f64 {
    let start = Instant::now();
    (0..repeats).for_each(|_| file.run(options));
    start.elapsed().as_secs_f64() / repeats as f64
}

fn quartiles(mut values: [f64; ROUNDS]) -> [f64; 3] {
    values.sort_by(f64::total_cmp);
    [1, 2, 3].map(|quarter| values[ROUNDS * quarter / 4])
}
