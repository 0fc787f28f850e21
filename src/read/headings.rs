//! Tells the headings of a table of rules from the names of genes.

use super::token::WORDS;
use crate::diagnostics::source;

/// Parts of what the columns are called, best first.
pub(super) const TARGET_WORDS: [&str; 8] =
    ["target", "variable", "gene", "node", "species", "component", "protein", "name"];
pub(super) const RULE_WORDS: [&str; 8] =
    ["factor", "rule", "formula", "logic", "function", "expression", "equation", "update"];

pub(super) fn is_standard_header(target: &str, rule: &str) -> bool {
    target.eq_ignore_ascii_case("targets")
        && ["factors", "functions"].iter().any(|word| {
            let first_cell = rule.split(',').next().unwrap_or_default();
            source::trim(first_cell).eq_ignore_ascii_case(word)
        })
}

/// Whether `cell` could head a column: it is words, or a default name such as `V1`.
pub(super) fn is_words(cell: &str) -> bool {
    let is_keyword = |word: &str| WORDS.iter().any(|(known, _)| known.eq_ignore_ascii_case(word));
    is_default_heading(cell)
        || (cell.chars().nth(1).is_some()
            && cell.chars().all(|c| c.is_alphabetic() || matches!(c, ' ' | '_' | '.'))
            && !cell.split(' ').any(is_keyword))
}

fn is_default_heading(cell: &str) -> bool {
    let stem = cell.strip_suffix(['1', '2']).map(str::trim_end);
    stem.is_some_and(|stem| ["V", "Column", "column", "col", "Var"].contains(&stem))
}

/// Whether `cell` is a word for one side of a rule, in any case.
pub(super) fn is_side(cell: &str) -> bool {
    const OTHERS: [&str; 6] = ["regulat", "input", "output", "expr", "lhs", "rhs"];
    let cell = cell.to_lowercase();
    TARGET_WORDS.iter().chain(&RULE_WORDS).chain(&OTHERS).any(|word| cell.starts_with(word))
}

/// Whether `cell` looks like the symbol of a gene: it has capitals inside, or is very short.
pub(super) fn is_symbol(cell: &str) -> bool {
    let has_capitals = cell.chars().skip(1).any(char::is_uppercase) && !cell.contains(' ');
    !is_default_heading(cell) && (has_capitals || cell.len() < 3)
}
