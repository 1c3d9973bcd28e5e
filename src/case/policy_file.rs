//! The file that a learned policy is saved in, and whether it fits a case.

use std::fmt::Display;
use std::path::Path;

use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;
use wakelab_controller::{Channel, Policy};

use super::actuator::ActuatorKind;
use super::defaults;
use super::document::inline;
use super::sensor::SensorKind;
use super::settings::Settings;

/// The largest policy file, in bytes.
const LARGEST_POLICY: u64 = 256 << 20;

/// `policy.json`: a policy, with what it read and what it drove.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SavedPolicy {
    #[serde(deserialize_with = "read_sensors")]
    sensors: Vec<SensorKind>,
    #[serde(deserialize_with = "read_actuators")]
    actuators: Vec<ActuatorKind>,
    channels: Vec<Channel>,
    interval: f64,
    pub policy: Policy,
}

impl SavedPolicy {
    pub fn new(policy: Policy, settings: &Settings) -> Self {
        Self {
            sensors: settings.sensors.iter().map(|sensor| sensor.kind).collect(),
            actuators: settings.actuator.iter().map(|actuator| actuator.kind).collect(),
            channels: settings.problem().channels,
            interval: settings.control.interval,
            policy,
        }
    }

    /// Reads a policy, or says why it does not fit the case.
    pub fn load(path: &Path, settings: &Settings) -> Result<Policy, String> {
        if path.metadata().is_ok_and(|file| !file.is_file() || file.len() > LARGEST_POLICY) {
            let megabytes = LARGEST_POLICY >> 20;
            return Err(format!("{} is not a file of under {megabytes} MB", path.display()));
        }
        let mut saved: Self = wakelab_store::read_json(path).map_err(|error| error.to_string())?;
        // An external plant that has not told its sensors yet is taken to have the policy's.
        let case = if settings.sensors.is_empty() {
            Self::new(Policy::Off, &settings.with_readings(saved.sensors.len().max(1)))
        } else {
            Self::new(Policy::Off, settings)
        };
        saved.keep_filter_in_trained_range(&case.channels);
        saved.check_against(&case)?;
        if !saved.is_sound_for(&case) {
            return Err(format!(
                "{} is damaged: its policy does not match its own sensors and actions",
                path.display()
            ));
        }
        Ok(saved.policy)
    }

    /// Holds a filter to the actions that it was trained with, if the case's `channels` have others.
    fn keep_filter_in_trained_range(&mut self, channels: &[Channel]) {
        let Policy::Filter(filter) = &mut self.policy else { return };
        // A filter that was saved again by a later run still has the limits of its training.
        if let Some(trained) = filter.limits.take() {
            self.channels = trained;
        }
        let actions = |channel: &Channel| (channel.min, channel.max, channel.step);
        if !self.channels.iter().map(actions).eq(channels.iter().map(actions)) {
            filter.limits = Some(self.channels.clone());
        }
    }

    /// Checks that the `case` has the same sensors, actuators and interval, and no narrower ranges.
    fn check_against(&self, case: &Self) -> Result<(), String> {
        if self.sensors != case.sensors {
            return Err(mismatch("sensors", inline(&self.sensors), inline(&case.sensors)));
        }
        if self.actuators != case.actuators {
            return Err(mismatch("actuators", inline(&self.actuators), inline(&case.actuators)));
        }
        if self.interval != case.interval {
            return Err(mismatch("control.interval", self.interval, case.interval));
        }
        let range = |channel: &Channel| format!("{} to {}", channel.min, channel.max);
        for (learned, allowed) in self.channels.iter().zip(&case.channels) {
            if learned.min < allowed.min || learned.max > allowed.max {
                return Err(mismatch("actions from", range(learned), range(allowed)));
            }
        }
        Ok(())
    }

    /// Whether the policy is of a kind that is saved, and has the sizes and actions of the `case`.
    fn is_sound_for(&self, case: &Self) -> bool {
        let is_sound = match &self.policy {
            Policy::Table(table) => {
                table.actions.iter().all(|action| is_in_range(action, &case.channels))
            }
            Policy::Filter(_) | Policy::Network(_) | Policy::Regulator(_) => true,
            _ => false,
        };
        is_sound && self.policy.fits(case.sensors.len(), case.channels.len())
    }
}

fn mismatch(what: &str, learned: impl Display, case: impl Display) -> String {
    format!("the policy was learned with {what} {learned}, but this case has {case}")
}

fn is_in_range(action: &[f64], channels: &[Channel]) -> bool {
    action.iter().zip(channels).all(|(value, channel)| (channel.min..=channel.max).contains(value))
}

fn read_sensors<'de, D: Deserializer<'de>>(file: D) -> Result<Vec<SensorKind>, D::Error> {
    read_with_defaults(file, defaults::fill_sensor)
}

fn read_actuators<'de, D: Deserializer<'de>>(file: D) -> Result<Vec<ActuatorKind>, D::Error> {
    read_with_defaults(file, defaults::fill_actuator)
}

/// Reads a list of devices. A file of an earlier release may lack keys, which take their defaults.
fn read_with_defaults<'de, D: Deserializer<'de>, T: DeserializeOwned>(
    file: D,
    fill: fn(&mut Value),
) -> Result<Vec<T>, D::Error> {
    let mut devices = Vec::new();
    for mut table in Vec::<Value>::deserialize(file)? {
        fill(&mut table);
        devices.push(serde_json::from_value(table).map_err(D::Error::custom)?);
    }
    Ok(devices)
}
