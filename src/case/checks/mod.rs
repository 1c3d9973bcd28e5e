//! What the schema cannot tell: faults that span several keys.

mod actuators;
mod controllers;

use serde_json::Value;
use wakelab_store::{BASE_FLOW, FORMAT};

use super::controller::Controller;
use super::fault::{Fault, require};
use super::key::Key;
use super::own::Own;
use super::sections::Analysis;
use super::settings::Settings;

const MOST_HISTORY: usize = 10_000;
const MOST_EVALUATED_SAMPLES: usize = 5_000_000;

/// Refuses a newer format. This comes first, since such a case may have keys that the schema lacks.
pub fn check_format(document: &Value) -> Result<(), Fault> {
    let format = document["format"].as_u64().unwrap_or_default();
    let problem =
        format!("the case has format {format}, and this wakelab reads up to format {FORMAT}");
    require(format <= u64::from(FORMAT), "format", problem, "upgrade wakelab")
}

/// Refuses a document that lacks one of the few keys that have no default.
pub fn check_required_keys(document: &Value) -> Result<(), Fault> {
    let plant = &document["plant"];
    if plant["kind"] == "external" && plant.get("command").is_none() {
        let remedy = "add the program and its arguments, as in command = [\"python3\", \"rig.py\"]";
        return Err(Fault::new("plant", "an external plant has no `command`", remedy));
    }
    let Value::Object(controllers) = &document["controllers"] else { return Ok(()) };
    for (name, controller) in controllers {
        if controller["kind"] == "saved" && controller.get("path").is_none() {
            let key = Key::from("controllers").join(name);
            let problem = format!("`{key}` has no `path`");
            return Err(Fault::new(key, problem, "give the path of a run's policy.json"));
        }
    }
    Ok(())
}

pub fn check(settings: &Settings) -> Result<(), Fault> {
    actuators::check(settings)?;
    check_cost(settings)?;
    check_times(settings)?;
    controllers::check(settings)?;
    if settings.does(Analysis::Stability) {
        check_stability(settings)?;
    }
    Ok(())
}

/// Adds a program's controller, or gives it to the case's `own` controller of that name.
pub fn add_own(settings: &mut Settings, name: &str, given: Own) -> Result<(), Fault> {
    let key = Key::from("controllers").join(name);
    require(
        settings.is_own(name) || !settings.controllers.contains_key(name),
        key.clone(),
        "the case has a controller of this name already",
        "choose another",
    )?;
    require(
        settings.does(Analysis::Control),
        "analyses",
        "the case's `analyses` run no controller",
        "add \"control\"",
    )?;
    let history = given.lock().history();
    require(
        (1..=MOST_HISTORY).contains(&history),
        key.clone(),
        format!("its history is {history}"),
        format!("use 1 to {MOST_HISTORY}"),
    )?;
    if let Some(&Controller::Own { history: Some(known), .. }) = settings.controllers.get(name) {
        let problem = format!("its history is {history}, and the case has {known}");
        require(history == known, key, problem, format!("give it with history={known}"))?;
    }
    let own = Controller::Own { history: Some(history), given: Some(given) };
    settings.controllers.insert(name.into(), own);
    check(settings)
}

fn check_cost(settings: &Settings) -> Result<(), Fault> {
    let cost = &settings.cost;
    actuators::check_count(settings, &cost.penalty, "cost.penalty".into())?;
    require(
        cost.penalty.iter().all(|&penalty| penalty >= 0.0),
        "cost.penalty",
        "`cost.penalty` is negative",
        "use 0 or more",
    )?;
    require(
        settings.plant.has_moving_body() || cost.vibration_weight == 0.0,
        "cost.vibration_weight",
        "nothing vibrates in this plant",
        "add [plant.spring], or leave this key out",
    )?;
    require(
        settings.plant.has_drag() || cost.drag_weight == 1.0,
        "cost.drag_weight",
        "this plant has no drag",
        "leave this key out",
    )?;
    require(
        cost.drag_weight + cost.vibration_weight > 0.0,
        "cost.drag_weight",
        "the cost has neither drag nor vibration",
        "raise it, or `cost.vibration_weight`",
    )
}

fn check_times(settings: &Settings) -> Result<(), Fault> {
    let interval = settings.control.interval;
    let average = settings.evaluation.average;
    require(
        average >= interval,
        "evaluation.average",
        format!("`evaluation.average` is {average}, which is less than one control interval"),
        format!("use at least {interval}"),
    )?;
    let samples =
        settings.samples_in(settings.control.start + settings.evaluation.settle + average);
    require(
        samples <= MOST_EVALUATED_SAMPLES,
        "evaluation",
        format!(
            "a policy would be evaluated on {samples} samples, and the limit is \
             {MOST_EVALUATED_SAMPLES}"
        ),
        "shorten the times, or lengthen `control.interval`",
    )
}

/// Checks that it is clear which constant action the steady flow is under.
fn check_stability(settings: &Settings) -> Result<(), Fault> {
    let names: Vec<&str> = settings.steady_actions().into_iter().map(|(name, _)| name).collect();
    if let Some(wanted) = &settings.stability.controller {
        require(
            !names.is_empty(),
            "stability.controller",
            format!("there is no constant controller named {wanted:?}"),
            "name one, or leave this key out",
        )?;
    }
    require(
        names.len() < 2,
        "controllers",
        "a steady flow has one action, and there are several constant controllers",
        format!("choose one with `stability.controller`: {}", names.join(", ")),
    )?;
    require(
        !settings.controllers.contains_key(BASE_FLOW),
        Key::from("controllers").join(BASE_FLOW),
        "this name belongs to the steady flow",
        "choose another",
    )
}
