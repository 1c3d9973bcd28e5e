//! The time mean of the stresses on the wall. It is summed in Fourier modes, which is cheap.

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::series::{evaluate, square};
use super::wall::Wall;

/// A weighted mean of the wall's pressure and shear over many instants.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct WallMean {
    /// The sum of the instants' weights.
    weight: f64,
    pressure: Vec<Complex64>,
    shear: Vec<Complex64>,
}

/// Adds `weight` times `modes` to `sums`, which grow to hold them.
fn add_modes(sums: &mut Vec<Complex64>, weight: f64, modes: &[Complex64]) {
    if sums.len() < modes.len() {
        sums.resize(modes.len(), Complex64::ZERO);
    }
    for (sum, mode) in sums.iter_mut().zip(modes) {
        *sum += weight * mode;
    }
}

impl WallMean {
    /// Adds one instant.
    pub fn add(&mut self, weight: f64, wall: &Wall) {
        self.weight += weight;
        add_modes(&mut self.shear, weight, &wall.shear);
        // The pressure is twice the head, less the square of the speed.
        add_modes(&mut self.pressure, 2.0 * weight, &wall.head);
        add_modes(&mut self.pressure, -weight, &square(&wall.blowing));
        self.pressure[0] -= weight * wall.surface_speed.powi(2);
    }

    /// The mean of [`Wall::pressure`]. There must have been an instant.
    pub fn pressure(&self, theta: f64) -> f64 {
        evaluate(&self.pressure, theta) / self.weight
    }

    /// The mean of [`Wall::shear`].
    pub fn shear(&self, theta: f64) -> f64 {
        evaluate(&self.shear, theta) / self.weight
    }
}
