//! Time averages with an error bar.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

/// Fewer values than this say too little of their own scatter for an error bar.
pub const LEAST_FOR_ERROR: usize = 8;

/// The noise bandwidth of the Hann window, over that of its square.
const BANDWIDTH_RATIO: f64 = 1.5 / (35.0 / 18.0);

/// A mean, and its standard error.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    /// The mean.
    pub mean: f64,
    /// Its standard error.
    pub error: f64,
}

impl Estimate {
    /// The mean of a time series. The error comes from the scatter of the means of overlapping
    /// pieces, so it covers drift and slow noise, but not a regular oscillation. There are three
    /// pieces, or up to ten if each then has `piece_length` values.
    pub fn of_series(values: &[f64], piece_length: usize) -> Self {
        let pieces = (values.len() / piece_length.max(1)).clamp(3, 10);
        let length = (values.len() / pieces).max(1);
        let mut piece_means = Vec::new();
        for piece in values.windows(length).step_by(length.div_ceil(2)) {
            // A piece holds few periods, so it takes the window's square, which leaks less of them.
            piece_means.push(mean_under_hann_power(piece, 2));
        }
        let variance = sample_variance(&piece_means) * BANDWIDTH_RATIO / pieces as f64;
        Self { mean: smooth_mean(values), error: variance.sqrt() }
    }

    /// The mean of independent values.
    pub fn of_independent(values: &[f64]) -> Self {
        let variance = sample_variance(values) / values.len() as f64;
        Self { mean: plain_mean(values), error: variance.sqrt() }
    }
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

/// The weight of sample `index` of `len` in a Hann window. A plain mean over `n` periods errs by
/// 1/n of the oscillation; a mean under this window by 1/n³.
pub fn smooth_weight(index: usize, len: usize) -> f64 {
    (PI * (index as f64 + 0.5) / len as f64).sin().powi(2)
}

/// The mean under the window of [`smooth_weight`].
pub fn smooth_mean(values: &[f64]) -> f64 {
    mean_under_hann_power(values, 1)
}

fn mean_under_hann_power(values: &[f64], power: i32) -> f64 {
    let mut mean = RunningMean::default();
    for (index, &value) in values.iter().enumerate() {
        mean.add(smooth_weight(index, values.len()).powi(power), value);
    }
    mean.mean()
}

pub(crate) fn plain_mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn sample_variance(values: &[f64]) -> f64 {
    let mean = plain_mean(values);
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    squares / (values.len() - 1).max(1) as f64
}
