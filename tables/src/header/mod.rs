//! The columns' names, from the lines above the data.

mod readings;
mod words;

use crate::dialect::Dialect;
use crate::formats::scope::Timebase;
use crate::formats::{nek, openfoam};
use crate::line::Line;
use crate::meaning::{
    is_just_time, is_seconds, is_unit, may_be_time_unit, means_counter, means_time,
};
use crate::table::Table;
use crate::vectors::numbered;
pub use readings::names_on;
use readings::{is_value, padded, usual_readings};
use words::{spaced_names, uncommented};

/// How far above the data a header may stand, in lines.
const REACH: usize = 6;

/// The names of a table's cells.
pub struct Header {
    /// The number of the line with the names.
    pub line: usize,
    pub names: Vec<String>,
    /// The row below the names; empty if there is none.
    pub units: Vec<String>,
    /// Whether the line has too few names, and its last is taken for all the columns that are left.
    pub is_short: bool,
}

impl Header {
    fn new(line: usize, names: Vec<String>) -> Self {
        Self { line, names, units: Vec::new(), is_short: false }
    }
}

/// Finds the table's header, if it has one.
pub fn find(table: &Table) -> Option<Header> {
    if let Some(header) = known_header(table) {
        return Some(header);
    }
    let above = &table.above;
    let highest = above.len().saturating_sub(REACH);
    let Some((index, nearest)) = last_fitting(&above[highest..], table) else {
        // A line that starts with the time is the header, even if its names cannot be told apart.
        let last = above.last()?;
        return if starts_with_time(last) { short_header(last, table) } else { None };
    };
    let at = highest + index;

    // For the same reason, such a line outweighs one further up that fits but names no time.
    let names_time = nearest.iter().any(|name| means_time(name));
    if !names_time && let Some(line) = above[at + 1..].iter().rfind(|line| starts_with_time(line)) {
        return short_header(line, table);
    }

    if let Some(upper) = above[..at].last()
        && let Some(names) = names_over_units(upper, &nearest, table)
    {
        return Some(Header { line: upper.number, names, units: nearest, is_short: false });
    }

    // A remark below the names may happen to have as many words.
    let may_be_remark =
        above[at].is_comment() && !names_time && !nearest.iter().any(|name| means_counter(name));
    if may_be_remark {
        for line in above[highest..at].iter().rev() {
            if let Some(names) = names_on(line, table)
                && is_just_time(&names[0])
                && !names.iter().any(|name| is_value(name))
            {
                return Some(Header::new(line.number, names));
            }
        }
    }
    Some(Header::new(above[at].number, nearest))
}

/// The index of the last of `lines` whose names fit the table, and those names.
fn last_fitting(lines: &[Line], table: &Table) -> Option<(usize, Vec<String>)> {
    for (index, line) in lines.iter().enumerate().rev() {
        if let Some(names) = names_on(line, table) {
            return Some((index, names));
        }
    }
    None
}

fn starts_with_time(line: &Line) -> bool {
    uncommented(line.text).split([' ', '\t', ',', ';']).next().is_some_and(is_just_time)
}

/// The header of a program that does not put one name above each column.
fn known_header(table: &Table) -> Option<Header> {
    let above = &table.above;
    if let Some(names) = openfoam::probe_names(above, table.width, table.body[0].text) {
        return Some(Header::new(above[0].number, names));
    }
    for line in above {
        if let Some(names) = nek::nektar_names(line.text) {
            // Names that do not fit are no names, and the line must not be read in another way.
            let names = padded(names, table).unwrap_or_else(|| vec![String::new(); table.width]);
            return Some(Header::new(line.number, names));
        }
    }
    if let Some(timebase) = Timebase::of(above, table.dialect)
        && let Some(names) = padded(timebase.names, table)
    {
        return Some(Header::new(timebase.line, names));
    }
    header_after_keyword(above, table.width)
}

/// Tecplot and Fluent's plots list their names after a keyword, on one line or several.
fn header_after_keyword(above: &[Line], width: usize) -> Option<Header> {
    let first = above.iter().position(|line| {
        let text = line.text.trim_start().to_uppercase();
        text.starts_with("VARIABLES") || text.starts_with("(LABELS")
    })?;
    let text = above[first].text;
    let (_keyword, rest) = text.split_once('=').or(text.trim().split_once(' '))?;
    let mut list = rest.to_owned();
    for line in &above[first + 1..] {
        if !line.text.trim_start().starts_with('"') {
            break;
        }
        list += " ";
        list += line.text;
    }
    let names: Vec<String> = if list.contains('"') {
        // Every second piece lies between two quotes.
        list.split('"').skip(1).step_by(2).map(String::from).collect()
    } else {
        spaced_names(&list.replace(',', " "))
    };
    if names.len() == width { Some(Header::new(above[first].number, names)) } else { None }
}

/// The names on the line `upper`, if `lower` holds their units.
fn names_over_units(upper: &Line, lower: &[String], table: &Table) -> Option<Vec<String>> {
    if let Some(names) = names_on(upper, table)
        && names.iter().zip(lower).any(|(name, unit)| means_time(name) && may_be_time_unit(unit))
    {
        return Some(names);
    }

    // Where no name is a time's, the lower line must show by itself that it holds units.
    let are_units =
        lower.iter().all(|unit| is_unit(unit)) && lower.iter().any(|unit| is_seconds(unit));
    if !are_units || upper.is_comment() {
        return None;
    }
    // Channels may be named by their numbers, of one or two digits.
    let is_name = |name: &String| !name.is_empty() && (name.len() <= 2 || !is_value(name));
    for reading in usual_readings(upper.text, table) {
        if let Some(names) = padded(reading, table)
            && names[table.filled.clone()].iter().all(is_name)
        {
            return Some(names);
        }
    }
    None
}

/// The names on a line that is parted as the rows are, but into too few cells.
fn short_header(line: &Line, table: &Table) -> Option<Header> {
    if table.dialect == Dialect::Spaced {
        return None;
    }
    let cells = table.dialect.cells(uncommented(line.text));
    let (last, leading) = cells.split_last()?;
    if leading.is_empty() || last.is_empty() || is_value(last) {
        return None;
    }
    // If one name is missing, it is as likely that of an index in front.
    if cells.len() + 1 >= table.width {
        return None;
    }
    let mut names: Vec<String> = leading.iter().map(|&name| name.into()).collect();
    names.extend(numbered(last, table.width - leading.len()));
    Some(Header { line: line.number, names, units: Vec::new(), is_short: true })
}
