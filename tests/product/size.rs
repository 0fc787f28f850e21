//! Networks with more variables than one BDD can have, and rules that are very wide or deep.

use biodivine_lib_bdd::BddVariableSet;
use gfbc::{Format, Grouping, Model, Monoid, Options, Preserve};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::seeds::seeds;
use crate::support::{OverLimit, merged_blocks, text};

const SIZE: usize = 70_000;

fn model(size: usize, mut rule: impl FnMut(usize) -> String) -> Model {
    let text: String = (0..size).map(|index| format!("x{index}, {}\n", rule(index))).collect();
    Model::read("large.bnet", text.as_bytes()).unwrap()
}

#[test]
#[ignore = "slow unless optimized"]
fn a_long_chain_of_pairs_is_halved() {
    for (monoid, operator) in [(Monoid::And, '&'), (Monoid::Or, '|')] {
        let model = model(SIZE, |index| {
            let first = (index - index % 2).saturating_sub(2);
            format!("!(x{first} {operator} x{})", first + 1)
        });
        let reduction = model.reduce(&Options::new().monoid(monoid)).unwrap();
        assert!(reduction.is_coarsest());
        assert_eq!(reduction.blocks().len(), SIZE / 2);
        let last = format!("x69998_{monoid}_x69999, !x69996_{monoid}_x69997\n");
        assert!(text(&reduction.write(Format::Bnet).unwrap()).ends_with(&last));
    }
}

#[test]
#[ignore = "slow unless optimized"]
fn a_ring_merges_into_one_variable() {
    let model = model(SIZE, |index| format!("x{}", (index + 1) % SIZE));
    let single = Options::new().partition(Grouping::Single);
    let forward = [Monoid::And, Monoid::Or, Monoid::Xor].map(|it| single.clone().monoid(it));
    for options in forward.into_iter().chain([Options::new().backward()]) {
        let reduction = model.reduce(&options).unwrap();
        let block = reduction.blocks().next().unwrap();
        assert_eq!((block.members().len(), block.constant()), (SIZE, None));
    }
}

#[test]
#[ignore = "slow unless optimized"]
fn a_large_random_network_is_reduced_as_promised() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let model = model(SIZE, |_| {
        let [a, b, c] = [(); 3].map(|()| random.gen_range(0..SIZE));
        [format!("x{a}"), format!("x{a} & !x{b}"), format!("x{a} | x{b} & x{c}")][c % 3].clone()
    });
    for preserve in [Preserve::AsyncAttractors, Preserve::SyncAttractors, Preserve::FixedPoints] {
        let options = Options::new().preserve(preserve);
        let reduction = model.reduce(&options).unwrap();
        assert!(reduction.blocks().len() < SIZE * 9 / 10, "{preserve}");
        assert!(reduction.verify(&options).unwrap().is_exact(), "{preserve}");
    }
}

#[test]
fn a_regulator_that_is_mentioned_again_and_again_has_one_arrow() {
    // Their positions agree in the low bits, and the last has no effect.
    let rule = "x1 & !x2049 | x1 & !x2049 & x4097 | x4097 & !x2049 & x1";
    let model = model(5_000, |index| if index == 0 { rule.into() } else { format!("!x{index}") });
    let written = model.write(Format::Aeon).unwrap();
    let arrows: Vec<_> = text(&written).lines().filter(|line| line.ends_with(" x0")).collect();
    assert_eq!(arrows, ["x1 -> x0", "x2049 -| x0", "x4097 -?? x0"]);
}

#[test]
fn the_outputs_of_a_ring_of_cells_are_proven_to_merge() {
    const CELLS: usize = 300;
    let model = model(4 * CELLS, |index| {
        let (own, neighbour) = (index - index % 4, (index - index % 4 + 4) % (4 * CELLS));
        match index % 4 {
            3 => format!("x{} | (!x{neighbour} | (x{own} | x{}))", own + 1, own + 2),
            _ => format!("x{index}"),
        }
    });
    let reduction = model.reduce(&Options::new()).unwrap();
    assert_eq!((reduction.is_coarsest(), reduction.blocks().len()), (true, 3 * CELLS + 1));
}

