//! The tables of one start: a row for each control interval, and for each slice of a long one.

use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};
use wakelab_controller::{Plant as _, Problem, Slice, stream};
use wakelab_store::Table;

use crate::plant::{Columns, SliceEnd, SnapshotBatch, WiredPlant};
use crate::trouble::{Result, Trouble};

#[derive(Serialize, Deserialize)]
pub struct Series {
    pub samples: Table,
    /// None if each interval is one slice.
    pub slices: Option<Table>,
    /// The column of the action. The readings follow it.
    action_at: usize,
    /// The columns that hold a value at the row's end, and not its mean.
    at_end: Vec<usize>,
    /// The noise on the readings between samples, which no controller sees.
    noise: ChaCha8Rng,
}

/// `name`, or `name_0`, `name_1`, … if there are several.
fn numbered(name: &str, count: usize) -> Vec<(String, &'static str)> {
    let heading = |index| if count == 1 { name.into() } else { format!("{name}_{index}") };
    (0..count).map(|index| (heading(index), "see the case")).collect()
}

impl Series {
    pub fn new(columns: Columns, problem: &Problem, slices: usize, seed: u64) -> Self {
        let common = [("time", columns.time_unit), ("cost", "1"), ("performance", "1")];
        let mut headings = Vec::new();
        for &(name, units) in common.iter().chain(columns.leading) {
            headings.push((name.to_owned(), units));
        }
        let action_at = headings.len();
        headings.extend(numbered("action", problem.channels.len()));
        headings.extend(numbered("sensor", problem.sensors));
        for &(name, units) in columns.trailing {
            headings.push((name.to_owned(), units));
        }
        let mut at_end = Vec::new();
        for (index, (name, _)) in headings.iter().enumerate() {
            if columns.at_end.contains(&name.as_str()) {
                at_end.push(index);
            }
        }
        let samples = Table::new(headings);
        Self {
            slices: if slices > 1 { Some(samples.clone()) } else { None },
            samples,
            action_at,
            at_end,
            noise: stream(seed, "noise between samples"),
        }
    }

    /// The table with the most rows.
    pub fn finest(&self) -> &Table {
        self.slices.as_ref().unwrap_or(&self.samples)
    }

    /// Adds the row of a slice, of which the run has `total`. Returns a batch of snapshots once one
    /// is full.
    pub fn add_slice(
        &mut self,
        plant: &mut WiredPlant,
        slice: Slice,
        total: usize,
    ) -> Result<Option<SnapshotBatch>> {
        let mut row = vec![slice.time, slice.cost, slice.performance];
        let end = SliceEnd { time: slice.time, slices_left: total - 1 - self.finest().rows() };
        let batch = plant.system.record(end, &mut row);
        let (table, readings) = match &mut self.slices {
            Some(slices) => (slices, plant.readings_after_slice(&mut self.noise)),
            None => (&mut self.samples, plant.observe().to_vec()),
        };
        let trailing = row.split_off(self.action_at);
        row.extend(slice.action);
        row.extend(readings);
        row.extend(trailing);
        // A solver reports its own blow-up, so this number comes from somewhere else.
        if let Some(column) = row.iter().position(|value| !value.is_finite()) {
            let name = &table.columns[column].name;
            return Err(Trouble::failed(
                format!("`{name}` is not finite at t = {:.2}", slice.time),
                "look for an extreme number in the controller, in `[cost]` or in the plant",
            ));
        }
        table.push(row);
        Ok(batch)
    }

    /// Adds the row of a long interval, from those of its slices.
    pub fn end_interval(&mut self, plant: &WiredPlant, action: &[f64], time: f64) {
        let Some(slices) = &self.slices else { return };
        let mut row = Vec::new();
        for (index, column) in slices.columns.iter().enumerate() {
            let values = &column.values[slices.rows() - plant.slices()..];
            if self.at_end.contains(&index) {
                row.push(values[values.len() - 1]);
            } else {
                row.push(values.iter().sum::<f64>() / values.len() as f64);
            }
        }
        row[0] = time;
        let signals = action.iter().chain(plant.observe());
        for (cell, &signal) in row[self.action_at..].iter_mut().zip(signals) {
            *cell = signal;
        }
        self.samples.push(row);
    }
}
