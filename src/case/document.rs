//! A case as a tree of values: its loosely spelled keys, and its text.

use serde_json::Value;
use wakelab_store::{FORMAT, VERSION};

/// The Jaro–Winkler similarity above which a word is taken for a misspelling of another.
const NEAR_SPELLING: f64 = 0.8;
/// The most letters of a word that are compared, so that a huge one takes no time.
const LONGEST_COMPARED: usize = 64;

/// A word without its letter case, and with `-`, `_` and a space alike.
pub fn canonical(word: &str) -> String {
    word.trim().to_lowercase().replace(['_', ' '], "-")
}

/// Names the nearest of `options`, if one is near, and lists them all.
pub fn suggest(word: &str, options: &[&str]) -> String {
    let word: String = canonical(word).chars().take(LONGEST_COMPARED).collect();
    let likeness = |option: &str| strsim::jaro_winkler(&word, &canonical(option));
    let all = format!("the choices are {}", options.join(", "));
    match options.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(best) if likeness(best) > NEAR_SPELLING => format!("did you mean `{best}`? ({all})"),
        _ => all,
    }
}

/// Adds to `target` the keys of `defaults` that it lacks, in nested tables too.
pub fn add_missing(target: &mut Value, defaults: Value) {
    if target.is_null() {
        *target = defaults;
    } else if let (Value::Object(table), Value::Object(defaults)) = (target, defaults) {
        for (name, default) in defaults {
            add_missing(table.entry(name).or_insert(Value::Null), default);
        }
    }
}

/// A table's entry, in whatever letter case it is written.
pub fn entry<'a>(table: &'a mut Value, name: &str) -> Option<&'a mut Value> {
    for (written, value) in table.as_object_mut()? {
        if canonical(written) == name {
            return Some(value);
        }
    }
    None
}

/// A document as TOML, under the versions of the format and of wakelab.
pub fn print(document: &Value) -> String {
    let mut stamped = serde_json::json!({ "format": FORMAT, "wakelab": VERSION });
    add_missing(&mut stamped, document.clone());
    let sweep = stamped.as_object_mut().and_then(|table| table.shift_remove("sweep"));
    let mut text = toml::to_string(&stamped).expect("a checked case holds only what TOML can");
    // The order of these keys numbers the points, and TOML would put nested tables last.
    if let Some(Value::Object(axes)) = sweep {
        text += "\n[sweep]\n";
        for (key, values) in &axes {
            text += &format!("{} = {}\n", inline(key), inline(values));
        }
    }
    text
}

/// Whether `text` begins as [`print`] begins it, but for comments and empty lines.
pub fn is_printed(text: &str) -> bool {
    let lines = text.split(['\n', '\r']).map(str::trim);
    let mut lines = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
    let first = lines.next().unwrap_or_default();
    let second = lines.next().unwrap_or_default();
    first.starts_with("format = ") && second.starts_with("wakelab = ")
}

/// A value as TOML, on one line.
pub fn inline(value: &impl serde::Serialize) -> String {
    match toml::Value::try_from(value) {
        Ok(value) => value.to_string(),
        Err(error) => error.to_string(),
    }
}
