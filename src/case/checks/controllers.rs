//! The controllers' names, and whether each controller suits the sensors and the actuators.

use wakelab_controller::Learner;

use super::actuators::check_count;
use crate::case::controller::{Controller, Method};
use crate::case::fault::{Fault, require};
use crate::case::key::Key;
use crate::case::policy_file::SavedPolicy;
use crate::case::sections::OneOrMany;
use crate::case::settings::Settings;

const MOST_CONTROLLERS: usize = 100;
const LONGEST_NAME: usize = 180;
const LARGEST_GAIN: f64 = 1e9;
/// How far rounding may put an action outside its actuator's range.
const RANGE_SLACK: f64 = 1e-12;

pub fn check(settings: &Settings) -> Result<(), Fault> {
    let count = settings.controllers.len();
    require(
        count <= MOST_CONTROLLERS,
        "controllers",
        format!("there are {count} controllers"),
        format!("the limit is {MOST_CONTROLLERS}"),
    )?;
    for (name, controller) in &settings.controllers {
        let key = Key::from("controllers").join(name);
        check_name(name, &key)?;
        check_controller(settings, controller, &key)?;
    }
    Ok(())
}

fn check_name(name: &str, key: &Key) -> Result<(), Fault> {
    let is_plain = !name.trim().is_empty()
        && !name.contains(char::is_control)
        && name.chars().count() <= LONGEST_NAME;
    require(
        is_plain,
        key.clone(),
        "this name is empty, too long, or holds a control character",
        format!("use a name of up to {LONGEST_NAME} letters"),
    )?;
    let is_reserved = ["null", "ora"].contains(&name.to_lowercase().as_str());
    let problem = format!("the name {name:?} belongs to a baseline");
    require(!is_reserved, key.clone(), problem, "choose another")
}

fn check_controller(settings: &Settings, controller: &Controller, key: &Key) -> Result<(), Fault> {
    match controller {
        Controller::Constant { action } => {
            check_count(settings, action, key.join("action"))?;
            check_within_range(settings, action, &OneOrMany::One(0.0), key.join("action"))
        }
        Controller::Sine { mean, amplitude, .. } => {
            check_count(settings, mean, key.join("mean"))?;
            check_count(settings, amplitude, key.join("amplitude"))?;
            check_within_range(settings, mean, amplitude, key.join("amplitude"))
        }
        Controller::Pid { sensor, p, i, d, .. } => {
            check_sensor(settings, *sensor, key.join("sensor"))?;
            check_gains(settings, p, key.join("p"))?;
            check_gains(settings, i, key.join("i"))?;
            check_gains(settings, d, key.join("d"))
        }
        _ => match controller.method(settings.actuator.len()) {
            Method::Saved(path) => check_saved(settings, path, key.join("path")),
            Method::Learned(learner) => check_learner(settings, learner, key),
            Method::Given(_) | Method::Designed(_) | Method::Own(_) => Ok(()),
        },
    }
}

/// Checks that each actuator's range holds its `mean` ± `amplitude`.
fn check_within_range(
    settings: &Settings,
    mean: &OneOrMany<f64>,
    amplitude: &OneOrMany<f64>,
    key: Key,
) -> Result<(), Fault> {
    for (index, actuator) in settings.actuator.iter().enumerate() {
        let mean = mean.for_channel(index);
        let amplitude = amplitude.for_channel(index).abs();
        let (min, max) = (actuator.min, actuator.max);
        let is_inside =
            mean - amplitude >= min - RANGE_SLACK && mean + amplitude <= max + RANGE_SLACK;
        // A simulated actuator can always be off, even if its range leaves out zero.
        let is_off = mean == 0.0 && amplitude == 0.0 && !settings.plant.is_hardware();
        require(
            is_inside || is_off,
            key.clone(),
            format!("the action leaves the actuator's range, {min} to {max}"),
            "widen the range with the actuator's `min` and `max`",
        )?;
    }
    Ok(())
}

fn check_sensor(settings: &Settings, sensor: usize, key: Key) -> Result<(), Fault> {
    let count = settings.sensors.len();
    // An external plant may tell its sensors only when it starts.
    require(
        sensor < count || count == 0,
        key,
        format!("there is no sensor {sensor}"),
        format!("the case has {count}, and they are counted from 0"),
    )
}

fn check_gains(settings: &Settings, gains: &[f64], key: Key) -> Result<(), Fault> {
    require(
        gains.iter().all(|gain| gain.abs() <= LARGEST_GAIN),
        key.clone(),
        "this gain is too large",
        format!("keep it within ±{LARGEST_GAIN:e}"),
    )?;
    check_count(settings, gains, key)
}

fn check_saved(settings: &Settings, path: &std::path::Path, key: Key) -> Result<(), Fault> {
    let remedy = "give a run's policy.json, and keep that run's sensors, actuator and interval";
    match SavedPolicy::load(path, settings) {
        Ok(_) => Ok(()),
        Err(problem) => Err(Fault::new(key, problem, remedy)),
    }
}

fn check_learner(settings: &Settings, learner: &dyn Learner, key: &Key) -> Result<(), Fault> {
    match learner.check(&settings.problem()) {
        Ok(()) => Ok(()),
        Err(wakelab_controller::Error::Setting { key: setting, problem, remedy }) => {
            let key = key.join(setting);
            let problem = format!("`{key}` does not suit this case: {problem}");
            Err(Fault::new(key, problem, remedy))
        }
        Err(other) => Err(Fault::new(key.clone(), other, "see the learner's settings")),
    }
}
