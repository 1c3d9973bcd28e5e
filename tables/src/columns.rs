//! The columns that a user can ask for, by name or by number.
//!
//! A column is a cell of each row. Where probes take turns, the first columns are the first probe's
//! cells, and each other probe adds all its cells but the time.

use crate::formats::{nek, openfoam};
use crate::header::{self, Header};
use crate::line::Line;
use crate::meaning::{
    canonical, is_seconds, may_mean_other_time, means_counter, means_time, without_unit,
};
use crate::number::is_number;
use crate::table::Table;
use crate::text::printable;
use crate::turns::{Turns, rows_at_a_time};
use crate::{Error, Notes, Query};

const MOST_LISTED: usize = 100;

pub struct Columns<'t, 'a> {
    pub table: &'t Table<'a>,
    /// Of each column; empty where it has none.
    pub names: Vec<String>,
    /// Of each cell, as the header has them.
    pub cell_names: Vec<String>,
    /// Of each cell; none if the header has no row of units.
    units: Vec<String>,
    pub turns: Option<Turns<'a>>,
    is_nektar: bool,
}

fn all_printable(names: &[String]) -> Vec<String> {
    names.iter().map(|name| printable(name)).collect()
}

/// The places of the names that are most like `wanted`, if any is the same but for its spelling.
fn named(names: &[String], wanted: &str) -> Vec<usize> {
    let plain = canonical(wanted);
    let likenesses: [&dyn Fn(&str) -> bool; 3] =
        [&|name| name == wanted, &|name| canonical(name) == plain, &|name| {
            canonical(without_unit(name)) == plain
        }];
    let places = |alike: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..names.len()).filter(|&at| alike(&names[at])).collect()
    };
    likenesses.into_iter().map(places).find(|found| !found.is_empty()).unwrap_or_default()
}

impl<'t, 'a> Columns<'t, 'a> {
    pub fn of(table: &'t Table<'a>, query: &Query, notes: &mut Notes) -> Result<Self, Error> {
        let (cell_names, units) = read_header(table, notes);
        let is_nektar = table.above.iter().any(|line| nek::nektar_names(line.text).is_some());
        let names = cell_names.clone();
        let mut columns = Self { table, names, cell_names, units, turns: None, is_nektar };
        columns.turns = columns.find_turns(query)?;
        if let Some(turns) = &columns.turns {
            notes.push(turns.note(&columns.cell_names));
            columns.names = columns.names_for(turns);
        }
        Ok(columns)
    }

