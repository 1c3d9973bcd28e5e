//! A case as a tree of values: its loosely spelled keys, and its text.

use serde_json::Value;
use wakelab_store::{FORMAT, VERSION};

/// A word without its letter case, and with `-`, `_` and a space alike.
pub fn canonical(word: &str) -> String {
    word.trim().to_lowercase().replace(['_', ' '], "-")
}

/// Names the nearest of `options`, if one is near, and lists them all.
pub fn suggest(word: &str, options: &[&str]) -> String {
    let word: String = canonical(word).chars().take(64).collect();
    let likeness = |option: &str| strsim::jaro_winkler(&word, &canonical(option));
    let all = format!("the choices are {}", options.join(", "));
    match options
        .iter()
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
        .filter(|best| likeness(best) > 0.8)
    {
        Some(best) => format!("did you mean `{best}`? ({all})"),
        None => all,
    }
}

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

/// A document as TOML, under the versions of the format and of wakelab.
pub fn print(document: &Value) -> String {
    let mut stamped = serde_json::json!({ "format": FORMAT, "wakelab": VERSION });
    add_missing(&mut stamped, document.clone());
    let sweep = stamped.as_object_mut().and_then(|table| table.shift_remove("sweep"));
    let mut text = toml::to_string(&stamped).expect("a checked case holds only what TOML can");
    // The order of these keys numbers the points, and TOML would put nested tables last.
    if let Some(Value::Object(axes)) = sweep {
        text += "\n[sweep]\n";
        text.extend(
            axes.iter().map(|(key, values)| format!("{} = {}\n", inline(key), inline(values))),
        );
    }
    text
}

/// Whether `text` begins as [`print`] begins it, but for comments and empty lines.
pub fn is_printed(text: &str) -> bool {
    let lines = text.split(['\n', '\r']).map(str::trim);
    let mut lines = lines.filter(|line| !line.is_empty() && !line.starts_with('#'));
    ["format = ", "wakelab = "]
        .iter()
        .all(|start| lines.next().is_some_and(|line| line.starts_with(start)))
}

/// A value as TOML, on one line.
pub fn inline(value: &impl serde::Serialize) -> String {
    toml::Value::try_from(value).map_or_else(|error| error.to_string(), |value| value.to_string())
}
