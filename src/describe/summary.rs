//! Tells a modeller what a reduction did, and what it preserves.

use std::collections::BTreeMap;

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::lumping;
use crate::analysis::named::caption;
use crate::diagnostics::prose::{self, count, number, one_line};
use crate::diagnostics::remedy::Spelling;
use crate::options::Time;
use crate::options::equivalence::Equivalence;
use crate::options::format::Format;
use crate::options::method::{Method, Promise};
use crate::real::{Origin, System};
use crate::report::Report;
use crate::report::steps::{StepEntry, StepKind};

const MOST_BLOCKS: usize = 8;
const MOST_MEMBERS: usize = 6;
const MOST_REMOVED: usize = 4;

/// What a summary is made from.
pub(crate) struct Summary<'a> {
    /// The name of the original's file.
    pub(crate) name: &'a str,
    /// The format of the original.
    pub(crate) format: Format,
    pub(crate) report: &'a Report,
    /// The names that a person knows variables by, where they are not their identifiers.
    pub(crate) labels: FxHashMap<&'a str, &'a str>,
    /// The identifier of each block in the written file.
    pub(crate) written: Vec<&'a str>,
    pub(crate) is_split_into_bits: bool,
    /// Whether the options have named variables that are to stay.
    pub(crate) keeps_by_name: bool,
    /// The options that cut the model down.
    pub(crate) scope_options: &'a [&'static str],
    /// The result, if it is real-valued.
    pub(crate) lumped: Option<&'a System>,
}

impl Summary<'_> {
    pub(crate) fn text(&self, spell: Spelling) -> String {
        let mut lines = vec![self.headline()];
        if matches!(self.format, Format::Csv | Format::Tsv | Format::Gml) {
            lines.push(self.network_reading(spell));
        }
        lines.extend(self.removals());
        match self.report.method() {
            Method::Lossless(promise) => lines.push(promised(self.report, promise, spell)),
            Method::Merge(equivalence) => {
                lines.extend(self.blocks(equivalence, spell));
                if let Some(system) = self.lumped {
                    lines.extend(lumping::preserved(self.report, system, spell));
                } else if !self.is_split_into_bits {
                    // Otherwise a warning has said what the bits preserve.
                    lines.push(preserved(self.report, equivalence));
                }
            }
        }
        lines.extend(self.experiments(spell));
        lines.extend(scope(self.scope_options, spell));
        lines.join("\n")
    }

    fn noun(&self) -> &'static str {
        if self.lumped.is_some_and(System::is_chain) { "state" } else { "variable" }
    }

    fn headline(&self) -> String {
        let report = self.report;
        let (name, before, after) = (
            one_line(self.name),
            count(report.variables, self.noun()),
            number(report.blocks.len()),
        );
        let is_whole = report.blocks.len() == report.variables;
        let equivalence = match report.method() {
            Method::Merge(equivalence) => equivalence,
            Method::Lossless(promise) if is_whole => {
                return format!(
                    "{name}: {before}, of which none can go if its {} are to stay",
                    promise.subject()
                );
            }
            Method::Lossless(promise) => {
                return format!(
                    "{name}: {before} reduced to {after}, keeping its {}",
                    promise.subject()
                );
            }
        };
        let method = equivalence.method();
        let proof = if report.coarsest { "" } else { " (exact, but not proven coarsest)" };
        if is_whole {
            format!("{name}: {before}, of which none merge by {method}{proof}")
        } else {
            format!("{name}: {before} reduced to {after} by {method}{proof}")
        }
    }

    /// What holds if variables are fixed later, and what the inputs that are set aside mean.
    fn experiments(&self, spell: Spelling) -> impl Iterator<Item = String> {
        let report = self.report;
        let list = |names: Vec<&CompactString>| {
            prose::list(names.into_iter().map(|it| self.caption(it)), MOST_MEMBERS)
        };
        let later = if !report.perturbable.is_empty() {
            let names = list(report.perturbable.iter().collect());
            Some(format!(
                "That still holds after fixing any of these, or confining it to a range: {names}."
            ))
        } else if self.keeps_by_name && matches!(report.method(), Method::Lossless(_)) {
            Some(format!(
                "Nothing is promised once a kept variable is knocked out; {} promises that.",
                spell("perturbable A,B")
            ))
        } else {
            None
        };
        let aside = (!report.set_aside.is_empty()).then(|| {
            let (inputs, names) = (count(report.set_aside.len(), "input"), list(report.set_aside.keys().collect()));
            let factor = number(report.aside_factor());
            format!("Set aside: {inputs} that nothing reads any more ({names}).\nMultiply each count by {factor} for that of the model.")
        });
        later.into_iter().chain(aside)
    }

    /// A line for each pass that has taken variables.
    fn removals(&self) -> Vec<String> {
        let mut taken = BTreeMap::<_, Vec<_>>::new();
        for step in self.report.steps().iter().filter(|it| it.pass == StepKind::Fix || !it.stays) {
            taken.entry(step.pass).or_default().push(step);
        }
        let line = |(kind, steps): (StepKind, Vec<&StepEntry>)| {
            let names = steps.iter().map(|step| match step.level {
                Some(level) => format!("{} = {level}", self.caption(&step.variable)),
                None => self.caption(&step.variable),
            });
            Some(format!(
                "  {:>5} {}: {}",
                number(steps.len()),
                reason(kind)?,
                prose::list(names, MOST_REMOVED)
            ))
        };
        taken.into_iter().filter_map(line).collect()
    }

    /// What was assumed about a weighted network, whose file may not say.
    fn network_reading(&self, spell: Spelling) -> String {
        let origin = self.lumped.map(System::origin);
        if origin == Some(Origin::TransitionMatrix) {
            return "Read as a Markov chain, x(t+1) = Pᵀx, since each row sums to 1.".to_owned();
        }
        let motion = match self.report.time() {
            Some(Time::Continuous) => "dx/dt = Ax",
            _ => "x(t+1) = Ax",
        };
        let edges = match self.format {
            _ if self.report.undirected => ", with each edge in both directions".to_owned(),
            _ if origin == Some(Origin::WeightMatrix) => {
                format!(", where the table is the matrix A; see {}", spell("time"))
            }
            Format::Gml => format!("; see {}", spell("time")),
            _ => format!("; see {} and {}", spell("time"), spell("undirected")),
        };
        format!("Read as {motion}{edges}.")
    }

    /// A line for each of the largest blocks.
    fn blocks(&self, equivalence: Equivalence, spell: Spelling) -> Vec<String> {
        let entries = self.report.blocks.iter().zip(&self.written);
        let mut merged: Vec<_> = entries.filter(|(entry, _)| entry.members.len() > 1).collect();
        merged.sort_by_key(|(entry, _)| std::cmp::Reverse(entry.members.len()));
        let meaning = equivalence.meaning();
        let mut lines = Vec::new();
        for &(entry, name) in merged.iter().take(MOST_BLOCKS) {
            let members =
                prose::list(entry.members.iter().map(|name| self.caption(name)), MOST_MEMBERS);
            let constant =
                entry.constant.map(|level| format!(", whose rule is the constant {level}"));
            if self.lumped.is_some_and(|it| lumping::is_chain(self.report, it)) {
                let new = if name.parse::<i64>().is_ok() { "the new state " } else { "" };
                lines.push(format!("  {new}{} stands for the states {members}", one_line(name)));
                continue;
            }
            // The number of a merged state or node may be that of another in the original.
            let new = if name.parse::<i64>().is_ok() { "the new " } else { "" };
            lines.push(format!(
                "  {new}{} = {meaning} {members}{}",
                one_line(name),
                constant.unwrap_or_default()
            ));
        }
        if merged.len() > MOST_BLOCKS {
            let more = count(merged.len() - MOST_BLOCKS, "more block");
            lines.push(format!("  and {more}; {} lists all", spell("report")));
        }
        lines
    }

    fn caption(&self, name: &str) -> String {
        match self.labels.get(name) {
            // The identifier of such a variable is only its row in the file.
            Some(&label) if self.format.is_real_valued() => label.to_owned(),
            label => caption(name, label.unwrap_or(&name)),
        }
    }
}

