//! Controls as text that a person can read even where they are hundreds, as JSON, and as a table.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use serde::Serialize;

use super::json::{self, Object, Verbatim};
use super::{fates, layout};
use crate::analysis::control::Controls;
use crate::analysis::setup::Fixing;
use crate::containers::unique::UniqueNames;
use crate::diagnostics::prose::{count, list, number, one_line};
use crate::diagnostics::remedy::{Spelling, quoted};
use crate::dynamics::Stop;

/// The most groups of one size, fixings in the ranking, and open candidates that the text has.
const MOST_GROUPS: usize = 30;
const MOST_RANKED: usize = 10;
const MOST_OPEN: usize = 20;

/// The controls that take one fixing from each of these sets.
type Group = Vec<BTreeSet<Fixing>>;

pub(crate) fn text(controls: &Controls, spell: Spelling) -> String {
    let found = &controls.found;
    let fixing = |&(id, level): &Fixing| {
        format!("{}={level}", one_line(&controls.variables[id.index()].label))
    };
    let mut parts = vec![layout::paragraph(&opening(
        controls,
        &list(controls.target.iter().map(fixing), usize::MAX),
    ))];
    let mut has_choices = false;
    for own in found.controls.chunk_by(|a, b| a.len() == b.len()).filter(|own| !own[0].is_empty()) {
        let (groups, mut text) = (
            groups(own),
            format!("{} of {}:\n", count(own.len(), "control"), count(own[0].len(), "variable")),
        );
        for group in groups.iter().take(MOST_GROUPS) {
            let choice =
                |set: &BTreeSet<_>| match Vec::from_iter(set.iter().map(fixing)).join(" | ") {
                    choice if set.len() > 1 && group.len() > 1 => format!("({choice})"),
                    choice => choice,
                };
            has_choices |= size(group) > 1;
            text += &layout::hanging(&Vec::from_iter(group.iter().map(choice)).join(" + "));
        }
        if let hidden @ 1.. = groups.iter().skip(MOST_GROUPS).map(size).sum() {
            text += &format!("  and {} more, which {} has\n", number(hidden), quoted(spell, "csv"));
        }
        parts.push(text);
    }
    if has_choices {
        parts[0] += "In `A | B`, either will do.\n";
    }
    if found.controls.len() > 2 && found.controls.iter().any(|it| it.len() > 1) {
        // For each fixing, the number of controls that have it, and the size of the smallest.
        let mut uses = BTreeMap::new();
        for control in &found.controls {
            control.iter().for_each(|it| uses.entry(it).or_insert((0_usize, control.len())).0 += 1);
        }
        let mut uses = Vec::from_iter(uses);
        uses.sort_by_key(|&(_, (controls, smallest))| (smallest, Reverse(controls)));
        let rows = uses.iter().take(MOST_RANKED).map(|(it, (controls, smallest))| {
            vec![fixing(it), smallest.to_string(), number(controls)]
        });
        let heading = ["fixing", "smallest control", "controls"].map(str::to_owned).into();
        parts.push(
            "What matters most:\n".to_owned() + &layout::table(vec![heading], rows, false, spell),
        );
    }
    if let Some(stop) = found.stopped {
        let complete = found.complete_up_to.map_or("Controls may be missing".to_owned(), |it| {
            format!("Controls of more than {} may be missing", count(it, "variable"))
        });
        let mut text = layout::paragraph(&format!(
            "{complete}: the search {}. Those listed are right.",
            stop.verb()
        ));
        let candidate = |it: &Vec<_>| {
            if it.is_empty() {
                "the model as it is".to_owned()
            } else {
                Vec::from_iter(it.iter().map(fixing)).join(" + ")
            }
        };
        if !found.open.is_empty() {
            text += &layout::paragraph(&format!(
                "Open, with all that holds them: {}.",
                list(found.open.iter().map(candidate), MOST_OPEN)
            ));
        }
        parts.push(text);
    }
    parts.join("\n")
}

