//! From the lines of a file to its rows of cells.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::dialect::Dialect;
use crate::formats::{labview, nek};
use crate::line::{Line, spread};
use crate::number::{Decimal, is_missing, is_number};
use crate::timestamp::looks_dated;
use crate::{Error, Notes, Tally};

pub const MOST_COLUMNS: usize = 10_000;

pub struct Table<'a> {
    pub dialect: Dialect,
    /// What stands above the data.
    pub above: Vec<Line<'a>>,
    /// Every line from the first row of data on.
    pub body: Vec<Line<'a>>,
    /// The cells of some whole rows, in order.
    pub sample: Vec<Vec<&'a str>>,
    /// The cells in a line of data.
    pub width: usize,
    /// The cells of a usual row, but for the empty ones at its ends.
    pub filled: Range<usize>,
    /// What a usual row starts with.
    lead: Cell,
    /// The probes that a Nek5000 header declares.
    pub nek_probes: Option<usize>,
    pub is_labview: bool,
}

/// What a line below the header is.
#[derive(PartialEq)]
pub enum Kind {
    Data,
    /// A comment, or a header again.
    Text,
    /// Numbers, but too few or too many.
    Misshapen,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cell {
    Words,
    /// A date, or a time of day.
    Dated,
    /// Or a missing one.
    Number,
}

impl Cell {
    pub fn of(text: &str) -> Self {
        match text {
            _ if is_number(text) || is_missing(text) => Self::Number,
            _ if looks_dated(text) => Self::Dated,
            _ => Self::Words,
        }
    }
}

fn commonest<T: Ord>(items: impl Iterator<Item = T>) -> Option<T> {
    let mut counts = BTreeMap::<T, usize>::new();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    counts.into_iter().max_by_key(|&(_, count)| count).map(|(item, _)| item)
}

impl<'a> Table<'a> {
    pub fn read(
        mut lines: Vec<Line<'a>>,
        decimal: Option<Decimal>,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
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
            if table.classify(line, &mut cells) == Kind::Data {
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
            if table.classify(line, &mut cells) == Kind::Misshapen
                && cells.iter().all(|cell| Cell::of(cell) != Cell::Words)
            {
                early.add(line.number);
            }
        }
        notes.left_out(early, "earlier row(s) with another number of cells", 2);
        Ok(table)
    }

    /// A table with no lines yet, whose rows are like most of these.
    fn shaped_as(lines: &[Line], skipped: usize, decimal: Option<Decimal>) -> Result<Self, Error> {
        let has_digit =
            |line: &&Line| !line.is_comment() && line.text.contains(|c: char| c.is_ascii_digit());
        // The end of a file is clear of any header.
        let later = lines[(lines.len() / 3).max(skipped)..].iter().filter(has_digit);
        let later: Vec<&str> = later.map(|line| line.text).collect();
        let sampled: Vec<&str> = spread(&later).copied().collect();
        let dialect = match Dialect::of(&sampled) {
            Dialect::Delimited(',') if is_one_column(lines, &sampled, decimal) => Dialect::Spaced,
            dialect => dialect,
        };
        let mut rows: Vec<Vec<&str>> = sampled.iter().map(|line| dialect.cells(line)).collect();
        rows.retain(|cells| cells.iter().any(|cell| is_number(cell)));
        let remedy = "give a text table, with a row of numbers for each instant";
        let (width, lead) = commonest(rows.iter().map(|cells| (cells.len(), Cell::of(cells[0]))))
            .ok_or_else(|| Error::new("it holds no rows of numbers", remedy))?;
        if width > MOST_COLUMNS {
            let problem = format!("it has {width} columns, and the limit is {MOST_COLUMNS}");
            return Err(Error::new(problem, remedy));
        }
        let filled = rows.iter().filter(|cells| cells.len() == width).filter_map(|cells| {
            let is_filled = |cell: &&str| !cell.is_empty();
            Some((cells.iter().position(is_filled)?, cells.iter().rposition(is_filled)? + 1))
        });
        let (start, end) = commonest(filled).unwrap_or((0, width));
        Ok(Self {
            dialect,
            above: Vec::new(),
            body: Vec::new(),
            sample: Vec::new(),
            width,
            filled: start..end,
            lead,
            nek_probes: None,
            is_labview: lines.iter().any(labview::is_header),
        })
    }

    /// A header may hold numbers too, so the data is sought from a row that has the usual count.
    fn first_row(&self, lines: &[Line<'a>], skipped: usize) -> usize {
        let mut cells = Vec::new();
        let mut numbers = |line: &Line<'a>| match self.classify(line, &mut cells) {
            Kind::Data => Some(cells.iter().filter(|cell| Cell::of(cell) != Cell::Words).count()),
            _ => None,
        };
        let mut counts: Vec<usize> = spread(&lines[skipped..]).filter_map(&mut numbers).collect();
        counts.sort_unstable();
        let usual = counts.get(counts.len() / 2).copied();
        let mut rest = skipped..lines.len();
        let first = rest.clone().find(|&at| numbers(&lines[at]) >= usual.or(Some(0)));
        let first = first.or_else(|| rest.next_back()).unwrap_or(0);
        // The rows before it may have words in a column, such as a spreadsheet's errors.
        let is_row = |line: &&Line<'a>| self.lead != Cell::Words && numbers(line) >= Some(2);
        first - lines[skipped.min(first)..first].iter().rev().take_while(is_row).count()
    }

    /// Fills `cells`, and says what the line is.
    pub fn classify(&self, line: &Line<'a>, cells: &mut Vec<&'a str>) -> Kind {
        self.dialect.split(line.text, cells);
        let Some(first) = cells.first().filter(|_| !line.is_comment()) else { return Kind::Text };
        let is_text = !is_number(first)
            && (Cell::of(first) < self.lead || !cells.iter().any(|cell| is_number(cell)))
            && !self.has_setting_beside(cells);
        // A remark, a setting or a delimiter may follow the last column.
        let ends_there = |next: &&str| match self.dialect {
            Dialect::Spaced => next.starts_with(['#', '!']),
            Dialect::Delimited(_) => !is_number(next),
        };
        if is_text {
            Kind::Text
        } else if cells.len() >= self.width && cells.get(self.width).is_none_or(ends_there) {
            Kind::Data
        } else {
            Kind::Misshapen
        }
    }

    /// Oscilloscopes put their settings, each a name and a value, left of the first rows.
    fn has_setting_beside(&self, cells: &[&str]) -> bool {
        let holds_numbers = |row: &[&str]| {
            row.len() > 1 && is_number(row[0]) && is_number(row[1]) && is_number(row[row.len() - 1])
        };
        self.filled.start >= 2
            && !self.is_labview
            && cells.get(self.filled.clone()).is_some_and(holds_numbers)
    }

    /// Whether a line below the header repeats one of it.
    pub fn is_in_header(&self, line: &Line) -> bool {
        self.above.iter().any(|known| known.reads_as(line))
    }
}

/// "0,25" on every line is one number, if the user says so or the header has one name.
fn is_one_column(lines: &[Line], sampled: &[&str], decimal: Option<Decimal>) -> bool {
    let has_one_name = lines
        .iter()
        .take_while(|line| !is_number(line.text.trim()))
        .last()
        .is_some_and(|line| !line.text.contains(','));
    (has_one_name || decimal == Some(Decimal::Comma))
        && sampled.iter().all(|line| Decimal::Comma.parse(line.trim()).is_some())
}