    fn find_turns(&self, query: &Query) -> Result<Option<Turns<'a>>, Error> {
        let (table, names) = (self.table, &self.cell_names);
        if let Some(probes) = table.nek_probes {
            return Ok(Some(Turns::counted(0, probes, 1)));
        }
        if self.is_nektar {
            let probes = rows_at_a_time(table, 0);
            return Ok((probes > 1).then(|| Turns::counted(0, probes, 0)));
        }
        // A name that is not found here is refused once the columns are known.
        let given = query
            .time
            .as_ref()
            .and_then(|time| self.find(time, "--time", &mut Notes::default()).ok());
        let times = (0..table.width)
            .filter(|&at| self.is_named_as_time(at) && !may_mean_other_time(&names[at], names));
        let leading =
            (0..table.width.min(2)).filter(|&at| names[at].is_empty() || means_counter(&names[at]));
        let mut stamps = given.into_iter().chain(times).chain(leading).chain([0]).take(8);
        let Some(probes) = query.probes else {
            return Ok(stamps.find_map(|stamp| Turns::shown_by(table, names, stamp)));
        };
        let stamp =
            stamps.find(|&stamp| rows_at_a_time(table, stamp) == probes).ok_or_else(|| {
                let problem = format!("the times do not come {probes} rows at a time");
                Error::new(
                    problem,
                    "give --probes the number of rows that share each time, or leave it out",
                )
            })?;
        Ok(Some(Turns::counted(stamp, probes, 1)))
    }

    fn names_for(&self, turns: &Turns) -> Vec<String> {
        let (labels, stamp) = (turns.labels(&self.cell_names), turns.stamp);
        if labels.is_empty() {
            return self.cell_names.clone();
        }
        let own = (self.cell_names.iter().enumerate()).filter(|&(cell, _)| cell != stamp);
        let of_probe = |label| {
            own.clone().enumerate().map(move |(index, (_, name))| match name.as_str() {
                "" => format!("{label}_{}", index + 1),
                name => format!("{label}_{name}"),
            })
        };
        let mut names: Vec<String> = labels.iter().flat_map(of_probe).collect();
        names.insert(stamp, self.cell_names[stamp].clone());
        names
    }

    /// The probe whose rows hold a column, and the cell there.
    pub fn locate(&self, column: usize) -> (usize, usize) {
        let width = self.table.width;
        let Some((later, turns)) = column.checked_sub(width).zip(self.turns.as_ref()) else {
            return (0, column);
        };
        let cell = later % (width - 1);
        (1 + later / (width - 1), cell + usize::from(cell >= turns.stamp))
    }

    /// The cells of a column in some rows.
    pub fn sample(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        let cell = self.locate(column).1;
        self.table.sample.iter().map(move |cells| cells[cell])
    }

    /// By its name, or where none is, by its unit.
    pub fn is_named_as_time(&self, cell: usize) -> bool {
        let names = &self.cell_names;
        // Only a first column may be called "T", which is elsewhere a temperature.
        let has_capital_t =
            || names[cell].split(|c: char| !c.is_alphabetic()).any(|word| word == "T");
        let leads = || names[..cell].iter().all(|name| name.is_empty() || means_counter(name));
        (means_time(&names[cell]) && (!has_capital_t() || leads()))
            || (self.units.get(cell).is_some_and(|unit| is_seconds(unit))
                && !names.iter().any(|name| means_time(name)))
    }

    /// Whether a line of text below the header gives any of these cells another meaning.
    pub fn are_redefined(&self, line: &Line, cells: &[usize]) -> bool {
        let known = &self.cell_names;
        let renames = |names: Vec<String>| {
            let names = all_printable(&names);
            let shared = names.iter().filter(|name| !name.is_empty() && known.contains(name));
            2 * shared.count() >= self.table.filled.end
                && cells.iter().any(|&at| names[at] != known[at])
        };
        let moves_probe = (self.is_nektar && nek::is_nektar_header(line))
            || (line.text.starts_with("# Probe ")
                && cells.iter().any(|&at| known[at].starts_with("probe")));
        !self.table.is_in_header(line)
            && (moves_probe || header::names_on(line, self.table).is_some_and(renames))
    }

    /// For a title or an axis.
    pub fn name(&self, column: usize) -> String {
        match self.names[column].as_str() {
            "" => self.describe(column),
            name => name.into(),
        }
    }

    /// Such as `column 3 (Cl)`.
    pub fn describe(&self, column: usize) -> String {
        match self.names[column].as_str() {
            "" => format!("column {}", column + 1),
            name if is_number(name) => format!("column {} (named {name:?})", column + 1),
            name => format!("column {} ({name})", column + 1),
        }
    }

    pub fn list(&self) -> String {
        let entry = |(column, name): (usize, &String)| {
            let name = match name.as_str() {
                "" => {
                    format!("no name; starts with {:?}", self.sample(column).next().unwrap_or(""))
                }
                name => name.into(),
            };
            format!("\n    {:>2}  {name}", column + 1)
        };
        let entries: String = self.names.iter().enumerate().take(MOST_LISTED).map(entry).collect();
        format!("the {} columns are:{entries}", self.names.len())
    }

    /// The column that a name, or a number from 1, means.
    pub fn find(&self, wanted: &str, flag: &str, notes: &mut Notes) -> Result<usize, Error> {
        let refusal = |problem: String, hint: &str| {
            Error::new(problem, format!("{hint}give {flag} a name or a number; {}", self.list()))
        };
        if let Ok(number) = wanted.trim().parse::<usize>() {
            let found = self.numbered(number, flag, notes);
            return found.ok_or_else(|| refusal(format!("there is no column {number}"), ""));
        }
        let found = [&self.names, &self.cell_names, &self.units].map(|names| named(names, wanted));
        let is_of_any_probe = found[0].is_empty() && self.names.len() > self.table.width;
        match found.into_iter().find(|found| !found.is_empty()).as_deref() {
            Some(&[column]) => {
                if is_of_any_probe {
                    let others = self.table.width..self.names.len();
                    let next = others.into_iter().find(|&other| self.locate(other).1 == column);
                    let advice =
                        next.map(|next| format!(" {flag} {} gives the next.", self.names[next]));
                    notes.warn(format!(
                        "Every probe has a {wanted:?}, and the first probe's is taken.{}",
                        advice.unwrap_or_default()
                    ));
                }
                Ok(column)
            }
            Some(found) => {
                Err(refusal(format!("{} columns are named {wanted:?}", found.len()), ""))
            }
            None => Err(refusal(format!("no column is named {wanted:?}"), &self.hint(wanted))),
        }
    }

    /// A number counts the columns, even where channels are named by numbers.
    fn numbered(&self, number: usize, flag: &str, notes: &mut Notes) -> Option<usize> {
        let counted = number.checked_sub(1).filter(|&column| column < self.names.len());
        let namesake = self.names.iter().position(|name| name.parse() == Ok(number));
        let is_time = |column: usize| column < self.table.width && self.is_named_as_time(column);
        match (counted, namesake) {
            (Some(counted), Some(_)) if is_time(counted) => {
                if flag == "--time" {
                    Some(counted)
                } else {
                    namesake
                }
            }
            (Some(counted), Some(other)) if counted != other => {
                notes.warn(format!(
                    "{flag} {number} could mean either {} or {}. The former is taken; {flag} {} gives the latter.",
                    self.describe(counted),
                    self.describe(other),
                    other + 1
                ));
                Some(counted)
            }
            _ => counted.or(namesake),
        }
    }

    fn hint(&self, wanted: &str) -> String {
        let wanted: String = canonical(wanted).chars().take(64).collect();
        let digits = |name: &str| name.matches(char::is_numeric).collect::<String>();
        // A name with another number is another probe or channel, and no slip in spelling.
        let numbered_alike =
            |name: &&String| digits(&wanted).is_empty() || digits(name) == digits(&wanted);
        let likeness = |name: &String| strsim::jaro_winkler(&wanted, &canonical(name));
        let names = self.names.iter().filter(numbered_alike);
        let nearest = names.max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
        let nearest = nearest.filter(|name| likeness(name) > 0.8);
        let lost = openfoam::lost_probes(&self.table.above).into_iter();
        let stem = wanted.split('-').next();
        match (lost.into_iter().find(|probe| stem == Some(&format!("probe{probe}"))), nearest) {
            (Some(probe), _) => format!("OpenFOAM did not find probe {probe} in the mesh; "),
            (None, Some(name)) => format!("did you mean `{name}`? "),
            (None, None) => String::new(),
        }
    }
}

/// The name and the unit of each cell.
fn read_header(table: &Table, notes: &mut Notes) -> (Vec<String>, Vec<String>) {
    let (mut unnamed, lines) = (vec![String::new(); table.width], table.above.len());
    if table.nek_probes.is_some() {
        notes.push("This is a Nek5000 history. The probes' places are left out.".into());
        unnamed[0] = "time".into();
    } else if let Some(Header { line, names, units, is_short }) = header::find(table) {
        let rest = match lines - 1 {
            0 => String::new(),
            others => format!("; {others} other line(s) above the data are left out"),
        };
        notes.push(format!("The columns' names come from line {line}{rest}."));
        if is_short {
            notes.warn(format!(
                "Line {line} has too few names, so its last is taken for all the columns that are left."
            ));
        }
        return (all_printable(&names), all_printable(&units));
    } else if lines > 0 {
        notes.push(format!(
            "The {lines} line(s) above the data do not name its columns, and are left out."
        ));
    }
    (unnamed, Vec::new())
}
