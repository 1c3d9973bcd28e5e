//! Reading the numbers of one column.

use crate::columns::Columns;
use crate::dialect::Dialect;
use crate::error::Error;
use crate::formats::openfoam;
use crate::line::Line;
use crate::notes::Notes;
use crate::number::{Decimal, is_missing, is_number};

/// A greater number would overflow a sum of squares.
const LARGEST: f64 = 1e100;
/// A message shows this many letters of a bad cell.
const MOST_SHOWN: usize = 60;

/// Reads one column's number from each row.
pub struct NumberReader {
    pub cell: usize,
    mark: Decimal,
    /// The column, as a message names it.
    description: String,
}

impl NumberReader {
    /// The reader has the decimal mark that the user has `given`, or else the one that the table shows.
    pub fn new(
        columns: &Columns,
        column: usize,
        given: Option<Decimal>,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        let mark = match given {
            Some(mark) => mark,
            None => find_mark(columns, column)?,
        };
        let description = columns.describe(column);
        for cell in columns.sample(column) {
            // The user is told of the first cell that is not read in the usual way.
            if let Some(value) = mark.parse(cell)
                && cell.parse() != Ok(value)
            {
                let commas = if mark == Decimal::Comma { ", with a decimal comma" } else { "" };
                notes.push(format!(
                    "In {description}, {cell:?} is read as {value:?}{commas}, and the rest alike."
                ));
                break;
            }
        }
        Ok(Self { cell: columns.cell_of(column), mark, description })
    }

    /// The number in a row, or none if it is missing.
    pub fn read(&self, line: &Line, cells: &[&str]) -> Result<Option<f64>, Error> {
        let cell = cells[self.cell];
        let column = &self.description;
        match self.mark.parse(cell) {
            Some(value) if value.abs() < LARGEST => Ok(Some(value)),
            Some(openfoam::NO_VALUE) => {
                let problem =
                    format!("{column} has {cell}, OpenFOAM's mark of a probe outside the mesh");
                Err(Error::new(problem, "choose another probe").on_line(line.number))
            }
            Some(_) => Err(bad_cell(line, cell, column, "is past the limit of 1e100")),
            None if is_missing(cell) => Ok(None),
            None => Err(bad_cell(line, cell, column, "is not a number like the others")),
        }
    }
}

/// The decimal mark that a column shows, or else the whole table. If neither does, it is a point, unless
/// that could misread a cell.
fn find_mark(columns: &Columns, column: usize) -> Result<Decimal, Error> {
    let table = columns.table;
    if let Some(mark) = Decimal::shown_by(columns.sample(column)) {
        return Ok(mark);
    }
    if let Some(mark) = Decimal::shown_by(table.sample.iter().flatten().copied()) {
        return Ok(mark);
    }
    // "1.038" may be a thousand beside "962", or where semicolons hint at decimal commas.
    let doubts_points = table.dialect == Dialect::Delimited(';')
        || columns.sample(column).any(|cell| cell.parse::<i64>().is_ok());
    for cell in columns.sample(column) {
        if is_number(cell) && (cell.contains(',') || (doubts_points && cell.contains('.'))) {
            let column = columns.describe(column);
            return Err(Error::new(
                format!("the mark in {cell:?}, in {column}, could part a fraction or thousands"),
                "say which mark the fractions have, with --decimal point or --decimal comma",
            ));
        }
    }
    Ok(Decimal::Point)
}

pub fn bad_cell(line: &Line, cell: &str, column: &str, fault: &str) -> Error {
    let cell: String = cell.chars().take(MOST_SHOWN).collect();
    let remedy = "correct or delete that line, or choose another column";
    Error::new(format!("{cell:?} in {column} {fault}"), remedy).on_line(line.number)
}
