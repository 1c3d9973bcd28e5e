//! Policies, as plain data that can be saved and compared.

use serde::{Deserialize, Serialize};

use crate::rows::has_shape;
use crate::{Channel, Hash, Network, Pid, Regulator};

/// A rule that gives an action from the sensors' past.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Policy {
    /// No control: the actuators are never turned on, so they have no noise either.
    Off,
    /// Always the same action.
    Constant {
        /// The action of each channel.
        action: Vec<f64>,
    },
    /// The open loop `mean + amplitude·sin(2π·frequency·t)`.
    Sine {
        /// The mean of each channel.
        mean: Vec<f64>,
        /// The amplitude of each channel.
        amplitude: Vec<f64>,
        /// The cycles in a unit of time.
        frequency: f64,
    },
    /// An action for each key of a hash.
    Table(LookupTable),
    /// A saturated linear filter.
    Filter(Filter),
    /// A small neural network.
    Network(Network),
    /// Proportional, integral and derivative action.
    Pid(Pid),
    /// Feedback of an observer's estimate.
    Regulator(Regulator),
}

impl Policy {
    /// The number of keys, if the policy has a hash.
    pub fn keys(&self) -> Option<usize> {
        match self {
            Self::Table(table) => Some(table.hash.keys()),
            _ => None,
        }
    }

    /// Whether the policy's parts match each other, and it has this many sensors and channels. A
    /// policy that was read from a file must pass this before it is used.
    pub fn fits(&self, sensors: usize, channels: usize) -> bool {
        match self {
            Self::Off => true,
            Self::Constant { action } => action.len() == channels,
            Self::Sine { mean, amplitude, .. } => {
                mean.len() == channels && amplitude.len() == channels
            }
            Self::Table(LookupTable { hash, actions }) => {
                hash.is_sound(sensors) && has_shape(actions, hash.keys(), channels)
            }
            Self::Filter(filter) => filter.fits(sensors, channels),
            Self::Network(network) => network.fits(sensors, channels),
            Self::Pid(pid) => pid.sensor < sensors && pid.gains.len() == channels,
            Self::Regulator(regulator) => regulator.fits(sensors, channels),
        }
    }
}

/// An action for each key of a hash.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LookupTable {
    pub(crate) hash: Hash,
    /// The actions, by key and then channel.
    pub actions: Vec<Vec<f64>>,
}

/// A linear filter of past readings and past actions, held to the allowed actions.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Filter {
    /// For each channel, the weights of the readings, newest first.
    #[serde(rename = "on_readings")]
    pub reading_weights: Vec<Vec<f64>>,
    /// For each channel, the weights of its own past actions, newest first.
    #[serde(rename = "on_actions")]
    pub action_weights: Vec<Vec<f64>>,
    /// The actions that it was trained with, if the problem allows others. It feeds its saturated
    /// action back, so under other limits it would be another controller.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub limits: Option<Vec<Channel>>,
}

impl Filter {
    fn fits(&self, sensors: usize, channels: usize) -> bool {
        if let Some(limits) = &self.limits {
            let is_sound =
                |limit: &Channel| limit.min < limit.max && limit.step.is_none_or(|step| step > 0.0);
            if limits.len() != channels || !limits.iter().all(is_sound) {
                return false;
            }
        }
        let past_readings = self.reading_weights.first().map_or(0, Vec::len);
        let past_actions = self.action_weights.first().map_or(0, Vec::len);
        has_shape(&self.reading_weights, channels, past_readings)
            && has_shape(&self.action_weights, channels, past_actions)
            && past_readings.is_multiple_of(sensors)
    }
}
