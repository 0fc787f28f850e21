//! What the commands for these questions print, and how they fail.

use serde_json::{Value, json};

use crate::support::command::Sandbox;

const SWITCH: &str = "food, food\nlive, food & !die\ndie, !live\ngrow, live\n";

const ODD_NAME: &str = r#"<gxl><graph id="g" class="regulatory">
<node id="a&lt;&amp;&gt;" maxvalue="1"><parameter val="1"/></node></graph></gxl>"#;

fn sandbox() -> Sandbox {
    Sandbox::with(&[("cell.bnet", SWITCH)])
}

/// A counter of so many bits, whose one cycle no search ends soon, held at 0 unless `run` is on.
fn counter(bits: usize) -> String {
    let bit = |it: usize| {
        let carry = String::from_iter((0..it).map(|lower| format!(" & c{lower}")));
        format!("c{it}, run & (c{it} & !(1{carry}) | !c{it}{carry})\n")
    };
    format!("run, !brake\nbrake, 1\n{}", String::from_iter((0..bits).map(bit)))
}

fn parsed(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn phenotypes_are_a_table_that_says_where_they_coexist() {
    let table = "#  grow  settings  when\n1  0     2         true\n2  1     1         food\n";
    sandbox()
        .run("phenotypes cell.bnet")
        .exits(0)
        .prints(table)
        .prints("coexist under 1 of the settings:\n#     settings  when\n1, 2  1         food\n");
    sandbox()
        .run("phenotypes cell.bnet --fix food=1 --start-others 0 --walks 4000")
        .exits(0)
        .prints("are estimates from");
}

#[test]
fn pictures_are_well_formed_whatever_the_names() {
    let sandbox = Sandbox::with(&[("odd.ginml", ODD_NAME)]);
    for question in ["phenotypes", "phenotypes --walks 50", "screen"] {
        sandbox.run(&format!("{question} odd.ginml --plot out.svg")).exits(0);
        let svg = sandbox.read("out.svg");
        assert!(
            roxmltree::Document::parse(&svg)
                .unwrap()
                .descendants()
                .any(|it| it.text().is_some_and(|it| it == "a<&>")),
            "{svg}"
        );
    }
}

#[test]
fn a_bad_question_is_refused_with_its_cause() {
    for (arguments, cause) in [
        ("phenotypes cell.bnet --fix food=1 --start food=0", "is fixed at 1"),
        ("phenotypes cell.bnet --start fod=0", "`fod`"),
        ("attractors cell.bnet --start-named rest", "`rest`"),
        ("screen cell.bnet --mutants", "stores no mutants"),
        ("screen cell.bnet --shard 3/2", "3"),
        ("control cell.bnet --target grow=2", "highest level is 1"),
        ("control cell.bnet", "--target"),
    ] {
        sandbox().run(arguments).exits(2).says(cause);
    }
    let wide = Sandbox::with(&[("wide.bnet", &counter(98))]);
    wide.run("screen wide.bnet --observe c0 --up-to 5").exits(2).says("79,375,496 conditions");
}

#[test]
fn a_search_that_runs_out_leaves_only_its_own_row_or_candidate_open() {
    let sandbox = Sandbox::with(&[("net.bnet", &counter(40))]);
    let run = sandbox
        .run("screen net.bnet --update sync --observe c39 --knock-out brake,run --timeout 3 --jobs 2 --json")
        .exits(1);
    let screen = parsed(&run.stdout);
    let rows = Vec::from_iter(
        screen["conditions"].as_array().unwrap().iter().map(|it| it["phenotypes"].is_null()),
    );
    assert_eq!(rows, [false, true, false], "{screen}");
    assert!(screen["stopped"].is_string());
}

#[test]
fn control_says_when_none_is_needed_and_when_none_exists() {
    let controls = |arguments| {
        parsed(&sandbox().run(&format!("control cell.bnet --json {arguments}")).exits(0).stdout)["controls"].clone()
    };
    assert_eq!(controls("--target grow=0 --fix food=0"), json!([{}]));
    assert_eq!(controls("--target grow=1,live=0"), json!([]));
    sandbox().run("control cell.bnet --target grow=1,live=0").exits(0).prints("impossible");
    sandbox()
        .run("control cell.bnet --target grow=0")
        .exits(0)
        .prints("  food=0 | live=0 | die=1\n");
}

#[test]
fn a_merged_search_says_so_first() {
    let run = Sandbox::with_corpus().run("attractors corpus/glitch.bnet --update async").exits(0);
    let opening = run.stdout.split("\n\n").next().unwrap();
    assert!(
        opening.contains("merged")
            && opening.contains("gfbc attractors corpus/glitch.bnet --original --update async"),
        "{opening}"
    );
}
