//! Reading the time of each row.

use super::numbers::{NumberReader, bad_cell};
use crate::clock::Clock;
use crate::columns::Columns;
use crate::error::Error;
use crate::formats::labview::Segments;
use crate::line::Line;
use crate::notes::Notes;
use crate::number::{Decimal, is_missing};
use crate::timestamp::{Stopwatch, Timestamp};

/// A [`Clock`], with what it needs to read the rows in turn.
pub enum TimeReader<'a> {
    Numbers(NumberReader),
    Timestamps {
        cell: usize,
        description: String,
        stopwatch: Stopwatch<'a>,
    },
    /// Steps from a start, which a column counts, or else the rows do.
    Steps {
        counter: Option<NumberReader>,
        start: f64,
        step: f64,
    },
    Segments(Box<Segments<'a>>),
}

impl<'a> TimeReader<'a> {
    pub fn new(
        columns: &Columns,
        clock: Clock<'a>,
        decimal: Option<Decimal>,
        notes: &mut Notes,
    ) -> Result<Self, Error> {
        Ok(match clock {
            Clock::Numbers(column) => {
                Self::Numbers(NumberReader::new(columns, column, decimal, notes)?)
            }
            Clock::Timestamps(column) => Self::Timestamps {
                cell: columns.cell_of(column),
                description: columns.describe(column),
                stopwatch: Stopwatch::default(),
            },
            Clock::Interval(step) => Self::Steps { counter: None, start: 0.0, step },
            Clock::Timebase { counter: None, start, step } => {
                Self::Steps { counter: None, start, step }
            }
            Clock::Timebase { counter: Some(column), start, step } => {
                let counter = NumberReader::new(columns, column, decimal, notes)?;
                Self::Steps { counter: Some(counter), start, step }
            }
            Clock::Segments(segments) => Self::Segments(segments),
        })
    }

    /// The cell that the times are read from, if there is one.
    pub fn cell(&self) -> Option<usize> {
        match self {
            Self::Numbers(reader) | Self::Steps { counter: Some(reader), .. } => Some(reader.cell),
            Self::Timestamps { cell, .. } => Some(*cell),
            Self::Steps { counter: None, .. } | Self::Segments(_) => None,
        }
    }

    /// The time of row number `row`, counted from 0, or none if it is missing.
    pub fn read(
        &mut self,
        line: &Line,
        cells: &[&'a str],
        row: usize,
    ) -> Result<Option<f64>, Error> {
        match self {
            Self::Numbers(reader) => reader.read(line, cells),
            Self::Steps { counter, start, step } => {
                let count = match counter {
                    Some(counter) => counter.read(line, cells)?,
                    None => Some(row as f64),
                };
                Ok(count.map(|count| *start + count * *step))
            }
            Self::Segments(segments) => Ok(Some(segments.time(row))),
            Self::Timestamps { cell, description, stopwatch } => {
                let text = cells[*cell];
                if is_missing(text) {
                    return Ok(None);
                }
                let Some(now) = Timestamp::in_row(cells, *cell) else {
                    return Err(bad_cell(line, text, description, "is not a time like the others"));
                };
                let Some(seconds) = stopwatch.seconds(now) else {
                    let problem = format!(
                        "the date of {description} changes, and its form does not tell the day from the month"
                    );
                    let error = Error::new(problem, "write each date as in 2024-12-31");
                    return Err(error.on_line(line.number));
                };
                Ok(Some(seconds))
            }
        }
    }
}
