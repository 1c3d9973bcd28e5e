//! A signal's correlation dimension, and the states that its delay vectors are hashed into.

use wakelab_controller::{States, correlation_dimension, embedding_dimension};
use wakelab_numerics::{dot, lagrange};

use super::blocks::{Moments, block_means};

/// Thinning leaves at least this many samples for the correlation dimension, and for the states.
const FEWEST_FOR_DIMENSION: usize = 4000;
const FEWEST_FOR_STATES: usize = 200;
/// The most samples from which the states are found.
const MOST_HASHED: usize = 5000;

/// The delay embedding that suits a signal.
pub struct Embedding {
    /// This is none if the signal has too few samples.
    pub correlation_dimension: Option<f64>,
    pub delays: usize,
    /// The samples from one delay to the next.
    pub stride: usize,
    pub states: States,
}

impl Embedding {
    pub fn of(values: &[f64]) -> wakelab_controller::Result<Self> {
        let Moments { mean, spread } = Moments::of(values);
        let normalised: Vec<f64> = values.iter().map(|value| (value - mean) / spread).collect();

        // For a sine, this stride leaves twelve samples in a period, near the paper's fourteen.
        let best_stride = correlation_half_life(&normalised) / 2;
        let dimension_stride = best_stride.min(values.len() / FEWEST_FOR_DIMENSION).max(1);
        let stride = best_stride.min(values.len() / FEWEST_FOR_STATES).max(1);

        let resampled = at_irrational_step(&block_means(&normalised, dimension_stride));
        let dimension = correlation_dimension(&resampled);
        let delays = embedding_dimension(dimension.unwrap_or(1.0));

        let thinned = block_means(&normalised, stride);
        let hashed = &thinned[thinned.len().saturating_sub(MOST_HASHED)..];
        let states = States::of_series(hashed, delays)?;
        Ok(Self { correlation_dimension: dimension, delays, stride, states })
    }
}

/// The least lag at which the autocorrelation of centred values has fallen to a half.
fn correlation_half_life(centred: &[f64]) -> usize {
    let half = 0.5 * dot(centred, centred);
    let longest = centred.len() / 2;
    let mut lag = 1;
    while lag < longest {
        if dot(centred, &centred[lag..]) < half {
            return lag;
        }
        // Steps of an eighth are fine enough, and keep the search short in a long signal.
        lag += lag.div_ceil(8);
    }
    longest
}

/// The same signal at a slightly shorter step, by cubic interpolation. A period of a whole number of
/// samples would visit only so many points of its orbit, and seem to have no dimension.
fn at_irrational_step(values: &[f64]) -> Vec<f64> {
    let step = 0.9_f64.sqrt();
    let end = (values.len() - 3) as f64;
    let mut resampled = Vec::new();
    let mut place = 0.0_f64;
    while place < end {
        let coefficients = lagrange::<4>(&[-1.0, 0.0, 1.0, 2.0], place.fract());
        resampled.push(dot(&coefficients, &values[place as usize..]));
        place = step * resampled.len() as f64;
    }
    resampled
}
