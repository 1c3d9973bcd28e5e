//! The time mean of the stresses on the wall. It is summed in Fourier modes, which is cheap.

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use crate::polar::wall::{Wall, evaluate};

/// A weighted mean of the wall's pressure and shear over many instants.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct WallMean {
    weight: f64,
    pressure: Vec<Complex64>,
    shear: Vec<Complex64>,
}

fn add_modes(sums: &mut Vec<Complex64>, weight: f64, modes: &[Complex64]) {
    if sums.len() < modes.len() {
        sums.resize(modes.len(), Complex64::ZERO);
    }
    for (sum, mode) in sums.iter_mut().zip(modes) {
        *sum += weight * mode;
    }
}

/// The modes of the square of a real function, of which there are nearly twice as many.
fn square(modes: &[Complex64]) -> Vec<Complex64> {
    let mut squared = vec![Complex64::ZERO; 2 * modes.len() - 1];
    for (k, first) in modes.iter().enumerate() {
        for (l, second) in modes.iter().enumerate() {
            squared[k + l] += first * second;
            if 0 < l && l <= k {
                squared[k - l] += 2.0 * first * second.conj();
            }
        }
    }
    squared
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
