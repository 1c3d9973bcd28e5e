//! The columns' names, from the lines above the data.

use crate::dialect::Dialect;
use crate::formats::scope::Timebase;
use crate::formats::{nek, openfoam};
use crate::line::Line;
use crate::meaning::{
    is_just_time, is_prose, is_seconds, is_unit, may_be_time_unit, means_counter, means_time,
    without_unit,
};
use crate::number::is_number;
use crate::table::{MOST_COLUMNS, Table};
use crate::timestamp::looks_dated;

/// How far above the data a header may stand, in lines.
const REACH: usize = 6;

pub struct Header {
    /// The line of the names.
    pub line: usize,
    pub names: Vec<String>,
    /// The row below the names; empty if there is none.
    pub units: Vec<String>,
    /// Whether the line has too few names, and its last is taken for all the columns that are left.
    pub is_short: bool,
}

fn uncommented(line: &str) -> &str {
    line.trim_start_matches([' ', '#', '%', '!', '/'])
}

/// Words; but a unit stays with its name, and `force(a b)` gives `force_a` and `force_b`.
fn spaced_names(line: &str) -> Vec<String> {
    let (mut names, mut group, mut quoted) = (Vec::<String>::new(), None, false);
    let parts = |letter: char| {
        quoted ^= letter == '"';
        letter.is_whitespace() && !quoted
    };
    for word in
        line.split(parts).map(|word| word.trim_end_matches(',')).filter(|word| !word.is_empty())
    {
        // Some programs number their columns: "1:t 2:cd".
        let word = word.strip_prefix(&format!("{}:", names.len() + 1)).unwrap_or(word);
        let [opens, closes] = ['(', ')'].map(|bracket| word.matches(bracket).count());
        let is_unit = word.starts_with(['[', '(']) && word.ends_with([']', ')']);
        if let Some(name) = names.last_mut().filter(|_| is_unit) {
            *name += &format!(" {word}");
            continue;
        }
        let mut word = word;
        if let Some((stem, first)) = word.split_once('(').filter(|_| opens > closes) {
            (group, word) = (Some(stem).filter(|stem| !stem.is_empty()), first);
        }
        let word = if closes > opens { word.trim_end_matches(')') } else { word };
        let word = word.trim_start_matches('(').trim_matches('"');
        names.push(group.map_or(word.into(), |stem| format!("{stem}_{word}")));
        group = group.filter(|_| closes <= opens);
    }
    names
}

/// The cells of each vector and each lone number of a row, where vectors stand in brackets.
pub fn group_sizes(row: &str) -> Vec<usize> {
    let pieces = row.split_inclusive(['(', ')']);
    let sizes = |piece: &str| {
        let count = piece.trim_end_matches(['(', ')']).split_whitespace().count();
        if piece.ends_with(')') { vec![count; count.min(1)] } else { vec![1; count] }
    };
    pieces.flat_map(sizes).collect()
}

pub fn components(name: &str, size: usize) -> Vec<String> {
    match size {
        1 => vec![name.into()],
        3 => ["x", "y", "z"].map(|axis| format!("{name}_{axis}")).into(),
        _ => numbered(name, size),
    }
}

fn numbered(stem: &str, count: usize) -> Vec<String> {
    (1..=count).map(|index| format!("{stem}_{index}")).collect()
}

/// `taps(6)`, `taps[6]` and `taps(1:6)` each name six columns.
fn with_count(name: &str) -> Vec<String> {
    let stem = without_unit(name);
    let inside = name[stem.len()..].trim().trim_matches(['(', ')', '[', ']']);
    match inside.strip_prefix("1:").unwrap_or(inside).parse() {
        Ok(count @ 2..=MOST_COLUMNS) => numbered(stem, count),
        _ => vec![name.into()],
    }
}

/// Tecplot and Fluent's plots list their names after a keyword, on one line or several.
fn names_after_keyword(above: &[Line], width: usize) -> Option<(usize, Vec<String>)> {
    let above: Vec<&str> = above.iter().map(|line| line.text).collect();
    let starts = |line: &str, keyword: &str| line.trim_start().to_uppercase().starts_with(keyword);
    let first =
        above.iter().position(|line| starts(line, "VARIABLES") || starts(line, "(LABELS"))?;
    let more = above[first + 1..].iter().take_while(|line| starts(line, "\""));
    let list = more.fold(
        above[first].split_once('=').or(above[first].trim().split_once(' '))?.1.to_owned(),
        |list, line| list + " " + line,
    );
    let names: Vec<String> = match list.contains('"') {
        true => list.split('"').skip(1).step_by(2).map(String::from).collect(),
        false => spaced_names(&list.replace(',', " ")),
    };
    (names.len() == width).then_some((first, names))
}

