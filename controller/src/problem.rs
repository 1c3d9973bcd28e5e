//! The control problem: which actions there are, and what they cost.

use serde::{Deserialize, Serialize};

use crate::{Error, Mirror, Result};

/// A range that falls short of a whole number of steps by less than this is short by round-off alone.
const STEP_ROUND_OFF: f64 = 1e-9;

/// The range and the cost of one number of the action.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Channel {
    /// The least action.
    pub min: f64,
    /// The greatest action.
    pub max: f64,
    /// The gap between discrete actions, counted from `min`; none if they are continuous.
    pub step: Option<f64>,
    /// The cost of the action's square.
    pub penalty: f64,
}

impl Channel {
    /// The number of discrete actions; none if they are continuous.
    pub fn count(&self) -> Option<usize> {
        let steps = (self.span() / self.step? + STEP_ROUND_OFF).floor();
        Some((steps as usize).saturating_add(1))
    }

    /// The allowed action nearest to `action`.
    pub fn nearest(&self, action: f64) -> f64 {
        let action = action.clamp(self.min, self.max);
        let (Some(step), Some(count)) = (self.step, self.count()) else {
            return action;
        };
        let index = ((action - self.min) / step).round().min((count - 1) as f64);
        self.level(step, index)
    }

    /// The discrete actions, if there are any.
    pub fn levels(&self) -> Vec<f64> {
        let (Some(step), Some(count)) = (self.step, self.count()) else {
            return Vec::new();
        };
        (0..count).map(|index| self.level(step, index as f64)).collect()
    }

    /// The action `index` steps above the least. It is rounded to twelve digits of the range, so that
    /// −0.2 + 8·0.02 is −0.04 as typed.
    fn level(&self, step: f64, index: f64) -> f64 {
        let scale = 10_f64.powi(12 - self.bound().log10().ceil() as i32);
        // Adding zero turns −0 into 0.
        let rounded = ((self.min + index * step) * scale).round() / scale + 0.0;
        rounded.clamp(self.min, self.max)
    }

    /// The greatest size of an action.
    pub fn bound(&self) -> f64 {
        self.min.abs().max(self.max.abs())
    }

    /// The width of the range.
    pub(crate) fn span(&self) -> f64 {
        self.max - self.min
    }
}

/// What a learner is told about a plant.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Problem {
    /// A channel for each number of the action.
    pub channels: Vec<Channel>,
    /// The number of sensors.
    pub sensors: usize,
    /// The time from one sample to the next.
    pub interval: f64,
    /// The samples after a reset during which a controller watches but does not act.
    pub wait: usize,
    /// The cost of the size of the mean lift.
    pub lift_penalty: f64,
    /// Whether even a plant that is left alone must get an action within the range.
    #[serde(default)]
    pub confined: bool,
    /// The plant's symmetry, if its sensors and actuators share it.
    #[serde(default)]
    pub mirror: Option<Mirror>,
}

impl Problem {
    /// The greatest difference of one channel between two actions, as a share of its range.
    pub fn distance(&self, first: &[f64], second: &[f64]) -> f64 {
        let mut greatest = 0.0_f64;
        for (channel, (a, b)) in self.channels.iter().zip(first.iter().zip(second)) {
            greatest = greatest.max((a - b).abs() / channel.span());
        }
        greatest
    }

    /// The cost of an action for one sample.
    pub fn penalty(&self, action: &[f64]) -> f64 {
        self.channels
            .iter()
            .zip(action)
            .map(|(channel, value)| channel.penalty * value * value)
            .sum()
    }

    /// Refuses an action from outside that is not one finite number for each actuator.
    pub fn check_action(&self, action: &[f64]) -> Result<()> {
        let actuators = self.channels.len();
        if action.len() == actuators && action.iter().all(|value| value.is_finite()) {
            return Ok(());
        }
        Err(Error::Action { action: action.into(), actuators })
    }

    /// Moves an action to the nearest that is allowed.
    pub fn allow(&self, action: &mut [f64]) {
        for (value, channel) in action.iter_mut().zip(&self.channels) {
            *value = channel.nearest(*value);
        }
    }

    /// The number of discrete actions, all channels together; none if any is continuous.
    pub fn action_count(&self) -> Option<usize> {
        let mut total = 1_usize;
        for channel in &self.channels {
            total = total.saturating_mul(channel.count()?);
        }
        Some(total)
    }

    /// Every combination of the channels' discrete actions; the last channel varies fastest.
    pub(crate) fn actions(&self) -> Vec<Vec<f64>> {
        let mut combinations: Vec<Vec<f64>> = vec![Vec::new()];
        for channel in &self.channels {
            let levels = channel.levels();
            let mut longer = Vec::new();
            for combination in &combinations {
                for &level in &levels {
                    let mut action = combination.clone();
                    action.push(level);
                    longer.push(action);
                }
            }
            combinations = longer;
        }
        combinations
    }

    /// The action of actuators that are off. It is zero, or in a confined problem the nearest to zero
    /// within the range.
    pub fn zero(&self) -> Vec<f64> {
        if !self.confined {
            return vec![0.0; self.channels.len()];
        }
        self.channels.iter().map(|channel| 0_f64.clamp(channel.min, channel.max)).collect()
    }

    /// The allowed action nearest to zero. Unlike [`Self::zero`], it is one that a policy may take.
    pub(crate) fn idle(&self) -> Vec<f64> {
        self.channels.iter().map(|channel| channel.nearest(0.0)).collect()
    }
}