#[test]
fn a_block_with_no_small_bdd_is_given_up_and_flagged() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let model =
        model(500, |_| [(); 3].map(|()| format!("x{}", random.gen_range(0..500))).join("|"));
    let reduction = model.reduce(&Options::new().partition(Grouping::Single).node_limit(20_000));
    let reduction = reduction.unwrap();
    assert!(!reduction.is_coarsest());
    assert_eq!(OverLimit::of(&reduction), OverLimit { rule: false, block: true });
}

#[test]
fn a_rule_whose_first_order_explodes_gets_a_second() {
    let list = |term: fn(usize) -> String| (0..40).map(term).collect::<Vec<_>>().join(" | ");
    let (any, pairs) = (list(|it| format!("a{it}")), list(|it| format!("a{it} & b{it}")));
    let model = model(1, |_| format!("({any}) & ({pairs})"));
    let reduction = model.reduce(&Options::new().node_limit(10_000)).unwrap();
    assert_eq!((reduction.is_coarsest(), reduction.blocks().len()), (true, 41));
}

/// The budget bounds steps as well as nodes, so work that grows as a square would pass it.
#[test]
fn a_deeply_nested_rule_fits_a_budget_in_proportion_to_its_size() {
    const DEPTH: usize = 1_000;
    let sign = |level: usize| ["&", "|"][level % 2];
    let opening: String = (0..DEPTH).map(|it| format!("a{it} {} (", sign(it))).collect();
    let closing: String = (0..DEPTH).map(|it| format!(") {} a{it}", sign(it + 1))).collect();
    for (rule, partner) in [
        (format!("{opening}z{}", ")".repeat(DEPTH)), "a999"),
        (format!("{}z{closing}", "(".repeat(DEPTH)), "a0"),
    ] {
        let options = Options::new().monoid(Monoid::Or).node_limit(100_000);
        let reduction = model(1, |_| rule.clone()).reduce(&options).unwrap();
        assert!(reduction.is_coarsest());
        assert_eq!(merged_blocks(&reduction), [["z", partner].map(String::from).into()].into());
    }
}

/// Two rules are backward equivalent if they are equal. AEON's library spells the second.
#[test]
fn deep_nesting_of_any_operators_keeps_its_value() {
    let variables = BddVariableSet::new_anonymous(10);
    for seed in seeds(30) {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut rule = "x_0".to_owned();
        for _ in 0..random.gen_range(60..200) {
            let [a, b, c] = [(); 3].map(|()| random.gen_range(0..10));
            let not = ["", "!"][random.gen_range(0..2)];
            rule = match random.gen_range(0..3) {
                0 => format!("{not}({rule}) ^ (x_{a} & !x_{b})"),
                1 => format!("(x_{a} & x_{b} & !x_{c}) | {not}({rule})"),
                _ => format!("{not}({rule}) & (x_{a} | !x_{b} | x_{c})"),
            };
        }
        let value = variables.eval_expression_string(&rule);
        let flat = value.to_boolean_expression(&variables).to_string();
        let rules = [rule.clone(), flat.clone(), format!("({flat}) ^ (x_0 & x_1 & x_2)")];
        let inputs: Vec<_> = (0..10).map(|it| format!("x_{it}")).collect();
        let options = Options::new().backward().keep(inputs);
        let reduction = model(3, |index| rules[index].clone()).reduce(&options).unwrap();
        assert_eq!(merged_blocks(&reduction), [["x0", "x1"].map(String::from).into()].into());
    }
}

#[test]
fn the_inputs_of_a_wide_xor_merge() {
    let inputs: Vec<_> = (0..5_000).map(|it| format!("a{it}")).collect();
    let options = Options::new().monoid(Monoid::Xor).partition(Grouping::Single);

    // In the XOR of all rules each `a` counts twice, and so matters as little as `x0`.
    let model = model(1, |_| format!("{} ^ (b & c)", inputs.join(" ^ ")));
    let reduction = model.reduce(&options).unwrap();
    let sizes: Vec<_> = reduction.blocks().map(|block| block.members().len()).collect();
    assert_eq!((reduction.is_coarsest(), &sizes[..]), (true, &[5_001, 1, 1][..]));
}
