//! Finds the variables and their rules in a table: a .bnet file, or one that R or a spreadsheet
//! has saved with other delimiters, quotes, titles, row names or further columns.

use smallvec::SmallVec;

use super::headings::{RULE_WORDS, TARGET_WORDS, is_side, is_standard_header, is_symbol, is_words};
use super::lines::{self, bare, is_number, mentions, statements, without_comment};
use super::table::Table;
use super::token::OPERATORS;
use crate::diagnostics::diagnostic::{Result, Warnings};
use crate::diagnostics::source::{self, Source};

/// How many statements are searched for a header, and vote on the delimiter.
const FIRST_LINES: usize = 100;
/// A longer line is no header.
const HEADER_BYTES: usize = 1_000;

#[derive(Clone, Copy)]
pub(super) struct RuleTable<'a> {
    source: &'a Source,
    /// What stands above the header, or else a title.
    above: &'a str,
    pub(super) header: Header<'a>,
    body: &'a str,
    pub(super) delimiter: u8,
    columns: Columns,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Header<'a> {
    None,
    /// `targets, factors`, as BoolNet has it.
    Standard,
    /// Other words for the same, such as `Gene, Rule`.
    Worded(&'a str),
    /// Two unknown words that the table has nowhere else.
    Guessed(&'a str),
    /// None, though the first rule is two names that may be words, and are used nowhere else.
    Doubted(&'a str),
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Columns {
    target: usize,
    rule: usize,
    /// The header's columns. Those that are neither of the others hold remarks.
    count: usize,
    probability: usize,
}

/// A row, in parts of the source's text.
pub(super) struct RuleRow<'a> {
    /// The whole row if there is no `rule`.
    pub(super) target: &'a str,
    pub(super) rule: Option<&'a str>,
    pub(super) probability: Option<&'a str>,
}

type Cells<'a> = SmallVec<[&'a str; 4]>;

impl Columns {
    const USUAL: Self = Self { target: 0, rule: 1, count: 2, probability: 2 };

    /// The columns that `cells` name, if they are a header in known words.
    fn named(cells: &[&str]) -> Option<Self> {
        let names: Vec<_> = cells.iter().map(|cell| cell.to_lowercase()).collect();
        if names.iter().any(|name| name.contains(OPERATORS)) {
            return None;
        }
        // The first column from `start` on, other than `taken`, that has the best of `words`.
        let find = |words: &[&str], start: usize, taken: Option<usize>| {
            let columns = (start..names.len()).filter(|&at| Some(at) != taken);
            words.iter().find_map(|word| columns.clone().find(|&at| names[at].contains(word)))
        };
        let names_rule = |name: &str| RULE_WORDS.iter().any(|word| name.contains(word));
        let (target, rule) = match &names[..] {
            // Row names have an empty heading, whatever the others are.
            [first, second, _] if first.is_empty() && !names_rule(second) => (1, 2),
            [first, ..] => {
                // `Transcription factor, Rule` has the rule second.
                let rule = find(&RULE_WORDS, 1, None).or(names_rule(first).then_some(0))?;
                let target = find(&TARGET_WORDS, 0, Some(rule));
                (target.or((rule == 1 && first.is_empty()).then_some(0))?, rule)
            }
            [] => return None,
        };
        let probability = find(&["probab", "weight"], 0, None);
        let count = probability.filter(|&at| at + 1 == names.len()).unwrap_or(names.len());
        Some(Self { target, rule, count, probability: probability.unwrap_or(count) })
    }

    fn after_row_names(self) -> Self {
        let Self { target, rule, count, probability } = self;
        Self { target: target + 1, rule: rule + 1, count: count + 1, probability: probability + 1 }
    }
}

impl<'a> RuleTable<'a> {
    pub(super) fn find(source: &'a Source) -> Self {
        let mut table = Self::with_header(source).unwrap_or_else(|| Self::without_header(source));
        if table.columns.target == 0 && table.has_row_names() {
            table.columns = table.columns.after_row_names();
        }
        table
    }

    fn new(source: &'a Source, header: Header<'a>, above: &'a str, body: &'a str) -> Self {
        let delimiter = common_delimiter(body).unwrap_or(b',');
        Self { source, above, header, body, delimiter, columns: Columns::USUAL }
    }

    /// The table under a header in known words, unless there are rules above that.
    fn with_header(source: &'a Source) -> Option<Self> {
        for line in statements(source.text()).take(FIRST_LINES) {
            if line.len() > HEADER_BYTES {
                return None;
            }
            let (delimiter, body) =
                (delimiter_of(bare(line)).unwrap_or(b' '), lines::below(source, line));
            let cells = cells_of(source, bare(line), delimiter);
            if let Some(columns) = Columns::named(&cells) {
                let [target, rule] = [columns.target, columns.rule].map(|column| cells[column]);
                let is_standard = is_standard_header(target, rule);
                let is_prose = delimiter == b' ' && !line.starts_with('"');
                if is_standard || !(is_prose || mentions(body, target) || mentions(body, rule)) {
                    let header = if is_standard { Header::Standard } else { Header::Worded(line) };
                    let above = &source.text()[..source.span_of(line).start()];
                    let mut table = Self { columns, ..Self::new(source, header, above, body) };
                    if delimiter == b' ' && line.starts_with('"')
                        || common_delimiter(body).is_none()
                    {
                        table.delimiter =
                            if is_prose && body.contains(',') { b',' } else { delimiter };
                    }
                    // The first `;` of a row may be part of a name.
                    let mut rows = statements(body).take(FIRST_LINES);
                    if (delimiter, table.delimiter) == (b',', b';')
                        && rows.all(|row| bare(row).contains(',') && !row.starts_with('"'))
                    {
                        table.delimiter = delimiter;
                    }
                    return Some(table);
                }
            }
            if is_surely_rule(line, body) {
                return None;
            }
        }
        None
    }

    fn without_header(source: &'a Source) -> Self {
        let title = lines::title(source);
        let body = title.map_or(source.text(), |title| lines::below(source, title));
        let table = Self::new(source, Header::None, title.unwrap_or_default(), body);
        let Some(first) = statements(body).next().filter(|line| line.len() <= HEADER_BYTES) else {
            return table;
        };
        let body = lines::below(source, first);
        let [left, right] = cells_of(source, bare(first), table.delimiter)[..] else {
            return table;
        };
        let are_words = [left, right].iter().all(|cell| is_words(cell) && !mentions(body, cell));
        if !are_words || statements(body).next().is_none() {
            table
        } else if is_side(left) || is_side(right) || !(is_symbol(left) || is_symbol(right)) {
            Self { header: Header::Guessed(first), body, ..table }
        } else {
            Self { header: Header::Doubted(first), ..table }
        }
    }

    /// Whether each row begins with a cell that has no heading: its number, or its name again.
    fn has_row_names(&self) -> bool {
        let Some(first) = statements(self.body).next() else { return false };
        let begins_with_number =
            first.trim_start_matches('"').starts_with(|c: char| c.is_ascii_digit());
        if !begins_with_number && !first.starts_with('"') {
            return false;
        }
        match cells_of(self.source, first, self.delimiter)[..] {
            [name, target, rule, ..] if !is_number(target) && !target.contains('(') => {
                let is_probability = rule.parse::<f64>().is_ok();
                let is_repeated =
                    name == target && self.columns.count == 2 && self.delimiter != b' ';
                matches!(name, "0" | "1") || (!is_probability && (is_number(name) || is_repeated))
            }
            _ => false,
        }
    }

    /// Warns of the lines that are not read, but might have been meant as rules.
    pub(super) fn warn_of_skipped(&self, warnings: &mut Warnings) {
        let source = self.source;
        let is_pair = |line: &str| {
            let cells = cells_of(source, bare(line), self.delimiter);
            cells.len() == 2 && cells.iter().all(|cell| !cell.is_empty() && !cell.contains(' '))
        };
        for line in statements(self.above) {
            let is_above_header = matches!(self.header, Header::Standard | Header::Worded(_));
            if !is_above_header || line.contains(OPERATORS) || is_pair(line) {
                lines::warn_of_title(source, line, warnings);
            }
        }
        match self.header {
            Header::Worded(line) if !is_pair(line) => {}
            Header::Worded(line) | Header::Guessed(line) => warnings.push("headers", || {
                source
                    .at(source.span_of(line), "this line is read as the header, not as a rule")
                    .with_hint("if it is a rule, put `targets, factors` above it")
            }),
            Header::Doubted(line) => warnings.push("headers", || {
                source
                    .at(source.span_of(line), "this line is read as a rule, but may be a header")
                    .with_hint("a header reads `targets, factors`")
            }),
            Header::None | Header::Standard => {}
        }
    }

    /// The same table with no more than its first `count` lines.
    pub(super) fn first_lines(self, count: usize) -> Self {
        let end = memchr::memchr_iter(b'\n', self.body.as_bytes()).nth(count);
        Self { body: &self.body[..end.unwrap_or(self.body.len())], ..self }
    }

    pub(super) fn rows(&self, mut visit: impl FnMut(RuleRow<'a>) -> Result<()>) -> Result<()> {
        // Files that were joined have the header more than once.
        let mut visit = |row: RuleRow<'a>| match row.rule {
            Some(rule) if is_standard_header(row.target, rule) => Ok(()),
            _ => visit(row),
        };
        let is_plain = self.delimiter == b',' && self.columns == Columns::USUAL;
        let commas = self.commas();
        for line in source::lines(self.body).filter(|line| !line.starts_with('#')) {
            let statement = without_comment(line);
            if bare(statement).is_empty() {
                continue;
            }
            // Most files need no table reader, and their lines can be megabytes long.
            let has_quotes =
                statement.starts_with('\'') || memchr::memchr(b'"', statement.as_bytes()).is_some();
            if is_plain && !has_quotes {
                visit(plain_row(statement, commas))?;
                continue;
            }

            let cells =
                cells_of(self.source, if has_quotes { line } else { statement }, self.delimiter);
            match cells[..] {
                [] => {}
                [only] if self.columns.target == 0 => {
                    visit(plain_row(without_comment(only), Commas::Separate))?
                }
                _ => visit(self.row(&cells, statement))?,
            }
        }
        Ok(())
    }

    fn commas(&self) -> Commas {
        let rows = statements(self.body).take(FIRST_LINES).map(bare).filter(|row| !row.is_empty());
        let is_spaced_at_once =
            |row: &str| row.split_once(',').is_some_and(|it| it.1.starts_with(' '));
        match rows.clone().all(|row| row.contains(", ") || row.contains(",\t")) {
            true if rows.clone().any(is_spaced_at_once) => Commas::JoinNames,
            true => Commas::MayJoinNames,
            false => Commas::Separate,
        }
    }

    fn row(&self, cells: &[&'a str], line: &'a str) -> RuleRow<'a> {
        let Columns { target, rule, probability, .. } = self.columns;
        let cell = |column: usize| cells.get(column).copied().unwrap_or(&line[line.len()..]);
        // A formula that is not quoted may have the delimiter in it.
        let (mut last, mut depth) = (rule, 0);
        while last + 1 < cells.len() {
            depth +=
                cell(last).matches('(').count() as isize - cell(last).matches(')').count() as isize;
            if depth <= 0 && self.delimiter != b' ' {
                break;
            }
            last += 1;
        }
        let [start, end] = [rule, last].map(|column| self.source.span_of(cell(column)));
        let formula = &self.source.text()[start.start()..end.end().max(start.end())];
        let after_formula =
            |column: usize| cell(if column > rule { column + last - rule } else { column });
        RuleRow {
            target: after_formula(target),
            rule: Some(without_comment(formula).trim_matches('"')),
            probability: Some(without_comment(after_formula(probability)))
                .filter(|cell| !cell.is_empty()),
        }
    }
}

/// What a comma with no blank after it does, in a table whose rows have others with one.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Commas {
    Separate,
    /// `a,b, 1` has a probability, but `a,b, c` is the rule of `a,b`.
    MayJoinNames,
    JoinNames,
}

