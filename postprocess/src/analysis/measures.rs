//! The size and the level of a list of numbers.

use wakelab_controller::smooth_mean;

/// The least and the greatest value.
pub fn extent(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let mut low = f64::INFINITY;
    let mut high = f64::NEG_INFINITY;
    for value in values {
        low = low.min(value);
        high = high.max(value);
    }
    [low, high]
}

/// The greatest value; −∞ if there is none.
pub fn greatest(values: impl IntoIterator<Item = f64>) -> f64 {
    let [_, high] = extent(values);
    high
}

/// Half of peak to peak.
pub fn amplitude(values: &[f64]) -> f64 {
    let [low, high] = extent(values.iter().copied());
    0.5 * (high - low)
}

/// The root of the mean square about `level`.
pub fn rms(values: &[f64], level: f64) -> f64 {
    let squares: Vec<f64> = values.iter().map(|value| (value - level).powi(2)).collect();
    smooth_mean(&squares).sqrt()
}
