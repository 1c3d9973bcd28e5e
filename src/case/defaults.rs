//! Fills the defaults of `defaults.toml` into a case.
//!
//! Many depend on the kind of plant or of actuator, so they go into the document before it is read
//! into [`Settings`](super::Settings).

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::Deserialize;
use serde_json::{Value, json};

use super::document::{add_missing, canonical, entry};
use super::plant::PlantName;
use super::schema;

/// The plant of a case that names none.
const DEFAULT_PLANT: PlantName = PlantName::Cylinder;

static DEFAULTS: LazyLock<Defaults> = LazyLock::new(|| {
    toml::from_str(include_str!("defaults.toml")).expect("the file has the tables of `Defaults`")
});

/// A table of defaults for each value of a section's `kind`.
type ByKind = BTreeMap<String, Value>;

/// The tables of `defaults.toml`, which explains them.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Defaults {
    every_case: Value,
    cylinder: PlantDefaults,
    lorenz: PlantDefaults,
    external: PlantDefaults,
    impulsive_start: Value,
    plant_options: BTreeMap<String, Value>,
    every_actuator: Value,
    actuators: ByKind,
    penalties: BTreeMap<String, f64>,
    every_sensor: Value,
    sensors: ByKind,
    controllers: ByKind,
    controllers_on_part_of_drag: ByKind,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PlantDefaults {
    actuator_kind: String,
    sensor_kind: String,
    case: Value,
    #[serde(default)]
    controllers: ByKind,
}

fn defaults_of(plant: PlantName) -> &'static PlantDefaults {
    match plant {
        PlantName::Cylinder => &DEFAULTS.cylinder,
        PlantName::Lorenz => &DEFAULTS.lorenz,
        PlantName::External => &DEFAULTS.external,
    }
}

/// The kind of plant that a document names, however it is spelled; none if it names no known kind.
fn named_plant(document: &mut Value) -> Option<PlantName> {
    let plant = entry(document, "plant")?;
    let name = entry(plant, "kind")?.as_str()?;
    serde_json::from_value(canonical(name).into()).ok()
}

/// The tables of a section that is one table or a list of them.
fn tables(section: &mut Value) -> &mut [Value] {
    match section {
        Value::Array(many) => many,
        one => std::slice::from_mut(one),
    }
}

fn kind_of(table: &Value) -> String {
    table["kind"].as_str().unwrap_or_default().to_owned()
}

fn give_kind(table: &mut Value, kind: &str) {
    if entry(table, "kind").is_none() {
        add_missing(table, json!({ "kind": kind }));
    }
}

/// Gives `kind` to each table of a section that names none, if the document has that section.
fn give_kind_in(document: &mut Value, section: &str, kind: &str) {
    let Some(section) = entry(document, section) else { return };
    for table in tables(section) {
        give_kind(table, kind);
    }
}

/// Gives a kind to each section that has none, since the kind decides which keys are allowed.
pub fn fill_kinds(document: &mut Value) {
    // A kind that is not known is left for the schema to refuse.
    let plant = defaults_of(named_plant(document).unwrap_or(DEFAULT_PLANT));
    give_kind_in(document, "plant", &kind_of(&plant.case["plant"]));
    give_kind_in(document, "actuator", &plant.actuator_kind);
    give_kind_in(document, "sensors", &plant.sensor_kind);

    // A controller that is named after a kind is of that kind.
    let Some(Value::Object(controllers)) = entry(document, "controllers") else { return };
    let kinds = schema::controller_kinds();
    for (name, controller) in controllers {
        if kinds.contains(&canonical(name).as_str()) {
            give_kind(controller, name);
        }
    }
}

