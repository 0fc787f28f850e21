//! The findings as text: the counts, a column for each listed attractor, and what they mean.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_traits::One;

use super::layout::{Row, indented, paragraph, table};
use super::summary::scope;
use crate::analysis::attractors::{Cause, Column, Findings, Omission};
use crate::analysis::named::Named;
use crate::diagnostics::prose;
use crate::diagnostics::remedy::{Spelling, quoted};
use crate::dynamics::{Attractor, Counts, Kind, Phenotype, Stop};
use crate::network::Level;
use crate::options::Monoid;
use crate::options::equivalence::Equivalence;

/// Up to this many variables that are alike in all listed attractors keep their rows.
const MOST_ALIKE_ROWS: usize = 12;
/// The most variables that are named for one level that they share.
const MOST_ALIKE: usize = 1_000;
/// The longest cycle whose levels are spelled out step by step.
const MOST_STEPS: usize = 12;
/// The most names in one list.
const MOST_NAMES: usize = 6;

pub(crate) fn text(findings: &Findings, spell: Spelling) -> String {
    let scope = scope(&findings.scope_options, spell);
    let opening = [headline(findings), meaning(findings).to_owned()]
        .into_iter()
        .chain(scope)
        .chain(interpretations(findings));
    let sections = [
        paragraph(&Vec::from_iter(opening).join(" ")),
        counts(findings, spell),
        phenotypes(findings, spell),
        columns(findings, spell),
        omissions(findings, spell),
        way_to_original(findings, spell),
    ];
    sections.into_iter().filter(|it| !it.is_empty()).collect::<Vec<_>>().join("\n")
}

fn headline(findings: &Findings) -> String {
    let Some(total) = findings.counts.as_ref().map(Counts::total) else {
        return "No variable is free of merging upstream.".to_owned();
    };
    let kind = match findings.kind {
        Kind::Asynchronous => "asynchronous attractor",
        Kind::Synchronous => "synchronous attractor",
        Kind::FixedPoints => "fixed point",
        Kind::TrapSpaces => "minimal trap space",
    };
    let plural = if total.is_one() { "" } else { "s" };
    let mut scope = prose::count(findings.size(), "variable");
    if findings.size() < findings.original_size {
        scope = format!("{scope} left of {}", prose::number(findings.original_size));
    }
    if !findings.omitted.is_empty() {
        scope = format!("{} of the {scope}", prose::number(findings.shown.len()));
    }
    format!("{} {kind}{plural} on {scope}.", prose::number(total))
}

/// What the counts and the list say about the original.
pub(super) fn meaning(findings: &Findings) -> &'static str {
    let is_backward = findings.equivalence == Some(Equivalence::Backward);
    match findings.kind {
        _ if findings.is_started && findings.is_partial => {
            "These are the ones that the start can reach, as far as they can influence the observed variables."
        }
        _ if findings.is_started => "These are the ones that the start can reach.",
        Kind::FixedPoints => "They are the same under either update.",
        _ if findings.is_partial && findings.equivalence.is_none() => {
            "Only what can influence the observed variables is counted, so the whole model may \
             have more."
        }
        Kind::TrapSpaces => "They are the attractors of the most permissive update.",
        _ if findings.equivalence.is_none() => "These are the attractors of the model itself.",
        _ if findings.size() == findings.original_size => {
            "Nothing was merged, so these are the attractors of the original."
        }
        _ if findings.counts.is_none() => {
            "This reduction tells nothing about the original's asynchronous attractors."
        }
        Kind::Synchronous if is_backward => {
            "These are exactly those of the original's attractors in which the members of each \
             block are equal throughout. The original may have others."
        }
        Kind::Synchronous => {
            "These are exactly the images of the original's attractors. Several of those may \
             share an image, and a cycle may map to a shorter one or to a fixed point."
        }
        Kind::Asynchronous => {
            "These are exactly the original's attractors as seen on the variables shown. \
             Several of those may look the same there, and what is a fixed point there may \
             move elsewhere."
        }
    }
}

fn counts(findings: &Findings, spell: Spelling) -> String {
    let row = |kind: String, count: &BigUint| vec![kind, prose::number(count)];
    let (heading, rows) = match (&findings.counts, findings.kind) {
        (None, _) | (_, Kind::FixedPoints) => return String::new(),
        (Some(counts), Kind::Synchronous) => (
            "length",
            counts.cycles().map(|(length, count)| row(prose::number(length), count)).collect(),
        ),
        (Some(counts), _) => {
            let (points, total) = (counts.fixed_points(), counts.total());
            ("states", vec![row("1".into(), &points), row("more".into(), &(total - &points))])
        }
    };
    let heading = vec![heading.to_owned(), format!("{}s", noun(findings))];
    table(vec![heading], rows.into_iter(), true, spell)
}

