//! Where a table's times come from.

use crate::columns::Columns;
use crate::formats::labview::Segments;
use crate::formats::scope::Timebase;
use crate::meaning::{may_mean_other_time, means_counter, means_time};
use crate::number::{Decimal, is_missing};
use crate::timestamp::Timestamp;
use crate::turns::rows_at_a_time;
use crate::{Error, Notes};

pub enum Clock<'a> {
    /// A column of numbers.
    Numbers(usize),
    /// A column of times of day, with or without dates.
    Timestamps(usize),
    /// The time from one row to the next.
    Interval(f64),
    /// An oscilloscope's header, and any column that counts its samples.
    Timebase { counter: Option<usize>, start: f64, step: f64 },
    /// LabVIEW's headers.
    Segments(Box<Segments<'a>>),
}

impl<'a> Clock<'a> {
    pub fn of_column(columns: &Columns, column: usize) -> Self {
        if has_timestamps(columns, column) {
            Self::Timestamps(column)
        } else {
            Self::Numbers(column)
        }
    }

    /// The user's step between rows. Where it refines LabVIEW's, the pauses of its segments stay.
    pub fn of_interval(columns: &Columns<'_, 'a>, signal: usize, interval: f64) -> Self {
        match labview(columns, signal, Some(interval)) {
            Some(Self::Segments(segments)) if segments.has_exact_step() => Self::Segments(segments),
            _ => Self::Interval(interval),
        }
    }

    pub fn column(&self) -> Option<usize> {
        match *self {
            Self::Numbers(column) | Self::Timestamps(column) => Some(column),
            Self::Timebase { counter, .. } => counter,
            Self::Interval(_) | Self::Segments(_) => None,
        }
    }

    /// What the times are called, and their unit.
    pub fn name_and_unit(&self, columns: &Columns) -> (String, String) {
        match *self {
            Self::Numbers(at) => {
                (columns.name(at), format!("the unit of {}", columns.describe(at)))
            }
            Self::Timestamps(at) => (
                "time (s)".into(),
                format!("seconds, from the first row of {}", columns.describe(at)),
            ),
            Self::Interval(_) if columns.turns.is_some() => {
                ("time".into(), "the unit of the step between the rows that are used".into())
            }
            Self::Interval(_) => ("time".into(), "the unit of the step between rows".into()),
            Self::Timebase { step, .. } => {
                ("time (s)".into(), format!("seconds, by the header's step of {step}"))
            }
            Self::Segments(_) => ("time".into(), "the unit of Delta_X".into()),
        }
    }
}

fn has_timestamps(columns: &Columns, column: usize) -> bool {
    let sample = &columns.table.sample;
    let read = |cells: &&Vec<&str>| Timestamp::in_row(cells, columns.locate(column).1).is_some();
    2 * sample.iter().filter(read).count() > sample.len()
}

fn numbers(columns: &Columns, column: usize) -> Vec<f64> {
    let mark = Decimal::shown_by(columns.sample(column)).unwrap_or(Decimal::Point);
    columns.sample(column).filter_map(|cell| mark.parse(cell)).collect()
}

/// How many of the sampled rows move on, if a column runs one way but for a few restarts.
fn advances(columns: &Columns, column: usize) -> usize {
    let values = numbers(columns, column);
    let steps = |keep: fn(&&[f64]) -> bool| values.windows(2).filter(keep).count();
    let (up, down) = (steps(|pair| pair[1] > pair[0]), steps(|pair| pair[1] < pair[0]));
    let moves = if columns.names[column].is_empty() { up } else { up.max(down) };
    if 10 * up.min(down) <= moves { moves } else { 0 }
}

/// The step of a column that starts as whole numbers, evenly spaced.
fn counting_step(columns: &Columns, column: usize) -> Option<u64> {
    let table = columns.table;
    let first = table
        .body
        .iter()
        .take(4)
        .map(|line| table.dialect.cells(line.text).get(column)?.parse().ok());
    let first: Vec<i64> = first.collect::<Option<_>>()?;
    let mut steps = first.windows(2).map(|pair| pair[1].abs_diff(pair[0]));
    steps.next().filter(|&step| step > 0 && steps.all(|next| next == step))
}

/// Whether nearly all of a column's sampled steps are within a tenth of the median one.
fn is_even(columns: &Columns, column: usize) -> bool {
    let mut steps: Vec<f64> =
        numbers(columns, column).windows(2).map(|pair| pair[1] - pair[0]).collect();
    steps.sort_unstable_by(f64::total_cmp);
    let is_usual = |step: &&f64| (*step / steps[steps.len() / 2] - 1.0).abs() < 0.1;
    10 * steps.iter().filter(is_usual).count() > 9 * steps.len()
}

fn labview<'a>(columns: &Columns<'_, 'a>, signal: usize, step: Option<f64>) -> Option<Clock<'a>> {
    let segments = Segments::of(columns.table, signal, step)?;
    // Each channel may have times of its own, to its left.
    let own = (0..signal).rfind(|&column| means_time(&columns.names[column]));
    Some(match own.filter(|&column| !columns.sample(column).all(is_missing)) {
        Some(column) => Clock::of_column(columns, column),
        None => Clock::Segments(segments.into()),
    })
}

/// The column that is likeliest to hold times or to count steps, though its values may repeat.
fn likeliest(columns: &Columns, signal: usize) -> Option<usize> {
    const FEWEST_ADVANCES: usize = 4;
    let names = &columns.cell_names;
    let is_own_time =
        |&at: &usize| columns.is_named_as_time(at) && !may_mean_other_time(&names[at], names);
    let runs_one_way = |&at: &usize| {
        at != signal && (has_timestamps(columns, at) || advances(columns, at) >= FEWEST_ADVANCES)
    };
    (0..names.len()).filter(is_own_time).chain([columns.table.filled.start]).find(runs_one_way)
}

