//! Time averages with an error bar.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

/// Fewer values than this say too little of their own scatter for an error bar.
pub const LEAST_FOR_ERROR: usize = 8;

/// A mean, and its standard error.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    /// The mean.
    pub mean: f64,
    /// Its standard error.
    pub error: f64,
}

/// The weight of sample `index` of `len` in a Hann window. A plain mean over `n` periods errs by
/// 1/n of the oscillation; a mean under this window by 1/n³.
pub fn smooth_weight(index: usize, len: usize) -> f64 {
    (PI * (index as f64 + 0.5) / len as f64).sin().powi(2)
}

/// A weighted mean of values that come one by one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RunningMean {
    /// The first value. Summing the departures from it keeps a constant exact.
    level: f64,
    departures: f64,
    weight: f64,
}

impl RunningMean {
    /// Adds a value.
    pub fn add(&mut self, weight: f64, value: f64) {
        if self.weight == 0.0 {
            self.level = value;
        }
        self.departures += weight * (value - self.level);
        self.weight += weight;
    }

    /// The mean so far.
    pub fn mean(&self) -> f64 {
        self.level + self.departures / self.weight
    }
}

fn weighted_mean(values: &[f64], power: i32) -> f64 {
    let mut mean = RunningMean::default();
    for (index, &value) in values.iter().enumerate() {
        mean.add(smooth_weight(index, values.len()).powi(power), value);
    }
    mean.mean()
}

/// The mean under the window of [`smooth_weight`].
pub fn smooth_mean(values: &[f64]) -> f64 {
    weighted_mean(values, 1)
}

fn mean_and_variance(values: &[f64]) -> (f64, f64) {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    (mean, squares / (values.len() - 1).max(1) as f64)
}

impl Estimate {
    /// The mean of a time series. The error comes from the scatter of the means of overlapping
    /// pieces, so it covers drift and slow noise, but not a regular oscillation. There are three
    /// pieces, or up to ten if each then has `piece_length` values.
    pub fn of_series(values: &[f64], piece_length: usize) -> Self {
        /// The noise bandwidth of the Hann window, over that of its square.
        const BANDWIDTH_RATIO: f64 = 1.5 / (35.0 / 18.0);
        let pieces = (values.len() / piece_length.max(1)).clamp(3, 10);
        let length = (values.len() / pieces).max(1);
        let means: Vec<f64> = values
            .windows(length)
            .step_by(length.div_ceil(2))
            .map(|piece| weighted_mean(piece, 2))
            .collect();
        let variance = mean_and_variance(&means).1 * BANDWIDTH_RATIO / pieces as f64;
        Self { mean: smooth_mean(values), error: variance.sqrt() }
    }

    /// The mean of independent values.
    pub fn of_independent(values: &[f64]) -> Self {
        let (mean, variance) = mean_and_variance(values);
        Self { mean, error: (variance / values.len() as f64).sqrt() }
    }
}
