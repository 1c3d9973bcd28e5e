//! A sine that a plant follows between its samples.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

/// `amplitude·sin(2π·frequency·(t + lead))`, with `t` counted from the first action.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Wave {
    /// The amplitude of each channel.
    pub amplitude: Vec<f64>,
    /// The cycles in a unit of time.
    pub frequency: f64,
    /// The time from the sine's start to the first action, which has to wait for a sample.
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

    /// The exact response to [`Self::unit`] of an actuator with the time constant `lag`, from rest.
    pub fn unit_behind_lag(&self, time: f64, lag: f64) -> f64 {
        if lag == 0.0 {
            return self.unit(time);
        }
        self.settled_behind_lag(time, lag) - self.settled_behind_lag(0.0, lag) * (-time / lag).exp()
    }

    /// That response once the transient of its start has died out.
    fn settled_behind_lag(&self, time: f64, lag: f64) -> f64 {
        let lag_in_radians = TAU * self.frequency * lag;
        let (sin, cos) = self.phase(time).sin_cos();
        (sin - lag_in_radians * cos) / (1.0 + lag_in_radians * lag_in_radians)
    }

    /// The mean of [`Self::unit`] over the `length` of time around `middle`.
    pub(crate) fn unit_mean(&self, middle: f64, length: f64) -> f64 {
        let radians = TAU * self.frequency * length;
        self.phase(middle).sin() * sinc(0.5 * radians)
    }

    /// The mean of the square of [`Self::unit`] over the `length` of time around `middle`.
    pub(crate) fn unit_mean_square(&self, middle: f64, length: f64) -> f64 {
        let radians = TAU * self.frequency * length;
        0.5 * (1.0 - (2.0 * self.phase(middle)).cos() * sinc(radians))
    }
}

fn sinc(x: f64) -> f64 {
    if x == 0.0 { 1.0 } else { x.sin() / x }
}