fn opening(controls: &Controls, target: &str) -> String {
    let (found, size) = (&controls.found, count(controls.up_to, "variable"));
    let unknowns = if controls.has_unknowns { " of every interpretation" } else { "" };
    let goal = format!("{target} in every {} attractor{unknowns}", fates::update(controls.kind));
    match &found.controls[..] {
        [] if found.stopped.is_some() => format!("No control was found that gives {goal}."),
        [] if controls.is_exhaustive => format!(
            "The target is impossible: no fixing of the variables that are allowed gives {goal}."
        ),
        [] => format!("No control of up to {size} gives {goal}."),
        [only] if only.is_empty() => format!("The model needs no control: it has {goal} as it is."),
        [_] => format!("1 minimal control of up to {size} gives {goal}."),
        all => format!("{} minimal controls of up to {size} give {goal}.", number(all.len())),
    }
}

fn size(group: &Group) -> usize {
    group.iter().map(BTreeSet::len).product()
}

/// Joins groups that differ in one set, those first that join the most. The largest come first.
fn groups(controls: &[Vec<Fixing>]) -> Vec<Group> {
    let mut groups: Vec<Group> =
        controls.iter().map(|it| it.iter().map(|&it| BTreeSet::from([it])).collect()).collect();
    loop {
        let mut sharing = BTreeMap::<Vec<_>, Vec<_>>::new();
        for (number, group) in groups.iter().enumerate() {
            for (place, own) in group.iter().enumerate() {
                let rest = group[..place].iter().chain(&group[place + 1..]).collect();
                sharing.entry(rest).or_default().push((number, own));
            }
        }
        let (mut sharing, mut is_taken, mut joined) =
            (Vec::from_iter(sharing), vec![false; groups.len()], Vec::new());
        sharing.sort_by_key(|it| Reverse(it.1.len()));
        for (rest, members) in sharing {
            let free =
                members.into_iter().filter(|it| !std::mem::replace(&mut is_taken[it.0], true));
            let choice = BTreeSet::from_iter(free.flat_map(|it| it.1).copied());
            if !choice.is_empty() {
                let mut group = Vec::from_iter(rest.into_iter().cloned().chain([choice]));
                group.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
                joined.push(group);
            }
        }
        if std::mem::replace(&mut groups, joined).len() == groups.len() {
            groups.sort_by(|a, b| size(b).cmp(&size(a)).then(a.cmp(b)));
            return groups;
        }
    }
}

pub(crate) fn write_json(controls: &Controls, out: &mut dyn Write) -> io::Result<()> {
    #[derive(Serialize)]
    struct Document {
        schema: u32,
        update: &'static str,
        target: Verbatim,
        controls: Vec<Verbatim>,
        complete_up_to: Option<usize>,
        open: Vec<Verbatim>,
        #[serde(skip_serializing_if = "Option::is_none")]
        stopped: Option<&'static str>,
    }
    let map = |set: &Vec<Fixing>| {
        json::line(&Object(
            set.iter().map(|(id, level)| (&controls.variables[id.index()].name, level)),
        ))
    };
    let document = Document {
        schema: json::SCHEMA,
        update: fates::update_name(controls.kind),
        target: map(&controls.target),
        controls: controls.found.controls.iter().map(map).collect(),
        complete_up_to: controls.found.complete_up_to,
        open: controls.found.open.iter().map(map).collect(),
        stopped: controls.found.stopped.map(Stop::name),
    };
    json::write(&document, out)
}

/// A row for each control, and a column for each variable that any fixes.
pub(crate) fn rows(controls: &Controls) -> impl Iterator<Item = Vec<String>> {
    let ids = BTreeSet::from_iter(controls.found.controls.iter().flatten().map(|it| it.0));
    let names = Vec::from_iter(ids.iter().map(|id| controls.variables[id.index()].name.clone()));
    let heading =
        [UniqueNames::without(names.clone()).claim_like("size")].into_iter().chain(names).collect();
    let rows = controls.found.controls.iter().map(move |control| {
        let levels = ids.iter().map(|&id| {
            control.iter().find(|it| it.0 == id).map_or_else(String::new, |it| it.1.to_string())
        });
        [control.len().to_string()].into_iter().chain(levels).collect()
    });
    [heading].into_iter().chain(rows)
}
