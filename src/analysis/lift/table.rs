//! Lifts a table of states: a header with the reduced model's variables, and a state in each row.

use std::fmt::Write;

use super::{Cell, Held, Lift, Lifted};
use crate::diagnostics::diagnostic::{Diagnostic, DiagnosticKind, Result};
use crate::diagnostics::limits;
use crate::diagnostics::prose::{count, quote};
use crate::diagnostics::source::Source;
use crate::read::table::{Row, Table};
use crate::run::monitor::Monitor;
use crate::write::table;

/// The same table over the variables of the original, as CSV.
pub(crate) fn lift(lift: &Lift, source: &Source, held: &Held, monitor: &Monitor) -> Result<String> {
    let mut text = table::text([&lift.names]);
    // Rows above the header are titles. If no header comes, the first of them was meant as one.
    let (mut header, mut misfit) = (None, None);
    Table::without_header(source).rows(|row| {
        let at_row = |error: Diagnostic| match error.kind() {
            DiagnosticKind::Cancelled => error,
            _ => error.in_file(source.name()).with_excerpt(source.excerpt(row.span, "")),
        };
        match &header {
            _ if row.is_comment && !is_spreadsheet_error(row.cells[0]) => {}
            None if row.cells.iter().any(|cell| lift.columns.has(cell)) => {
                header = Some(Header::read(lift, &row, held).map_err(at_row)?)
            }
            None if misfit.is_none() => misfit = Header::read(lift, &row, held).err().map(at_row),
            None => {}
            Some(header) => {
                let lifted =
                    header.cells(lift, &row).and_then(|cells| lift.lift(&cells, held, monitor));
                push_row(&mut text, &lifted.map_err(at_row)?);
            }
        }
        if text.len() > limits::FILE_BYTES {
            Err(limits::too_many_bytes("the lifted table"))
        } else {
            Ok(())
        }
    })?;
    match (header, misfit) {
        (Some(_), _) => Ok(text),
        (None, Some(error)) => Err(error),
        (None, None) => Err(source
            .about("the table is empty")
            .with_hint("its first row names the variables of the reduced model")),
    }
}

/// For each column, its position among the reduced model's, unless it has no name.
struct Header(Vec<Option<usize>>);

impl Header {
    fn read(lift: &Lift, row: &Row, held: &Held) -> Result<Self> {
        if let [Some(first @ ("attractor" | "space")), Some("states")] =
            [0, 1].map(|it| row.cell(it))
            && !lift.columns.has(first)
        {
            let hint = "`fixed-points --csv` writes states. A variable that was kept with --keep has the \
                        same range in the original's attractor";
            return Err(Diagnostic::usage("this table has ranges, but only states can be lifted")
                .with_hint(hint));
        }
        let names = || (0..row.cells.len()).map(|column| row.cell(column));
        let mut positions = lift.columns.arrange(names().flatten(), held)?.into_iter();
        Ok(Self(names().map(|name| name.and_then(|_| positions.next())).collect()))
    }

    fn cells(&self, lift: &Lift, row: &Row) -> Result<Vec<Cell>> {
        if row.cells.len() > self.0.len() {
            let (found, expected) = (count(row.cells.len(), "cell"), self.0.len());
            return Err(Diagnostic::new(format!(
                "this row has {found}, but the header has {expected}"
            )));
        }
        let mut cells = vec![None; lift.columns.names.len()];
        for (column, &position) in self.0.iter().enumerate() {
            let Some(position) = position else {
                // R and pandas put the names of the rows in a first column that has none.
                match row.cell(column).filter(|_| column > 0) {
                    Some(text) => {
                        return Err(Diagnostic::new(format!(
                            "{} is in a column without a name",
                            quote(text)
                        )));
                    }
                    None => continue,
                }
            };
            let name = || quote(&lift.columns.names[position]);
            let fault =
                |message| Diagnostic::new(message).with_hint("a cell is a level, or * for any");
            let text = row
                .cell(column)
                .ok_or_else(|| fault(format!("{} has no level in this row", name())))?;
            cells[position] = cell(text)
                .ok_or_else(|| fault(format!("{} is no level of {}", quote(text), name())))?;
        }
        Ok(cells)
    }
}

/// Whether `cell` is one such as `#N/A` or `#DIV/0!`, which begins no comment.
fn is_spreadsheet_error(cell: &str) -> bool {
    let is_part = |c: char| c.is_uppercase() || "#/0_!?".contains(c);
    cell.chars().all(is_part) && cell.contains(['/', '!', '?']) && cell.contains(char::is_uppercase)
}

/// A level may also be spelled as data frames save it: `True`, `FALSE`, `1.0` or `1.000e+00`.
fn cell(text: &str) -> Option<Cell> {
    match &*text.to_ascii_lowercase() {
        "*" => Some(None),
        "false" => Some(Some(0)),
        "true" => Some(Some(1)),
        number => {
            let number: f64 = number.parse().ok()?;
            (0..=u8::MAX).find(|&level| f64::from(level) == number).map(Some)
        }
    }
}

fn push_row(text: &mut String, cells: &[Lifted]) {
    for cell in cells {
        match cell {
            Lifted::Level(level) => _ = write!(text, "{level},"),
            Lifted::Open => text.push_str("*,"),
            Lifted::Dropped => text.push(','),
        }
    }
    text.pop();
    text.push('\n');
}
