//! `gfbc lift`.

use gfbc::{Lifted, Model, Options, Preserve};

use crate::support::command::Sandbox;

const GATE: &str = "a, a\nb, b\nboth, a & b\nclock, !clock & both\nout, clock\n";

fn reduced(model: &str, options: &str) -> Sandbox {
    let sandbox = Sandbox::with(&[("net", model)]);
    sandbox.run(&format!("net {options} --report small.json")).exits(0);
    sandbox
}

fn lift(sandbox: &Sandbox, states: &str) -> String {
    sandbox.pipe(states, "lift net small.json -").exits(0).stdout
}

#[track_caller]
fn refuse(sandbox: &Sandbox, states: &str, cause: &str) {
    sandbox.write("states.csv", states);
    let run = sandbox.run("lift net small.json states.csv -o lifted.csv").exits(2).says(cause);
    assert!(run.stdout.is_empty() && !sandbox.path("lifted.csv").exists());
}

#[test]
fn a_row_is_lifted_as_far_as_it_forces() {
    let sandbox = reduced(GATE, "--preserve async-attractors");
    let lifted = lift(&sandbox, "clock,a,b\n0,0,*\n*,1,1\n1,1,*\n");
    assert_eq!(lifted, "a,b,both,clock,out\n0,*,0,0,0\n1,1,1,*,*\n1,*,*,1,1\n");
    assert_eq!(lift(&sandbox, "a,b,clock\n"), "a,b,both,clock,out\n");
}

#[test]
fn a_table_of_ranges_is_refused_as_such() {
    let sandbox = reduced(GATE, "--preserve async-attractors");
    for question in ["attractors --original --update async", "trap-spaces"] {
        let table = sandbox.run(&format!("{question} net --csv -")).exits(0).stdout;
        refuse(&sandbox, &table, "only states can be lifted");
    }
}

/// No simulation meets the one state in which `all` is on, and no folding shows that `never` is off.
#[test]
fn a_level_that_few_or_no_states_reach_is_decided() {
    let names: Vec<_> = (0..40).map(|it| format!("i{it}")).collect();
    let inputs: String = names.iter().map(|name| format!("{name}, {name}\n")).collect();
    let model = format!("all, {}\nnever, all & (!i7 | !i9) & i0\n{inputs}", names.join(" & "));
    let lifted = lift(
        &reduced(&model, "--preserve fixed-points"),
        &format!("{}\n{}\n", names.join(","), ["*"; 40].join(",")),
    );
    assert!(lifted.lines().nth(1).unwrap().starts_with("*,0,*"), "{lifted}");
}

#[test]
fn fixed_variables_have_their_levels_and_dropped_ones_none() {
    let sandbox = reduced(GATE, "--preserve fixed-points --fix a=0 --observe both,a");
    assert_eq!(lift(&sandbox, "a,both\n*,0\n"), "a,b,both,clock,out\n0,,0,,\n");
}

#[test]
fn a_synchronous_state_takes_what_came_before_it_on_its_cycle() {
    let sandbox = reduced(GATE, "--preserve sync-attractors --keep clock");
    assert_eq!(
        lift(&sandbox, "a,b,clock\n1,1,0\n1,1,1\n"),
        "a,b,both,clock,out\n1,1,1,0,1\n1,1,1,1,0\n"
    );
    refuse(
        &sandbox,
        "a,b,clock\n1,1,0\n0,1,1\n",
        "lies on no synchronous cycle of the reduced model\n --> states.csv:3",
    );
    refuse(&sandbox, "a,b,clock\n1,*,0\n", "`b` has no level");
}

/// A ring of 7 with one inhibition has a cycle of 14 states, of which the tail remembers 3.
#[test]
fn a_cycle_may_be_longer_than_what_is_looked_back_on() {
    let ring: String = (1..7).map(|it| format!("r{it}, r{}\n", it - 1)).collect();
    let model =
        Model::read("ring.bnet", format!("r0, !r6\n{ring}t1, r0\nt2, t1\nt3, t2\n").as_bytes())
            .unwrap();
    let lifter =
        model.reduce(&Options::new().preserve(Preserve::SyncAttractors)).unwrap().lifter().unwrap();
    for on in 0..=7 {
        let lifted =
            lifter.lift((0..7).map(|it| (format!("r{it}"), Some(u8::from(it < on))))).unwrap();
        let ring: Vec<_> = (0..7).map(|it| Lifted::Level(u8::from(it < on))).collect();
        assert_eq!(lifted, [&ring[..], &ring[1..=3]].concat());
    }
}

#[test]
fn bits_and_changed_names_are_taken_as_the_file_has_them() {
    let model = "Ca2+:1 <- Ca2+:1\nCa2+:2 <- Ca2+:2\nhigh <- Ca2+:2\nsome <- Ca2+:1\n";
    let sandbox = reduced(model, "--preserve async-attractors -o small.bnet");
    let bits = sandbox.json("small.json")["blocks"][0]["bits"].clone();
    let header = format!("{},{}\n", bits[0], bits[1]);
    let lifted = lift(&sandbox, &format!("{header}1,0\n1,*\n*,1\n0,*\n"));
    assert_eq!(lifted, "Ca2+,high,some\n1,0,1\n*,*,1\n2,1,1\n0,0,0\n");
    refuse(&sandbox, &format!("{header}0,1\n"), "which spells no level");
    refuse(&sandbox, &format!("{header}2,0\n"), "cannot be at 2: its highest level is 1");
}

