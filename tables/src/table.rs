//! From the lines of a file to its rows of cells.

use std::ops::Range;

use crate::dialect::Dialect;
use crate::error::Error;
use crate::formats::{labview, nek};
use crate::line::{Line, spread};
use crate::notes::{Notes, Tally};
use crate::number::{Decimal, is_missing, is_number};
use crate::timestamp::looks_dated;
use crate::usual::{commonest, median_count};

pub const MOST_COLUMNS: usize = 10_000;
/// A header may have this many lines of numbers that are no rows, without a warning.
const HARMLESS_EARLY_ROWS: usize = 2;

/// A file's lines, and the shape of its rows.
pub struct Table<'a> {
    pub dialect: Dialect,
    /// What stands above the data.
    pub above: Vec<Line<'a>>,
    /// Every line from the first row of data on.
    pub body: Vec<Line<'a>>,
    /// The cells of some whole rows, in order.
    pub sample: Vec<Vec<&'a str>>,
    /// The number of cells in a row of data.
    pub width: usize,
    /// The cells of a usual row, but for the empty ones at its ends.
    pub filled: Range<usize>,
    /// What a usual row starts with.
    first_cell: CellKind,
    /// The number of probes that a Nek5000 header declares.
    pub nek_probes: Option<usize>,
    pub is_labview: bool,
}

/// What a line below the header is.
#[derive(PartialEq)]
pub enum LineKind {
    Data,
    /// A comment, or a header again.
    Text,
    /// Numbers, but too few or too many.
    Misshapen,
}

/// What a cell holds, from the least to the most like a number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum CellKind {
    Words,
    /// A date, or a time of day.
    Dated,
    /// A number, or the mark of a missing one.
    Number,
}

impl CellKind {
    pub fn of(text: &str) -> Self {
        if is_number(text) || is_missing(text) {
            Self::Number
        } else if looks_dated(text) {
            Self::Dated
        } else {
            Self::Words
        }
    }
}

impl<'a> Table<'a> {
    pub fn read(
        mut lines: Vec<Line<'a>>,
        decimal: Option<Decimal>,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        // Nek5000's header is made of numbers, and must not be taken for rows.
        let nek_probes = nek::declared_probes(&lines);
        let skipped = nek_probes.map_or(0, |probes| probes + 1);
        let mut table = Self::shaped_as(&lines, skipped, decimal)?;
        table.nek_probes = nek_probes;
        table.body = lines.split_off(table.first_row(&lines, skipped));
        table.above = lines;
        if nek_probes.is_some() {
            table.body = nek::without_headers(&table.body, &table.above[..skipped])?;
        }
        let mut cells = Vec::new();
        for line in spread(&table.body) {
            if table.classify(line, &mut cells) == LineKind::Data {
                table.sample.push(cells.clone());
            }
        }
        notes.push(format!(
            "Rows of {} cell(s), parted by {}, start on line {}.",
            table.width,
            table.dialect.describe(),
            table.body[0].number
        ));
        let mut early = Tally::default();
        for line in &table.above[skipped..] {
            if table.classify(line, &mut cells) == LineKind::Misshapen
                && cells.iter().all(|cell| CellKind::of(cell) != CellKind::Words)
            {
                early.add(line.number);
            }
        }
        notes.left_out(early, "earlier row(s) with another number of cells", HARMLESS_EARLY_ROWS);
        Ok(table)
    }

    /// A table with no lines yet, whose rows are like most of these.
    fn shaped_as(lines: &[Line], skipped: usize, decimal: Option<Decimal>) -> Result<Self, Error> {
        // The last two thirds of a file are clear of any header.
        let mut later = Vec::new();
        for line in &lines[(lines.len() / 3).max(skipped)..] {
            if !line.is_comment() && line.text.contains(|letter: char| letter.is_ascii_digit()) {
                later.push(line.text);
            }
        }
        let sampled: Vec<&str> = spread(&later).copied().collect();
        let mut dialect = Dialect::of(&sampled);
        if dialect == Dialect::Delimited(',') && is_one_column(lines, &sampled, decimal) {
            dialect = Dialect::Spaced;
        }
        let mut rows: Vec<Vec<&str>> = sampled.iter().map(|line| dialect.cells(line)).collect();
        rows.retain(|cells| cells.iter().any(|cell| is_number(cell)));

        let remedy = "give a text table, with a row of numbers for each instant";
        let shapes = rows.iter().map(|cells| (cells.len(), CellKind::of(cells[0])));
        let Some((width, first_cell)) = commonest(shapes) else {
            return Err(Error::new("it holds no rows of numbers", remedy));
        };
        if width > MOST_COLUMNS {
            let problem = format!("it has {width} columns, and the limit is {MOST_COLUMNS}");
            return Err(Error::new(problem, remedy));
        }
        rows.retain(|cells| cells.len() == width);
        Ok(Self {
            dialect,
            above: Vec::new(),
            body: Vec::new(),
            sample: Vec::new(),
            width,
            filled: usually_filled(&rows).unwrap_or(0..width),
            first_cell,
            nek_probes: None,
            is_labview: lines.iter().any(labview::is_header),
        })
    }

