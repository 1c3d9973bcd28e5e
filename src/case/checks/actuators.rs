//! The actuators' ranges and steps, and the lists that have a number for each actuator.

use crate::case::fault::{Fault, require};
use crate::case::key::Key;
use crate::case::settings::Settings;

const NARROWEST_RANGE: f64 = 1e-9;
/// How many times a step may fit into the range. The least allows for rounding.
const STEPS_IN_RANGE: std::ops::RangeInclusive<f64> = 1.0 - 1e-9..=1000.0;

pub fn check(settings: &Settings) -> Result<(), Fault> {
    for (index, actuator) in settings.actuator.iter().enumerate() {
        let key = settings.actuator_key(index);
        let (min, max) = (actuator.min, actuator.max);
        require(
            max - min >= NARROWEST_RANGE,
            key.join("min"),
            format!("the range from {min} to {max} is empty"),
            "make `min` less than `max`",
        )?;
        require(
            actuator.step.is_some() != actuator.continuous,
            key.join("continuous"),
            "actions must be either discrete or continuous",
            "give `step`, or in its place `continuous = true`",
        )?;
        if let Some(step) = actuator.step {
            let steps = (max - min) / step;
            require(
                STEPS_IN_RANGE.contains(&steps),
                key.join("step"),
                format!("`step` fits {steps:.3} times into the range from {min} to {max}"),
                "use a step that fits 1 to 1000 times",
            )?;
        }
    }
    Ok(())
}

/// Checks that the list at `key` has one number for all actuators, or one for each.
pub fn check_count(settings: &Settings, values: &[f64], key: Key) -> Result<(), Fault> {
    let given = values.len();
    let actuators = settings.actuator.len();
    let problem = format!("`{key}` has {given} numbers for {actuators} actuator(s)");
    let remedy = "give one number, or one for each actuator";
    require(given == 1 || given == actuators, key, problem, remedy)
}
