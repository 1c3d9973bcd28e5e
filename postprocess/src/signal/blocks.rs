//! The mean and the spread of a signal, as a whole or block by block.

/// The most blocks that a signal is cut into, to see how it changes.
pub const MOST_BLOCKS: usize = 48;

/// The mean of some values, and their standard deviation about it.
#[derive(Clone, Copy)]
pub struct Moments {
    pub mean: f64,
    pub spread: f64,
}

impl Moments {
    pub fn of(values: &[f64]) -> Self {
        let mean = mean(values);
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        Self { mean, spread: (squares / values.len() as f64).sqrt() }
    }

    /// The moments of each whole block of `length` samples.
    pub fn of_blocks(values: &[f64], length: usize) -> Vec<Self> {
        values.chunks_exact(length).map(Self::of).collect()
    }
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The mean of each whole block of `length` samples. This thins a signal, and smooths its noise.
pub fn block_means(values: &[f64], length: usize) -> Vec<f64> {
    values.chunks_exact(length).map(mean).collect()
}

/// The length of the shortest block of whole periods that has at least `least` samples. The moments
/// of such blocks do not swing with the oscillation.
pub fn in_whole_periods(least: usize, period: f64) -> usize {
    ((least as f64 / period).ceil() * period).round() as usize
}
