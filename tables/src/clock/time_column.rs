//! Which column holds the times, where the user has not said.

use super::progress::{advances, counting_step, counts_rows, has_timestamps, is_even};
use crate::columns::Columns;
use crate::meaning::means_counter;
use crate::notes::Notes;
use crate::turns::rows_at_a_time;

/// A column whose values may repeat must still move on in this many of the sampled rows.
const FEWEST_ADVANCES: usize = 4;
/// The most candidates that a message names.
const MOST_NAMED: usize = 8;

/// The column that is likeliest to hold times or to count steps, though its values may repeat.
pub fn likeliest(columns: &Columns, signal: usize) -> Option<usize> {
    let mut tried = columns.signals_time_cells();
    tried.push(columns.table.filled.start);
    tried.retain(|&column| column != signal);
    tried.into_iter().find(|&column| {
        has_timestamps(columns, column) || advances(columns, column) >= FEWEST_ADVANCES
    })
}

/// The likeliest column, if several rows share each of its values.
pub fn likeliest_if_shared(columns: &Columns, signal: usize) -> Option<usize> {
    likeliest(columns, signal).filter(|&column| rows_at_a_time(columns.table, column) > 1)
}

/// The column of times, or else the problem that a refusal states.
pub fn choose(columns: &Columns, signal: usize, notes: &mut Notes) -> Result<usize, String> {
    let named: Vec<usize> =
        (0..columns.table.width).filter(|&column| columns.is_named_as_time(column)).collect();
    let found = candidates(columns, signal, &named);
    if named.is_empty() {
        return choose_unnamed(columns, &found, notes);
    }
    match found[..] {
        [] => Err(format!(
            "{}, which starts with {:?}, holds neither numbers that rise nor timestamps in a known form",
            columns.describe(named[0]),
            columns.sample(named[0]).next().unwrap_or("")
        )),
        [column] if columns.may_be_other_time(column) => {
            Err(format!("{} may not be the signal's own time", columns.describe(column)))
        }
        [column] => Ok(column),
        _ => Err(unclear(columns, &found)),
    }
}

/// The columns that could hold the times: of those `named` as times, or else of all.
fn candidates(columns: &Columns, signal: usize, named: &[usize]) -> Vec<usize> {
    let table = columns.table;
    let mut found = named.to_vec();
    if named.is_empty() {
        found = (0..table.width).filter(|&column| column != signal).collect();
    }
    // Times move on in at least half of the rows.
    found.retain(|&column| {
        has_timestamps(columns, column)
            || 2 * advances(columns, column) >= table.sample.len().max(2)
    });
    // Each channel may bring its own copy of the times.
    found.dedup_by(|later, first| columns.sample(*later).eq(columns.sample(*first)));
    // Times that repeat are better explained once they are read.
    if found.is_empty()
        && let Some(column) = likeliest_if_shared(columns, signal)
        && (named.is_empty() || named.contains(&column))
    {
        found.push(column);
    }
    found
}

/// Chooses among the candidates that were `found` in a table where no column is named as a time.
fn choose_unnamed(columns: &Columns, found: &[usize], notes: &mut Notes) -> Result<usize, String> {
    let names = &columns.cell_names;
    match *found {
        [] => Err("no column holds times, so it is not the table that is needed, with a row for each instant".into()),
        [column] => {
            let description = columns.describe(column);
            let may_count_rows = counts_rows(columns, column);
            let has_header = !columns.table.above.is_empty();
            if means_counter(&names[column]) || (has_header && may_count_rows) {
                return Err(format!("{description} counts rows, and no column holds times"));
            }
            if column != 0 && names.iter().any(|name| !name.is_empty()) {
                return Err(unclear(columns, found));
            }
            let note = format!("No column is named as a time, and only {description} runs one way.");
            if may_count_rows {
                notes.warn(format!("{note} If it counts rows, frequencies are in cycles per row."));
            } else {
                notes.push(note);
            }
            Ok(column)
        }
        [first, second] => {
            for (counter, time) in [(first, second), (second, first)] {
                if is_time_beside_counter(columns, time, counter) {
                    notes.push(format!(
                        "No column is named as a time. As {} counts rows, {} is taken; --time sets another.",
                        columns.describe(counter),
                        columns.describe(time)
                    ));
                    return Ok(time);
                }
            }
            Err(unclear(columns, found))
        }
        _ => Err(unclear(columns, found)),
    }
}

fn is_time_beside_counter(columns: &Columns, time: usize, counter: usize) -> bool {
    counting_step(columns, counter).is_some()
        && counting_step(columns, time).is_none()
        && columns.cell_names[time].is_empty()
        && (is_even(columns, time) || has_timestamps(columns, time))
}

fn unclear(columns: &Columns, found: &[usize]) -> String {
    let named: Vec<String> =
        found.iter().take(MOST_NAMED).map(|&column| columns.describe(column)).collect();
    format!("it is unclear which column holds the times: it could be {}", named.join(" or "))
}