/// Where the first name of `line` ends, if it has commas in it as CaSQ's `A,B_complex` has.
fn end_of_joined_name(line: &str, commas: Commas) -> Option<usize> {
    let end = line.find(|c: char| source::is_blank(c) || OPERATORS.contains(&c) || c == '(')?;
    let (name, rule) = (line[..end].strip_suffix(',')?, source::trim(&line[end..]));
    let is_rule = match commas {
        Commas::Separate => false,
        Commas::MayJoinNames => rule.parse::<f64>().is_err(),
        Commas::JoinNames => rule.parse::<f64>().is_err() || matches!(rule, "0" | "1"),
    };
    (is_rule && !bare(rule).is_empty()).then_some(name.len())
}

/// `target, rule` or `target <- rule`, perhaps with a probability.
fn plain_row(line: &str, commas: Commas) -> RuleRow<'_> {
    let separator = match first_separator(line) {
        Some((start, b',')) if line[start + 1..].starts_with(char::is_alphanumeric) => {
            let start = end_of_joined_name(line, commas).unwrap_or(start);
            Some((start, start + 1))
        }
        Some((start, b',')) => Some((start, start + 1)),
        Some((start, b'<')) => Some((start, start + 2)),
        _ => line.find(',').map(|start| (start, start + 1)),
    };
    let Some((start, end)) = separator else {
        return RuleRow { target: line, rule: None, probability: None };
    };
    let rest = bare(&line[end..]);
    // A comma before the last parenthesis belongs to a function.
    let (rule, probability) = match memchr::memrchr2(b',', b')', rest.as_bytes()) {
        Some(last) if rest[last..].starts_with(',') && !is_open(&rest[..last]) => {
            (&rest[..last], Some(source::trim(&rest[last + 1..])))
        }
        _ => (rest, None),
    };
    RuleRow { target: source::trim(&line[..start]), rule: Some(source::trim(rule)), probability }
}

