//! What was found in a signal, as `summary.json` and as a table.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::peak::ListedPeak;
use super::recording::Recording;
use crate::draw::text_table::align;
use crate::draw::{number, rounded};

/// With fewer cycles than this, the correlation dimension is marked as rough.
const CYCLES_FOR_DIMENSION: f64 = 20.0;
/// The most peaks that the table names beside the dominant one.
const MOST_OTHER_PEAKS: usize = 4;

/// `summary.json` of a signal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SignalSummary {
    pub(super) samples: usize,
    pub(super) sample_interval: f64,
    pub(super) start_time: f64,
    pub(super) mean: f64,
    pub(super) rms: f64,
    pub(super) dominant_frequency: Option<f64>,
    #[serde(default)]
    pub(super) peaks: Vec<ListedPeak>,
    pub(super) correlation_dimension: Option<f64>,
    pub(super) embedding_dimension: usize,
    pub(super) embedding_interval: f64,
    pub(super) keys: usize,
    #[serde(flatten)]
    pub(super) recording: Recording,
}

impl SignalSummary {
    /// What puts the result in doubt, a line for each.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.recording.warnings.iter().map(|warning| without_controls(warning))
    }

    /// A header, and a row for each quantity.
    pub(super) fn table(&self) -> Vec<Vec<String>> {
        let dominant = match self.dominant_frequency {
            Some(frequency) => number(rounded(frequency, 4)),
            None => "no clear peak".into(),
        };
        let apart = number(rounded(self.embedding_interval, 4));
        let embedding = format!("{} delays, {apart} apart", self.embedding_dimension);
        vec![
            vec!["Quantity".into(), "Value".into()],
            vec!["Samples analysed".into(), self.samples.to_string()],
            vec!["Sample interval".into(), number(self.sample_interval)],
            vec!["Mean".into(), number(self.mean)],
            vec!["Standard deviation".into(), number(self.rms)],
            vec!["Dominant frequency".into(), dominant],
            vec!["Other peaks".into(), self.other_peaks_text()],
            vec!["Correlation dimension".into(), self.dimension_text()],
            vec!["Suggested embedding".into(), embedding],
            vec!["Hashed states".into(), self.keys.to_string()],
        ]
    }

    fn other_peaks_text(&self) -> String {
        let mut others = Vec::new();
        for peak in &self.peaks {
            if Some(peak.frequency) != self.dominant_frequency && others.len() < MOST_OTHER_PEAKS {
                others.push(number(rounded(peak.frequency, 4)));
            }
        }
        if others.is_empty() { "none".into() } else { others.join(", ") }
    }

    fn dimension_text(&self) -> String {
        let Some(dimension) = self.correlation_dimension else {
            return "too few samples".into();
        };
        let mut text = number(rounded(dimension, 3));
        if let Some(frequency) = self.dominant_frequency
            && frequency * self.sample_interval * (self.samples as f64) < CYCLES_FOR_DIMENSION
        {
            text += &format!(" (rough: under {CYCLES_FOR_DIMENSION} cycles)");
        }
        text
    }
}

impl fmt::Display for SignalSummary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "{}", align(&self.table()))?;
        for note in &self.recording.notes {
            if !self.recording.warnings.contains(note) {
                writeln!(formatter, "{}", without_controls(note))?;
            }
        }
        Ok(())
    }
}

/// Makes a stored text safe for a terminal. It may hold escape codes from the user's file.
fn without_controls(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}
