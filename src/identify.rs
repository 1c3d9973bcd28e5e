//! `wakelab identify`: from one column of a user's table to a stored, evenly sampled signal.
//!
//! `wakelab_tables` reads the table. This chooses the part to analyse, and stores it.

use std::ops::{Range, RangeInclusive};
use std::path::PathBuf;

use wakelab_postprocess::{ActivePart, FEWEST_SAMPLES, Recording, Transient};
use wakelab_store::{Column, Lock, Record, RunFolder, write_json};
use wakelab_tables::text::printable;
use wakelab_tables::{Decimal, Error as Refusal, Notes, Query};

use crate::trouble::{Result, Trouble};

// Any table that can be read at all is long enough to analyse.
const _: () = assert!(wakelab_tables::FEWEST_ROWS >= FEWEST_SAMPLES);

/// The values of `--interval` whose frequencies and powers stay finite.
const INTERVALS: RangeInclusive<f64> = 1e-30..=1e30;
/// A signal is constant if it varies by no more than this share of its size, which is rounding error.
const CONSTANT_SHARE: f64 = 1e-13;
/// A signal about zero is constant if it varies by no more than this.
const CONSTANT_FLOOR: f64 = 1e-100;
/// An outlier lies outside the middle 80% of the values by this many times their width.
const OUTLIER_WIDTHS: f64 = 15.0;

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
    match text.parse() {
        Ok(interval) if INTERVALS.contains(&interval) => Ok(interval),
        _ => Err("give a positive number, such as 0.001"),
    }
}

/// A whole signal, and the part of it that is to be analysed.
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
        let whole = query.read(&self.file).map_err(|refusal| self.explain(refusal))?;
        self.choose_part(whole).map_err(|refusal| self.explain(refusal))
    }

    fn explain(&self, Refusal { line, problem, remedy }: Refusal) -> Trouble {
        let file = self.file.display();
        match line {
            Some(line) => Trouble::input(format!("{file}, line {line}: {problem}"), remedy),
            None => Trouble::input(format!("{file}: {problem}"), remedy),
        }
    }

    fn choose_part(&self, signal: wakelab_tables::Signal) -> Result<Signal, Refusal> {
        let wakelab_tables::Signal { times, values, mut notes, .. } = signal;
        let part = self.analysed_samples(&times, &values, &mut notes)?;
        let analysed = &values[part.clone()];
        if is_constant(analysed) {
            let problem =
                format!("{} is constant, so it has no spectrum and no states", signal.description);
            return Err(Refusal::new(problem, format!("choose another; {}", signal.choices)));
        }
        if let Some(warning) = outlier_warning(&times[part.clone()], analysed) {
            notes.warn(warning);
        }
        let file = printable(&self.file.file_name().unwrap_or_default().to_string_lossy());
        let end_analysed = if part.end < times.len() { Some(part.end) } else { None };
        let recording = Recording {
            file,
            column: signal.name,
            time: signal.time_name,
            rows: signal.rows,
            first_analysed: part.start,
            end_analysed,
            notes: notes.all,
            warnings: notes.warnings,
        };
        Ok(Signal { recording, times, values })
    }

    /// The samples between `--from` and `--to`. Without `--from`, the signal itself tells the start.
    fn analysed_samples(
        &self,
        times: &[f64],
        values: &[f64],
        notes: &mut Notes,
    ) -> Result<Range<usize>, Refusal> {
        let first = self.from.map_or(0, |from| times.partition_point(|&time| time < from));
        let end = self.to.map_or(times.len(), |to| times.partition_point(|&time| time <= to));
        if end < first + FEWEST_SAMPLES || self.from.is_some_and(f64::is_nan) {
            let mut flags = Vec::new();
            if let Some(from) = self.from {
                flags.push(format!("--from {from}"));
            }
            if let Some(to) = self.to {
                flags.push(format!("--to {to}"));
            }
            let flags = flags.join(" with ");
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

/// The samples that are neither a start-up transient nor a rest before or after the run.
fn settled_part(times: &[f64], values: &[f64], notes: &mut Notes) -> Range<usize> {
    if let Some(ActivePart { samples, follows_rest }) = ActivePart::of(values) {
        // The times are told to a tenth of the interval between samples.
        let digits = (1.0 - (times[1] - times[0]).log10()).ceil().max(0.0) as usize;
        let start = format!("{:.digits$}", times[samples.start]);
        let end = format!("{:.digits$}", times[samples.end - 1]);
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
        // Rounding to 14 digits tells 0.30000000000000004 as 0.3.
        let time: f64 = format!("{:.13e}", times[first]).parse().unwrap_or(times[first]);
        notes.push(format!(
            "The first {first} samples, up to time {time}, are a start-up \
            transient, and are left out; --from sets another start."
        ));
    }
    if !has_ended {
        notes.warn("The signal may not have settled in the part that is analysed.".into());
    }
    first..values.len()
}

fn is_constant(values: &[f64]) -> bool {
    let first = values[0];
    let noise = (CONSTANT_SHARE * first.abs()).max(CONSTANT_FLOOR);
    !values.iter().any(|value| (value - first).abs() > noise)
}

/// A warning of the value that lies farthest from the rest, if it is an outlier.
fn outlier_warning(times: &[f64], values: &[f64]) -> Option<String> {
    let mut shuffled = values.to_vec();
    let low = *shuffled.select_nth_unstable_by(values.len() / 10, f64::total_cmp).1;
    let high = *shuffled.select_nth_unstable_by(9 * values.len() / 10, f64::total_cmp).1;
    let excess = |index: usize| (values[index] - high).max(low - values[index]);
    let worst = (0..values.len()).max_by(|&a, &b| excess(a).total_cmp(&excess(b)))?;
    let is_outlier = high > low && excess(worst) > OUTLIER_WIDTHS * (high - low);
    if !is_outlier {
        return None;
    }
    Some(format!(
        "The value {:.4e} near time {:.6} lies far outside the rest. It is kept, and weighs on \
         every result.",
        values[worst], times[worst]
    ))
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
        let lock = Lock::exclusive(folder.path())?;
        folder.tidy()?;
        let column =
            |name: &str, values| Column { name: name.into(), units: "see the file".into(), values };
        let columns = vec![column("time", self.times), column("value", self.values)];
        let record =
            Record { tables: [("signal".into(), wakelab_store::Table { columns })].into() };
        // A signal belongs to no policy and to no case.
        record.write(&folder.signal(), "", "")?;
        write_json(&folder.recording(), &self.recording)?;
        Ok(lock)
    }
}
