//! The phenotypes of a model as the table that a paper prints, as JSON, and for a spreadsheet.

use std::io::{self, Write};

use num_traits::{One, Zero};
use serde::Serialize;

use super::json::{self, Verbatim};
use super::{fates, layout};
use crate::analysis::fates::Fate;
use crate::analysis::phenotypes::{Region, Table};
use crate::diagnostics::prose::{count, list, number, one_line};
use crate::diagnostics::remedy::{Spelling, quoted};
use crate::dynamics::Stop;

/// The longest formula in the text.
const MOST_CHARACTERS: usize = 240;

pub(crate) fn text(table: &Table, spell: Spelling) -> String {
    let has_settings = !table.settings.is_one();
    let region = |it: &Region| {
        let when = match &it.when {
            Some([_, when]) if when.chars().count() <= MOST_CHARACTERS => {
                one_line(when).into_owned()
            }
            Some(_) => format!("a long formula, which {} has", quoted(spell, "json")),
            None => "too long a formula to find".to_owned(),
        };
        [number(&it.settings), when]
            .into_iter()
            .take(usize::from(has_settings) + usize::from(!table.inputs.is_empty()))
    };
    let own = ["settings", "when"]
        .map(str::to_owned)
        .into_iter()
        .take(usize::from(has_settings) + usize::from(!table.inputs.is_empty()));
    let estimated = table.walks.map(|_| "probability".to_owned());
    let heading = ["#".to_owned()]
        .into_iter()
        .chain(fates::labels(&table.observed))
        .chain(estimated)
        .chain(own.clone());
    let rows = table.phenotypes.iter().enumerate().map(|(position, (fate, settings))| {
        let cells = [(position + 1).to_string()].into_iter().chain(fates::levels(fate));
        cells.chain(fates::probability(fate)).chain(region(settings)).collect()
    });
    let mut parts = vec![
        layout::paragraph(&opening(table)),
        layout::table(vec![heading.collect()], rows, false, spell),
    ];
    if has_settings && table.several.is_zero() {
        parts.push("No setting has more than one phenotype.\n".to_owned());
    } else if has_settings {
        let mut text =
            format!("Several phenotypes coexist under {} of the settings", number(&table.several));
        let rows = table.combinations.iter().map(|(members, settings)| {
            let members = Vec::from_iter(members.iter().map(|it| (it + 1).to_string()));
            [members.join(", ")].into_iter().chain(region(settings)).collect()
        });
        text += &match rows.len() {
            0 => ", in too many combinations to list.\n".to_owned(),
            _ => {
                ":\n".to_owned()
                    + &layout::table(
                        vec![["#".to_owned()].into_iter().chain(own).collect()],
                        rows,
                        false,
                        spell,
                    )
            }
        };
        parts.push(text);
    }
    parts.extend(
        table
            .walks
            .map(|(walks, unsettled)| layout::paragraph(&fates::estimates_note(walks, unsettled))),
    );
    parts.extend(
        table
            .walks_stopped
            .map(|stop| format!("There are no estimates: the walks {}.\n", stop.verb())),
    );
    parts.join("\n")
}

fn opening(table: &Table) -> String {
    let mut text = format!(
        "{} {}.",
        count(table.phenotypes.len(), "phenotype"),
        fates::circumstances(table.kind, table.is_started)
    );
    let inputs = (!table.inputs.is_empty())
        .then(|| format!("a level for {}", list(fates::labels(&table.inputs), 6)));
    let unknowns = table
        .interpretations
        .as_ref()
        .map(|it| format!("one of {} interpretations of the unknown functions", number(it)));
    let parts = Vec::from_iter(inputs.into_iter().chain(unknowns));
    if !parts.is_empty() {
        text += &format!(
            " Each of the {} settings is {}.",
            number(&table.settings),
            parts.join(", with ")
        );
    }
    if table.is_started && !table.inputs.is_empty() {
        text += " A setting that the start rules out has no phenotype.";
    }
    if parts.len() > 1 {
        text += " A formula holds where some interpretation shows the phenotype.";
    }
    text
}

pub(crate) fn write_json(table: &Table, out: &mut dyn Write) -> io::Result<()> {
    #[derive(Serialize)]
    struct Document<'a> {
        schema: u32,
        update: &'static str,
        observed: Vec<&'a str>,
        inputs: Vec<&'a str>,
        #[serde(skip_serializing_if = "Option::is_none")]
        interpretations: Option<Verbatim>,
        settings: Verbatim,
        settings_with_several: Verbatim,
        #[serde(skip_serializing_if = "Option::is_none")]
        walks: Option<usize>,
        #[serde(skip_serializing_if = "Option::is_none")]
        unsettled_walks: Option<usize>,
        phenotypes: Vec<Verbatim>,
        #[serde(skip_serializing_if = "Option::is_none")]
        stopped: Option<&'static str>,
    }
    #[derive(Serialize)]
    struct Row<'a> {
        #[serde(flatten)]
        fate: &'a Fate,
        settings: Verbatim,
        when: Option<&'a String>,
    }
    let row = |(fate, region): &(Fate, Region)| {
        json::line(&Row {
            fate,
            settings: json::integer(&region.settings),
            when: region.when.as_ref().map(|it| &it[0]),
        })
    };
    let document = Document {
        schema: json::SCHEMA,
        update: fates::update_name(table.kind),
        observed: fates::names(&table.observed),
        inputs: fates::names(&table.inputs),
        interpretations: table.interpretations.as_ref().map(json::integer),
        settings: json::integer(&table.settings),
        settings_with_several: json::integer(&table.several),
        walks: table.walks.map(|it| it.0),
        unsettled_walks: table.walks.map(|it| it.1),
        phenotypes: table.phenotypes.iter().map(row).collect(),
        stopped: table.stopped().map(Stop::name),
    };
    json::write(&document, out)
}

pub(crate) fn rows(table: &Table) -> impl Iterator<Item = Vec<String>> {
    let rows = table.phenotypes.iter().map(|(fate, Region { settings, when })| {
        let own = [settings.to_string(), when.as_ref().map_or("?".to_owned(), |it| it[0].clone())];
        fates::range_cells(fate).chain(own).chain(fates::estimate_cells(fate)).collect()
    });
    [fates::heading([&[], &["settings", "when"]], &table.observed, table.walks.is_some())]
        .into_iter()
        .chain(rows)
}
