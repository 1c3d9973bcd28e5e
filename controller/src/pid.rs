//! Proportional, integral and derivative action on one sensor's delayed reading.

use serde::{Deserialize, Serialize};

use crate::Problem;

/// `action = p·e + i·∫e dt + d·de/dt`, with `e = reading(t − delay) − setpoint`.
///
/// The integral is a sum of the samples since control began, and the derivative their last difference.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pid {
    /// The sensor's number.
    pub sensor: usize,
    /// The gains `[p, i, d]` of each channel.
    pub gains: Vec<[f64; 3]>,
    /// The time by which the reading is delayed. Between samples the reading is interpolated.
    pub delay: f64,
    /// The reading that calls for no action.
    pub setpoint: f64,
}

impl Pid {
    /// The samples that it must remember: the present one, those within the delay, one more to
    /// interpolate with, and one more for the derivative.
    pub(crate) fn delays(&self, interval: f64) -> usize {
        (self.delay / interval) as usize + 3
    }

    /// The error `e` at the time of the first of `readings`, which run newest first.
    fn error(&self, readings: &[f64], interval: f64) -> f64 {
        let age = self.delay / interval;
        let newer = readings[age as usize];
        let older = readings[age as usize + 1];
        newer + age.fract() * (older - newer) - self.setpoint
    }

    /// `readings` is its sensor's past, newest first. `integrals` holds each channel's `i·∫e dt`.
    pub(crate) fn act(
        &self,
        readings: &[f64],
        integrals: &mut [f64],
        problem: &Problem,
        action: &mut [f64],
    ) {
        let error = self.error(readings, problem.interval);
        let last_error = self.error(&readings[1..], problem.interval);
        for (index, ([p, i, d], channel)) in self.gains.iter().zip(&problem.channels).enumerate() {
            let direct = p * error + d * (error - last_error) / problem.interval;
            // Against windup, the integral grows only as far as the actuator can follow.
            let integral = integrals[index];
            let least = (channel.min - direct).min(integral);
            let greatest = (channel.max - direct).max(integral);
            integrals[index] = (integral + i * error * problem.interval).max(least).min(greatest);
            action[index] = channel.nearest(direct + integrals[index]);
        }
    }
}
