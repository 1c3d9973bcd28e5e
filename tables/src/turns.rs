//! Tables with several rows for each time: probes that take turns, or a solver's inner iterations.

use std::collections::HashSet;

use crate::error::Error;
use crate::line::Line;
use crate::meaning::{means_iteration, means_place, means_probe};
use crate::notes::{Notes, Tally, harmless_among};
use crate::number::parse_with_either_mark;
use crate::table::{CellKind, LineKind, Table};
use crate::text::printable;
use crate::usual::median_count;

/// The rule is judged from this many times at the start of the file.
const JUDGED_TIMES: usize = 16;
/// The most cells that are held to judge it.
const JUDGED_CELLS: usize = 4_000_000;
/// It takes this many times to show a rule, of which this many must have several rows.
const FEWEST_TIMES: usize = 4;
const FEWEST_SHARED_TIMES: usize = 3;
/// The most cells that tell probes apart. Three coordinates and a label are as many as any file needs.
const MOST_KEY_CELLS: usize = 4;
/// A note tells where this many probes are.
const TOLD_PROBES: usize = 6;

/// The cells of a row.
type Row<'a> = Vec<&'a str>;
/// The rows of one time.
type Instant<'a> = Vec<Row<'a>>;
/// What a row has in the cells that tell the probes apart.
type Key<'a> = Vec<&'a str>;

/// How the rows of one time differ.
pub struct Turns<'a> {
    /// The cell that the rows of one time share. It holds the time, or counts the steps.
    pub time_cell: usize,
    rule: Rule<'a>,
}

enum Rule<'a> {
    /// So many probes follow each other, in the same order at each time.
    Counted { probes: usize, first_number: usize },
    /// These cells tell the probes apart, and each probe has one of the keys in them.
    Keyed { cells: Vec<usize>, keys: Vec<Key<'a>> },
    /// This cell counts iterations, of which the last holds the result.
    Iterations { cell: usize },
}

fn first_instants<'a>(table: &Table<'a>, time_cell: usize) -> Vec<Instant<'a>> {
    let mut instants: Vec<Instant> = Vec::new();
    let mut cells = Vec::new();
    for line in table.body.iter().take(JUDGED_CELLS / table.width) {
        if table.classify(line, &mut cells) != LineKind::Data {
            continue;
        }
        if let Some(rows) = instants.last_mut()
            && rows[0][time_cell] == cells[time_cell]
        {
            rows.push(cells.clone());
        } else if instants.len() < JUDGED_TIMES {
            instants.push(vec![cells.clone()]);
        } else {
            break;
        }
    }
    instants
}

/// The usual number of rows that share this cell, near the start.
pub fn rows_at_a_time(table: &Table, time_cell: usize) -> usize {
    median_count(first_instants(table, time_cell).iter().map(Vec::len).collect()).unwrap_or(1)
}

fn key_of<'a>(row: &[&'a str], cells: &[usize]) -> Key<'a> {
    cells.iter().map(|&cell| row[cell]).collect()
}

/// Whether a cell rises within each time, and starts again at the next.
fn counts_iterations(instants: &[Instant], cell: usize) -> bool {
    // A cell that is no number compares as less than any number.
    let value = |row: &Row| parse_with_either_mark(row[cell]);
    let rises = instants.iter().all(|rows| rows.is_sorted_by(|a, b| value(a) < value(b)));
    rises
        && instants
            .is_sorted_by(|earlier, later| value(&later[0]) <= value(&earlier[earlier.len() - 1]))
}

/// Whether a cell with this `name` could help to tell probes apart. `fullest` is the instant with most rows.
fn may_be_key(instants: &[Instant], fullest: &Instant, cell: usize, name: &str) -> bool {
    let values: HashSet<&str> = instants.iter().flatten().map(|row| row[cell]).collect();
    if values.len() < 2 || values.len() > fullest.len() {
        return false;
    }
    let are_words = values.iter().all(|value| CellKind::of(value) == CellKind::Words);
    if means_probe(name) || means_place(name) || are_words {
        return true;
    }
    // Without a name, 0, 1, 2, … may as well be fractions of a coarse time.
    let starts_as_count =
        parse_with_either_mark(fullest[0][cell]).is_some_and(|n| n == 0.0 || n == 1.0);
    name.is_empty() && !(starts_as_count && counts_iterations(instants, cell))
}