    /// The index of the line on which the data starts. A header may hold numbers too, so the search
    /// is for a row that has the usual count of values.
    fn first_row(&self, lines: &[Line<'a>], skipped: usize) -> usize {
        let counts = spread(&lines[skipped..]).filter_map(|line| self.values_in_row(line));
        let usual = median_count(counts.collect()).unwrap_or(0);
        let is_row_of =
            |least: usize, at: usize| self.values_in_row(&lines[at]).is_some_and(|n| n >= least);
        let mut first =
            (skipped..lines.len()).find(|&at| is_row_of(usual, at)).unwrap_or(lines.len() - 1);
        // The rows before it may have words in a column, such as a spreadsheet's errors.
        if self.first_cell != CellKind::Words {
            while first > skipped && is_row_of(2, first - 1) {
                first -= 1;
            }
        }
        first
    }

    /// The number of cells that hold no words, if the line is a row of data.
    fn values_in_row(&self, line: &Line<'a>) -> Option<usize> {
        let mut cells = Vec::new();
        if self.classify(line, &mut cells) != LineKind::Data {
            return None;
        }
        Some(cells.iter().filter(|cell| CellKind::of(cell) != CellKind::Words).count())
    }

    /// Fills `cells`, and says what the line is.
    pub fn classify(&self, line: &Line<'a>, cells: &mut Vec<&'a str>) -> LineKind {
        self.dialect.split(line.text, cells);
        if cells.is_empty() || line.is_comment() || self.is_text(cells) {
            return LineKind::Text;
        }
        if cells.len() < self.width {
            return LineKind::Misshapen;
        }
        let Some(next) = cells.get(self.width) else {
            return LineKind::Data;
        };
        // A remark, a setting or a delimiter may follow the last column.
        let row_has_ended = match self.dialect {
            Dialect::Spaced => next.starts_with(['#', '!']),
            Dialect::Delimited(_) => !is_number(next),
        };
        if row_has_ended { LineKind::Data } else { LineKind::Misshapen }
    }

    /// Whether a line starts with something less like a number than a row does, or has no number at all.
    fn is_text(&self, cells: &[&str]) -> bool {
        if is_number(cells[0]) || self.has_setting_beside(cells) {
            return false;
        }
        CellKind::of(cells[0]) < self.first_cell || !cells.iter().any(|cell| is_number(cell))
    }

    /// Oscilloscopes put their settings, each a name and a value, left of the first rows.
    fn has_setting_beside(&self, cells: &[&str]) -> bool {
        if self.filled.start < 2 || self.is_labview {
            return false;
        }
        match cells.get(self.filled.clone()) {
            Some(row @ [first, second, ..]) => {
                is_number(first) && is_number(second) && is_number(row[row.len() - 1])
            }
            _ => false,
        }
    }

    /// Whether a line below the header repeats one of it.
    pub fn is_in_header(&self, line: &Line) -> bool {
        self.above.iter().any(|known| known.reads_as(line))
    }
}

/// The commonest range from a row's first cell that is not empty to its last.
fn usually_filled(rows: &[Vec<&str>]) -> Option<Range<usize>> {
    let mut ranges = Vec::new();
    for cells in rows {
        if let Some(first) = cells.iter().position(|cell| !cell.is_empty())
            && let Some(last) = cells.iter().rposition(|cell| !cell.is_empty())
        {
            ranges.push((first, last));
        }
    }
    let (first, last) = commonest(ranges)?;
    Some(first..last + 1)
}

/// Whether "0,25" on every line is one number. It is if the user says so, or the header has one name.
fn is_one_column(lines: &[Line], sampled: &[&str], decimal: Option<Decimal>) -> bool {
    let header = lines.iter().take_while(|line| !is_number(line.text.trim())).last();
    let has_one_name = header.is_some_and(|line| !line.text.contains(','));
    (has_one_name || decimal == Some(Decimal::Comma))
        && sampled.iter().all(|line| Decimal::Comma.parse(line.trim()).is_some())
}
