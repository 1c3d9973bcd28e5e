//! `wakelab identify`: from one column of a user's table to a stored, evenly sampled signal.
//!
//! `wakelab_tables` reads the table. This chooses the part to analyse, and stores it.

use std::ops::Range;
use std::path::PathBuf;

use wakelab_postprocess::{FEWEST_SAMPLES, Recording, Run, Transient};
use wakelab_store::{Column, Lock, Record, RunFolder, write_json};
use wakelab_tables::text::printable;
use wakelab_tables::{Decimal, Error as Refusal, Notes, Query};

use crate::trouble::{Result, Trouble};

const _: () = assert!(wakelab_tables::FEWEST_ROWS >= FEWEST_SAMPLES);

/// Which signal to read, and what its file does not tell.
#[derive(clap::Args)]
pub struct Request {
    /// A table: CSV, spaces, OpenFOAM, Fluent, SU2, Nek5000, Nektar++, PyFR, LabVIEW or an oscilloscope's
    pub file: PathBuf,
    /// The signal's column: its name, or its number from 1
    #[arg(long, value_name = "NAME_OR_NUMBER")]
    column: String,
    /// The column of times [default: the only one that can be]
    #[arg(long, value_name = "NAME_OR_NUMBER", conflicts_with = "interval")]
    time: Option<String>,
    /// The time between rows, in place of a column of times
    #[arg(long, value_name = "TIME", value_parser = parse_interval)]
    interval: Option<f64>,
    /// How many probes take turns at each time, where the file does not tell
    #[arg(long, value_name = "COUNT")]
    probes: Option<usize>,
    /// Analyse from this time on [default: from the end of any start-up transient]
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    from: Option<f64>,
    /// Analyse up to this time [default: to the end, or to a rest that follows a run]
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    to: Option<f64>,
    /// The decimal mark, where the numbers do not show it
    #[arg(long, value_name = "MARK")]
    decimal: Option<Mark>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Mark {
    Point,
    Comma,
}

fn parse_interval(text: &str) -> Result<f64, &'static str> {
    let interval = text.parse().ok().filter(|interval| (1e-30..=1e30).contains(interval));
    interval.ok_or("give a positive number, such as 0.001")
}

pub struct Signal {
    recording: Recording,
    times: Vec<f64>,
    values: Vec<f64>,
}

impl Request {
    pub fn read(&self) -> Result<Signal> {
        let query = Query {
            column: self.column.clone(),
            time: self.time.clone(),
            interval: self.interval,
            probes: self.probes,
            decimal: self.decimal.map(|mark| match mark {
                Mark::Point => Decimal::Point,
                Mark::Comma => Decimal::Comma,
            }),
        };
        let signal = query.read(&self.file).and_then(|signal| self.choose_part(signal));
        signal.map_err(|Refusal { line, problem, remedy }| {
            let file = self.file.display();
            match line {
                Some(line) => Trouble::input(format!("{file}, line {line}: {problem}"), remedy),
                None => Trouble::input(format!("{file}: {problem}"), remedy),
            }
        })
    }

    fn choose_part(&self, signal: wakelab_tables::Signal) -> Result<Signal, Refusal> {
        let wakelab_tables::Signal { times, values, mut notes, .. } = signal;
        let part = self.analysed(&times, &values, &mut notes)?;
        let analysed = &values[part.clone()];
        let swing = analysed.iter().fold(0.0, |most, value| (value - analysed[0]).abs().max(most));
        if swing <= (1e-13 * analysed[0].abs()).max(1e-100) {
            let problem =
                format!("{} is constant, so it has no spectrum and no states", signal.description);
            return Err(Refusal::new(problem, format!("choose another; {}", signal.choices)));
        }
        if let Some(warning) = outlier(&times[part.clone()], analysed) {
            notes.warn(warning);
        }
        let file = printable(&self.file.file_name().unwrap_or_default().to_string_lossy());
        let Notes { all: notes, warnings } = notes;
        let recording = Recording {
            file,
            column: signal.name,
            time: signal.time_name,
            rows: signal.rows,
            first_analysed: part.start,
            end_analysed: (part.end < times.len()).then_some(part.end),
            notes,
            warnings,
        };
        Ok(Signal { recording, times, values })
    }

