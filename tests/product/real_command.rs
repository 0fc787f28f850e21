//! Real-valued systems through the command: the files beside a model, the summary and the report.

use crate::real::ode;
use crate::support::command::Sandbox;

#[test]
fn the_summary_and_the_report_state_the_chance_of_error() {
    let sandbox = Sandbox::with_corpus();
    sandbox
        .run("corpus/lotka-volterra.ode -m times --report r.json")
        .exits(0)
        .prints("d(x2_times_x3) = 2*x2_times_x3*(1 - x1)")
        .says("3 variables reduced to 2 by `times`")
        .says("x2_times_x3 = the product of x2 and x3")
        .says("the chance of an error is below");
    let report = sandbox.json("r.json");
    assert_eq!((&report["monoid"], &report["time"]), (&"times".into(), &"continuous".into()));
    assert!(report["error_bound"].as_f64().unwrap() < 1e-30);
}

#[test]
fn the_summary_says_how_a_network_was_read_and_names_nodes_by_their_labels() {
    Sandbox::with_corpus()
        .run("corpus/star.gml --time continuous")
        .exits(0)
        .says("Read as dx/dt = Ax")
        .says("the new 1 = the sum of a, b and c");
}

#[test]
fn a_chain_is_read_and_written_with_the_labels_beside_it() {
    let sandbox = Sandbox::with_corpus();
    sandbox.run("corpus/two-machines.tra -o small.tra").exits(0).says("reduced to 3");
    assert_eq!(sandbox.read("small.lab"), "#DECLARATION\ninit down\n#END\n0 init\n2 down\n");
    sandbox.run("corpus/two-machines.tra -o corpus/two-machines.out").exits(2).says("is an input");
    sandbox.run("corpus/two-machines.tra --labels dowm").exits(2).says("`down`");
}

#[test]
fn the_node_list_beside_an_edge_list_adds_isolated_nodes() {
    let edges = ("net/edges.csv", "# source, target\n0,1\n0,2\n");
    let sandbox = Sandbox::with(&[edges, ("net/nodes.csv", "# index\n0\n1\n2\n3\n")]);
    sandbox.run("net/edges.csv --undirected --report r.json").exits(0).says("4 variables");
    assert_eq!(sandbox.json("r.json")["undirected"], true);
    sandbox.write("net/nodes.csv", "id\n0\n1\n2\nTotal\n");
    sandbox.run("net/edges.csv").exits(0).says("`Total` is the only node that is not a number");
    sandbox.run("net/nodes.csv").exits(2).says("a list of nodes");
}

#[test]
fn a_network_that_is_no_longer_linear_is_written_as_equations() {
    let sandbox = Sandbox::with(&[("m.csv", "0,0,2\n1,0,3\n2,0,5\n")]);
    sandbox.run("m.csv -m times").exits(0).prints("v_1_times_2(t+1) = 15*v_0^2");
    sandbox.run("m.csv -m times -o out.csv").exits(2).says("not linear").says(".deq");
    assert!(!sandbox.path("out.csv").exists());
}

#[test]
fn bad_input_is_shown_in_its_place_and_nothing_is_written() {
    let sandbox = Sandbox::with(&[("m.ode", &ode("ODE", "d(x) = 2*log(y)"))]);
    let run = sandbox.run("m.ode -o out.ode").exits(2).says("m.ode:8:10").says("`log`");
    assert_eq!(run.stdout, "");
    assert!(!sandbox.path("out.ode").exists());
}

#[test]
fn verify_refutes_any_part_that_was_changed() {
    let cases = [
        ("lotka-volterra.ode -m times", "o.ode", "2*x2", "1*x2", "and they give"),
        ("lotka-volterra.ode -m times", "o.ode", "= 3", "= 3.5", "starts at `3.5`"),
        ("lotka-volterra.ode -m times", "r.json", "\"times\"", "\"plus\"", "the equation of"),
        ("two-ponds.deq", "o.deq", "0.05", "0.05000000000000000000001", "the equation of"),
        ("two-ponds.deq", "r.json", "\"south\"", "\"north\"", "names `north` twice"),
        ("star.gml", "o.gml", "1.5", "0.5", "the equation of `1`"),
        ("two-machines.tra", "o.tra", "2 1 4", "2 1 2", "the equation of"),
        ("two-machines.tra", "o.lab", "2 down", "1 down", "the label `down`"),
    ];
    for (arguments, file, old, new, fault) in cases {
        let sandbox = Sandbox::with_corpus();
        let model = arguments.split(' ').next().unwrap();
        let reduced = format!("o.{}", &model[model.len() - 3..]);
        sandbox.run(&format!("corpus/{arguments} -o {reduced} --report r.json")).exits(0);
        let verify = format!("verify corpus/{model} {reduced} r.json");
        sandbox.run(&verify).exits(0);
        sandbox.write(file, sandbox.read(file).replace(old, new));
        sandbox.run(&verify).exits(1).prints(fault);
    }
}

#[test]
fn a_batch_takes_companions_with_their_models_and_writes_what_verify_accepts() {
    let sandbox = Sandbox::with(&[
        ("in/edges.csv", "source,target,weight\n0,0,2\n1,0,3\n2,0,5\n"),
        ("in/nodes.csv", "id\n0\n1\n2\n"),
        ("in/m.tra", "dtmc\n0 1 1\n1 0 1\n"),
        ("in/m.lab", "#DECLARATION\nodd\n#END\n1 odd\n"),
    ]);
    sandbox.run("batch in -m times --out-dir out").exits(0).says("2 models");
    assert!(sandbox.read("out/m.lab").contains("1 odd"));
    sandbox.run("verify in/m.tra out/m.tra out/m.tra.json").exits(0);
    sandbox.run("verify in/edges.csv out/edges.csv.deq out/edges.csv.deq.json").exits(0);
}
