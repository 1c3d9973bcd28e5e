//! The file that a learned policy is saved in, and whether it fits a case.

use std::path::Path;

use serde::{Deserialize, Serialize};
use wakelab_controller::{Channel, Policy};

use super::actuator::ActuatorKind;
use super::document::inline;
use super::sensor::SensorKind;
use super::settings::Settings;

/// The largest policy file, in bytes.
const LARGEST_POLICY: u64 = 256 << 20;

/// `policy.json`: a policy, with what it read and what it drove.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SavedPolicy {
    sensors: Vec<SensorKind>,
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
            return Err(format!(
                "{} is not a file of under {} MB",
                path.display(),
                LARGEST_POLICY >> 20
            ));
        }
        let mut saved: Self = wakelab_store::read_json(path).map_err(|error| error.to_string())?;
        let counted = settings.with_readings(saved.sensors.len().max(1));
        let settings = if settings.sensors.is_empty() { &counted } else { settings };
        let case = Self::new(saved.policy.clone(), settings);
        let differ = |what, saved: String, case: String| {
            Err(format!("the policy was learned with {what} {saved}, but this case has {case}"))
        };
        if saved.sensors != case.sensors {
            return differ("sensors", inline(&saved.sensors), inline(&case.sensors));
        }
        if saved.actuators != case.actuators {
            return differ("actuators", inline(&saved.actuators), inline(&case.actuators));
        }
        if saved.interval != case.interval {
            return differ(
                "control.interval",
                saved.interval.to_string(),
                case.interval.to_string(),
            );
        }
        let actions = |channel: &Channel| (channel.min, channel.max, channel.step);
        if let Policy::Filter(filter) = &mut saved.policy {
            let trained = filter.limits.take().unwrap_or(saved.channels);
            let differ = !trained.iter().map(actions).eq(case.channels.iter().map(actions));
            filter.limits = differ.then(|| trained.clone());
            saved.channels = trained;
        }
        let range = |channel: &Channel| format!("{} to {}", channel.min, channel.max);
        for (saved, case) in saved.channels.iter().zip(&case.channels) {
            if saved.min < case.min || saved.max > case.max {
                return differ("actions from", range(saved), range(case));
            }
        }
        let in_range = |action: &Vec<f64>| {
            action
                .iter()
                .zip(&case.channels)
                .all(|(value, channel)| (channel.min..=channel.max).contains(value))
        };
        let sound = match &saved.policy {
            Policy::Table(table) => table.actions.iter().all(in_range),
            Policy::Filter(_) | Policy::Network(_) | Policy::Regulator(_) => true,
            _ => false,
        };
        if !(sound && saved.policy.fits(case.sensors.len(), case.channels.len())) {
            return Err(format!(
                "{} is damaged: its policy does not match its own sensors and actions",
                path.display()
            ));
        }
        Ok(saved.policy)
    }
}
