//! The JSON Schema of a case.
//!
//! It comes from the types that a case is read into, so the two cannot drift apart.

use std::sync::LazyLock;

use schemars::generate::SchemaSettings;
use serde_json::{Map, Value, json};

use super::document::add_missing;
use super::key::Key;
use super::settings::Settings;

/// The schema that editors are given, and that every case is checked against.
pub static SCHEMA: LazyLock<Value> = LazyLock::new(|| {
    let mut settings = SchemaSettings::draft2020_12();
    settings.inline_subschemas = true;
    let mut schema = settings.into_generator().into_root_schema_for::<Settings>().to_value();
    simplify(&mut schema);
    schema
});

/// Rewrites a derived schema so that it has only a few forms: tables whose keys are all optional and
/// that take no others, choices by `kind` or by type, and lists of words.
fn simplify(schema: &mut Value) {
    let Some(node) = schema.as_object_mut() else { return };
    for unwanted in ["required", "default", "format", "writeOnly"] {
        node.shift_remove(unwanted);
    }
    // TOML has no null, which an `Option` adds as a second type or as a word.
    if let Some(Value::Array(types)) = node.get("type") {
        node["type"] = types[0].clone();
    }
    if let Some(Value::Array(words)) = node.get_mut("enum") {
        words.retain(|word| !word.is_null());
    }

    let choices = node.shift_remove("oneOf").or_else(|| node.shift_remove("anyOf"));
    if let Some(Value::Array(choices)) = choices {
        put_choices(node, choices);
        return;
    }
    if let Some(Value::Object(properties)) = node.get_mut("properties") {
        for property in properties.values_mut() {
            simplify(property);
        }
        node.insert("additionalProperties".into(), false.into());
    }
    for name in ["items", "additionalProperties"] {
        if let Some(nested) = node.get_mut(name) {
            simplify(nested);
        }
    }
}

/// Gives `node` its choices in their simplest form. The keys that all share go into each of them.
fn put_choices(node: &mut Map<String, Value>, mut choices: Vec<Value>) {
    choices.retain(|choice| choice["type"] != "null");
    let shared_keys = node.shift_remove("properties");
    for choice in &mut choices {
        if let Some(shared_keys) = &shared_keys {
            add_missing(&mut choice["properties"], shared_keys.clone());
        }
        simplify(choice);
    }
    if choices.iter().all(|choice| choice["type"] == "string") {
        let words: Vec<&str> = choices.iter().flat_map(words_of).collect();
        node.insert("type".into(), json!("string"));
        node.insert("enum".into(), json!(words));
    } else if let [Value::Object(only)] = &choices[..] {
        node.extend(only.clone());
    } else {
        node.insert("anyOf".into(), choices.into());
    }
}

/// The words that a schema allows; none if it takes any text, or no text.
pub fn words_of(schema: &Value) -> Vec<&str> {
    let mut words = Vec::new();
    if let Some(listed) = schema["enum"].as_array() {
        words.extend(listed.iter().filter_map(Value::as_str));
    }
    if let Some(only) = schema["const"].as_str() {
        words.push(only);
    }
    words
}

/// The alternatives of a schema; none if it is not a choice.
pub fn choices_of(schema: &Value) -> &[Value] {
    match &schema["anyOf"] {
        Value::Array(choices) => choices,
        _ => &[],
    }
}

/// The value of `kind` in each of a choice's tables.
pub fn kinds_of<'a>(choices: impl IntoIterator<Item = &'a Value>) -> Vec<&'a str> {
    choices.into_iter().flat_map(|choice| words_of(&choice["properties"]["kind"])).collect()
}

pub fn controller_kinds() -> Vec<&'static str> {
    kinds_of(choices_of(&SCHEMA["properties"]["controllers"]["additionalProperties"]))
}

/// Whether `value` is of the type that `schema` asks for. A schema that names none is of a table.
pub fn has_type(value: &Value, schema: &Value) -> bool {
    match schema["type"].as_str() {
        Some("number" | "integer") => value.is_number(),
        Some("string") => value.is_string(),
        Some("boolean") => value.is_boolean(),
        Some("array") => value.is_array(),
        _ => value.is_object(),
    }
}

pub fn is_list_of_tables(schema: &Value) -> bool {
    schema["type"] == "array" && has_type(&json!({}), &schema["items"])
}

/// How a section at the top of a case is laid out.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// A list of tables, such as the sensors.
    ListOfTables,
    /// One table or a list of them, such as the actuators.
    TableOrList,
    /// A table whose keys the user chooses, such as the controllers.
    NamedByUser,
    /// Any other section, and everything within a section.
    Other,
}

pub fn shape_of(key: &Key) -> Shape {
    let [section] = &key.0[..] else { return Shape::Other };
    let schema = &SCHEMA["properties"][section];
    let choices = choices_of(schema);
    if is_list_of_tables(schema) {
        Shape::ListOfTables
    } else if choices.iter().any(is_list_of_tables) {
        Shape::TableOrList
    } else if schema["type"] == "object" && choices.is_empty() && schema["properties"].is_null() {
        Shape::NamedByUser
    } else {
        Shape::Other
    }
}
