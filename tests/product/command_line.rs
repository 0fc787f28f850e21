//! The main command as its users meet it: options, streams, files and the summary.

use serde_json::{Value, json};

use crate::support::command::Sandbox;

const NET: &str = "targets, factors
i, i
j, j
a, i & j
b, c
c, a&b
p, c
q, c | (i & j)
";

fn sandbox() -> Sandbox {
    Sandbox::with(&[("net.bnet", NET)])
}

/// The blocks that `arguments` give, as `a b | c`.
fn blocks(sandbox: &Sandbox, arguments: &str) -> String {
    sandbox.run(&format!("{arguments} --report report.json")).exits(0);
    let names = |block: &Value| serde_json::from_value::<Vec<String>>(block["members"].clone());
    let report = sandbox.json("report.json");
    let blocks = report["blocks"].as_array().unwrap().iter().map(|it| names(it).unwrap().join(" "));
    blocks.collect::<Vec<_>>().join(" | ")
}

#[test]
fn each_way_to_give_a_partition() {
    let sandbox = Sandbox::with(&[("net.bnet", "i, i\nj, j\na, 0\nb, 0\np, a & b\nq, 0\n")]);
    sandbox.write("blocks.txt", "\u{feff}# outputs\r\np, i\r\n\r\na\tb  # inner\r\n");
    for (arguments, expected) in [
        ("net.bnet", "i j a b | p q"),
        ("net.bnet -p single", "i j a b p q"),
        ("net.bnet -p each-output", "i j | a b | p | q"),
        ("net.bnet -p inputs", "i j | a b p q"),
        ("net.bnet -p each-input", "i | j | a b p q"),
        ("net.bnet -p blocks.txt", "i | j q | a b | p"),
        ("net.bnet --keep q", "i j a b p | q"),
        ("net.bnet --keep i -p outputs", "i | j a b | p q"),
        ("net.bnet --group i,q --group j,p", "i q | j | a b | p"),
    ] {
        assert_eq!(blocks(&sandbox, arguments), expected, "{arguments}");
    }
}

#[test]
fn the_report_has_the_promised_fields() {
    let sandbox = Sandbox::with(&[("net.bnet", "i, i\nx, i\ny, !i\n")]);
    sandbox.run("net.bnet -p inputs --report report.json").exits(0);
    let expected = json!({
        "schema": 1, "equivalence": "forward", "monoid": "and", "variables": 3, "coarsest": true,
        "blocks": [
            { "name": "i", "members": ["i"], "constant": null, "asynchronous_exact": true },
            { "name": "x_and_y", "members": ["x", "y"], "constant": 0, "asynchronous_exact": false },
        ],
        "warnings": [],
    });
    assert_eq!(sandbox.json("report.json"), expected);
}

#[test]
fn untouched_rules_keep_their_wording_and_merged_ones_list_their_members() {
    let sandbox = Sandbox::with(&[("net.bnet", "a, ((a))|!b\nb, a&b\nx, a & b\ny, a | b\n")]);
    let run = sandbox.run("net.bnet --keep a,b").exits(0);
    let expected = "targets, factors\na, ((a))|!b\nb, a&b\n# x_and_y = and(x, y)\nx_and_y, a & b\n";
    assert_eq!(run.stdout, expected);
}