fn is_open(formula: &str) -> bool {
    formula.matches('(').count() > formula.matches(')').count()
}

/// The position of the first `,`, `;`, `<-`, `=` or tab outside of parentheses and quotes, and its
/// first byte. A tab beside one of the others is only a blank.
pub(super) fn first_separator(line: &str) -> Option<(usize, u8)> {
    let (mut depth, mut is_quoted, mut tab) = (0_usize, false, None);
    for (position, byte) in line.bytes().enumerate() {
        match byte {
            b';' if is_within_name(&line[position + 1..]) => {}
            b',' | b';' | b'=' if depth == 0 && !is_quoted => return Some((position, byte)),
            b'<' if line[position..].starts_with("<-") && !is_quoted => {
                return Some((position, byte));
            }
            b'\t' if depth == 0 && !is_quoted => tab = tab.or(Some((position, byte))),
            // The star of BooleanNet's `A *= B`.
            b' ' | b'*' => {}
            _ if tab.is_some() => break,
            b'"' => is_quoted = !is_quoted,
            b'(' => depth += 1,
            b')' => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    tab
}

/// Whether the `;` before `rest` is one as in `CYCD3;1, a`, and not the end of a cell.
fn is_within_name(rest: &str) -> bool {
    let after = rest.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_');
    let rule = after
        .trim_start_matches(' ')
        .strip_prefix([',', '=', '*'])
        .or_else(|| after.strip_prefix(" <-"));
    rest.starts_with(|c: char| c.is_ascii_digit())
        && rule
            .is_some_and(|rule| !rule.is_empty() && !rule.starts_with(|c: char| c.is_ascii_digit()))
}

fn delimiter_of(line: &str) -> Option<u8> {
    match first_separator(line)? {
        (_, b'=') => None,
        (_, b'<') => Some(b','),
        (_, delimiter) => Some(delimiter),
    }
}

/// The delimiter that most of the first lines of `text` have, and of equals the comma.
fn common_delimiter(text: &str) -> Option<u8> {
    let lines = statements(text).take(FIRST_LINES);
    let votes: Vec<_> = lines.filter_map(|line| delimiter_of(bare(line))).collect();
    let count = |delimiter: &u8| votes.iter().filter(|&vote| vote == delimiter).count();
    b"\t;,".iter().copied().max_by_key(count).filter(|_| !votes.is_empty())
}

/// The cells of one line, as parts of it, so that messages can point at them.
fn cells_of<'a>(source: &'a Source, line: &'a str, delimiter: u8) -> Cells<'a> {
    let (mut cells, mut rest) = (Cells::new(), line);
    let read = Table::part(source, line, delimiter).rows(|row| {
        for &cell in row.cells {
            // Only a cell with a doubled quote is not in the line as it is.
            let cell =
                cell.split_inclusive('"').next().filter(|_| !rest.contains(cell)).unwrap_or(cell);
            let start = rest.find(cell).unwrap_or(0);
            let found = rest[start..].get(..cell.len()).unwrap_or(rest);
            rest = &rest[start + found.len()..];
            let quoted = found.strip_prefix('\'').and_then(|inner| inner.strip_suffix('\''));
            cells.push(quoted.unwrap_or(found));
        }
        Ok(())
    });
    if read.is_ok() { cells } else { Cells::from_slice(&[line]) }
}

/// Whether `line` has a formula, or a name that is used `below`, and so is no title.
fn is_surely_rule(line: &str, below: &str) -> bool {
    let Some((position, b',' | b';' | b'\t' | b'<')) = first_separator(line) else { return false };
    let [target, rule] =
        [&line[..position], &line[position + 1..]].map(|cell| bare(source::trim(cell)));
    let has_formula = rule.contains(OPERATORS) || matches!(rule, "0" | "1");
    let mut operands = rule.split([' ', '(', ')', ',', '-']).filter(|word| !is_number(word));
    !rule.is_empty()
        && (mentions(below, target)
            || !target.contains(' ') && (has_formula || operands.any(|word| mentions(below, word))))
}
