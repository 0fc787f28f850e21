//! Writes .aeon, with each variable's arrows just above its function.

use super::Page;
use super::infix::{SIGNS, Style};
use crate::diagnostic::Result;
use crate::id::VariableId;
use crate::network::{Effect, Formula, Regulation, Rule, Sign, Wording};
use crate::prose::one_line;

const STYLE: Style = Style { constants: ["false", "true"], ..SIGNS };

pub(super) fn write(page: &Page) -> Result<String> {
    let mut out = annotations(page);
    let mut regulates_another = vec![false; page.network.len()];
    for target in VariableId::all(page.network.len()) {
        for regulation in page.wiring.of(target).iter().filter(|it| it.source != target) {
            regulates_another[regulation.source.index()] = true;
        }
    }
    for (id, variable) in page.network.iter() {
        page.comment_on_members(&mut out, id);
        // A variable with no arrow and no function cannot be written, so that one keeps its value.
        if matches!(variable.rule, Rule::FreeInput) && regulates_another[id.index()] {
            continue;
        }
        for regulation in page.wiring.of(id) {
            out.extend([page.name(regulation.source), arrow(regulation), page.name(id), "\n"]);
        }
        match &variable.rule {
            Rule::Input | Rule::FreeInput => {
                function(page, &mut out, id, &Formula::at_least(id, 1), None)?;
            }
            Rule::Known(rule) => function(page, &mut out, id, &rule.formulas[0], rule.wording)?,
            Rule::Unknown(rule) => {
                if let Some(formula) = &rule.formula {
                    function(page, &mut out, id, formula, rule.wording)?;
                }
            }
        }
    }
    Ok(out)
}

fn arrow(regulation: &Regulation) -> &'static str {
    match (regulation.sign, regulation.effect) {
        (Sign::Activating, Effect::Certain) => " -> ",
        (Sign::Inhibiting, Effect::Certain) => " -| ",
        (_, Effect::Certain) => " -? ",
        (Sign::Activating, Effect::Possible) => " ->? ",
        (Sign::Inhibiting, Effect::Possible) => " -|? ",
        _ => " -?? ",
    }
}

fn function(
    page: &Page,
    out: &mut String,
    id: VariableId,
    formula: &Formula,
    wording: Option<Wording>,
) -> Result<()> {
    out.extend(["$", page.name(id), ": "]);
    if !page.copy(out, id, wording) {
        if formula.counts() {
            page.print(out, &page.normal_form(id, formula)?, &STYLE)?;
        } else {
            page.print(out, formula, &STYLE)?;
        }
    }
    out.push('\n');
    Ok(())
}

/// The model's name and the positions as AEON's editor keeps them, the rest as its library does.
fn annotations(page: &Page) -> String {
    let mut out = String::new();
    let mut annotate = |head: &str, text: &Option<String>, tail: &str| {
        for line in text.iter().flat_map(|text| text.lines()) {
            out.extend([head, &one_line(line), tail, "\n"]);
        }
    };
    annotate("#name:", &page.network.name, "");
    annotate("#description:", &page.network.description, "");
    for (id, variable) in page.network.iter().filter(|(_, it)| it.details.is_some()) {
        let (name, details) = (page.name(id), variable.details());
        let position = details.position.map(|(x, y)| format!("{x},{y}"));
        annotate(&format!("#position:{name}:"), &position, "");
        if details.display_name.as_deref() != Some(name) {
            annotate(&format!("#! name:variable:{name}: #`"), &details.display_name, "`#");
        }
        annotate(&format!("#! description:variable:{name}: #`"), &details.note, "`#");
    }
    out
}
