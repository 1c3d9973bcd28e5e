//! The names on one line. A *reading* is one way to part the line, and the first that fits the table's
//! rows is taken.

use super::words::{parted, spaced_names, uncommented, with_counts_expanded};
use crate::dialect::Dialect;
use crate::line::Line;
use crate::meaning::{is_just_time, is_prose, means_counter, means_time};
use crate::number::is_number;
use crate::table::Table;
use crate::timestamp::looks_dated;
use crate::vectors::{components, group_sizes};

/// The names on one line, if they fit the table's rows.
pub fn names_on(line: &Line, table: &Table) -> Option<Vec<String>> {
    let text = uncommented(line.text);
    let mut readings = usual_readings(text, table);
    readings.extend(unusual_readings(text));
    for reading in readings {
        if let Some(names) = padded(reading, table)
            && are_names(&names, line, table)
        {
            return Some(names);
        }
    }
    None
}

/// The ways to part a line as the table's rows are parted, or as their header usually is.
pub fn usual_readings(line: &str, table: &Table) -> Vec<Vec<String>> {
    let mut readings = Vec::new();
    if let Dialect::Delimited(_) = table.dialect {
        let mut cells = table.dialect.cells(line);
        // LabVIEW names a last column, of comments, that its rows leave out.
        while cells.len() > table.width && ["", "Comment"].contains(&cells[cells.len() - 1]) {
            cells.pop();
        }
        let names: Vec<String> = cells.into_iter().map(String::from).collect();
        readings.push(names.clone());
        readings.push(with_counts_expanded(&names));
    }
    if matches!(table.dialect, Dialect::Spaced | Dialect::Delimited('\t')) {
        readings.extend(spaced_readings(line, table.body[0].text));
    }
    readings
}

/// The ways to part a line above rows like `row`, whose cells are parted by spaces or tabs.
fn spaced_readings(line: &str, row: &str) -> Vec<Vec<String>> {
    let words = spaced_names(line);
    let mut readings = vec![parted(line, "\t"), words.clone(), with_counts_expanded(&words)];
    // R leaves its quoted row names without a name.
    if row.starts_with('"') {
        let mut names = words.clone();
        names.insert(0, String::new());
        readings.push(names);
    }
    for separator in ["  ", ",", "|", ";"] {
        readings.push(parted(line, separator));
    }
    // After a time, each name may be a vector's: as the row's brackets show, or of three components.
    if words.first().is_some_and(|first| means_time(first)) {
        let mut all_vectors = vec![3; words.len()];
        all_vectors[0] = 1;
        for sizes in [group_sizes(row), all_vectors] {
            if sizes.len() == words.len() {
                let names = words.iter().zip(sizes).flat_map(|(name, size)| components(name, size));
                readings.push(names.collect());
            }
        }
    }
    readings
}

/// The readings with any separator. These could as well part a title, so they must bring out a time.
fn unusual_readings(line: &str) -> Vec<Vec<String>> {
    let mut readings = Vec::new();
    for separator in ["|", ";", ",", "\t", "  "] {
        readings.push(parted(line, separator));
    }
    readings.push(spaced_names(line));
    readings.retain(|names| {
        names.iter().any(|name| is_just_time(name)) && !names.iter().any(|name| is_value(name))
    });
    readings
}

/// A name for each cell, if the number of `names` fits the table. A header may leave out the cells that
/// are always empty at a row's ends.
pub fn padded(mut names: Vec<String>, table: &Table) -> Option<Vec<String>> {
    if names.len() == table.filled.len() && names.first().is_some_and(|name| !name.is_empty()) {
        names = [vec![String::new(); table.filled.start], names].concat();
    }
    if names.len() < table.filled.end || names.len() > table.width {
        return None;
    }
    names.resize(table.width, String::new());
    Some(names)
}

/// Whether a reading of `line` with the right number of cells is a header, and no title, setting or row.
fn are_names(names: &[String], line: &Line, table: &Table) -> bool {
    let is_title = line.is_comment()
        && names.iter().any(|name| is_prose(name))
        && !names.iter().any(|name| is_just_time(name) || means_counter(name));
    // "Version: Solver 9.9" may happen to have a word for each column.
    let is_setting = names[0].ends_with(':') && !names.iter().all(|name| name.ends_with(':'));
    if is_title || is_setting {
        return false;
    }

    // pandas leaves its index without a name; a title leaves all the other cells empty.
    let named: Vec<&String> =
        names.iter().filter(|name| name.contains(char::is_alphanumeric)).collect();
    let least = if names[0].is_empty() { 1 } else { table.width.min(2) };
    if named.len() < least.max(table.filled.len().saturating_sub(1)) {
        return false;
    }

    // A first row with one bad cell is no header, but the probes after a time may be named by numbers.
    let numbers = named.iter().filter(|name| is_number(name)).count();
    2 * numbers < table.filled.end || means_time(&names[0])
}

/// Whether a cell is a number, a date or a time of day.
pub fn is_value(cell: &str) -> bool {
    is_number(cell) || looks_dated(cell)
}
