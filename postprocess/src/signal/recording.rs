//! What is stored about a recorded signal, beside its samples.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// The fewest samples that are analysed.
pub const FEWEST_SAMPLES: usize = 16;

/// `signal.json`: where a signal comes from, and what was done to it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Recording {
    /// The file's name.
    pub file: String,
    /// The signal's column.
    pub column: String,
    /// What the times are.
    pub time: String,
    /// The rows of data in the file.
    pub rows: usize,
    /// The first of the stored, evenly spaced samples that is analysed.
    pub first_analysed: usize,
    /// The sample just after the analysed part, if that ends before the signal does.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub end_analysed: Option<usize>,
    /// All that was mended, left out or assumed.
    pub notes: Vec<String>,
    /// What puts the result in doubt.
    #[serde(default)]
    pub warnings: Vec<String>,
}

impl Recording {
    /// The samples that are analysed, if `stored` is the number of all.
    pub(super) fn analysed(&self, stored: usize) -> Range<usize> {
        self.first_analysed..self.end_analysed.unwrap_or(stored)
    }
}
