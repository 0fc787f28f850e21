//! Messages on stderr, coloured only on a terminal and never under `NO_COLOR`.

use std::cell::Cell;
use std::fmt::Display;
use std::io::Write;
use std::path::Path;

use anstyle::{AnsiColor, Style};

use super::flags::long;
use crate::api::front::prose::BUG;
use crate::api::front::{Aside, Tabled};
use crate::api::{Diagnostic, ReadOptions};

#[derive(Clone, Copy)]
pub(super) struct Console {
    quiet: bool,
}

impl Console {
    pub(super) fn new(quiet: bool) -> Self {
        Self { quiet }
    }

    pub(super) fn is_quiet(self) -> bool {
        self.quiet
    }

    pub(super) fn error(self, error: impl Display) {
        print_labelled("error", AnsiColor::Red, error);
    }

    pub(super) fn fail(self, error: &Diagnostic) {
        self.error(error.clone().with_options_spelled(flag));
    }

    pub(super) fn warn(self, warnings: &[Diagnostic]) {
        for warning in warnings.iter().filter(|_| !self.quiet) {
            print_labelled(
                "warning",
                AnsiColor::Yellow,
                warning.clone().with_options_spelled(flag),
            );
        }
    }

    /// Like [`warn`](Self::warn), for a command that writes no model.
    pub(super) fn warn_briefly(self, warnings: &[Diagnostic]) {
        self.warn_folding(warnings, &[Aside::Arrows, Aside::Annotations]);
    }

    /// Like [`warn`](Self::warn), with one line for all warnings about `asides`.
    pub(super) fn warn_folding(self, warnings: &[Diagnostic], asides: &[Aside]) {
        let is_folded =
            |warning: &Diagnostic| warning.aside().is_some_and(|it| asides.contains(&it));
        let (folded, shown): (Vec<_>, Vec<_>) = warnings.iter().cloned().partition(is_folded);
        self.warn(&shown);
        if folded.iter().any(|warning| warning.aside() == Some(Aside::Arrows)) {
            self.note("some arrows or regulators do not fit the rules, which decide; `gfbc convert` lists them");
        } else if !folded.is_empty() {
            self.note("the file's annotations play no part here");
        }
    }

    /// A picture is SVG under any name, which a viewer that goes by the name would not open.
    pub(super) fn note_misnamed(self, plot: Option<&Path>) {
        let is_misnamed =
            |path: &&Path| path.extension().is_some_and(|it| !it.eq_ignore_ascii_case("svg"));
        if let Some(path) = plot.filter(is_misnamed) {
            self.note(format!("{} holds SVG, whatever its name says", path.display()));
        }
    }

    pub(super) fn note(self, note: impl Display) {
        if !self.quiet {
            print_labelled("note", AnsiColor::Cyan, note);
        }
    }

    pub(super) fn say(self, text: impl Display) {
        if !self.quiet {
            print(&format!("{text}\n"));
        }
    }
}

/// The flag for an option of the library.
pub(super) fn flag(option: &str) -> String {
    match option {
        "lift" => "With the --report, `gfbc lift`".to_owned(),
        _ => {
            let (name, value) = match option.split_once(' ') {
                // These values come from a file or a folder, and may hold anything.
                Some((name @ ("fix" | "config" | "rewards"), value)) => {
                    let joint = if value.starts_with('-') { '=' } else { ' ' };
                    (name, format!("{joint}{}", super::shell::word(value)))
                }
                Some((name, value)) => (name, format!(" {value}")),
                None => (option, String::new()),
            };
            let flag = ReadOptions::setting(name).map_or_else(|| name.replace('_', "-"), long);
            format!("--{flag}{value}")
        }
    }
}

fn print_labelled(label: &str, colour: AnsiColor, text: impl Display) {
    let style = Style::new().bold().fg_color(Some(colour.into()));
    print(&format!("{style}{label}:{style:#} {text}\n"));
}

fn print(text: &str) {
    // If stderr is closed, there is nowhere left to say so.
    _ = anstream::stderr().write_all(text.as_bytes());
}

thread_local! {
    /// Whether a panic on this thread is reported by the code that catches it.
    pub(super) static CATCHES_PANICS: Cell<bool> = const { Cell::new(false) };
}

/// Makes a panic say whose fault it is.
pub(super) fn explain_panics() {
    std::panic::set_hook(Box::new(|panic| {
        if !CATCHES_PANICS.get() {
            print_labelled("error", AnsiColor::Red, format!("{BUG}: {panic}"));
        }
    }));
}