#[test]
fn stdin_and_stdout_carry_the_model_alone() {
    let sandbox = sandbox();
    let from_file = sandbox.run("net.bnet --to aeon").exits(0).says("7 variables reduced to");
    let piped = sandbox.pipe(NET, "- -o - --to aeon --quiet").exits(0);
    assert_eq!((piped.stdout, piped.stderr), (from_file.stdout.clone(), String::new()));
    assert_eq!(sandbox.run("--quiet convert net.bnet").exits(0).stdout, NET);
    assert_eq!(sandbox.run("net.bnet -o out.AEON").exits(0).stdout, "");
    assert_eq!(sandbox.read("out.AEON"), from_file.stdout);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut child = sandbox().command("- --quiet").current_dir(".").spawn().unwrap();
    drop(child.stdout.take());
    std::io::Write::write_all(&mut child.stdin.take().unwrap(), NET.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn colour_is_off_under_no_color() {
    let sandbox = sandbox();
    let has_colour = |variables: &[&str]| {
        let mut command = sandbox.command("missing.bnet");
        command.env_remove("NO_COLOR").envs(variables.iter().map(|name| (name, "1")));
        command.output().unwrap().stderr.contains(&0x1b)
    };
    assert!(has_colour(&["CLICOLOR_FORCE"]));
    assert!(!has_colour(&["CLICOLOR_FORCE", "NO_COLOR"]));
    assert!(!has_colour(&[]));
}

#[test]
fn a_collapse_is_pointed_out_with_the_option_that_keeps_more() {
    let sandbox = Sandbox::with(&[
        ("rivals.bnet", "a, !b\nb, a\nlive, a\ndie, !a\n"),
        ("ring.bnet", "a, c\nb, a\nc, b\n"),
    ]);
    sandbox.run("rivals.bnet").exits(0).says("can never all be on").says("-p each-output");
    sandbox.run("ring.bnet").exits(0).says("has no output").says("--keep");
    assert!(!sandbox.run("rivals.bnet -p each-output").exits(0).stderr.contains("note:"));
}

#[test]
fn bad_usage_is_explained_and_loses_nothing() {
    let sandbox =
        Sandbox::with(&[("net.bnet", NET), ("old.bnet", "precious"), ("p.txt", "a\nb qq\n")]);
    for (arguments, message) in [
        ("--keep P", "did you mean `p`?"),
        ("--keep a --group a,b", "`a` is asked to be in two blocks"),
        ("-p ouputs", "did you mean `outputs`?"),
        ("-p p.txt", "p.txt:2:3"),
        ("-m plus", "`plus` is for real-valued systems"),
        ("-m or --backward", "takes no monoid"),
        ("--labels a", "only a Markov chain has labels"),
        ("--to ode", "ode cannot hold a logical network"),
        ("--timeout 0", "above 0"),
        ("--report net.bnet", "is an input, and is never overwritten"),
        ("--report ./old.bnet", "is asked to hold two outputs"),
        ("--report nowhere/report.json", "cannot write nowhere/report.json"),
    ] {
        let run = sandbox.run(&format!("net.bnet -o old.bnet {arguments}")).exits(2).says(message);
        assert_eq!((&*run.stdout, &*sandbox.read("old.bnet")), ("", "precious"));
        assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 3);
    }
    assert_eq!(sandbox.read("net.bnet"), NET);
}

#[test]
fn every_command_has_help_with_examples() {
    let sandbox = sandbox();
    let help = sandbox.run("--help").exits(0).prints("Examples:").stdout;
    let listed = help
        .lines()
        .skip_while(|line| !line.starts_with("To reduce"))
        .take_while(|&line| line != "Arguments:");
    let commands: Vec<_> =
        listed.filter_map(|line| line.strip_prefix("  ")?.split_once(' ')).collect();
    assert_eq!(commands.len(), 15, "{help}");

    for (command, purpose) in commands {
        sandbox.run(&format!("{command} --help")).exits(0).prints(&format!("gfbc {command}"));
        let short = sandbox.run(&format!("{command} -h")).exits(0).prints("Examples:").stdout;
        assert!(short.starts_with(purpose.trim()), "{short}");
    }
    sandbox.run("--version").exits(0).prints(env!("CARGO_PKG_VERSION"));
    sandbox.run("completions bash").exits(0).prints("--out-dir");
    sandbox.run("man").exits(0).prints(".TH gfbc 1");
}

#[test]
fn common_slips_get_a_hint() {
    let sandbox = sandbox();
    for (arguments, hint) in [
        ("net.bnet net.bnet", "`gfbc batch`"),
        ("survy net.bnet", "did you mean `survey`?"),
        ("reduce net.bnet", "`gfbc MODEL` reduces"),
        ("net.bnet --keep a b", "commas"),
        ("net.bnet --keep ,", "at least one name"),
    ] {
        sandbox.run(arguments).exits(2).says(hint);
    }
    sandbox.run("net.bnet --preserve fixpoints").exits(2).says("similar value");
    let either = sandbox.run("net.bnet --preserve attractors").exits(2).says("async-attractors");
    assert!(!either.stderr.contains("similar value"), "{}", either.stderr);
    sandbox
        .run("net.bnet -o net.smbl")
        .exits(0)
        .says("`smbl` names no format, so the output is bnet");
    for (text, warning) in [
        ("Target, Factor\nA, !A\n", "read as the header"),
        ("IL-6, STAT3\nSTAT3, il6\n", "did you mean `IL-6`?"),
        ("#! control:a:true\n$a: true\n", "this annotation is not carried over"),
    ] {
        sandbox.pipe(text, "convert -").exits(0).says(warning);
    }
}

#[test]
fn txt_means_booleannet_unless_the_input_is_called_so_too() {
    let sandbox = Sandbox::with(&[("net.bnet", NET), ("net.txt", NET)]);
    sandbox.run("convert net.bnet -o a.txt").exits(0);
    sandbox.run("convert net.txt -o b.txt").exits(0);
    assert!(sandbox.read("a.txt").starts_with("i* = i\n"));
    assert_eq!(sandbox.read("b.txt"), NET);
}

#[test]
fn labels_are_found_in_capitals_and_never_lost_in_silence() {
    let sandbox = Sandbox::with_corpus();
    sandbox.write("UP.TRA", sandbox.read("corpus/two-machines.tra"));
    sandbox.write("UP.LAB", sandbox.read("corpus/two-machines.lab"));
    sandbox.run("UP.TRA").exits(0).says("reduced to 3").says("the labels are not written");
    sandbox.run("UP.TRA -o bare.csv --report r.json").exits(0).says("no place for the labels");
    sandbox.run("verify UP.TRA bare.csv r.json").exits(0).prints("are not checked");
}

#[test]
fn the_report_of_a_conversion_says_how_its_input_was_read() {
    let sandbox = Sandbox::with(&[("net.csv", "source,target,weight\na,b,2\n")]);
    sandbox.run("convert net.csv --undirected -o net.deq --report r.json").exits(0);
    sandbox.run("verify net.csv net.deq r.json").exits(0);
}

#[cfg(target_os = "linux")]
#[test]
fn redirected_files_are_never_replaced() {
    use std::fs::File;

    let sandbox = Sandbox::with(&[("net.bnet", NET), ("log", "earlier\n")]);
    let log = File::options().append(true).open(sandbox.path("log")).unwrap();
    assert!(
        sandbox.command("convert net.bnet -o /dev/stdout").stdout(log).status().unwrap().success()
    );
    assert_eq!(sandbox.read("log"), format!("earlier\n{NET}"));

    let model = File::open(sandbox.path("net.bnet")).unwrap();
    let refusal = sandbox.command("- -o net.bnet").stdin(model).output().unwrap();
    assert_eq!((refusal.status.code(), &*sandbox.read("net.bnet")), (Some(2), NET));
}

#[cfg(unix)]
#[test]
fn an_output_goes_where_its_path_leads_or_nowhere() {
    let sandbox = sandbox();
    sandbox.run("convert net.bnet -o newdir/").exits(2).says("names a folder");
    std::os::unix::fs::symlink("gone.bnet", sandbox.path("link.bnet")).unwrap();
    sandbox.run("convert net.bnet -o link.bnet").exits(0);
    assert!(
        sandbox.path("link.bnet").is_symlink() && sandbox.read("gone.bnet").contains("a, i & j")
    );

    let limited = shell(&sandbox, "ulimit -f 1; gfbc convert net.bnet -o large.sbml");
    assert!(String::from_utf8(limited.stderr).unwrap().contains("cannot write large.sbml"));
    assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 3);
}

