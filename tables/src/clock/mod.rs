//! Where a table's times come from.

mod progress;
mod time_column;

use crate::columns::Columns;
use crate::error::Error;
use crate::formats::labview::Segments;
use crate::formats::scope::Timebase;
use crate::meaning::{means_counter, means_time};
use crate::notes::Notes;
use crate::number::is_missing;
use progress::{counts_rows, has_timestamps, is_even};

/// A source of times.
pub enum Clock<'a> {
    /// A column of numbers.
    Numbers(usize),
    /// A column of times of day, with or without dates.
    Timestamps(usize),
    /// The time from one row to the next, which the user has given.
    Interval(f64),
    /// An oscilloscope's header, and any column that counts its samples.
    Timebase { counter: Option<usize>, start: f64, step: f64 },
    /// LabVIEW's headers.
    Segments(Box<Segments<'a>>),
}

impl Clock<'_> {
    /// The column that the times are read from, if there is one.
    pub fn column(&self) -> Option<usize> {
        match *self {
            Self::Numbers(column) | Self::Timestamps(column) => Some(column),
            Self::Timebase { counter, .. } => counter,
            Self::Interval(_) | Self::Segments(_) => None,
        }
    }

    /// What the times are called on an axis.
    pub fn name(&self, columns: &Columns) -> String {
        match *self {
            Self::Numbers(column) => columns.name(column),
            Self::Timestamps(_) | Self::Timebase { .. } => "time (s)".into(),
            Self::Interval(_) | Self::Segments(_) => "time".into(),
        }
    }

    /// The unit of the times, for a note.
    pub fn unit(&self, columns: &Columns) -> String {
        match *self {
            Self::Numbers(column) => format!("the unit of {}", columns.describe(column)),
            Self::Timestamps(column) => {
                format!("seconds, from the first row of {}", columns.describe(column))
            }
            Self::Interval(_) if columns.turns.is_some() => {
                "the unit of the step between the rows that are used".into()
            }
            Self::Interval(_) => "the unit of the step between rows".into(),
            Self::Timebase { step, .. } => format!("seconds, by the header's step of {step}"),
            Self::Segments(_) => "the unit of Delta_X".into(),
        }
    }
}

/// The times in a column.
pub fn of_column<'a>(columns: &Columns, column: usize) -> Clock<'a> {
    if has_timestamps(columns, column) { Clock::Timestamps(column) } else { Clock::Numbers(column) }
}

/// The user's step between rows. Where it refines LabVIEW's, the pauses between segments stay.
pub fn of_interval<'a>(columns: &Columns<'_, 'a>, signal: usize, interval: f64) -> Clock<'a> {
    match of_labview(columns, signal, Some(interval)) {
        Some(Clock::Segments(segments)) if segments.has_exact_step() => Clock::Segments(segments),
        _ => Clock::Interval(interval),
    }
}

/// The times of the column `signal`, if the file is LabVIEW's.
fn of_labview<'a>(
    columns: &Columns<'_, 'a>,
    signal: usize,
    exact_step: Option<f64>,
) -> Option<Clock<'a>> {
    let table = columns.table;
    let segments = Segments::of(&table.above, table.dialect, signal, exact_step)?;
    // Each channel may have times of its own, to its left.
    if let Some(column) = columns.names[..signal].iter().rposition(|name| means_time(name))
        && !columns.sample(column).all(is_missing)
    {
        return Some(of_column(columns, column));
    }
    Some(Clock::Segments(Box::new(segments)))
}

/// The times that `--interval` overrides, if the file seems to have any.
pub fn overridden<'a>(columns: &Columns<'_, 'a>, signal: usize) -> Option<Clock<'a>> {
    if let Some(clock) = of_labview(columns, signal, None) {
        return Some(clock);
    }
    let column = match &columns.turns {
        Some(turns) => turns.time_cell,
        None => time_column::likeliest(columns, signal)?,
    };
    Some(of_column(columns, column))
}

/// The one source of times that the table allows for the column `signal`.
pub fn find<'a>(
    columns: &Columns<'_, 'a>,
    signal: usize,
    notes: &mut Notes,
) -> Result<Clock<'a>, Error> {
    let table = columns.table;
    if let Some(turns) = &columns.turns {
        let cell = turns.time_cell;
        if means_counter(&columns.cell_names[cell]) || columns.may_be_other_time(cell) {
            let problem =
                format!("{} marks the steps, but may not be their time", columns.describe(cell));
            return Err(refusal(
                columns,
                problem,
                ", or give the time between steps with --interval",
            ));
        }
        return Ok(of_column(columns, cell));
    }

    if let Some(clock) = of_labview(columns, signal, None) {
        return Ok(clock);
    }

    let has_named_time = (0..table.width).any(|cell| columns.is_named_as_time(cell));
    if !has_named_time && let Some(timebase) = Timebase::of(&table.above, table.dialect) {
        let counter = if counts_rows(columns, 0) { Some(0) } else { None };
        let first_column_has_times = counter.is_none() && signal != 0 && is_even(columns, 0);
        if !first_column_has_times {
            return Ok(Clock::Timebase {
                counter,
                start: timebase.start()?,
                step: timebase.step()?,
            });
        }
    }

    match time_column::choose(columns, signal, notes) {
        Ok(column) => Ok(of_column(columns, column)),
        // Rows that share a time are not a step apart, so `--interval` would give a false frequency.
        Err(problem) if time_column::likeliest_if_shared(columns, signal).is_some() => {
            Err(refusal(columns, problem, ""))
        }
        Err(problem) => Err(refusal(
            columns,
            problem,
            ", or if the rows are evenly spaced, give the time between them with --interval",
        )),
    }
}

fn refusal(columns: &Columns, problem: String, other_way: &str) -> Error {
    Error::new(problem, format!("name the times with --time COLUMN{other_way}; {}", columns.list()))
}
