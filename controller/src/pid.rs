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
    /// `[p, i, d]` for each channel.
    pub gains: Vec<[f64; 3]>,
    /// A time. Between samples the reading is interpolated.
    pub delay: f64,
    /// The reading that calls for no action.
    pub setpoint: f64,
}

impl Pid {
    /// The past samples that it needs.
    pub(crate) fn delays(&self, interval: f64) -> usize {
        (self.delay / interval) as usize + 3
    }

    /// `readings` is its sensor's past, newest first. `integrals` holds each channel's `i·∫e dt`.
    pub(crate) fn act(
        &self,
        readings: &[f64],
        integrals: &mut [f64],
        problem: &Problem,
        action: &mut [f64],
    ) {
        let late = self.delay / problem.interval;
        let [error, last_error] = [0, 1].map(|age| {
            let pair = &readings[late as usize + age..];
            pair[0] + late.fract() * (pair[1] - pair[0]) - self.setpoint
        });
        for (index, ([p, i, d], channel)) in self.gains.iter().zip(&problem.channels).enumerate() {
            let direct = p * error + d * (error - last_error) / problem.interval;
            // Anti-windup: the integral grows only as far as the actuator can follow.
            let last = integrals[index];
            let room = [(channel.min - direct).min(last), (channel.max - direct).max(last)];
            integrals[index] = (last + i * error * problem.interval).max(room[0]).min(room[1]);
            action[index] = channel.nearest(direct + integrals[index]);
        }
    }
}
