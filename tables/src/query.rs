//! What a user asks of a table.

use crate::number::Decimal;

/// Which signal to read, and what its file does not tell. Messages name each field as a flag.
#[derive(Clone, Debug, Default)]
pub struct Query {
    /// The signal's column: its name, or its number from 1.
    pub column: String,
    /// The column of times, if it is not the only one that can be.
    pub time: Option<String>,
    /// The time between rows, in place of a column of times.
    pub interval: Option<f64>,
    /// How many probes take turns at each time, where the file does not tell.
    pub probes: Option<usize>,
    /// The decimal mark, where the numbers do not show it.
    pub decimal: Option<Decimal>,
}