/// What one of the findings is called.
pub(super) fn noun(findings: &Findings) -> &'static str {
    match findings.kind {
        Kind::FixedPoints => "fixed point",
        Kind::TrapSpaces => "trap space",
        Kind::Synchronous | Kind::Asynchronous => "attractor",
    }
}

fn interpretations(findings: &Findings) -> Option<String> {
    Some(match prose::number(findings.interpretations.as_ref()?) {
        count if count == "1" => "The unknown functions have only one interpretation.".to_owned(),
        count => format!("The total is over all {count} interpretations of the unknown functions."),
    })
}

/// Why not all are listed, if that is so.
pub(super) fn shortfall(findings: &Findings, spell: Spelling) -> Option<String> {
    let (total, listed) = (findings.counts.as_ref()?.total(), findings.listed.len());
    (total != listed.into()).then(|| match findings.stopped.filter(|_| listed < findings.asked) {
        Some(stop) => format!("the listing {}", stop.verb()),
        None => format!("{} sets how many", quoted(spell, "show N")),
    })
}

fn phenotypes(findings: &Findings, spell: Spelling) -> String {
    let phenotypes = match &findings.phenotypes {
        None if !findings.observed.is_empty() => {
            let end = findings.stopped.map_or("was not finished", Stop::verb);
            return paragraph(&format!(
                "The search for the phenotypes {end}. Observe fewer variables."
            ));
        }
        Some(phenotypes) if !phenotypes.is_empty() => phenotypes,
        _ => return String::new(),
    };
    let names = findings.observed_variables().map(|it| prose::one_line(&it.label).into_owned());
    let heading = names.chain([format!("{}s", noun(findings))]).collect();
    let row = |Phenotype { ranges, count }: &Phenotype| {
        ranges.iter().map(|&it| range(Some(it))).chain([prose::number(count)]).collect()
    };
    let caption =
        format!("{} on the observed variables:", prose::count(phenotypes.len(), "phenotype"));
    format!("{caption}\n\n{}", table(vec![heading], phenotypes.iter().map(row), true, spell))
}

/// A column for each listed attractor. The rows that differ come first, and if many do not, those
/// are said once below.
fn columns(findings: &Findings, spell: Spelling) -> String {
    let listed = &findings.listed;
    if listed.is_empty() {
        let cause = shortfall(findings, spell).filter(|_| findings.asked > 0);
        return cause
            .map_or_else(String::new, |cause| paragraph(&format!("None is shown: {cause}.")));
    }
    let (mut differing, mut alike) = (Vec::new(), Vec::new());
    for (position, Column { variable, max, members }) in findings.shown.iter().enumerate() {
        let cells: Vec<_> =
            listed.iter().map(|attractor| cell(attractor, position, *max)).collect();
        let rows =
            if cells.iter().all(|cell| *cell == cells[0]) { &mut alike } else { &mut differing };
        let legend = findings.equivalence.filter(|_| members.len() > 1).map(|equivalence| {
            legend(equivalence, &prose::list(members.iter().map(|it| &it.label), MOST_NAMES))
        });
        let name = prose::one_line(&variable.label).into_owned();
        rows.push([name].into_iter().chain(cells).chain(legend).collect::<Row>());
    }
    // A merged variable keeps its row, which says what it means.
    let has_legend = |row: &Row| row.len() > listed.len() + 1;
    let is_short = alike.len() <= MOST_ALIKE_ROWS;
    let (kept, folded): (Vec<_>, _) =
        alike.into_iter().partition(|row| is_short || has_legend(row));
    differing.extend(kept);
    let numbers = (1..=listed.len()).map(|number| format!("#{number}"));
    let mut heading = vec![[noun(findings).to_owned()].into_iter().chain(numbers).collect()];
    if findings.kind != Kind::FixedPoints {
        let sizes = listed.iter().map(|it| it.size.as_ref().map_or("?".to_owned(), prose::number));
        heading.push(["states".to_owned()].into_iter().chain(sizes).collect());
    }
    let rows = table(heading, differing.into_iter(), false, spell);
    format!("{}\n{rows}{}", paragraph(&caption(findings, spell)), said_once(folded, listed.len()))
}

/// The variables of `rows`, grouped by what they do in each of the `listed` attractors.
fn said_once(rows: Vec<Row>, listed: usize) -> String {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for mut row in rows {
        groups.entry(row.swap_remove(1)).or_default().push(row.swap_remove(0));
    }
    let place =
        if listed == 1 { String::new() } else { format!(" in all {}", prose::number(listed)) };
    let group = |(cell, mut names): (String, Vec<String>)| {
        let (count, hidden) =
            (prose::count(names.len(), "variable"), names.len().saturating_sub(MOST_ALIKE));
        names.truncate(MOST_ALIKE);
        names.extend((hidden > 0).then(|| format!("and {} more", prose::number(hidden))));
        format!("\n{count} at {cell}{place}:\n{}", indented(&names))
    };
    groups.into_iter().map(group).collect()
}

