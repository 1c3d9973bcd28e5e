//! Delay embedding: the state is the sensors' recent past.
//!
//! A *window*, or delay vector, holds the last few readings. The newest instant comes first, and all
//! sensors of one instant lie together.

use serde::{Deserialize, Serialize};
use wakelab_numerics::{dense, dot};

use crate::rows::to_matrix;
use crate::{Error, Result};

/// A sensor is constant if its variance is below this share of its mean square, which is round-off.
const FLAT: f64 = 1e-24;

/// The window of the last readings, which moves on as new ones come.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DelayLine {
    values: Vec<f64>,
    /// Whether it has had a reading.
    primed: bool,
}

impl DelayLine {
    /// A line of `delays` instants, each of `width` numbers, that has had no reading.
    pub fn new(delays: usize, width: usize) -> Self {
        Self { values: vec![0.0; delays * width], primed: false }
    }

    /// A line that holds the last window of `signal`, and goes on from there.
    pub(crate) fn at_end_of(signal: &Signal, delays: usize) -> Self {
        Self { values: signal.windows(delays).pop().unwrap_or_default(), primed: true }
    }

    /// Takes in a reading, and returns the window. The first reading fills the whole window, since
    /// the past is unknown.
    pub fn push(&mut self, reading: &[f64]) -> &[f64] {
        let length = self.values.len();
        let width = reading.len();
        if !self.primed {
            for (slot, &value) in self.values.iter_mut().zip(reading.iter().cycle()) {
                *slot = value;
            }
            self.primed = true;
        } else if length > 0 {
            self.values.copy_within(..length - width, width);
            self.values[..width].copy_from_slice(reading);
        }
        &self.values
    }

    pub(crate) fn window(&self) -> &[f64] {
        &self.values
    }
}

/// Takes each sensor's own mean out of a window.
pub fn centre(window: &mut [f64], sensors: usize) {
    let delays = (window.len() / sensors) as f64;
    for sensor in 0..sensors {
        let mean = window[sensor..].iter().step_by(sensors).sum::<f64>() / delays;
        for value in window[sensor..].iter_mut().step_by(sensors) {
            *value -= mean;
        }
    }
}

/// Consecutive readings of every sensor.
#[derive(Clone, Debug)]
pub struct Signal {
    pub(crate) sensors: usize,
    /// The readings, by instant and then sensor, oldest first.
    values: Vec<f64>,
}

impl Signal {
    /// A signal with no readings.
    pub fn new(sensors: usize) -> Self {
        Self { sensors, values: Vec::new() }
    }

    /// Adds the readings of one instant, or of several in order of time.
    pub fn push(&mut self, readings: &[f64]) {
        self.values.extend(readings);
    }

    pub(crate) fn of_sensor(&self, sensor: usize) -> Vec<f64> {
        self.values[sensor..].iter().step_by(self.sensors).copied().collect()
    }

    /// Every whole window, in order of time. These are the rows of the Hankel matrix.
    pub fn windows(&self, delays: usize) -> Vec<Vec<f64>> {
        let mut windows = Vec::new();
        for oldest_first in self.values.windows(delays * self.sensors).step_by(self.sensors) {
            let mut window = Vec::with_capacity(oldest_first.len());
            for instant in oldest_first.chunks(self.sensors).rev() {
                window.extend_from_slice(instant);
            }
            windows.push(window);
        }
        windows
    }

    /// Each sensor's standard deviation. A sensor that reads a constant is an error.
    pub(crate) fn spreads(&self) -> Result<Vec<f64>> {
        let mut spreads = Vec::new();
        for sensor in 0..self.sensors {
            let mut values = self.of_sensor(sensor);
            let raw_squares = dot(&values, &values);
            centre(&mut values, 1);
            let squares = dot(&values, &values);
            if squares > FLAT * raw_squares {
                spreads.push((squares / values.len() as f64).sqrt());
            } else {
                return Err(Error::FlatSensor(sensor));
            }
        }
        Ok(spreads)
    }
}

/// A right singular vector of a matrix.
pub struct SingularVector {
    /// Its singular value.
    pub value: f64,
    /// The vector, of unit length. Its largest entry is positive.
    pub vector: Vec<f64>,
}

/// The first `count` right singular vectors of the matrix with these rows.
pub fn singular_vectors(rows: &[Vec<f64>], count: usize) -> Result<Vec<SingularVector>> {
    let Some(svd) = dense::singular(to_matrix(rows).as_ref()) else {
        return Err(Error::Numerical("the singular value decomposition"));
    };
    let mut found = Vec::new();
    for index in 0..count.min(svd.vectors.ncols()) {
        let column = svd.vectors.col(index);
        // A singular vector's sign is arbitrary, but a hash depends on it.
        let largest = column.iter().max_by(|a, b| a.abs().total_cmp(&b.abs()));
        let sign = largest.map_or(1.0, |entry| entry.signum());
        let vector = column.iter().map(|entry| sign * entry).collect();
        found.push(SingularVector { value: svd.values[index], vector });
    }
    Ok(found)
}
