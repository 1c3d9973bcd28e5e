//! A flow that is run in time, with the values that it must come near.

use wakelab_store::Record;

use super::quantity::Quantity;
use super::table::{Origin, Row, Tolerance};
use crate::PolicySummary;

/// The name of the one controller in each flow's case.
pub const CONTROLLER: &str = "forced";

/// Who gave some values, and how near to each kind of them wakelab must come.
#[derive(Clone, Copy)]
pub struct Source {
    pub origin: Origin,
    pub lift: Tolerance,
    pub length: Tolerance,
    /// The tolerance of drags, pressures, frequencies and angles.
    pub others: Tolerance,
}

impl Source {
    /// A source with one tolerance for all quantities.
    pub const fn within(tolerance: Tolerance, origin: Origin) -> Self {
        Self { origin, lift: tolerance, length: tolerance, others: tolerance }
    }

    fn tolerance_of(&self, quantity: Quantity) -> Tolerance {
        match quantity {
            Quantity::MeanLift | Quantity::LiftAmplitude | Quantity::LiftRms => self.lift,
            Quantity::Length | Quantity::Amplitude | Quantity::MeanX => self.length,
            Quantity::Drag
            | Quantity::PressureDrag
            | Quantity::DragAt(_)
            | Quantity::BaseSuction
            | Quantity::Strouhal
            | Quantity::VibrationFrequency
            | Quantity::Separation => self.others,
        }
    }
}

struct Reference {
    source: Source,
    quantity: Quantity,
    value: f64,
}

pub struct Flow {
    pub title: String,
    /// The text of its case.
    pub case: String,
    references: Vec<Reference>,
}

impl Flow {
    pub fn new(title: impl Into<String>, case: impl Into<String>) -> Self {
        Self { title: title.into(), case: case.into(), references: Vec::new() }
    }

    /// Adds the values that `source` gives for this flow.
    pub fn with(mut self, source: Source, values: &[(Quantity, f64)]) -> Self {
        for &(quantity, value) in values {
            self.references.push(Reference { source, quantity, value });
        }
        self
    }

    /// A row for each reference, beside the results of the flow's [`CONTROLLER`].
    pub fn rows(&self, summary: &PolicySummary, record: &Record) -> Vec<Row> {
        let mut rows = Vec::new();
        for &Reference { source, quantity, value } in &self.references {
            rows.push(Row {
                flow: self.title.clone(),
                quantity: quantity.name(),
                computed: quantity.measure(summary, record),
                reference: value,
                tolerance: source.tolerance_of(quantity),
                origin: source.origin,
            });
        }
        rows
    }
}
