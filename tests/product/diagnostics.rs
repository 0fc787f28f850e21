//! Each kind of fault in a text format, with its message as the user sees it.
//!
//! `diagnostics.txt` has the cases: `=== ` and a file's name, its content, `---`, and all that
//! `gfbc convert` then prints on stderr.

use crate::support::command::Sandbox;

#[test]
fn messages_name_the_place_and_the_cause() {
    let cases = include_str!("diagnostics.txt").split("=== ").skip(1);
    for case in cases {
        let (name, rest) = case.split_once('\n').unwrap();
        let (content, expected) = rest.split_once("---\n").unwrap();
        let sandbox = Sandbox::with(&[(name, content)]);
        let is_error = expected.starts_with("error:");
        let run = sandbox.run(&format!("convert {name} -o out")).exits(2 * i32::from(is_error));
        assert_eq!(run.stderr.trim_end(), expected.trim_end(), "{name}");
        assert_eq!((&*run.stdout, sandbox.path("out").exists()), ("", !is_error), "{name}");
    }
}

#[test]
fn a_fault_in_a_long_line_is_shown_in_a_short_excerpt() {
    let long = "a & ".repeat(100_000);
    let sandbox = Sandbox::with(&[("m.bnet", &format!("x, {long}? {long}a"))]);
    let run = sandbox.run("m.bnet").exits(2).says("m.bnet:1:400004");
    assert!(run.stderr.len() < 300, "{}", run.stderr);
}

#[test]
fn a_file_cannot_steer_the_terminal() {
    let run = Sandbox::with(&[("m.bnet", "x, a & \x1b[2J\x07")]).run("m.bnet").exits(2);
    assert!(!run.stderr.contains(|c: char| c.is_control() && c != '\n'), "{:?}", run.stderr);
}

#[test]
fn repeated_warnings_are_counted() {
    let file: String = (0..100).map(|number| format!("x{number}, a | !a\n")).collect();
    let run = Sandbox::with(&[("m.bnet", &file)]).run("convert m.bnet").exits(0);
    assert_eq!(run.says("95 more warnings").stderr.matches("warning:").count(), 6);
}