fn caption(findings: &Findings, spell: Spelling) -> String {
    let listed = &findings.listed;
    let mut caption = match shortfall(findings, spell) {
        None => format!("Each {} has a column.", noun(findings)),
        Some(cause) => {
            format!("The table shows {}; {cause}.", prose::count(listed.len(), noun(findings)))
        }
    };
    let moving = || listed.iter().filter(|it| !it.size.as_ref().is_some_and(One::is_one));
    if moving().any(is_spelled_out) {
        caption += " A variable that changes along a cycle has its level at each step.";
    }
    if !moving().all(is_spelled_out) {
        caption += " A range such as 0..1 gives the lowest and the highest level.";
    }
    if moving().any(|it| it.size.is_none()) {
        let end = findings.stopped.map_or("was not finished", Stop::verb);
        caption += &format!(" A ? stands where measuring {end}; the counts are exact.");
    }
    caption
}

fn way_to_original(findings: &Findings, spell: Spelling) -> String {
    if findings.size() == findings.original_size && findings.omitted.is_empty() {
        return String::new();
    }
    paragraph(&format!(
        "{} counts the model's own attractors, and shows all its variables.",
        quoted(spell, "original")
    ))
}

/// The variables that are left out, grouped by reason.
fn omissions(findings: &Findings, spell: Spelling) -> String {
    if findings.omitted.is_empty() {
        return String::new();
    }
    let mut omitted: Vec<&Omission> = findings.omitted.iter().collect();
    omitted.sort_by_key(|omission| omission.cause);
    let groups: Vec<_> = omitted.chunk_by(|a, b| a.cause == b.cause).collect();
    let rows = groups.iter().map(|group| {
        let names = prose::list(group.iter().map(|it| &it.column.variable.label), MOST_NAMES);
        vec![format!("  {names}: {}", reason(findings, group[0].cause, |block| &block.label))]
    });
    let heading = "Left out, since their asynchronous behaviour may differ from the original's:";
    table(vec![vec![heading.to_owned()]], rows, false, spell)
}

/// Why a variable is left out. `name` picks what to call a block.
pub(super) fn reason(findings: &Findings, cause: Cause, name: fn(&Named) -> &str) -> String {
    match cause {
        Cause::DownstreamInOriginal => "downstream of merged variables in the original".to_owned(),
        Cause::Downstream(block) => {
            let block = &findings.omitted[block].column.variable;
            format!("downstream of the merged {}", prose::quote(name(block)))
        }
        Cause::Merged if findings.equivalence == Some(Equivalence::Backward) => {
            "merged, but in the original its members may differ".to_owned()
        }
        Cause::Merged => "merged, but in the original its members change one at a time".to_owned(),
    }
}

fn is_spelled_out(attractor: &Attractor) -> bool {
    (1..=MOST_STEPS).contains(&attractor.states.len())
}

/// What the variable at `position`, whose highest level is `max`, does in `attractor`.
fn cell(attractor: &Attractor, position: usize, max: Level) -> String {
    match attractor.ranges[position] {
        Some([least, most]) if least < most && is_spelled_out(attractor) => {
            let levels: Vec<_> =
                attractor.states.iter().map(|it| it[position].to_string()).collect();
            levels.join(if max > 9 { "," } else { "" })
        }
        levels => range(levels),
    }
}

/// The lowest and the highest level, if they are known.
pub(super) fn range(levels: Option<[Level; 2]>) -> String {
    match levels {
        None => "?".to_owned(),
        Some([least, most]) if least == most => least.to_string(),
        Some([least, most]) => format!("{least}..{most}"),
    }
}

/// What the level of a block says about its `members`.
fn legend(equivalence: Equivalence, members: &str) -> String {
    match equivalence {
        Equivalence::Backward => format!("the level of each of {members}"),
        Equivalence::Forward(Monoid::And) => format!("{members}: 1 all on, 0 at least one off"),
        Equivalence::Forward(Monoid::Or) => format!("{members}: 1 at least one on, 0 all off"),
        Equivalence::Forward(Monoid::Xor) => format!("{members}: 1 an odd number on, 0 an even"),
        Equivalence::Forward(Monoid::Min) => format!("the lowest level among {members}"),
        Equivalence::Forward(Monoid::Max) => format!("the highest level among {members}"),
        Equivalence::Forward(Monoid::Plus | Monoid::Times) => {
            unreachable!("the network is logical")
        }
    }
}