/// Completes "3 …". Merges have lines of their own.
fn reason(kind: StepKind) -> Option<&'static str> {
    Some(match kind {
        StepKind::Merge => return None,
        StepKind::Fix => "fixed",
        StepKind::Observe => "without influence on what is observed",
        StepKind::Constant => "constant",
        StepKind::Unread => "unread",
        StepKind::Steady => "steady",
        StepKind::Dependent => "dependent",
        StepKind::Fuse => "made by fusing",
        StepKind::Eliminate => "eliminated",
        StepKind::Certified => "eliminated, as certified by a count",
    })
}

/// What a result is about, if not the model as it was read.
pub(super) fn scope(options: &[&str], spell: Spelling) -> Option<String> {
    let verb = if options.len() == 1 { "leaves" } else { "leave" };
    let named = prose::list(options.iter().copied().map(spell), options.len());
    (!options.is_empty()).then(|| format!("This is about the model as {named} {verb} it."))
}

fn promised(report: &Report, promise: Promise, spell: Spelling) -> String {
    let (kept, lost) = match promise {
        Promise::AsyncAttractors => (
            "the asynchronous attractors, one to one; fixed points stay fixed points",
            "what a start state reaches and how often, the sizes of attractors, and\nsynchronous cycles",
        ),
        Promise::SyncAttractors => (
            "the synchronous attractors, one to one and with their lengths",
            "what a start state reaches, and asynchronous attractors other than fixed points",
        ),
        Promise::FixedPoints => {
            ("the fixed points, one to one", "any other attractor, under either update")
        }
    };
    let mut text = format!("Preserved: {kept}.\nNot preserved: {lost}.");
    if report.steps().iter().any(|step| step.pass == StepKind::Certified) {
        text += "\nMinimal trap spaces may differ. A variable that only glitches in an attractor of the\noriginal may be constant here, unless it is kept or observed.";
    } else if promise == Promise::AsyncAttractors {
        text += "\nThe minimal trap spaces are one to one too.";
    }
    if report.set_aside.is_empty() && report.blocks.iter().all(|entry| entry.constant.is_some()) {
        text += match promise {
            Promise::FixedPoints => {
                "\nAll that is left is constant, so the model has exactly one fixed point."
            }
            _ => "\nAll that is left is constant, so the model has one attractor, a fixed point.",
        };
    }
    text + &format!("\n{} takes states back to the original's variables.", spell("lift"))
}

fn preserved(report: &Report, equivalence: Equivalence) -> String {
    let synchronous = match equivalence {
        Equivalence::Forward(_) => "as seen through the merged variables",
        Equivalence::Backward => "but only from states in which each block's members are equal",
    };
    let exact = report.blocks.iter().filter(|entry| entry.asynchronous_exact).count();
    let asynchronous = if report.blocks.iter().all(|it| it.members.len() == 1) {
        "Nothing is merged, so AEON's attractors on the result are the model's.".to_owned()
    } else {
        let (exact, all) = (number(exact), count(report.blocks.len(), "variable"));
        format!(
            "AEON's attractors on the result need not be the model's; they carry over for {exact} of {all}."
        )
    };
    format!("Preserved: synchronous trajectories and attractors, {synchronous}.\n{asynchronous}")
}
