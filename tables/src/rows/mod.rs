//! From a table to the time and the value in each of its rows.

mod numbers;
mod times;

use crate::clock::Clock;
use crate::columns::Columns;
use crate::error::Error;
use crate::line::Line;
use crate::notes::{Notes, Tally, harmless_among};
use crate::number::{Decimal, is_number};
use crate::table::{LineKind, Table};
use numbers::NumberReader;
use times::TimeReader;

/// This many lines at the end of a file show how long a whole cell is.
const COMPARED_LINES: usize = 30;

/// What one row says of the signal.
#[derive(Clone, Copy)]
pub struct Point {
    pub line: usize,
    pub time: f64,
    pub value: f64,
}

/// The rows of a table, and the column that is wanted from them.
pub struct Rows<'t, 'a> {
    pub columns: &'t Columns<'t, 'a>,
    pub signal: usize,
    /// The decimal mark, if the user has given it.
    pub decimal: Option<Decimal>,
    /// If the file does not end with a newline, its last line may be cut off.
    pub ends_with_newline: bool,
}

/// The lines that give no point.
#[derive(Default)]
struct LeftOut {
    text: Tally,
    damaged: Tally,
    misshapen: Tally,
    missing: Tally,
}

impl<'a> Rows<'_, 'a> {
    /// The signal's points in the file's order, with their times from `clock`.
    pub fn read(&self, clock: Clock<'a>, notes: &mut Notes) -> Result<Vec<Point>, Error> {
        let columns = self.columns;
        let table = columns.table;
        let values = NumberReader::new(columns, self.signal, self.decimal, notes)?;
        let mut times = TimeReader::new(columns, clock, self.decimal, notes)?;
        let wanted_cells = match times.cell() {
            Some(time_cell) => vec![time_cell, values.cell],
            None => vec![values.cell],
        };

        let mut body = self.whole_lines(&wanted_cells, notes);
        let selected;
        if let Some(turns) = &columns.turns {
            selected = turns.select(table, body, columns.probe_of(self.signal), notes)?;
            body = &selected;
        }

        let mut points = Vec::with_capacity(body.len());
        let mut left_out = LeftOut::default();
        let mut cells = Vec::new();
        let mut rows = 0;
        // A spreadsheet's totals, below the last row, are no damaged rows.
        let last_row =
            body.iter().rposition(|line| table.classify(line, &mut cells) == LineKind::Data);
        for (index, line) in body.iter().enumerate() {
            match table.classify(line, &mut cells) {
                LineKind::Data => {
                    let time = times.read(line, &cells, rows)?;
                    let value = values.read(line, &cells)?;
                    match (time, value) {
                        (Some(time), Some(value)) => {
                            points.push(Point { line: line.number, time, value })
                        }
                        _ => left_out.missing.add(line.number),
                    }
                    rows += 1;
                }
                LineKind::Misshapen => {
                    left_out.misshapen.add(line.number);
                    rows += 1;
                }
                LineKind::Text => {
                    if columns.are_redefined(line, &wanted_cells) {
                        let remedy =
                            "split the file there, or keep the same columns in the same order";
                        let error = Error::new("a new header changes the columns", remedy);
                        return Err(error.on_line(line.number));
                    }
                    let is_among_rows = last_row.is_some_and(|last_row| index < last_row);
                    if is_among_rows && is_like_row(table, line, &cells, values.cell) {
                        left_out.damaged.add(line.number);
                        continue;
                    }
                    left_out.text.add(line.number);
                    if let TimeReader::Segments(segments) = &mut times {
                        segments.read_header_line(line, rows);
                    }
                }
            }
        }

        left_out.check_misshapen(rows)?;
        if let TimeReader::Segments(segments) = times {
            segments.report(notes);
        }
        left_out.report(rows, notes);
        Ok(points)
    }

    /// The table's body, without a last line that is cut off.
    fn whole_lines(&self, wanted_cells: &[usize], notes: &mut Notes) -> &[Line<'a>] {
        let table = self.columns.table;
        if !self.ends_with_newline
            && let Some((last, rest)) = table.body.split_last()
            && is_cut_off(table, wanted_cells)
        {
            notes.push(format!(
                "The last line, {}, is cut off or is no row, and is left out.",
                last.number
            ));
            return rest;
        }
        &table.body
    }
}

impl LeftOut {
    /// Refuses a table in which more than a few of the `rows` have another number of cells.
    fn check_misshapen(&self, rows: usize) -> Result<(), Error> {
        let Tally { count, first_line } = self.misshapen;
        if count <= 2 + harmless_among(rows) {
            return Ok(());
        }
        let problem = format!(
            "{count} of {rows} rows, from this one on, have another number of cells than the rest"
        );
        Err(Error::new(problem, "give each row the same columns").on_line(first_line))
    }

    fn report(&self, rows: usize, notes: &mut Notes) {
        notes.left_out(self.text, "line(s) of text among the rows", usize::MAX);
        notes.left_out(self.damaged, "row(s) whose first cell is not like the others", 0);
        notes.left_out(self.misshapen, "row(s) with too few or too many cells", 0);
        notes.left_out(
            self.missing,
            "row(s) with a missing or infinite value",
            harmless_among(rows),
        );
    }
}

/// Whether the last line, which has no ending, is no row or was cut within one of the wanted cells.
fn is_cut_off(table: &Table, wanted_cells: &[usize]) -> bool {
    let mut cells = Vec::new();
    let mut recent_lines = table.body.iter().rev().take(COMPARED_LINES);
    let Some(last_line) = recent_lines.next() else {
        return true;
    };
    if table.classify(last_line, &mut cells) != LineKind::Data {
        return true;
    }
    if !wanted_cells.contains(&(cells.len() - 1)) {
        return false;
    }
    let last = unsigned_last_cell(&cells);
    let mut earlier = Vec::new();
    for line in recent_lines {
        if table.classify(line, &mut cells) == LineKind::Data {
            earlier.push(unsigned_last_cell(&cells));
        }
    }
    let is_shortest = earlier.iter().all(|cell| cell.len() > last.len());
    let has_lost_exponent = earlier.iter().all(|cell| has_exponent(cell)) && !has_exponent(last);
    !is_number(last) || is_shortest || has_lost_exponent
}

fn unsigned_last_cell<'a>(cells: &[&'a str]) -> &'a str {
    cells[cells.len() - 1].trim_start_matches(['-', '+', '−'])
}

fn has_exponent(cell: &str) -> bool {
    cell.contains(['e', 'E', 'd', 'D'])
}

/// Whether a line of text is more likely a row with a damaged first cell.
fn is_like_row(table: &Table, line: &Line, cells: &[&str], signal_cell: usize) -> bool {
    if cells.len() != table.width || table.is_labview || line.is_comment() {
        return false;
    }
    // Fortran writes asterisks for a number that does not fit its field.
    let cell = cells[signal_cell];
    let has_value = is_number(cell) || cell.starts_with(|c: char| c.is_ascii_digit() || c == '*');
    has_value && !table.is_in_header(line)
}
