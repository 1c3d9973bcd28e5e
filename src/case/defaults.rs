//! Defaults. Many depend on the kind of plant or actuator, so they are filled into the document.

use serde_json::{Value, json};

use super::actuator::ActuatorKind;
use super::document::{add_missing, canonical, entry};
use super::fault::Fault;
use super::key::Key;
use super::{plant, schema};

fn tables(one_or_many: &mut Value) -> &mut [Value] {
    match one_or_many {
        Value::Array(many) => many,
        one => std::slice::from_mut(one),
    }
}

fn kind_of(table: &Value) -> String {
    table["kind"].as_str().unwrap_or_default().to_owned()
}

/// Gives a kind to each section that has none, since the kind decides which keys are allowed.
pub fn fill_kinds(document: &mut Value) {
    let plant =
        entry(document, "plant").and_then(|plant| entry(plant, "kind")?.as_str().map(canonical));
    let defaults = plant::defaults(&plant.unwrap_or_default());
    let sensor = defaults["sensors"][0]["kind"].as_str().unwrap_or("reading").into();
    let kinds = [kind_of(&defaults["plant"]), kind_of(&defaults["actuator"]), sensor];
    for (section, kind) in ["plant", "actuator", "sensors"].into_iter().zip(kinds) {
        for table in entry(document, section).map(tables).unwrap_or_default() {
            if entry(table, "kind").is_none() {
                add_missing(table, json!({ "kind": kind }));
            }
        }
    }
    // A controller named after a kind is of that kind.
    for (name, table) in
        entry(document, "controllers").and_then(Value::as_object_mut).into_iter().flatten()
    {
        let kinds = schema::controller_kinds();
        if kinds.contains(&canonical(name).as_str()) && entry(table, "kind").is_none() {
            add_missing(table, json!({ "kind": name }));
        }
    }
}

/// Fills a document that has passed the schema.
pub fn fill(document: &mut Value) -> Result<(), Fault> {
    add_missing(document, plant::implied_defaults(&document["plant"])?);
    let mut of_plant = plant::defaults(&kind_of(&document["plant"]));
    let learners = of_plant["learners"].take();
    add_missing(document, of_plant);
    add_missing(
        document,
        json!({
            "seed": 1,
            "analyses": ["control"],
            "stability": { "modes": 3 },
            "cost": { "drag": "total", "drag_weight": 1.0, "vibration_weight": 0.0, "lift_penalty": 0.0 },
            "controllers": {},
            "training": { "resolution": "draft" },
            "evaluation": { "baselines": ["null", "ora"], "learning_curves": 0 },
            "output": { "snapshots": true, "snapshot_interval": 0.75, "snapshot_span": 75.0, "checkpoint_seconds": 10.0 },
        }),
    );

    let penalties: Vec<f64> =
        tables(&mut document["actuator"]).iter_mut().map(fill_actuator).collect();
    let alike = penalties.iter().all(|&penalty| penalty == penalties[0]);
    add_missing(
        &mut document["cost"],
        json!({ "penalty": if alike { json!(penalties[0]) } else { json!(penalties) } }),
    );
    for sensor in tables(&mut document["sensors"]) {
        add_missing(sensor, json!({ "noise": 0.0, "delay": 0.0 }));
    }

    let drag = document["cost"]["drag"].clone();
    let ranges: Vec<[f64; 2]> = (tables(&mut document["actuator"]).iter())
        .map(|actuator| ["min", "max"].map(|end| actuator[end].as_f64().unwrap_or_default()))
        .collect();
    for (name, controller) in document["controllers"].as_object_mut().into_iter().flatten() {
        if kind_of(controller) == "saved" && controller.get("path").is_none() {
            let key = Key::from("controllers").join(name);
            return Err(Fault::new(
                key.clone(),
                format!("`{key}` has no `path`"),
                "give the path of a run's policy.json",
            ));
        }
        let kind = kind_of(controller);
        let of_plant = learners.get(&kind).cloned();
        add_missing(
            controller,
            of_plant.unwrap_or_else(|| controller_defaults(&kind, &drag, &ranges)),
        );
    }
    Ok(())
}

/// Returns the actuator's default penalty.
fn fill_actuator(actuator: &mut Value) -> f64 {
    let kind: ActuatorKind = serde_json::from_value(actuator.clone()).expect("it fits the schema");
    let defaults = kind.defaults();
    add_missing(actuator, json!({ "min": defaults.min, "max": defaults.max }));
    if let Some(step) = defaults.step.filter(|_| actuator["continuous"] != true) {
        add_missing(actuator, json!({ "step": step }));
    }
    add_missing(
        actuator,
        json!({ "continuous": actuator.get("step").is_none(), "lag": 0.0, "noise": 0.0 }),
    );
    defaults.penalty
}

/// The defaults that depend on the actuators' ranges, or on which drag is lowered.
fn controller_defaults(kind: &str, drag: &Value, ranges: &[[f64; 2]]) -> Value {
    let each = |of: fn(&[f64; 2]) -> f64| match ranges {
        [only] => json!(of(only)),
        _ => ranges.iter().map(of).collect(),
    };
    match kind {
        "constant" => json!({ "action": each(|&[min, max]| 0_f64.max(min).min(max)) }),
        "sine" => json!({
            "mean": each(|[min, max]| 0.5 * (min + max)),
            "amplitude": each(|[min, max]| 0.25 * (max - min)),
            "frequency": 0.2,
        }),
        "pid" => {
            json!({ "sensor": 0, "p": 0.0, "i": 0.0, "d": 0.0, "delay": 0.0, "setpoint": 0.0 })
        }
        "q-learning" if drag != "total" => json!({ "hold": 15, "exploration": 1.0 }),
        _ => json!({}),
    }
}
