//! The columns that a user can ask for, by name or by number.
//!
//! A column is a cell of each row. Where probes take turns, the first columns are the first probe's
//! cells, and each other probe adds all its cells but the time.

use crate::error::Error;
use crate::formats::{nek, openfoam};
use crate::header;
use crate::line::Line;
use crate::meaning::{canonical, is_seconds, may_mean_other_time, means_counter, means_time};
use crate::notes::Notes;
use crate::number::is_number;
use crate::query::Query;
use crate::spelling;
use crate::table::Table;
use crate::text::printable;
use crate::turns::{Turns, rows_at_a_time};

/// The most columns that a message lists.
const MOST_LISTED: usize = 100;
/// The most cells that are tried as the one that the rows of one time share.
const MOST_TRIED: usize = 8;
/// Only this many letters of a name that is not found are compared with the others.
const MOST_COMPARED: usize = 64;

/// A table, with the names of its columns. `'t` is the table's lifetime, and `'a` that of the file's text.
pub struct Columns<'t, 'a> {
    pub table: &'t Table<'a>,
    /// The name of each column, which is empty if it has none.
    pub names: Vec<String>,
    /// The name of each cell of a row, as the header has it.
    pub cell_names: Vec<String>,
    /// The unit of each cell. There are none if the header has no row of units.
    units: Vec<String>,
    pub turns: Option<Turns<'a>>,
    is_nektar: bool,
}

fn all_printable(names: &[String]) -> Vec<String> {
    names.iter().map(|name| printable(name)).collect()
}

impl<'t, 'a> Columns<'t, 'a> {
    pub fn of(table: &'t Table<'a>, query: &Query, notes: &mut Notes) -> Result<Self, Error> {
        let mut columns = Self {
            table,
            names: Vec::new(),
            cell_names: vec![String::new(); table.width],
            units: Vec::new(),
            turns: None,
            is_nektar: table.above.iter().any(|line| nek::nektar_names(line.text).is_some()),
        };
        columns.read_header(notes);
        columns.names = columns.cell_names.clone();
        if let Some(turns) = columns.find_turns(query)? {
            notes.push(turns.note(&columns.cell_names));
            columns.names = turns.column_names(&columns.cell_names);
            columns.turns = Some(turns);
        }
        Ok(columns)
    }

    /// Sets the name and the unit of each cell, as far as the header gives them.
    fn read_header(&mut self, notes: &mut Notes) {
        if self.table.nek_probes.is_some() {
            notes.push("This is a Nek5000 history. The probes' places are left out.".into());
            self.cell_names[0] = "time".into();
            return;
        }
        let lines = self.table.above.len();
        let Some(header) = header::find(self.table) else {
            if lines > 0 {
                notes.push(format!(
                    "The {lines} line(s) above the data do not name its columns, and are left out."
                ));
            }
            return;
        };
        let line = header.line;
        let rest = match lines - 1 {
            0 => String::new(),
            others => format!("; {others} other line(s) above the data are left out"),
        };
        notes.push(format!("The columns' names come from line {line}{rest}."));
        if header.is_short {
            notes.warn(format!(
                "Line {line} has too few names, so its last is taken for all the columns that are left."
            ));
        }
        self.cell_names = all_printable(&header.names);
        self.units = all_printable(&header.units);
    }

