//! Defaults. Many depend on the kind of plant or actuator, so they are filled into the document.

use serde_json::{Value, json};

use super::key::Key;
use super::schema::canonical;
use super::{ActuatorKind, Fault, SensorKind};

/// Adds to `target` the keys of `defaults` that it lacks, in nested tables too.
pub fn add_missing(target: &mut Value, defaults: Value) {
    match (target, defaults) {
        (Value::Object(table), Value::Object(defaults)) => {
            defaults.into_iter().for_each(|(name, value)| {
                add_missing(table.entry(name).or_insert(Value::Null), value)
            });
        }
        (target @ Value::Null, defaults) => *target = defaults,
        _ => {}
    }
}

/// A table's entry, in whatever letter case it is written.
pub fn entry<'a>(table: &'a mut Value, name: &str) -> Option<&'a mut Value> {
    table
        .as_object_mut()?
        .iter_mut()
        .find(|(written, _)| canonical(written) == name)
        .map(|(_, value)| value)
}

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
    let kinds = match plant.as_deref() {
        Some("lorenz") => ["lorenz", "forcing", "state"],
        Some("external") => ["external", "signal", "reading"],
        _ => ["cylinder", "transpiration", "wall-pressure"],
    };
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
        let kinds =
            ["constant", "sine", "saved", "q-learning", "policy-iteration", "policy-search"];
        if kinds.contains(&canonical(name).as_str()) && entry(table, "kind").is_none() {
            add_missing(table, json!({ "kind": name }));
        }
    }
}

/// Fills a document that has passed the schema.
pub fn fill(document: &mut Value) -> Result<(), Fault> {
    let is_lorenz = document["plant"]["kind"] == "lorenz";
    if document["plant"]["start"] == "impulsive" {
        add_missing(
            document,
            json!({ "control": { "start": 0.0 }, "evaluation": { "settle": 0.0 } }),
        );
    }
    if document["plant"].get("gusts").is_some() {
        add_missing(
            document,
            json!({ "plant": { "gusts": { "angle": 20.0, "correlation_time": 10.0 } } }),
        );
    }
    let of_plant = match kind_of(&document["plant"]).as_str() {
        "lorenz" => lorenz(),
        "external" if document["plant"].get("command").is_none() => {
            let remedy =
                "add the program and its arguments, as in command = [\"python3\", \"rig.py\"]";
            return Err(Fault::new("plant", "an external plant has no `command`", remedy));
        }
        "external" => external(),
        _ => cylinder(),
    };
    add_missing(document, of_plant);
    add_missing(
        document,
        json!({
            "seed": 1,
            "analyses": ["control"],
            "stability": { "modes": 3 },
            "cost": { "drag": "total", "lift_penalty": 0.0 },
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
        add_missing(sensor, SensorKind::defaults(&kind_of(sensor)));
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
        add_missing(
            controller,
            controller_defaults(&kind_of(controller), is_lorenz, &drag, &ranges),
        );
    }
    Ok(())
}

fn cylinder() -> Value {
    json!({
        "plant": { "kind": "cylinder", "reynolds": 200.0, "resolution": "standard", "start": "developed" },
        "actuator": { "kind": "transpiration" },
        "sensors": [{ "kind": "wall-pressure" }],
        "control": { "interval": 0.375, "start": 5.25 },
        "evaluation": { "settle": 150.0, "average": 50.0, "starts": 1 },
    })
}

fn external() -> Value {
    let mut defaults =
        json!({ "plant": { "timeout": 60.0 }, "actuator": { "kind": "signal" }, "sensors": [] });
    ["control", "evaluation"].iter().for_each(|&name| defaults[name] = cylinder()[name].take());
    defaults
}

fn lorenz() -> Value {
    json!({
        "plant": { "sigma": 10.0, "r": 20.0, "b": 8.0 / 3.0 },
        "actuator": { "kind": "forcing" },
        "sensors": [{ "kind": "state" }],
        "control": { "interval": 0.025, "start": 15.0 },
        "evaluation": { "settle": 20.0, "average": 20.0, "starts": 100 },
    })
}

/// Returns the actuator's default penalty.
fn fill_actuator(actuator: &mut Value) -> f64 {
    let (mut defaults, penalty) = ActuatorKind::defaults(&kind_of(actuator));
    if actuator["continuous"] == true {
        defaults.as_object_mut().map(|table| table.shift_remove("step"));
    }
    add_missing(actuator, defaults);
    add_missing(
        actuator,
        json!({ "continuous": actuator.get("step").is_none(), "lag": 0.0, "noise": 0.0 }),
    );
    penalty
}

/// Where a learner's best settings differ from its own defaults, which suit the cylinder's total drag.
fn controller_defaults(kind: &str, is_lorenz: bool, drag: &Value, ranges: &[[f64; 2]]) -> Value {
    let each = |of: fn(&[f64; 2]) -> f64| match ranges {
        [only] => json!(of(only)),
        _ => ranges.iter().map(of).collect(),
    };
    match (kind, is_lorenz) {
        ("constant", _) => json!({ "action": each(|&[min, max]| 0_f64.max(min).min(max)) }),
        ("sine", _) => json!({
            "mean": each(|[min, max]| 0.5 * (min + max)),
            "amplitude": each(|[min, max]| 0.25 * (max - min)),
            "frequency": 0.2,
        }),
        ("q-learning", true) => json!({
            "samples": 400_000, "delays": 8, "test_vectors": 3, "keys": 14,
            "hash_samples": 5000, "exploration": 0.2, "discount": 0.995, "trace_decay": 0.97, "replays": 10,
        }),
        ("q-learning", false) if drag != "total" => json!({ "hold": 15, "exploration": 1.0 }),
        ("policy-search", true) => json!({
            "samples": 120_000_000, "form": "table", "delays": 8, "test_vectors": 3, "keys": 14,
            "hash_samples": 5000, "settle": 15.0, "average": 15.0, "starts": 2, "population": 24,
        }),
        _ => json!({}),
    }
}
