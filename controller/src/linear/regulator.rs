//! The policy that an LQG design yields: an observer, and feedback of its estimate.

use serde::{Deserialize, Serialize};
use wakelab_numerics::dot;

use super::model::LinearModel;
use crate::Problem;
use crate::rows::{Rows, has_shape};

/// A model with the gains of its observer and of its feedback.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Regulator {
    /// The model that the estimate `x` follows.
    pub model: LinearModel,
    /// The gain `L`: each reading adds `L·(y − C·x)` to the estimate.
    pub observer: Rows,
    /// The gain `K`: the action is `u = −K·x`.
    pub feedback: Rows,
}

impl Regulator {
    pub(crate) fn fits(&self, sensors: usize, channels: usize) -> bool {
        self.model.fits(sensors, channels)
            && has_shape(&self.observer, self.model.order(), sensors)
            && has_shape(&self.feedback, channels, self.model.order())
    }

    /// The length of the memory that it needs. That holds the estimate, and then room for the
    /// predicted state and the input, so that a sample allocates nothing.
    pub(crate) fn memory_length(&self) -> usize {
        2 * self.model.order() + self.model.action.len()
    }

    /// Moves the estimate on under the last action, and corrects it by the present readings.
    pub(crate) fn sense(&self, memory: &mut [f64], readings: &[f64], action: &[f64]) {
        let model = &self.model;
        let (estimate, rest) = memory.split_at_mut(model.order());
        let (predicted, input) = rest.split_at_mut(model.order());
        for (channel, input) in input.iter_mut().enumerate() {
            *input = action[channel] - model.action[channel];
        }
        model.advance(estimate, input, predicted);
        estimate.copy_from_slice(predicted);
        for (sensor, c_row) in model.c.iter().enumerate() {
            let innovation = readings[sensor] - model.readings[sensor] - dot(c_row, predicted);
            for (state, gains) in estimate.iter_mut().zip(&self.observer) {
                *state += gains[sensor] * innovation;
            }
        }
    }

    pub(crate) fn act(&self, memory: &[f64], problem: &Problem, action: &mut [f64]) {
        let estimate = &memory[..self.model.order()];
        for (channel, gains) in self.feedback.iter().enumerate() {
            action[channel] = self.model.action[channel] - dot(gains, estimate);
        }
        problem.allow(action);
    }
}
