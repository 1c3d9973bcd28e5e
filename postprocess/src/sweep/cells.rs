//! How a sweep's values and policies are spelled in its tables.

use serde_json::Value;

/// The words that pandas reads as a missing value, in lower case and parted by bars.
const READ_AS_MISSING: &str =
    "#n/a|#n/a n/a|#na|-1.#ind|-1.#qnan|-nan|1.#ind|1.#qnan|<na>|n/a|na|nan|none|null";

/// A swept value or a result, as text. A missing value is empty.
pub fn value_text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(word) => word.clone(),
        other => other.to_string(),
    }
}

/// A number as JSON spells it, with all its digits. A missing number is empty.
pub fn number_text(number: Option<f64>) -> String {
    value_text(&Value::from(number))
}

/// A policy's name in the column `label`, which no reader of CSV takes for a missing value.
pub fn csv_label(policy: &str) -> String {
    if policy == "null" {
        return "no control".into();
    }
    let word = policy.trim().to_lowercase();
    let looks_missing = READ_AS_MISSING.split('|').any(|missing| missing == word);
    let looks_like_another_label = word == "no control" || word.starts_with("controller ");
    if looks_missing || looks_like_another_label {
        format!("controller {policy}")
    } else {
        policy.into()
    }
}
