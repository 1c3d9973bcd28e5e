//! Whether a time series still drifts.

use wakelab_controller::smooth_mean;
use wakelab_numerics::dot;

use super::measures::{extent, rms};

/// The number of pieces of the series that are compared. Each is a third of it, so they overlap.
const PIECES: usize = 5;
/// A trend counts once it is this many times the pieces' scatter about it.
const CLEAR: f64 = 6.0;
/// Pieces that differ by this many times the allowed change wander, whether or not they have a trend.
const WANDERING: f64 = 8.0;

/// Whether a `measure` of the series, such as its mean, changes along it.
///
/// The allowed change is `absolute + relative·|measure|`. The series drifts if the measure has a clear
/// trend that exceeds this, or if it wanders by far more.
pub fn drifts(values: &[f64], measure: fn(&[f64]) -> f64, [absolute, relative]: [f64; 2]) -> bool {
    let length = values.len() / 3;
    if length == 0 {
        return true;
    }
    let mut measured = [0.0; PIECES];
    // These are the times of the pieces' middles, with the series running from −½ to ½.
    let mut middles = [0.0; PIECES];
    for piece in 0..PIECES {
        let start = piece * (values.len() - length) / (PIECES - 1);
        measured[piece] = measure(&values[start..start + length]);
        middles[piece] = (piece as f64 / (PIECES - 1) as f64 - 0.5) * 2.0 / 3.0;
    }

    // The slope of the least-squares line is the change over the whole series.
    let mean = measured.iter().sum::<f64>() / PIECES as f64;
    let change = dot(&middles, &measured) / dot(&middles, &middles);
    let mut squared_residuals = 0.0;
    for piece in 0..PIECES {
        squared_residuals += (measured[piece] - mean - change * middles[piece]).powi(2);
    }
    let scatter = (squared_residuals / (PIECES - 2) as f64).sqrt();

    // A decay that ends early in the series is far from a line, but has no turn in it.
    let is_monotonic = measured.is_sorted_by(|a, b| a <= b) || measured.is_sorted_by(|a, b| a >= b);
    let allowed = absolute + relative * mean.abs();
    let has_trend = change.abs() > allowed && (is_monotonic || change.abs() > CLEAR * scatter);
    let [low, high] = extent(measured);
    has_trend || high - low > WANDERING * allowed
}

/// The standard deviation, as a measure for [`drifts`].
pub fn spread(values: &[f64]) -> f64 {
    rms(values, smooth_mean(values))
}
