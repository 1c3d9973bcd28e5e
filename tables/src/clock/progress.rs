//! How a column's values move from row to row, which tells whether they could be times.

use crate::columns::Columns;
use crate::number::Decimal;
use crate::timestamp::Timestamp;

/// Whether most of a column's sampled cells are times of day.
pub fn has_timestamps(columns: &Columns, column: usize) -> bool {
    let sample = &columns.table.sample;
    let cell = columns.cell_of(column);
    let timestamps = sample.iter().filter(|row| Timestamp::in_row(row, cell).is_some()).count();
    2 * timestamps > sample.len()
}

/// The differences between a column's sampled numbers.
fn steps(columns: &Columns, column: usize) -> Vec<f64> {
    let mark = Decimal::shown_by(columns.sample(column)).unwrap_or(Decimal::Point);
    let numbers: Vec<f64> = columns.sample(column).filter_map(|cell| mark.parse(cell)).collect();
    numbers.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

/// How many of the sampled rows move on, if a column runs one way but for a few restarts; or else 0.
/// Only a column with a name may run backward.
pub fn advances(columns: &Columns, column: usize) -> usize {
    let steps = steps(columns, column);
    let up = steps.iter().filter(|&&step| step > 0.0).count();
    let down = steps.iter().filter(|&&step| step < 0.0).count();
    let advances = if columns.names[column].is_empty() { up } else { up.max(down) };
    let restarts = up.min(down);
    if 10 * restarts <= advances { advances } else { 0 }
}

/// The step of a column that starts as whole numbers, evenly spaced.
pub fn counting_step(columns: &Columns, column: usize) -> Option<u64> {
    const JUDGED_ROWS: usize = 4;
    let table = columns.table;
    let mut counts: Vec<i64> = Vec::new();
    for line in table.body.iter().take(JUDGED_ROWS) {
        counts.push(table.dialect.cells(line.text).get(column)?.parse().ok()?);
    }
    let steps: Vec<u64> = counts.windows(2).map(|pair| pair[1].abs_diff(pair[0])).collect();
    let first = *steps.first()?;
    if first > 0 && steps.iter().all(|&step| step == first) { Some(first) } else { None }
}

pub fn counts_rows(columns: &Columns, column: usize) -> bool {
    counting_step(columns, column) == Some(1)
}

/// Whether over nine in ten of a column's sampled steps are within a tenth of the median one.
pub fn is_even(columns: &Columns, column: usize) -> bool {
    let mut steps = steps(columns, column);
    steps.sort_unstable_by(f64::total_cmp);
    let Some(&median) = steps.get(steps.len() / 2) else {
        return false;
    };
    let usual = steps.iter().filter(|&&step| (step / median - 1.0).abs() < 0.1).count();
    10 * usual > 9 * steps.len()
}