/// The ways to part a line as the table's rows are parted, or as their header usually is.
fn usual_readings(line: &str, table: &Table) -> Vec<Vec<String>> {
    let (row, mut readings) = (table.body[0].text, Vec::new());
    if let Dialect::Delimited(_) = table.dialect {
        let mut cells = table.dialect.cells(line);
        // LabVIEW names a last column, of comments, that its rows leave out.
        while cells.len() > table.width && ["", "Comment"].contains(&cells[cells.len() - 1]) {
            cells.pop();
        }
        readings.push(cells.iter().map(|&cell| cell.into()).collect());
        readings.push(cells.into_iter().flat_map(with_count).collect());
    }
    if matches!(table.dialect, Dialect::Spaced | Dialect::Delimited('\t')) {
        let words = spaced_names(line);
        readings.extend([parted(line, "\t"), words.clone()]);
        readings.push(words.iter().flat_map(|word| with_count(word)).collect());
        // R leaves its quoted row names without a name.
        readings.extend(row.starts_with('"').then(|| [&[String::new()], &words[..]].concat()));
        readings.extend(["  ", ",", "|", ";"].map(|separator| parted(line, separator)));
        let vectors = [1].into_iter().chain(std::iter::repeat_n(3, words.len().saturating_sub(1)));
        readings.extend([group_sizes(row), vectors.collect()].map(|sizes| {
            let names = words.iter().zip(&sizes).flat_map(|(name, &size)| components(name, size));
            names.filter(|_| sizes.len() == words.len() && means_time(&words[0])).collect()
        }));
    }
    readings
}

fn parted(line: &str, separator: &str) -> Vec<String> {
    line.split(separator).map(str::trim).filter(|name| !name.is_empty()).map(String::from).collect()
}

/// A name for each cell, where a header leaves out the cells that are always empty at a row's ends.
fn padded(mut names: Vec<String>, table: &Table) -> Option<Vec<String>> {
    if names.len() == table.filled.len() && names.first().is_some_and(|name| !name.is_empty()) {
        names.splice(..0, vec![String::new(); table.filled.start]);
    }
    (table.filled.end..=table.width).contains(&names.len()).then(|| {
        names.resize(table.width, String::new());
        names
    })
}

/// The names on one line, if they fit the table's rows.
pub fn names_on(line: &Line, table: &Table) -> Option<Vec<String>> {
    let text = uncommented(line.text);
    // Other separators could as well part a title, so they must bring out a time.
    let unusual = ["|", ";", ",", "\t", "  "].map(|separator| parted(text, separator));
    let unusual = unusual.into_iter().chain([spaced_names(text)]).filter(|names| {
        names.iter().any(|name| is_just_time(name)) && !names.iter().any(|name| is_value(name))
    });
    let readings = usual_readings(text, table).into_iter().chain(unusual);
    readings.filter_map(|names| padded(names, table)).find(|names| {
        let named = names.iter().filter(|name| name.contains(char::is_alphanumeric));
        let is_title = line.is_comment()
            && names.iter().any(|name| is_prose(name))
            && !names.iter().any(|name| is_just_time(name) || means_counter(name));
        // "Version: Solver 9.9" may happen to have a word for each column.
        let is_setting = names[0].ends_with(':') && !names.iter().all(|name| name.ends_with(':'));
        // pandas leaves its index without a name; a title leaves all the other cells empty.
        let least = if names[0].is_empty() { 1 } else { table.width.min(2) };
        !(is_title || is_setting)
            && named.clone().count() >= least.max(table.filled.len().saturating_sub(1))
            // Probes may be named by numbers; a first row with one bad cell is no header.
            && (2 * named.filter(|name| is_number(name)).count() < table.filled.end || means_time(&names[0]))
    })
}

fn is_value(cell: &str) -> bool {
    is_number(cell) || looks_dated(cell)
}

