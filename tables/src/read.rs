//! The steps from a file to its signal, in order.

use std::path::Path;

use crate::clock::{self, Clock};
use crate::columns::Columns;
use crate::error::Error;
use crate::notes::Notes;
use crate::query::Query;
use crate::resample::{self, Pauses};
use crate::rows::Rows;
use crate::signal::Signal;
use crate::table::Table;
use crate::{line, repeats, restarts, text};

/// The largest file, in bytes.
const LARGEST_FILE: u64 = 1 << 30;

impl Query {
    /// The signal in a file.
    pub fn read(&self, path: &Path) -> Result<Signal, Error> {
        match text::read(path, LARGEST_FILE) {
            Ok(Some(text)) => self.parse(&text),
            Ok(None) => {
                Err(Error::new("it is past the limit of 1 GB", "keep fewer rows or columns"))
            }
            Err(error) => Err(Error::new(
                format!("it cannot be read: {error}"),
                "give the path of a text table",
            )),
        }
    }

    /// The signal in the text of a file.
    pub fn parse(&self, text: &str) -> Result<Signal, Error> {
        // A crash can leave zeros at the end of a file.
        let text = text.trim_end_matches(['\0', line::END_OF_FILE]);
        if text.contains('\0') {
            return Err(Error::new("it is not text", "export it as CSV, or unpack it"));
        }
        let mut notes = Notes::default();
        let table = Table::read(line::lines(text), self.decimal, &mut notes)?;
        let columns = Columns::of(&table, self, &mut notes)?;
        let signal = columns.find(&self.column, "--column", &mut notes)?;
        let description = columns.describe(signal);

        let clock = self.clock(&columns, signal, &mut notes)?;
        if clock.column() == Some(signal) {
            let remedy = format!("give --column a signal; {}", columns.list());
            return Err(Error::new(format!("{description} holds the times"), remedy));
        }
        let time_name = clock.name(&columns);
        notes.push(format!(
            "The signal is {description}. Times, and so frequencies, are in {}.",
            clock.unit(&columns)
        ));

        let rows = Rows {
            columns: &columns,
            signal,
            decimal: self.decimal,
            ends_with_newline: text.trim_end_matches([' ', '\t']).ends_with(['\n', '\r']),
        };
        let is_users_interval = matches!(clock, Clock::Interval(_));
        let pauses = match clock {
            Clock::Segments(_) => Pauses::Declared,
            _ => Pauses::Inferred,
        };
        let points = rows.read(clock, &mut notes)?;
        if is_users_interval && let Some(doubt) = doubt_of_interval(&rows) {
            notes.warn(doubt);
        }
        let row_count = points.len();

        let points = restarts::make_times_rise(points, &mut notes)?;
        let even = resample::evenly(&points, pauses, &mut notes)?;
        Ok(Signal {
            name: columns.name(signal),
            time_name,
            description,
            choices: columns.list(),
            rows: row_count,
            times: even.times,
            values: even.values,
            notes,
        })
    }

    /// The times that the user has given, or else those that the table shows.
    fn clock<'a>(
        &self,
        columns: &Columns<'_, 'a>,
        signal: usize,
        notes: &mut Notes,
    ) -> Result<Clock<'a>, Error> {
        if let Some(interval) = self.interval {
            return Ok(clock::of_interval(columns, signal, interval));
        }
        if let Some(time) = &self.time {
            let column = columns.find(time, "--time", notes)?;
            return Ok(clock::of_column(columns, column));
        }
        clock::find(columns, signal, notes)
    }
}

/// A warning, if the file has times of its own which do not confirm that its rows are evenly spaced.
fn doubt_of_interval(rows: &Rows) -> Option<String> {
    let own_clock = clock::overridden(rows.columns, rows.signal)?;
    let source = match own_clock.column() {
        Some(column) => rows.columns.describe(column),
        None => "the segments' headers".into(),
    };
    match rows.read(own_clock, &mut Notes::default()) {
        Ok(points) => repeats::doubt_of_interval(&points, &source),
        Err(error) => Some(format!(
            "Nothing confirms that the rows are evenly spaced, since {}.",
            error.problem
        )),
    }
}
