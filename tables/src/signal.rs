//! What is read from a table.

use crate::notes::Notes;

/// The fewest rows that make a signal.
pub const FEWEST_ROWS: usize = 16;

/// A column at evenly spaced times.
#[derive(Clone, Debug)]
pub struct Signal {
    /// The column's name, or its number where it has none.
    pub name: String,
    /// What the times are, for an axis.
    pub time_name: String,
    /// The column in a message, such as `column 3 (Cl)`.
    pub description: String,
    /// All the table's columns, for a message that asks for another.
    pub choices: String,
    /// The number of rows that were read.
    pub rows: usize,
    /// The times, which rise in even steps. There are at least [`FEWEST_ROWS`].
    pub times: Vec<f64>,
    /// A finite number for each time.
    pub values: Vec<f64>,
    /// What was done to the file.
    pub notes: Notes,
}