/// The header of a program that does not put one name above each column.
fn known_header(table: &Table) -> Option<(usize, Vec<String>)> {
    let Table { above, width, .. } = table;
    let probes = openfoam::probe_names(above, *width, table.body[0].text);
    let nektar = || {
        let names = |line: &Line| Some((line.number, nek::nektar_names(line.text)?));
        // Names that do not fit are no names, and the line must not be read in another way.
        let (line, names) = above.iter().find_map(names)?;
        Some((line, padded(names, table).unwrap_or_else(|| vec![String::new(); *width])))
    };
    let scope = || {
        let Timebase { line, names, .. } = Timebase::of(above, table.dialect)?;
        Some((line, padded(names, table)?))
    };
    let keyword =
        || names_after_keyword(above, *width).map(|(at, names)| (above[at].number, names));
    probes.map(|names| (above[0].number, names)).or_else(nektar).or_else(scope).or_else(keyword)
}

/// The names on the line `upper`, if `lower` holds their units.
fn names_over_units(upper: &Line, lower: &[String], table: &Table) -> Option<Vec<String>> {
    let gives_unit = |(name, unit): (&String, &String)| means_time(name) && may_be_time_unit(unit);
    let timed = names_on(upper, table).filter(|names| names.iter().zip(lower).any(gives_unit));
    timed.or_else(|| {
        let are_units =
            lower.iter().all(|unit| is_unit(unit)) && lower.iter().any(|unit| is_seconds(unit));
        // Channels may be named by their numbers.
        let is_name = |name: &String| !name.is_empty() && (name.len() <= 2 || !is_value(name));
        let readings = usual_readings(upper.text, table).into_iter();
        let mut fitting = readings.filter_map(|names| padded(names, table));
        fitting.find(|names| {
            are_units && !upper.is_comment() && names[table.filled.clone()].iter().all(is_name)
        })
    })
}

/// The names on a line that is parted as the rows are, but into too few cells.
fn short_header(line: &Line, table: &Table) -> Option<Header> {
    let Dialect::Delimited(_) = table.dialect else { return None };
    let mut cells = table.dialect.cells(uncommented(line.text));
    let last = cells.pop().filter(|last| !last.is_empty() && !is_value(last))?;
    // If one name is missing, it is as likely that of an index in front.
    if cells.is_empty() || cells.len() + 2 >= table.width {
        return None;
    }
    let mut names: Vec<String> = cells.into_iter().map(String::from).collect();
    names.extend(numbered(last, table.width - names.len()));
    Some(Header { line: line.number, names, units: Vec::new(), is_short: true })
}

/// The names of the table's cells.
pub fn find(table: &Table) -> Option<Header> {
    let header = |(line, names)| Header { line, names, units: Vec::new(), is_short: false };
    if let Some(known) = known_header(table) {
        return Some(header(known));
    }
    let above = &table.above;
    let near = (0..above.len()).rev().take(REACH);
    let mut fitting = near.filter_map(|at| Some((at, names_on(&above[at], table)?)));
    let found = fitting.next();
    // A line that starts with the time is the header, even if its names cannot be told apart.
    let starts_with_time = |line: &Line| {
        uncommented(line.text).split([' ', '\t', ',', ';']).next().is_some_and(is_just_time)
    };
    let below = &above[found.as_ref().map_or(above.len().saturating_sub(1), |(at, _)| at + 1)..];
    let has_time = found.iter().any(|(_, names)| names.iter().any(|name| means_time(name)));
    if let Some(line) = below.iter().rfind(|line| starts_with_time(line))
        && !has_time
    {
        return short_header(line, table);
    }
    let (at, nearest) = found?;
    let upper = above[..at].last();
    if let Some((upper, names)) =
        upper.and_then(|upper| Some((upper, names_over_units(upper, &nearest, table)?)))
    {
        return Some(Header { line: upper.number, names, units: nearest, is_short: false });
    }
    // A remark below the names may happen to have as many words.
    let is_remark = above[at].is_comment()
        && !nearest.iter().any(|name| means_time(name) || means_counter(name));
    let higher = fitting.find(|(_, names)| {
        is_remark && is_just_time(&names[0]) && !names.iter().any(|name| is_value(name))
    });
    let (at, names) = higher.unwrap_or((at, nearest));
    Some(header((above[at].number, names)))
}
