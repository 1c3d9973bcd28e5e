//! A sine that a plant follows between its samples.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

/// `amplitude·sin(2π·frequency·(t + lead))`, with `t` counted from the first action.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Wave {
    /// One number for each channel.
    pub amplitude: Vec<f64>,
    /// Cycles in a unit of time.
    pub frequency: f64,
    /// How much later than it was asked to the first action comes, since it waits for a sample.
    pub lead: f64,
}

impl Wave {
    fn phase(&self, time: f64) -> f64 {
        TAU * self.frequency * (time + self.lead)
    }

    /// The sine of unit amplitude.
    pub fn unit(&self, time: f64) -> f64 {
        self.phase(time).sin()
    }

    /// The exact answer to [`Self::unit`] of an actuator with the time constant `lag`, from rest.
    pub fn unit_behind_lag(&self, time: f64, lag: f64) -> f64 {
        if lag == 0.0 {
            return self.unit(time);
        }
        let lateness = TAU * self.frequency * lag;
        let settled = |time: f64| {
            let (sin, cos) = self.phase(time).sin_cos();
            (sin - lateness * cos) / (1.0 + lateness * lateness)
        };
        settled(time) - settled(0.0) * (-time / lag).exp()
    }

    /// The means of [`Self::unit`] and of its square, over the `length` of time around `middle`.
    pub(crate) fn unit_means(&self, middle: f64, length: f64) -> [f64; 2] {
        let sinc = |x: f64| if x == 0.0 { 1.0 } else { x.sin() / x };
        let (phase, span) = (self.phase(middle), TAU * self.frequency * length);
        [phase.sin() * sinc(0.5 * span), 0.5 * (1.0 - (2.0 * phase).cos() * sinc(span))]
    }
}