    /// How the rows of one time take turns, if there are several for each time.
    fn find_turns(&self, query: &Query) -> Result<Option<Turns<'a>>, Error> {
        let table = self.table;
        if let Some(probes) = table.nek_probes {
            return Ok(Some(Turns::counted(0, probes)));
        }
        if self.is_nektar {
            let probes = rows_at_a_time(table, 0);
            return Ok(if probes > 1 { Some(Turns::of_nektar(probes)) } else { None });
        }
        let mut cells = self.possible_time_cells(query).into_iter();
        let Some(probes) = query.probes else {
            return Ok(cells.find_map(|cell| Turns::shown_by(table, &self.cell_names, cell)));
        };
        match cells.find(|&cell| rows_at_a_time(table, cell) == probes) {
            Some(cell) => Ok(Some(Turns::counted(cell, probes))),
            None => Err(Error::new(
                format!("the times do not come {probes} rows at a time"),
                "give --probes the number of rows that share each time, or leave it out",
            )),
        }
    }

    /// The cells that the rows of one time may share, the likeliest first.
    fn possible_time_cells(&self, query: &Query) -> Vec<usize> {
        let mut cells = Vec::new();
        // A name that is not found here is refused once the columns are known.
        if let Some(time) = &query.time
            && let Ok(cell) = self.find(time, "--time", &mut Notes::default())
        {
            cells.push(cell);
        }
        cells.extend(self.signals_time_cells());
        for (cell, name) in self.cell_names.iter().enumerate().take(2) {
            if name.is_empty() || means_counter(name) {
                cells.push(cell);
            }
        }
        cells.push(0);
        cells.truncate(MOST_TRIED);
        cells
    }

    /// The probe whose rows hold a column, counted from 0.
    pub fn probe_of(&self, column: usize) -> usize {
        let width = self.table.width;
        if self.turns.is_none() || column < width {
            return 0;
        }
        1 + (column - width) / (width - 1)
    }

    /// The cell of a row that holds a column.
    pub fn cell_of(&self, column: usize) -> usize {
        let width = self.table.width;
        match &self.turns {
            Some(turns) if column >= width => {
                // The columns of a later probe pass over the time's cell.
                let index = (column - width) % (width - 1);
                if index < turns.time_cell { index } else { index + 1 }
            }
            _ => column,
        }
    }

    /// The cells of a column in some rows.
    pub fn sample(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        let cell = self.cell_of(column);
        self.table.sample.iter().map(move |cells| cells[cell])
    }

    /// Whether a cell's name says that it is a time; or its unit, where no name says so.
    pub fn is_named_as_time(&self, cell: usize) -> bool {
        let names = &self.cell_names;
        if means_time(&names[cell]) {
            // Only a first column may be called "T", which is elsewhere a temperature.
            let is_capital_t =
                names[cell].split(|c: char| !c.is_alphabetic()).any(|word| word == "T");
            return !is_capital_t
                || names[..cell].iter().all(|name| name.is_empty() || means_counter(name));
        }
        self.units.get(cell).is_some_and(|unit| is_seconds(unit))
            && !names.iter().any(|name| means_time(name))
    }

    /// Whether a cell's name may mean a time that is not the signal's, such as the computer's.
    pub fn may_be_other_time(&self, cell: usize) -> bool {
        may_mean_other_time(&self.cell_names[cell], &self.cell_names)
    }

    /// The cells that are named as times, without those that may not be the signal's.
    pub fn signals_time_cells(&self) -> Vec<usize> {
        let cells = 0..self.table.width;
        cells.filter(|&cell| self.is_named_as_time(cell) && !self.may_be_other_time(cell)).collect()
    }

    /// Whether a line of text below the header gives any of these cells another meaning.
    pub fn are_redefined(&self, line: &Line, cells: &[usize]) -> bool {
        if self.table.is_in_header(line) {
            return false;
        }
        let known = &self.cell_names;
        let moves_nektar_probe = self.is_nektar && nek::is_nektar_header(line);
        let moves_openfoam_probe = line.text.starts_with("# Probe ")
            && cells.iter().any(|&cell| known[cell].starts_with("probe"));
        if moves_nektar_probe || moves_openfoam_probe {
            return true;
        }
        let Some(names) = header::names_on(line, self.table) else {
            return false;
        };
        // A line that shares under half of the names is a remark, and no header.
        let names = all_printable(&names);
        let shared = names.iter().filter(|name| !name.is_empty() && known.contains(name)).count();
        2 * shared >= self.table.filled.end && cells.iter().any(|&cell| names[cell] != known[cell])
    }

    /// A column's name for a title or an axis.
    pub fn name(&self, column: usize) -> String {
        match self.names[column].as_str() {
            "" => self.describe(column),
            name => name.into(),
        }
    }

    /// A column as a message names it, such as `column 3 (Cl)`.
    pub fn describe(&self, column: usize) -> String {
        match self.names[column].as_str() {
            "" => format!("column {}", column + 1),
            name if is_number(name) => format!("column {} (named {name:?})", column + 1),
            name => format!("column {} ({name})", column + 1),
        }
    }

    /// The columns, a line for each, for a message that asks for one.
    pub fn list(&self) -> String {
        let mut list = format!("the {} columns are:", self.names.len());
        for (column, name) in self.names.iter().enumerate().take(MOST_LISTED) {
            list += &format!("\n    {:>2}  ", column + 1);
            if name.is_empty() {
                let first = self.sample(column).next().unwrap_or("");
                list += &format!("no name; starts with {first:?}");
            } else {
                list += name;
            }
        }
        list
    }

    /// The column that a name, or a number from 1, means. The user has given it with `flag`.
    pub fn find(&self, wanted: &str, flag: &str, notes: &mut Notes) -> Result<usize, Error> {
        let refusal = |problem: String, hint: &str| {
            Error::new(problem, format!("{hint}give {flag} a name or a number; {}", self.list()))
        };
        if let Ok(number) = wanted.trim().parse::<usize>() {
            let found = self.numbered(number, flag, notes);
            return found.ok_or_else(|| refusal(format!("there is no column {number}"), ""));
        }
        let mut found = spelling::places_of(wanted, &self.names);
        let is_columns_name = !found.is_empty();
        if found.is_empty() {
            found = spelling::places_of(wanted, &self.cell_names);
        }
        if found.is_empty() {
            found = spelling::places_of(wanted, &self.units);
        }
        match found[..] {
            [] => Err(refusal(format!("no column is named {wanted:?}"), &self.hint(wanted))),
            [column] => {
                let has_several_probes = self.names.len() > self.table.width;
                if has_several_probes && !is_columns_name {
                    notes.warn(self.first_probe_warning(wanted, flag, column));
                }
                Ok(column)
            }
            _ => Err(refusal(format!("{} columns are named {wanted:?}", found.len()), "")),
        }
    }

    fn first_probe_warning(&self, wanted: &str, flag: &str, cell: usize) -> String {
        let mut warning = format!("Every probe has a {wanted:?}, and the first probe's is taken.");
        let mut later_columns = self.table.width..self.names.len();
        if let Some(next) = later_columns.find(|&column| self.cell_of(column) == cell) {
            warning += &format!(" {flag} {} gives the next.", self.names[next]);
        }
        warning
    }

    /// The column that a number means. It counts the columns, even where channels are named by numbers.
    fn numbered(&self, number: usize, flag: &str, notes: &mut Notes) -> Option<usize> {
        let namesake = self.names.iter().position(|name| name.parse() == Ok(number));
        if number == 0 || number > self.names.len() {
            return namesake;
        }
        let counted = number - 1;
        let Some(namesake) = namesake else {
            return Some(counted);
        };
        // The times cannot be the signal, so there the flag tells which is meant.
        if counted < self.table.width && self.is_named_as_time(counted) {
            return Some(if flag == "--time" { counted } else { namesake });
        }
        if counted != namesake {
            notes.warn(format!(
                "{flag} {number} could mean either {} or {}. The former is taken; {flag} {} gives the latter.",
                self.describe(counted),
                self.describe(namesake),
                namesake + 1
            ));
        }
        Some(counted)
    }

    /// The start of the remedy for a name that no column has. It may be empty.
    fn hint(&self, wanted: &str) -> String {
        let wanted: String = canonical(wanted).chars().take(MOST_COMPARED).collect();
        let stem = wanted.split('-').next().unwrap_or_default();
        for probe in openfoam::lost_probes(&self.table.above) {
            if stem == format!("probe{probe}") {
                return format!("OpenFOAM did not find probe {probe} in the mesh; ");
            }
        }
        match spelling::most_similar(&wanted, &self.names) {
            Some(name) => format!("did you mean `{name}`? "),
            None => String::new(),
        }
    }
}