#[cfg(unix)]
fn shell(sandbox: &Sandbox, script: &str) -> std::process::Output {
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", &script.replace("gfbc", "exec \"$0\""), env!("CARGO_BIN_EXE_gfbc")]);
    shell.current_dir(sandbox.path("")).output().unwrap()
}

#[cfg(unix)]
#[test]
fn the_options_in_a_hint_can_be_pasted() {
    let model = "node S_3 {} node cyclin D {} node Cln1,2 {} node k { logic = $p ? 0 : S_3; }";
    let cfg = "$p = 0; S_3.istate = 1; cyclin D.istate = 0; Cln1,2.istate = 1;";
    let sandbox = Sandbox::with(&[("m.bnd", model), ("it's my_own.cfg", cfg)]);
    let mut command = "gfbc convert m.bnd --to bnet".to_owned();
    for _ in ["--config", "--fix"] {
        let said = String::from_utf8(shell(&sandbox, &command).stderr).unwrap();
        command.extend([" ", said.split("give `").nth(1).unwrap().split('`').next().unwrap()]);
    }
    assert_eq!(shell(&sandbox, &command).stdout, b"targets, factors\nk, 1\n", "{command}");
}

#[test]
fn a_table_and_a_text_say_only_what_is_so() {
    let sandbox = Sandbox::with(&[("m.bnet", "states, !b\nb, !states\nout, b")]);
    sandbox.run("attractors m.bnet --csv -").prints("attractor,states_2,states,b,out\n");
    let may_have_more = |name: &str| {
        let text = sandbox.run(&format!("attractors m.bnet --observe {name}")).exits(0).stdout;
        text.replace('\n', " ").contains("may have more")
    };
    assert!(may_have_more("b") && !may_have_more("out"));
}
