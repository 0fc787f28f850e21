//! Runs the `console` examples of the README and the manual, and compares what they print.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::command::Sandbox;

/// Each command after `$ `, with the lines that follow it.
fn examples(page: &str) -> Vec<(&str, Vec<&str>)> {
    let mut examples: Vec<(_, Vec<_>)> = Vec::new();
    for block in page.split("```console\n").skip(1) {
        for line in block.lines().take_while(|&line| line != "```") {
            match line.strip_prefix("$ ") {
                Some(command) => examples.push((command, Vec::new())),
                None => examples.last_mut().unwrap().1.push(line),
            }
        }
    }
    examples
}

/// In `expected`, a line `...` stands for any lines, and `...` at the end of a line for its rest.
fn fits(expected: &[&str], actual: &[&str]) -> bool {
    match (expected, actual) {
        (["...", rest @ ..], _) => (0..=actual.len()).any(|skip| fits(rest, &actual[skip..])),
        ([want, rest @ ..], [line, others @ ..]) => {
            let is_start = want.strip_suffix("...").is_some_and(|start| line.starts_with(start));
            (is_start || *want == line.trim_end()) && fits(rest, others)
        }
        _ => expected.is_empty() && actual.is_empty(),
    }
}

fn check(page: &Path) -> usize {
    let (text, sandbox) = (fs::read_to_string(page).unwrap(), Sandbox::with_corpus());
    let examples = examples(&text);
    for (command, expected) in &examples {
        let script = format!("gfbc() {{ \"$GFBC\" \"$@\"; }}; exec 2>&1; {command}");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script]).current_dir(sandbox.path(""));
        shell.env("GFBC", env!("CARGO_BIN_EXE_gfbc")).env("NO_COLOR", "1");
        let actual = String::from_utf8(shell.output().unwrap().stdout).unwrap();
        let lines: Vec<_> = actual.lines().collect();
        assert!(fits(expected, &lines), "in {}, `{command}` prints:\n{actual}", page.display());
    }
    examples.len()
}

#[test]
fn the_readme_shows_what_the_commands_print() {
    assert!(check(&Path::new(env!("CARGO_MANIFEST_DIR")).join("README.md")) > 0);
}

#[test]
fn the_manual_shows_what_the_commands_print() {
    let pages = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs")).unwrap();
    let pages = pages.map(|entry| entry.unwrap().path());
    let pages = pages.filter(|page| page.extension().is_some_and(|it| it == "md"));
    assert!(pages.map(|page| check(&page)).sum::<usize>() > 0);
}
