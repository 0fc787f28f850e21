//! Families of networks that only one part of the search makes easy. Published models show none of them.
//!
//! Work is counted in steps, which are the same on every machine.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use crate::support::command::Sandbox;

/// The answer, and the cells of the row that `--stats` has for an `engine`.
fn search(model: &str, question: &str, engine: &str) -> (Value, Vec<String>) {
    let line = format!("{question} net.bnet --show 0 --json --stats --jobs 1");
    let run = Sandbox::with(&[("net.bnet", model)]).run(&line).exits(0);
    let row = run.stderr.lines().find(|row| row.starts_with(engine)).unwrap_or_default();
    let cells = row.split_whitespace().map(|it| it.replace(',', "")).collect();
    (serde_json::from_str(&run.stdout).unwrap(), cells)
}

/// The next state of three variables, under which every state comes to rest though none is a latch.
fn switch(random: &mut ChaCha8Rng) -> [usize; 8] {
    let is_switch = |next: &[usize; 8]| {
        let rests =
            (0..8).map(|state| (0..8).fold(state, |it, _| next[it])).all(|it| next[it] == it);
        let can_flip =
            |bit: usize, value| (0..8).any(|it| it & bit == value && next[it] & bit != value);
        rests
            && (0..8).filter(|&it| next[it] == it).count() > 1
            && [1, 2, 4].into_iter().all(|bit| can_flip(bit, 0) && can_flip(bit, bit))
    };
    std::iter::repeat_with(|| [(); 8].map(|()| random.gen_range(0..8))).find(is_switch).unwrap()
}

#[test]
fn switches_that_come_to_rest_do_not_multiply_the_work_below_them() {
    let (random, mut model) = (&mut ChaCha8Rng::seed_from_u64(0), String::new());
    for number in 0..16 {
        let next = switch(random);
        let literal = |state: usize, bit: usize| {
            format!("{}s{}", ["!", ""][state >> bit & 1], 3 * number + bit)
        };
        for bit in 0..3 {
            let states = (0..8).filter(|&it| next[it] >> bit & 1 == 1);
            let terms = states.map(|state| [0, 1, 2].map(|it| literal(state, it)).join(" & "));
            model += &format!("s{}, {}\n", 3 * number + bit, Vec::from_iter(terms).join(" | "));
        }
    }
    for number in 0..30 {
        let [sign, first, second] =
            [["!", ""], ["&", "|"], ["&", "|"]].map(|it| it[random.gen_range(0..2)]);
        let (before, other, switch) =
            ((number + 29) % 30, random.gen_range(0..30), random.gen_range(0..48));
        model += &format!("x{number}, ({sign}x{before} {first} x{other}) {second} s{switch}\n");
    }
    let (answer, row) = search(&model, "attractors --original", "unrolling");
    assert_eq!(answer["fixed_points"], search(&model, "fixed-points", "cases").0["total"]);
    let steps: u64 = row[4].parse().unwrap();
    assert!(steps < 10_000_000, "{steps}");
}

/// While `twins` is on, the counter has two copies of each bit, and too many in all to visit every state.
#[test]
fn a_long_cycle_that_is_held_twice_is_still_enumerated() {
    const BITS: usize = 14;
    let mut model = "twins, twins\n".to_owned();
    for bit in 0..BITS {
        let carry = Vec::from_iter((0..bit).map(|it| format!(" & c{it} & d{it}"))).concat();
        let next = format!("c{bit} ^ (1{carry})");
        let (c, d) = ((bit + 1) % BITS, (bit + 2) % BITS);
        model += &format!("c{bit}, {next}\nd{bit}, twins & ({next}) | !twins & c{c} & d{d}\n");
    }
    let (answer, row) = search(&model, "attractors --original", "exhaustive");
    assert_eq!(answer["cycles"], json!({"2": 1 << (BITS - 1), (1 << BITS).to_string(): 1}));
    let most_registers: usize = row[3].rsplit("..").next().unwrap().parse().unwrap();
    assert!(most_registers > 25, "{row:?}");
}
