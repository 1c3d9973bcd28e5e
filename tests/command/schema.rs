//! The keys of a case, as its JSON Schema lists them.

use serde_json::Value;

/// Every key that the schema knows, as a dotted path after `prefix`. A controller's name is `c`.
pub fn keys(schema: &Value, prefix: &str) -> Vec<String> {
    let mut found = Vec::new();
    if let Some(properties) = schema["properties"].as_object() {
        for (name, property) in properties {
            found.push(format!("{prefix}{name}"));
            found.extend(keys(property, &format!("{prefix}{name}.")));
        }
    }
    if let Some(choices) = schema["anyOf"].as_array() {
        for choice in choices {
            found.extend(keys(choice, prefix));
        }
    }
    if let Some(item) = schema.get("items") {
        found.extend(keys(item, prefix));
    }
    if let Some(controller) = schema.get("additionalProperties") {
        found.extend(keys(controller, &format!("{prefix}c.")));
    }
    found
}
