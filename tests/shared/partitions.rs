//! The partitions of the published logical models.

use std::collections::BTreeSet;

use gfbc::{Block, Grouping, Monoid, Options, Reduction};
use rayon::prelude::*;

use crate::support::read_model;
use crate::{json_lines, models, shared};

#[derive(serde::Deserialize)]
struct Expected {
    file: String,
    monoid: String,
    partition: String,
    variables: usize,
    blocks: usize,
    merged: BTreeSet<BTreeSet<String>>,
}

impl Expected {
    /// Whether `reduction` has these blocks, as far as the `known` variables go.
    fn fits(&self, reduction: &Reduction, known: &BTreeSet<String>) -> bool {
        let members = |block: Block| -> BTreeSet<_> {
            block.members().filter(|&it| known.contains(it)).map(String::from).collect()
        };
        let blocks: Vec<_> = reduction.blocks().map(members).filter(|it| !it.is_empty()).collect();
        (known.len(), blocks.len()) == (self.variables, self.blocks)
            && blocks.into_iter().filter(|it| it.len() > 1).collect::<BTreeSet<_>>() == self.merged
    }
}

fn options(monoid: &str, partition: &str) -> Options {
    let options = Options::new().partition(match partition {
        "outputs" => Grouping::Outputs,
        "each-output" => Grouping::EachOutput,
        "single" => Grouping::Single,
        other => panic!("unknown partition {other}"),
    });
    match monoid {
        "and" | "min" => options.monoid(Monoid::And),
        "or" | "max" => options.monoid(Monoid::Or),
        "xor" => options.monoid(Monoid::Xor),
        "backward" => options.backward(),
        other => panic!("unknown monoid {other}"),
    }
}

/// Checks each model of `folder` against its lines, and that the cases without one finish too.
fn check(folder: &str) {
    let expected: Vec<Expected> = json_lines(&format!("models/{folder}/expected.jsonl"));
    let cases: BTreeSet<_> = expected.iter().map(|it| (&*it.monoid, &*it.partition)).collect();
    let outcomes = models(folder).into_par_iter().flat_map_iter(|path| {
        let name = path.file_name().unwrap().to_str().unwrap().replace(".aeon", ".bnet");
        let lines: Vec<_> = expected.iter().filter(|it| it.file == name).collect();
        let is_multi_valued = lines.iter().any(|it| it.monoid == "min");
        let model = read_model(&path);
        // The .aeon files of BBM 039 and 094 have inputs without effect that the .bnet files lack.
        let known = read_model(&path.with_file_name(name)).variables().map(String::from).collect();
        let fits = move |case: &&(&str, &str)| !(is_multi_valued && case.0 == "xor");
        cases.iter().filter(fits).map(move |&(monoid, partition)| {
            let reduction = model.reduce(&options(monoid, partition)).unwrap();
            let line = lines.iter().find(|it| it.monoid == monoid && it.partition == partition);
            let is_right = line.is_none_or(|line| line.fits(&reduction, &known));
            let fault = (!is_right || !reduction.is_coarsest())
                .then(|| format!("{} {monoid} {partition} (right: {is_right})", path.display()));
            (usize::from(line.is_some()), fault)
        })
    });
    let (compared, faults): (Vec<_>, Vec<_>) = outcomes.unzip();
    let faults: Vec<_> = faults.into_iter().flatten().collect();
    assert!(faults.is_empty(), "{faults:#?}");
    assert!(compared.into_iter().sum::<usize>() >= expected.len());
}

#[test]
fn paper() {
    check("paper");
}

#[test]
fn bbm() {
    check("bbm");
}

#[test]
fn ginsim() {
    check("ginsim");
}

#[test]
fn sbml() {
    check("sbml");
}

#[test]
fn the_macrophage_model_has_the_sizes_of_the_paper() {
    let model = read_model(&shared("models/paper/macrophage.bnet"));
    let size = |options| model.reduce(&options).unwrap().blocks().len();
    assert_eq!(size(Options::new()), 189);
    assert_eq!(size(Options::new().keep(["S_28", "S_26", "S_198", "S_11"])), 70);
    assert_eq!(size(Options::new().keep(["S_184", "S_188"])), 33);
    assert_eq!(size(Options::new().group(["S_28", "S_26", "S_198", "S_11"])), 63);
    assert_eq!(size(Options::new().partition(Grouping::Single)), 1);
}
