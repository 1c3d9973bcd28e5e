//! How a list of parameters of about unit size stands for a table or a filter, in policy search.

use crate::embedding::centre;
use crate::{Channel, Filter, Hash, LookupTable, Policy, Problem};

/// A parameter of one gives a past action this weight. Weights near one would let the filter ring by itself.
const PAST_ACTION_WEIGHT: f64 = 0.2;

/// A table has a parameter for each key and channel.
pub struct TableShape<'a> {
    pub problem: &'a Problem,
    pub hash: Hash,
    /// The action for a parameter of one, as a share of the greatest.
    pub spread: f64,
}

impl TableShape<'_> {
    pub fn policy(&self, parameters: &[f64]) -> Policy {
        let channels = &self.problem.channels;
        let mut actions = Vec::new();
        for of_key in parameters.chunks(channels.len()) {
            let mut action = Vec::new();
            for (channel, parameter) in channels.iter().zip(of_key) {
                action.push(channel.nearest(self.spread * channel.bound() * parameter));
            }
            actions.push(action);
        }
        Policy::Table(LookupTable { hash: self.hash.clone(), actions })
    }
}

/// For each channel, a filter has a parameter for each tap and sensor, and then one for each tap of
/// that channel's past actions. The weights between the taps are zero.
pub struct FilterShape<'a> {
    pub problem: &'a Problem,
    pub taps: usize,
    pub action_taps: usize,
    /// The samples from one tap to the next.
    pub spacing: usize,
    /// The typical action for parameters of about one, as a share of the greatest.
    pub spread: f64,
    /// The standard deviation of each sensor's readings.
    pub sensor_spreads: Vec<f64>,
}

impl FilterShape<'_> {
    pub fn policy(&self, parameters: &[f64]) -> Policy {
        let reading_taps = self.taps * self.problem.sensors;
        let of_channels = parameters.chunks(reading_taps + self.action_taps);
        let mut filter =
            Filter { reading_weights: Vec::new(), action_weights: Vec::new(), limits: None };
        for (channel, parameters) in self.problem.channels.iter().zip(of_channels) {
            let (for_readings, for_actions) = parameters.split_at(reading_taps);
            filter.reading_weights.push(self.reading_weights(for_readings, channel));
            filter.action_weights.push(self.action_weights(for_actions));
        }
        Policy::Filter(filter)
    }

    fn reading_weights(&self, parameters: &[f64], channel: &Channel) -> Vec<f64> {
        let sensors = self.problem.sensors;
        let gain = self.spread / ((self.taps * sensors) as f64).sqrt();
        // Weights that sum to zero ignore the sensors' means, which the control itself shifts.
        let mut centred = parameters.to_vec();
        centre(&mut centred, sensors);
        let mut weights = vec![0.0; self.taps * self.spacing * sensors];
        for (tap, of_tap) in centred.chunks(sensors).enumerate() {
            for (sensor, parameter) in of_tap.iter().enumerate() {
                weights[tap * self.spacing * sensors + sensor] =
                    parameter * gain * channel.bound() / self.sensor_spreads[sensor];
            }
        }
        weights
    }

    fn action_weights(&self, parameters: &[f64]) -> Vec<f64> {
        let mut weights = vec![0.0; self.action_taps * self.spacing];
        for (tap, parameter) in parameters.iter().enumerate() {
            weights[tap * self.spacing] = PAST_ACTION_WEIGHT * parameter;
        }
        weights
    }
}
