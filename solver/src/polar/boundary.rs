//! What the wall and the oncoming stream do.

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

/// The boundary conditions at one instant. The default is a still wall in a unit stream along x.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Boundary<'a> {
    /// Wall-normal velocity over the whole wall; negative is suction.
    pub transpiration: f64,
    /// The wall's own speed; positive is counter-clockwise.
    pub surface_speed: f64,
    /// The flow rate out of each of the flow's slots. Slots past the end are shut.
    pub slot_rates: &'a [f64],
    /// The speed of the oncoming stream.
    pub stream_speed: f64,
    /// Its direction, in radians counter-clockwise from the x axis.
    pub stream_angle: f64,
}

impl Default for Boundary<'_> {
    fn default() -> Self {
        Self {
            transpiration: 0.0,
            surface_speed: 0.0,
            slot_rates: &[],
            stream_speed: 1.0,
            stream_angle: 0.0,
        }
    }
}