#[test]
fn a_name_stays_text_in_the_table() {
    let node = |name| format!(r#"<node id="{name}" maxvalue="1" input="true"/>"#);
    let nodes = node("=1+1") + &node("a,&quot;b");
    let sandbox = reduced(
        &format!(r#"<gxl><graph class="regulatory" id="g">{nodes}</graph></gxl>"#),
        "--preserve fixed-points --to bnet",
    );
    let names = [0, 1].map(|it| sandbox.json("small.json")["blocks"][it]["name"].to_string());
    assert_eq!(lift(&sandbox, &format!("{}\n0,1\n", names.join(","))), "'=1+1,\"a,\"\"b\"\n0,1\n");
}

#[test]
fn a_table_is_read_as_other_programs_save_it() {
    let sandbox = reduced(GATE, "--preserve async-attractors");
    let utf16 =
        "\u{feff}a\tb\tclock\r\n1\t1\t0\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let tables = [
        "\u{feff}a;b;clock\r\n1;1;0\r\n;;\r\n",
        "\"\",\"a\",\"b\",\"clock\"\n\"1\",TRUE,TRUE,FALSE\n",
        ",a,b,clock\n0,1.0,1.000e+00,0.0\n",
        "sep=;\nAttractors of the gate;;;\na;;b;clock\n1;;1;0\n",
        "# found by hand\n\na b  clock\r1 1  0",
    ];
    for table in tables.map(|it| it.as_bytes().to_vec()).into_iter().chain([utf16]) {
        sandbox.write("states.csv", &table);
        sandbox.run("lift net small.json states.csv -o lifted.csv").exits(0);
        assert_eq!(sandbox.read("lifted.csv"), "a,b,both,clock,out\n1,1,1,0,0\n");
    }
}

#[test]
fn a_bad_table_is_refused_with_its_cause() {
    let sandbox = reduced(GATE, "--preserve async-attractors");
    for (states, cause) in [
        ("", "the table is empty"),
        ("x,y\n0,0\n", "the reduced model has no variable `x`\n --> states.csv:1"),
        ("a,,b,clock\n0,1,0,0\n", "`1` is in a column without a name"),
        ("a,b,clock\n0,0.5,0\n", "`0.5` is no level of `b`"),
        ("a,clock\n0,0\n", "`b` of the reduced model is missing\n --> states.csv:1"),
        ("a,b,clok\n0,0,0\n", "did you mean `clock`?"),
        ("a,b,clock,out\n0,0,0,0\n", "the reduced model has no variable `out`"),
        ("a,b,clock\n#N/A,0,0\n", "`#N/A` is no level"),
        ("a,b,clock,a\n0,0,0,0\n", "`a` is given twice"),
        (
            "a,b,clock\n0,0,0\n0,2,0\n",
            "`b` cannot be at 2: its highest level is 1\n --> states.csv:3",
        ),
        ("a,b,clock\n0,-1,0\n", "`-1` is no level of `b`"),
        ("a,b,clock\n0,256,0\n", "`256` is no level of `b`"),
        ("a,b,clock\n0,,0\n", "`b` has no level in this row"),
        ("a,b,clock\n0,0\n", "`clock` has no level in this row"),
        ("a,b,clock\n0,0,0,0\n", "this row has 4 cells, but the header has 3"),
    ] {
        refuse(&sandbox, states, cause);
    }
    sandbox.write("states.csv", "a,b,clock\n0,0,0\n");
    sandbox.run("lift net small.json states.csv -o states.csv").exits(2).says("is an input");
}

#[test]
fn a_report_that_cannot_be_undone_is_refused() {
    let states = "a,b,clock\n0,0,0\n";
    for options in ["", "--fix a=1"] {
        refuse(&reduced(GATE, options), states, "merging forgets the members");
    }
    let sandbox = reduced(GATE, "--preserve async-attractors");
    for other in
        [GATE.replace("a & b", "a | b"), GATE.replace("out", "end"), format!("{GATE}more, a\n")]
    {
        sandbox.write("net", other);
        refuse(&sandbox, states, "the report is not of this model");
    }
}

/// `a` may rest or blink, so its copy `b` is open. The clock's copy is not, nor is what reads both while that is off.
#[test]
fn an_unknown_rule_leaves_open_only_what_follows_from_its_past() {
    let model = "a -? a\n$a: f(a)\na -> b\n$b: a\nc -| c\n$c: !c\nc -> d\n$d: c\n\
        a -> e\nc -> e\n$e: a & c\ng -> g\nc -> g\n$g: g | c\n";
    let sandbox = reduced(model, "--preserve sync-attractors");
    assert_eq!(lift(&sandbox, "a,c,g\n1,1,1\n1,0,1\n"), "a,b,c,d,e,g\n1,*,1,0,0,1\n1,*,0,1,*,1\n");
    refuse(&sandbox, "a,c,g\n1,1,0\n", "lies on no synchronous cycle");
}