/// Fills a document that has passed the schema.
pub fn fill(document: &mut Value) {
    let plant_kind = match document.get("plant") {
        Some(_) => named_plant(document).expect("each kind in the schema has a `PlantName`"),
        None => DEFAULT_PLANT,
    };
    let plant = defaults_of(plant_kind);
    if document["plant"]["start"] == "impulsive" {
        add_missing(document, DEFAULTS.impulsive_start.clone());
    }
    add_missing(document, plant.case.clone());
    add_missing(document, DEFAULTS.every_case.clone());
    for (name, defaults) in &DEFAULTS.plant_options {
        if let Some(table) = document["plant"].get_mut(name) {
            add_missing(table, defaults.clone());
        }
    }

    for sensor in tables(&mut document["sensors"]) {
        give_kind(sensor, &plant.sensor_kind);
        fill_sensor(sensor);
    }
    for actuator in tables(&mut document["actuator"]) {
        give_kind(actuator, &plant.actuator_kind);
        fill_actuator(actuator);
    }
    let actuators = tables(&mut document["actuator"]).to_vec();
    add_missing(&mut document["cost"]["penalty"], default_penalty(&actuators));

    let is_total_drag = document["cost"]["drag"] == "total";
    let Value::Object(controllers) = &mut document["controllers"] else { return };
    for controller in controllers.values_mut() {
        if plant.controllers.contains_key(&kind_of(controller)) {
            add_defaults_of_kind(controller, &plant.controllers);
            continue;
        }
        if !is_total_drag {
            add_defaults_of_kind(controller, &DEFAULTS.controllers_on_part_of_drag);
        }
        add_defaults_of_kind(controller, &DEFAULTS.controllers);
        fill_open_loop_actions(controller, &actuators);
    }
}

fn add_defaults_of_kind(table: &mut Value, by_kind: &ByKind) {
    if let Some(defaults) = by_kind.get(&kind_of(table)) {
        add_missing(table, defaults.clone());
    }
}

pub fn fill_sensor(sensor: &mut Value) {
    add_defaults_of_kind(sensor, &DEFAULTS.sensors);
    add_missing(sensor, DEFAULTS.every_sensor.clone());
}

pub fn fill_actuator(actuator: &mut Value) {
    if let Some(Value::Object(defaults)) = DEFAULTS.actuators.get(&kind_of(actuator)) {
        let mut defaults = defaults.clone();
        if actuator["continuous"] == true {
            defaults.shift_remove("step");
        }
        add_missing(actuator, defaults.into());
    }
    let has_step = actuator.get("step").is_some();
    add_missing(actuator, json!({ "continuous": !has_step }));
    add_missing(actuator, DEFAULTS.every_actuator.clone());
}

/// One number if all actuators have the same penalty, and else one for each.
fn default_penalty(actuators: &[Value]) -> Value {
    let penalties: Vec<f64> =
        actuators.iter().map(|actuator| DEFAULTS.penalties[&kind_of(actuator)]).collect();
    if penalties.iter().all(|&penalty| penalty == penalties[0]) {
        json!(penalties[0])
    } else {
        json!(penalties)
    }
}

/// A constant action is as near to zero as the range allows, and a sine sweeps the middle half of it.
fn fill_open_loop_actions(controller: &mut Value, actuators: &[Value]) {
    let defaults = match kind_of(controller).as_str() {
        "constant" => json!({
            "action": from_ranges(actuators, |min, max| 0_f64.max(min).min(max)),
        }),
        "sine" => json!({
            "mean": from_ranges(actuators, |min, max| 0.5 * (min + max)),
            "amplitude": from_ranges(actuators, |min, max| 0.25 * (max - min)),
        }),
        _ => return,
    };
    add_missing(controller, defaults);
}

/// Applies `rule` to each actuator's `min` and `max`. One actuator gives a number, and more a list.
fn from_ranges(actuators: &[Value], rule: fn(f64, f64) -> f64) -> Value {
    let mut values = Vec::new();
    for actuator in actuators {
        let min = actuator["min"].as_f64().unwrap_or_default();
        let max = actuator["max"].as_f64().unwrap_or_default();
        values.push(rule(min, max));
    }
    if values.len() == 1 { json!(values[0]) } else { json!(values) }
}
