//! How a line falls into cells.

use crate::number::{is_missing, is_number};

/// What parts the cells of a line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dialect {
    /// One character parts the cells, which may be empty.
    Delimited(char),
    /// Spaces and tabs part the cells, and so do the brackets round a vector.
    Spaced,
}

fn unquoted(cell: &str) -> &str {
    let cell = cell.trim();
    for quote in ['"', '\''] {
        if let Some(rest) = cell.strip_prefix(quote)
            && let Some(inside) = rest.strip_suffix(quote)
        {
            return inside.trim();
        }
    }
    cell
}

impl Dialect {
    /// The dialect under which the greatest share of the cells of these lines are numbers.
    pub fn of(lines: &[&str]) -> Self {
        let mut best = Self::Spaced;
        let mut best_score = best.score(lines);
        // Of dialects with the same score, the last is taken.
        for delimiter in [',', '|', ';', '\t'] {
            let dialect = Self::Delimited(delimiter);
            let score = dialect.score(lines);
            if score >= best_score {
                best = dialect;
                best_score = score;
            }
        }
        best
    }

    /// The share of the cells that are numbers, in twentieths. It is coarse, so that a title or a
    /// header does not break a tie. A delimiter that most lines lack scores nothing.
    fn score(self, lines: &[&str]) -> usize {
        let mut cells = Vec::new();
        let mut numbers = 0;
        let mut filled = 0;
        let mut parted_lines = 0;
        for line in lines {
            self.split(line, &mut cells);
            numbers += cells.iter().filter(|cell| is_number(cell)).count();
            filled += cells.iter().filter(|cell| !is_missing(cell)).count();
            if cells.len() > 1 {
                parted_lines += 1;
            }
        }
        if self != Self::Spaced && 2 * parted_lines <= lines.len() {
            return 0;
        }
        (20.0 * numbers as f64 / filled.max(1) as f64).round() as usize
    }

    pub fn cells(self, line: &str) -> Vec<&str> {
        let mut cells = Vec::new();
        self.split(line, &mut cells);
        cells
    }

    /// Replaces `cells` with those of `line`, without their quotes and margins.
    pub fn split<'a>(self, line: &'a str, cells: &mut Vec<&'a str>) {
        cells.clear();
        let mut start = 0;
        let mut in_quotes = false;
        for (at, byte) in line.bytes().enumerate() {
            if byte == b'"' {
                in_quotes = !in_quotes;
            }
            let is_separator = match self {
                Self::Delimited(delimiter) => byte == delimiter as u8,
                Self::Spaced => byte == b' ' || byte == b'\t',
            };
            if is_separator && !in_quotes {
                self.push(&line[start..at], cells);
                start = at + 1;
            }
        }
        self.push(&line[start..], cells);
    }

    fn push<'a>(self, cell: &'a str, cells: &mut Vec<&'a str>) {
        if self != Self::Spaced {
            cells.push(unquoted(cell));
            return;
        }
        // A number with both brackets is an accountant's negative, and keeps them.
        let is_end_of_vector = cell.starts_with('(') != cell.ends_with(')');
        let cell = if is_end_of_vector { cell.trim_matches(['(', ')']) } else { cell };
        if !cell.trim().is_empty() {
            cells.push(unquoted(cell));
        }
    }

    pub fn describe(self) -> &'static str {
        match self {
            Self::Delimited(',') => "commas",
            Self::Delimited(';') => "semicolons",
            Self::Delimited('\t') => "tabs",
            Self::Delimited(_) => "bars",
            Self::Spaced => "spaces",
        }
    }
}