/// The keys of these rows, each once, in the order in which they first appear.
fn distinct_keys<'r, 'a: 'r>(
    rows: impl IntoIterator<Item = &'r Row<'a>>,
    cells: &[usize],
) -> Vec<Key<'a>> {
    let mut seen = HashSet::new();
    let mut keys = Vec::new();
    for row in rows {
        let key = key_of(row, cells);
        if seen.insert(key.clone()) {
            keys.push(key);
        }
    }
    keys
}

/// The rule with the fewest cells, from the left, that tell apart the rows of each time.
fn keyed_rule<'a>(instants: &[Instant<'a>], names: &[String]) -> Option<Rule<'a>> {
    let fullest = instants.iter().max_by_key(|rows| rows.len())?;
    let mut cells = Vec::new();
    for (cell, name) in names.iter().enumerate() {
        if !may_be_key(instants, fullest, cell, name) {
            continue;
        }
        cells.push(cell);
        let ambiguous =
            instants.iter().filter(|rows| distinct_keys(*rows, &cells).len() < rows.len());
        // A restart may write one time twice.
        if ambiguous.count() <= 1 {
            let keys = distinct_keys(instants.iter().flatten(), &cells);
            return Some(Rule::Keyed { cells, keys });
        }
        if cells.len() == MOST_KEY_CELLS {
            break;
        }
    }
    None
}

/// A cell's name in a note.
fn name_of(names: &[String], cell: usize) -> String {
    if names[cell].is_empty() { format!("column {}", cell + 1) } else { names[cell].clone() }
}

impl<'a> Turns<'a> {
    /// So many probes that follow each other, numbered from 1.
    pub fn counted(time_cell: usize, probes: usize) -> Self {
        Self { time_cell, rule: Rule::Counted { probes, first_number: 1 } }
    }

    /// Nektar++ has the time first, and numbers its probes from 0.
    pub fn of_nektar(probes: usize) -> Self {
        Self { time_cell: 0, rule: Rule::Counted { probes, first_number: 0 } }
    }

    /// The turns of the rows that share `time_cell`, if the rows show what sets them apart.
    pub fn shown_by(table: &Table<'a>, names: &[String], time_cell: usize) -> Option<Self> {
        let instants = first_instants(table, time_cell);
        let shared_times = instants.iter().filter(|rows| rows.len() > 1).count();
        if instants.len() < FEWEST_TIMES || shared_times < FEWEST_SHARED_TIMES {
            return None;
        }
        for (cell, name) in names.iter().enumerate() {
            if means_iteration(name) && counts_iterations(&instants, cell) {
                return Some(Self { time_cell, rule: Rule::Iterations { cell } });
            }
        }
        Some(Self { time_cell, rule: keyed_rule(&instants, names)? })
    }

    /// What the names of each probe's columns start with. Iterations have no labels.
    fn labels(&self, names: &[String]) -> Vec<String> {
        let mut labels = Vec::new();
        match &self.rule {
            Rule::Iterations { .. } => {}
            Rule::Counted { probes, first_number } => {
                for index in 0..*probes {
                    labels.push(format!("probe{}", first_number + index));
                }
            }
            Rule::Keyed { cells, keys } => {
                for (index, key) in keys.iter().enumerate() {
                    labels.push(match key[..] {
                        [name] if CellKind::of(name) == CellKind::Words => printable(name),
                        [number] if means_probe(&names[cells[0]]) => {
                            format!("probe{}", printable(number))
                        }
                        _ => format!("probe{}", index + 1),
                    });
                }
            }
        }
        labels
    }

    /// The names of the columns of all probes, from the `names` of a row's cells.
    pub fn column_names(&self, names: &[String]) -> Vec<String> {
        let labels = self.labels(names);
        if labels.is_empty() {
            return names.to_vec();
        }
        let mut own_names = names.to_vec();
        let time_name = own_names.remove(self.time_cell);
        let mut columns = Vec::new();
        for label in &labels {
            for (index, name) in own_names.iter().enumerate() {
                if name.is_empty() {
                    columns.push(format!("{label}_{}", index + 1));
                } else {
                    columns.push(format!("{label}_{name}"));
                }
            }
        }
        columns.insert(self.time_cell, time_name);
        columns
    }

