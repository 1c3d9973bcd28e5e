//! A sine that a plant follows between its samples.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

/// `amplitude·sin(2π·frequency·t)`, with `t` counted from the start of control.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Wave {
    /// One number for each channel.
    pub amplitude: Vec<f64>,
    /// Cycles in a unit of time.
    pub frequency: f64,
}

impl Wave {
    /// The sine of unit amplitude.
    pub fn unit(&self, time: f64) -> f64 {
        (TAU * self.frequency * time).sin()
    }

    /// The exact answer to [`Self::unit`] of an actuator with the time constant `lag`, from rest.
    pub fn unit_behind_lag(&self, time: f64, lag: f64) -> f64 {
        if lag == 0.0 {
            return self.unit(time);
        }
        let lateness = TAU * self.frequency * lag;
        let (sin, cos) = (TAU * self.frequency * time).sin_cos();
        (sin - lateness * (cos - (-time / lag).exp())) / (1.0 + lateness * lateness)
    }

    /// The means of [`Self::unit`] and of its square, over the `length` of time around `middle`.
    pub(crate) fn unit_means(&self, middle: f64, length: f64) -> [f64; 2] {
        let sinc = |x: f64| if x == 0.0 { 1.0 } else { x.sin() / x };
        let (phase, span) = (TAU * self.frequency * middle, TAU * self.frequency * length);
        [phase.sin() * sinc(0.5 * span), 0.5 * (1.0 - (2.0 * phase).cos() * sinc(span))]
    }
}
