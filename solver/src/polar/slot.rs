//! A slot in the cylinder's wall, and the modes of its blowing.

use std::f64::consts::{FRAC_PI_4, PI, TAU};

use num_complex::Complex64;

use super::grid::RADIUS;

/// A slot in the wall that blows with a half-cosine profile.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slot {
    /// θ of its middle, in radians counter-clockwise from the downstream axis.
    pub theta: f64,
    /// Its width in radians.
    pub width: f64,
}

impl Slot {
    /// The wall-normal velocity in the slot's middle, for a unit flow rate.
    pub fn peak_speed(&self) -> f64 {
        PI / (2.0 * self.width * RADIUS)
    }

    /// The first `modes` of [`Self::coefficient`].
    pub(crate) fn coefficients(&self, modes: usize) -> Vec<Complex64> {
        (0..modes).map(|k| self.coefficient(k)).collect()
    }

    /// Mode `k` of the wall-normal velocity, for a unit flow rate.
    pub(crate) fn coefficient(&self, k: usize) -> Complex64 {
        let half_waves = k as f64 * self.width / PI;
        // With one half wave across the slot, the formula is 0/0, and its limit is π/4.
        let shape = if (half_waves - 1.0).abs() < 1e-8 {
            FRAC_PI_4
        } else {
            (0.5 * PI * half_waves).cos() / (1.0 - half_waves * half_waves)
        };
        Complex64::from_polar(shape / (TAU * RADIUS), -(k as f64) * self.theta)
    }
}