    fn analysed(
        &self,
        times: &[f64],
        values: &[f64],
        notes: &mut Notes,
    ) -> Result<Range<usize>, Refusal> {
        let first = self.from.map_or(0, |from| times.partition_point(|&time| time < from));
        let end = self.to.map_or(times.len(), |to| times.partition_point(|&time| time <= to));
        if end < first + FEWEST_SAMPLES || self.from.is_some_and(f64::is_nan) {
            let flags = [
                self.from.map(|at| format!("--from {at}")),
                self.to.map(|at| format!("--to {at}")),
            ];
            let flags = flags.into_iter().flatten().collect::<Vec<_>>().join(" with ");
            return Err(Refusal::new(
                format!("{flags} leaves fewer than {FEWEST_SAMPLES} samples"),
                format!("the times run from {} to {}", times[0], times[times.len() - 1]),
            ));
        }
        if let Some(to) = self.to {
            let after = times.len() - end;
            notes.push(format!("The {after} samples after time {to} are left out, as asked."));
        }
        let Some(from) = self.from else { return Ok(settled_part(times, &values[..end], notes)) };
        notes.push(format!("The {first} samples before time {from} are left out, as asked."));
        Ok(first..end)
    }
}

/// The samples of `values` that stand for the signal.
fn settled_part(times: &[f64], values: &[f64], notes: &mut Notes) -> Range<usize> {
    if let Some(Run { samples, follows_rest }) = Run::of(values) {
        // A tenth of a sample is fine enough.
        let digits = (1.0 - (times[1] - times[0]).log10()).ceil().max(0.0) as usize;
        let [start, end] =
            [samples.start, samples.end - 1].map(|at| format!("{:.digits$}", times[at]));
        if follows_rest {
            notes.warn(format!(
                "The signal starts and ends at rest, so only the run from time {start} to {end} is analysed; \
                 --from and --to choose another part."
            ));
            return samples;
        }
        notes.warn(format!(
            "The signal is far stronger from time {start} to {end} than at its end. If that is the run, give \
             those times to --from and --to."
        ));
    }
    let Transient { length: first, has_ended } = Transient::of(values);
    if first > 0 {
        let time: f64 = format!("{:.13e}", times[first]).parse().unwrap_or(times[first]);
        notes.push(format!("The first {first} samples, up to time {time}, are a start-up transient, and are left out; --from sets another start."));
    }
    if !has_ended {
        notes.warn("The signal may not have settled in the part that is analysed.".into());
    }
    first..values.len()
}

/// A warning of a value far outside the middle 80% of them.
fn outlier(times: &[f64], values: &[f64]) -> Option<String> {
    const FAR: f64 = 15.0;
    let mut sorted = values.to_vec();
    let [low, high] = [1, 9]
        .map(|tenths| *sorted.select_nth_unstable_by(tenths * values.len() / 10, f64::total_cmp).1);
    let excess = |at: &usize| (values[*at] - high).max(low - values[*at]);
    let worst = (0..values.len()).max_by(|a, b| excess(a).total_cmp(&excess(b)))?;
    (high > low && excess(&worst) > FAR * (high - low)).then(|| {
        format!("The value {:.4e} near time {:.6} lies far outside the rest. It is kept, and weighs on every result.", values[worst], times[worst])
    })
}

impl Signal {
    /// Stores the signal in a folder that is new or empty.
    pub fn store(self, folder: &RunFolder) -> Result<Lock> {
        if folder.path().is_file() || !folder.is_empty()? {
            return Err(Trouble::input(
                format!("{} is not an empty folder", folder.path().display()),
                "give --out a new or empty folder",
            ));
        }
        let lock = Lock::take(folder.path(), "", false)?;
        folder.tidy()?;
        let column =
            |name: &str, values| Column { name: name.into(), units: "see the file".into(), values };
        let columns = vec![column("time", self.times), column("value", self.values)];
        let record =
            Record { tables: [("signal".into(), wakelab_store::Table { columns })].into() };
        record.write(&folder.signal(), "", "")?;
        write_json(&folder.recording(), &self.recording)?;
        Ok(lock)
    }
}