/// The times that `--interval` overrides, if the file seems to have any.
pub fn overridden<'a>(columns: &Columns<'_, 'a>, signal: usize) -> Option<Clock<'a>> {
    let stamp = columns.turns.as_ref().map(|turns| turns.stamp);
    labview(columns, signal, None)
        .or_else(|| Some(Clock::of_column(columns, stamp.or_else(|| likeliest(columns, signal))?)))
}

/// The one source of times that the table allows for the column `signal`.
pub fn find<'a>(
    columns: &Columns<'_, 'a>,
    signal: usize,
    notes: &mut Notes,
) -> Result<Clock<'a>, Error> {
    let (table, names) = (columns.table, &columns.cell_names);
    let refusal = |problem: String, other_way: &str| {
        Error::new(
            problem,
            format!("name the times with --time COLUMN{other_way}; {}", columns.list()),
        )
    };
    if let Some(stamp) = columns.turns.as_ref().map(|turns| turns.stamp) {
        if means_counter(&names[stamp]) || may_mean_other_time(&names[stamp], names) {
            let problem =
                format!("{} marks the steps, but may not be their time", columns.describe(stamp));
            return Err(refusal(problem, ", or give the time between steps with --interval"));
        }
        return Ok(Clock::of_column(columns, stamp));
    }
    if let Some(clock) = labview(columns, signal, None) {
        return Ok(clock);
    }
    let is_timed = (0..table.width).any(|cell| columns.is_named_as_time(cell));
    if let Some(timebase) = Timebase::of(&table.above, table.dialect).filter(|_| !is_timed) {
        let counter = (counting_step(columns, 0) == Some(1)).then_some(0);
        if counter.is_some() || signal == 0 || !is_even(columns, 0) {
            let [start, step] = timebase.start_and_step()?;
            return Ok(Clock::Timebase { counter, start, step });
        }
    }
    let column = choose_column(columns, signal, notes).map_err(|problem| {
        // Rows that share a time are not a step apart.
        let repeats = likeliest(columns, signal).is_some_and(|at| rows_at_a_time(table, at) > 1);
        let even = ", or if the rows are evenly spaced, give the time between them with --interval";
        refusal(problem, if repeats { "" } else { even })
    })?;
    Ok(Clock::of_column(columns, column))
}

/// The columns that could hold the times: of those `named` as times, or else of all.
fn candidates(columns: &Columns, signal: usize, named: &[usize]) -> Vec<usize> {
    let table = columns.table;
    let mut found = match named {
        [] => (0..table.width).filter(|&column| column != signal).collect(),
        _ => named.to_vec(),
    };
    found.retain(|&at| {
        has_timestamps(columns, at) || 2 * advances(columns, at) >= table.sample.len().max(2)
    });
    // Each channel may bring its own copy of the times.
    found.dedup_by(|later, first| columns.sample(*later).eq(columns.sample(*first)));
    if found.is_empty() {
        // Times that repeat are better explained once they are read.
        let is_allowed = |at: &usize| named.is_empty() || named.contains(at);
        found.extend(
            likeliest(columns, signal)
                .filter(|&at| is_allowed(&at) && rows_at_a_time(table, at) > 1),
        );
    }
    found
}

/// The column of times, or why there is none.
fn choose_column(columns: &Columns, signal: usize, notes: &mut Notes) -> Result<usize, String> {
    let (table, names) = (columns.table, &columns.cell_names);
    let named: Vec<usize> = (0..table.width).filter(|&at| columns.is_named_as_time(at)).collect();
    let found = candidates(columns, signal, &named);
    let describe = |column: usize| columns.describe(column);
    let counts_rows = |column: usize| counting_step(columns, column) == Some(1);
    let is_beside_counter = |counter: usize, other: usize| {
        counting_step(columns, counter).is_some()
            && counting_step(columns, other).is_none()
            && names[other].is_empty()
            && (is_even(columns, other) || has_timestamps(columns, other))
    };
    match (&found[..], named.first()) {
        ([], Some(&column)) => Err(format!(
            "{}, which starts with {:?}, holds neither numbers that rise nor timestamps in a known form",
            describe(column),
            columns.sample(column).next().unwrap_or("")
        )),
        ([], None) => Err("no column holds times, so it is not the table that is needed, with a row for each instant".into()),
        (&[column], Some(_)) if may_mean_other_time(&names[column], names) => {
            Err(format!("{} may not be the signal's own time", describe(column)))
        }
        (&[column], Some(_)) => Ok(column),
        (&[column], None)
            if means_counter(&names[column])
                || (!table.above.is_empty() && counts_rows(column)) =>
        {
            Err(format!("{} counts rows, and no column holds times", describe(column)))
        }
        (&[column], None) if column == 0 || names.iter().all(String::is_empty) => {
            let doubt = if counts_rows(column) {
                " If it counts rows, frequencies are in cycles per row."
            } else {
                ""
            };
            let note = format!(
                "No column is named as a time, and only {} runs one way.{doubt}",
                describe(column)
            );
            notes.warn_if(counts_rows(column), note);
            Ok(column)
        }
        (&[a, b], None) if is_beside_counter(a, b) || is_beside_counter(b, a) => {
            let (counter, time) = if is_beside_counter(a, b) { (a, b) } else { (b, a) };
            notes.push(format!(
                "No column is named as a time. As {} counts rows, {} is taken; --time sets another.",
                describe(counter),
                describe(time)
            ));
            Ok(time)
        }
        _ => {
            let found: Vec<String> = found.iter().take(8).map(|&at| describe(at)).collect();
            Err(format!(
                "it is unclear which column holds the times: it could be {}",
                found.join(" or ")
            ))
        }
    }
}
