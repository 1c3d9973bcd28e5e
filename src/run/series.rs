//! The tables of one start: a row for each control interval, and for each slice of a long one.

use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};
use wakelab_controller::{Plant as _, Problem, Slice, stream};
use wakelab_store::{Snapshots, Table};

use crate::plant::{Columns, Moment, WiredPlant};
use crate::trouble::Result;

#[derive(Serialize, Deserialize)]
pub struct Series {
    pub samples: Table,
    /// None if each interval is one slice.
    pub slices: Option<Table>,
    /// The column of the action. The readings follow it.
    action_at: usize,
    /// The columns that hold a value at the row's end, and not its mean.
    at_end: Vec<usize>,
    /// For the readings between samples, which no controller sees.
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
        let owned = |&(name, units): &(&str, &'static str)| (name.to_owned(), units);
        let mut headings: Vec<_> = common.iter().chain(columns.leading).map(owned).collect();
        let action_at = headings.len();
        headings.extend(numbered("action", problem.channels.len()));
        headings.extend(numbered("sensor", problem.sensors));
        headings.extend(columns.trailing.iter().map(owned));
        let is_at_end = |&index: &usize| columns.at_end.contains(&headings[index].0.as_str());
        let at_end = (0..headings.len()).filter(is_at_end).collect();
        let samples = Table::new(headings);
        Self {
            slices: (slices > 1).then(|| samples.clone()),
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

    /// Adds the row of a slice, of which the run has `total`. Returns a batch of snapshots and its
    /// number, once one is full.
    pub fn add_slice(
        &mut self,
        plant: &mut WiredPlant,
        slice: Slice,
        total: usize,
    ) -> Result<Option<(usize, Snapshots)>> {
        let mut row = vec![slice.time, slice.cost, slice.performance];
        let moment = Moment { time: slice.time, left: total - 1 - self.finest().rows() };
        let batch = plant.system.record(moment, &mut row);
        let (table, readings) = match &mut self.slices {
            Some(slices) => (slices, plant.readings_after_slice(&mut self.noise)),
            None => (&mut self.samples, plant.observe().to_vec()),
        };
        row.splice(self.action_at..self.action_at, slice.action.iter().copied().chain(readings));
        if !row.iter().all(|value| value.is_finite()) {
            return Err(wakelab_solver::Error::BlownUp { time: slice.time }.into());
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