    /// The sentence that tells the user how the rows are read.
    pub fn note(&self, names: &[String]) -> String {
        match &self.rule {
            Rule::Iterations { cell } => format!(
                "{} counts iterations within each {}, so only the last row of each is used.",
                name_of(names, *cell),
                name_of(names, self.time_cell)
            ),
            Rule::Counted { probes, .. } => {
                format!(
                    "Each time has a row for each of {probes} probe(s), and each probe has its own columns."
                )
            }
            Rule::Keyed { cells, keys } => {
                let mut told = Vec::new();
                for (label, key) in self.labels(names).iter().zip(keys).take(TOLD_PROBES) {
                    let mut values = Vec::new();
                    for (&cell, value) in cells.iter().zip(key) {
                        values.push(format!("{} = {}", name_of(names, cell), printable(value)));
                    }
                    told.push(format!("{label} has {}", values.join(", ")));
                }
                if keys.len() > TOLD_PROBES {
                    told.push("and so on".into());
                }
                format!(
                    "The rows of {} probes take turns, and each probe has its own columns: {}.",
                    keys.len(),
                    told.join("; ")
                )
            }
        }
    }

    /// The lines of `body`, but for the rows of other probes and of earlier iterations.
    pub fn select(
        &self,
        table: &Table<'a>,
        body: &[Line<'a>],
        probe: usize,
        notes: &mut Notes,
    ) -> Result<Vec<Line<'a>>, Error> {
        // Lines that are no rows stay, so that the reader of the rows can tell of them.
        let mut kept = Vec::new();
        let mut rows = Vec::new();
        let mut cells = Vec::new();
        for &line in body {
            if table.classify(&line, &mut cells) == LineKind::Data {
                rows.push(TimedRow { line, time: cells[self.time_cell] });
            } else {
                kept.push(line);
            }
        }
        match &self.rule {
            Rule::Iterations { .. } => {
                for instant in rows.chunk_by(|a, b| a.time == b.time) {
                    kept.push(instant[instant.len() - 1].line);
                }
            }
            Rule::Counted { probes, .. } => {
                kept.extend(select_counted(&rows, *probes, probe, notes)?)
            }
            Rule::Keyed { cells, keys } => {
                let known: HashSet<&Key> = keys.iter().collect();
                let mut unknown = Tally::default();
                for row in rows {
                    let key = key_of(&table.dialect.cells(row.line.text), cells);
                    if key == keys[probe] {
                        kept.push(row.line);
                    } else if !known.contains(&key) {
                        unknown.add(row.line.number);
                    }
                }
                notes.left_out(unknown, "row(s) of probes that the first rows lack", 0);
            }
        }
        kept.sort_by_key(|line| line.number);
        Ok(kept)
    }
}

/// A row of data, and its time as the file spells it.
struct TimedRow<'a> {
    line: Line<'a>,
    time: &'a str,
}

/// The rows of one `probe`, of so many `probes` that follow each other.
fn select_counted<'a>(
    rows: &[TimedRow<'a>],
    probes: usize,
    probe: usize,
    notes: &mut Notes,
) -> Result<Vec<Line<'a>>, Error> {
    let instants: Vec<&[TimedRow]> = rows.chunk_by(|a, b| a.time == b.time).collect();
    let times = instants.len();
    let mut kept = Vec::new();
    let mut incomplete = Tally::default();
    for (index, instant) in instants.iter().enumerate() {
        // Where a row is lost, nothing tells whose it was; but a file is cut at its end.
        if instant.len().is_multiple_of(probes) || index + 1 == times {
            kept.extend(instant.iter().skip(probe).step_by(probes).map(|row| row.line));
        } else {
            incomplete.add(instant[0].line.number);
        }
    }
    if 4 * incomplete.count > times {
        let problem =
            format!("{} of {times} times do not have {probes} rows, first here", incomplete.count);
        let error = Error::new(problem, "give each time one row for each probe");
        return Err(error.on_line(incomplete.first_line));
    }
    notes.left_out(incomplete, "time(s) without a row for each probe", harmless_among(times));
    Ok(kept)
}
