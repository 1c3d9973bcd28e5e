//! What the schema cannot tell: faults that span several keys.

use serde_json::Value;
use wakelab_store::{BASE_FLOW, FORMAT};

use super::controller::{Controller, Method};
use super::fault::{Fault, require};
use super::key::Key;
use super::own::Own;
use super::plant::PlantSection;
use super::policy_file::SavedPolicy;
use super::sections::{Analysis, OneOrMany};
use super::settings::Settings;

const MOST_HISTORY: usize = 10_000;
const MOST_CONTROLLERS: usize = 100;
const LONGEST_NAME: usize = 180;
const MOST_EVALUATED_SAMPLES: usize = 5_000_000;

/// This comes first, since a newer format may have keys that this one lacks.
pub fn check_format(document: &Value) -> Result<(), Fault> {
    let format = document["format"].as_u64().unwrap_or_default();
    let problem =
        format!("the case has format {format}, and this wakelab reads up to format {FORMAT}");
    require(format <= u64::from(FORMAT), "format", problem, "upgrade wakelab")
}

pub fn check(settings: &Settings) -> Result<(), Fault> {
    check_actuators(settings)?;
    check_weights(settings)?;
    check_times(settings)?;
    let count = settings.controllers.len();
    require(
        count <= MOST_CONTROLLERS,
        "controllers",
        format!("there are {count} controllers"),
        format!("the limit is {MOST_CONTROLLERS}"),
    )?;
    settings
        .controllers
        .iter()
        .try_for_each(|(name, controller)| check_controller(settings, name, controller))?;
    if settings.does(Analysis::Stability) {
        check_stability(settings)?;
    }
    Ok(())
}

/// Adds a program's controller, or gives it to the case's `own` controller of that name.
pub fn add_own(settings: &mut Settings, name: &str, given: Own) -> Result<(), Fault> {
    let is_free = settings.is_own(name) || !settings.controllers.contains_key(name);
    let key = Key::from("controllers").join(name);
    require(
        is_free,
        key.clone(),
        "the case has a controller of this name already",
        "choose another",
    )?;
    let problem = "the case's `analyses` run no controller";
    require(settings.does(Analysis::Control), "analyses", problem, "add \"control\"")?;
    let history = given.lock().history();
    let (problem, remedy) =
        (format!("its history is {history}"), format!("use 1 to {MOST_HISTORY}"));
    require((1..=MOST_HISTORY).contains(&history), key.clone(), problem, remedy)?;
    if let Some(&Controller::Own { history: Some(known), .. }) = settings.controllers.get(name) {
        let problem = format!("its history is {history}, and the case has {known}");
        require(history == known, key, problem, format!("give it with history={known}"))?;
    }
    let own = Controller::Own { history: Some(history), given: Some(given) };
    settings.controllers.insert(name.into(), own);
    check(settings)
}

fn check_stability(settings: &Settings) -> Result<(), Fault> {
    let names: Vec<&str> = settings.steady_actions().into_iter().map(|(name, _)| name).collect();
    if let Some(wanted) = &settings.stability.controller {
        let problem = format!("there is no constant controller named {wanted:?}");
        require(
            !names.is_empty(),
            "stability.controller",
            problem,
            "name one, or leave this key out",
        )?;
    }
    let remedy = format!("choose one with `stability.controller`: {}", names.join(", "));
    require(
        names.len() < 2,
        "controllers",
        "a steady flow has one action, and there are several constant controllers",
        remedy,
    )?;
    let key = Key::from("controllers").join(BASE_FLOW);
    require(
        !settings.controllers.contains_key(BASE_FLOW),
        key,
        "this name belongs to the steady flow",
        "choose another",
    )
}

fn check_per_actuator(settings: &Settings, values: &[f64], key: &Key) -> Result<(), Fault> {
    let (given, count) = (values.len(), settings.actuator.len());
    let problem = format!("`{key}` has {given} numbers for {count} actuator(s)");
    require(
        given == 1 || given == count,
        key.clone(),
        problem,
        "give one number, or one for each actuator",
    )
}

fn check_actuators(settings: &Settings) -> Result<(), Fault> {
    for (index, actuator) in settings.actuator.iter().enumerate() {
        let (key, min, max) = (settings.actuator_key(index), actuator.min, actuator.max);
        require(
            max - min >= 1e-9,
            key.join("min"),
            format!("the range from {min} to {max} is empty"),
            "make `min` less than `max`",
        )?;
        let (problem, remedy) = (
            "actions must be either discrete or continuous",
            "give `step`, or in its place `continuous = true`",
        );
        require(
            actuator.step.is_some() != actuator.continuous,
            key.join("continuous"),
            problem,
            remedy,
        )?;
        let steps = actuator.step.map_or(1.0, |step| (max - min) / step);
        let problem = format!("`step` fits {steps:.3} times into the range from {min} to {max}");
        require(
            (1.0 - 1e-9..=1000.0).contains(&steps),
            key.join("step"),
            problem,
            "use a step that fits 1 to 1000 times",
        )?;
    }
    check_per_actuator(settings, &settings.cost.penalty, &"cost.penalty".into())?;
    let positive = settings.cost.penalty.iter().all(|&penalty| penalty >= 0.0);
    require(positive, "cost.penalty", "`cost.penalty` is negative", "use 0 or more")
}

