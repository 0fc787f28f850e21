//! The attractors and fixed points of the published models.

use std::collections::BTreeMap;

use gfbc::{Count, Options, Update};
use rayon::prelude::*;
use serde::Deserialize;

use crate::support::command::Sandbox;
use crate::support::read_model;
use crate::{Answer, json_lines, shared};

type Cycles = BTreeMap<usize, u128>;

#[derive(Deserialize)]
struct Expected {
    file: String,
    reduced: bool,
    variables: usize,
    cycles: Cycles,
}

#[derive(Deserialize)]
struct Findings {
    variables: Vec<serde_json::Value>,
    cycles: Cycles,
}

/// The number of variables that were searched, and their cycles.
fn search(model: &str, options: &str) -> (usize, Cycles) {
    let rules = std::fs::read_to_string(shared("models").join(model)).unwrap();
    let run =
        Sandbox::with(&[(model, &rules)]).run(&format!("attractors {model} --json {options}"));
    let findings: Findings = serde_json::from_str(&run.exits(0).stdout).unwrap();
    (findings.variables.len(), findings.cycles)
}

#[test]
fn bbm() {
    let lines: Vec<Expected> = json_lines("models/bbm/attractors.jsonl");
    assert!(!lines.is_empty());
    lines.into_par_iter().for_each(|Expected { file, reduced, variables, cycles }| {
        let options = if reduced { "" } else { "--original" };
        assert_eq!(
            search(&format!("bbm/{file}"), options),
            (variables, cycles),
            "{file} {options}"
        );
    });
}

/// No other tool has counted their cycles. Those of length 1 must be what `fixed-points` counts.
#[test]
fn hard_models_are_counted_within_the_budget_and_have_the_right_fixed_points() {
    let numbers =
        ["051", "093", "146", "157", "192", "197", "204", "209", "233", "251", "254", "284"];
    numbers.into_par_iter().for_each(|number| {
        let model = format!("bbm/{number}.bnet");
        let fixed_points = search(&model, "--original --show 0").1.get(&1).copied().unwrap_or(0);
        let rules = std::fs::read_to_string(shared("models").join(&model)).unwrap();
        let run = Sandbox::with(&[(&model, &rules)]).run(&format!("fixed-points {model} --json"));
        let findings: serde_json::Value = serde_json::from_str(&run.exits(0).stdout).unwrap();
        assert_eq!(findings["total"].to_string(), fixed_points.to_string(), "{model}");
    });
}

#[test]
#[ignore = "takes the whole budget"]
fn a_search_that_uses_up_its_steps_points_to_the_time_limit() {
    let rules = std::fs::read_to_string(shared("models/bbm/240.bnet")).unwrap();
    let run = Sandbox::with(&[("240.bnet", &rules)]).run("attractors 240.bnet --original");
    assert_eq!(run.exits(1).says("used up its budget").says("--timeout SECONDS").stdout, "");
}

#[test]
fn the_papers_reductions_of_the_macrophage_model_have_64_fixed_points() {
    for (options, variables) in [
        ("--keep S_28,S_26,S_198,S_11", 70),
        ("--keep S_184,S_188", 33),
        ("--group S_28,S_26,S_198,S_11", 63),
        ("--group S_184,S_188", 32),
    ] {
        assert_eq!(search("paper/macrophage.bnet", options), (variables, Cycles::from([(1, 64)])));
    }
}

/// The counts come from a separate computation that composes the transition relation as a BDD.
#[test]
fn the_macrophage_model_and_its_default_reduction_are_counted_in_full() {
    let cycles = Cycles::from([(1, 471_040), (4, 69_632), (7, 221_184), (28, 73_728)]);
    assert_eq!(search("paper/macrophage.bnet", "--original"), (321, cycles.clone()));
    assert_eq!(search("paper/macrophage.bnet", ""), (189, cycles));
}

#[test]
fn asynchronous_attractors_and_fixed_points_agree_with_the_peers() {
    let answers: Vec<Answer> = json_lines("models/bbm/asynchronous.jsonl");
    let as_float = |count: Count| count.to_string().parse::<f64>().unwrap();
    let checked = answers
        .par_iter()
        .filter(|answer| answer.attractors.or(answer.fixed_points).is_some())
        .map(|answer| {
            let (model, options) = (
                read_model(&shared("models/bbm").join(&answer.file)),
                answer.conditions(Options::new()),
            );
            if let Some(expected) = answer.fixed_points {
                assert_eq!(
                    as_float(model.fixed_points(&options).unwrap().total()),
                    expected,
                    "{}",
                    answer.file
                );
            }
            if let Some(expected) = answer.attractors {
                let found = model.attractors(Update::Asynchronous, &options).unwrap();
                assert_eq!(found.total().map(as_float), Some(expected), "{}", answer.file);
                assert!(
                    answer
                        .fixed_points
                        .is_none_or(|it| found.fixed_points().map(as_float) == Some(it)),
                    "{}",
                    answer.file
                );
                assert_eq!(found.listed().len() as f64, expected.min(8.0), "{}", answer.file);
            }
        });
    assert!(checked.count() > 440);
}