fn check_weights(settings: &Settings) -> Result<(), Fault> {
    let (drag, vibration) = (settings.cost.drag_weight, settings.cost.vibration_weight);
    let (is_cylinder, moves) = match &settings.plant {
        PlantSection::Cylinder(body) => (true, body.spring.is_some() || body.oscillation.is_some()),
        PlantSection::Lorenz(_) | PlantSection::External(_) => (false, false),
    };
    let remedy = "add [plant.spring], or leave this key out";
    require(
        moves || vibration == 0.0,
        "cost.vibration_weight",
        "nothing vibrates in this plant",
        remedy,
    )?;
    require(
        is_cylinder || drag == 1.0,
        "cost.drag_weight",
        "this plant has no drag",
        "leave this key out",
    )?;
    let remedy = "raise it, or `cost.vibration_weight`";
    require(
        drag + vibration > 0.0,
        "cost.drag_weight",
        "the cost has neither drag nor vibration",
        remedy,
    )
}

fn check_times(settings: &Settings) -> Result<(), Fault> {
    let (interval, average) = (settings.control.interval, settings.evaluation.average);
    let problem =
        format!("`evaluation.average` is {average}, which is less than one control interval");
    require(
        average >= interval,
        "evaluation.average",
        problem,
        format!("use at least {interval}"),
    )?;
    let samples =
        settings.samples_in(settings.control.start + settings.evaluation.settle + average);
    let problem = format!(
        "a policy would be evaluated on {samples} samples, and the limit is {MOST_EVALUATED_SAMPLES}"
    );
    require(
        samples <= MOST_EVALUATED_SAMPLES,
        "evaluation",
        problem,
        "shorten the times, or lengthen `control.interval`",
    )
}

fn check_controller(settings: &Settings, name: &str, controller: &Controller) -> Result<(), Fault> {
    let key = Key::from("controllers").join(name);
    let plain = !name.trim().is_empty()
        && !name.contains(char::is_control)
        && name.chars().count() <= LONGEST_NAME;
    require(
        plain,
        key.clone(),
        "this name is empty, too long, or holds a control character",
        format!("use a name of up to {LONGEST_NAME} letters"),
    )?;
    let reserved = ["null", "ora"].contains(&name.to_lowercase().as_str());
    require(
        !reserved,
        key.clone(),
        format!("the name {name:?} belongs to a baseline"),
        "choose another",
    )?;

    let within_range = |field: &str, centre: &OneOrMany<f64>, reach: &OneOrMany<f64>| {
        check_per_actuator(
            settings,
            centre,
            &key.join(if field == "action" { field } else { "mean" }),
        )?;
        check_per_actuator(settings, reach, &key.join(field))?;
        settings.actuator.iter().enumerate().try_for_each(|(index, actuator)| {
            let (centre, reach) = (centre.for_channel(index), reach.for_channel(index).abs());
            let (min, max) = (actuator.min, actuator.max);
            let inside = centre - reach >= min - 1e-12 && centre + reach <= max + 1e-12;
            let problem = format!("the action leaves the actuator's range, {min} to {max}");
            require(
                inside || ((centre, reach) == (0.0, 0.0) && !settings.plant.is_hardware()),
                key.join(field),
                problem,
                "widen the range with the actuator's `min` and `max`",
            )
        })
    };
    match (controller, controller.method(0)) {
        (Controller::Constant { action }, _) => {
            within_range("action", action, &OneOrMany::One(0.0))
        }
        (Controller::Sine { mean, amplitude, .. }, _) => within_range("amplitude", mean, amplitude),
        (Controller::Pid { sensor, p, i, d, .. }, _) => {
            let count = settings.sensors.len();
            let problem = format!("there is no sensor {sensor}");
            let remedy = format!("the case has {count}, and they are counted from 0");
            // An external plant may tell its sensors only when it starts.
            require(*sensor < count || count == 0, key.join("sensor"), problem, remedy)?;
            [("p", p), ("i", i), ("d", d)].into_iter().try_for_each(|(name, gains)| {
                let is_finite = gains.iter().all(|gain| gain.abs() <= 1e9);
                require(
                    is_finite,
                    key.join(name),
                    "this gain is too large",
                    "keep it within ±1e9",
                )?;
                check_per_actuator(settings, gains, &key.join(name))
            })
        }
        (_, Method::Saved(path)) => {
            SavedPolicy::load(path, settings).map(drop).map_err(|problem| {
                Fault::new(
                    key.join("path"),
                    problem,
                    "give a run's policy.json, and keep that run's sensors, actuator and interval",
                )
            })
        }
        (_, Method::Learned(learner)) => {
            learner.check(&settings.problem()).map_err(|error| match error {
                wakelab_controller::Error::Setting { key: field, reason } => Fault::new(
                    key.join(field),
                    format!("`{}` does not suit this case", key.join(field)),
                    reason,
                ),
                other => Fault::new(key.clone(), other, "see the learner's settings"),
            })
        }
        (_, Method::Given(_) | Method::Designed(_) | Method::Own(_)) => Ok(()),
    }
}
