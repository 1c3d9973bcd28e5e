//! The path to a value in a case, such as `sensors.0.angle`.

use std::fmt;

use serde_json::Value;

use super::document::canonical;

/// The names and list indices that lead to a value, from the top of the case.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Key(pub Vec<String>);

impl From<&str> for Key {
    /// Parts are split at dots outside quotes; `sensors[0]` is `sensors.0`.
    fn from(text: &str) -> Self {
        let mut parts = Vec::new();
        let mut part = String::new();
        let mut open_quote = None;
        for character in text.chars() {
            match (character, open_quote) {
                ('"' | '\'', None) => open_quote = Some(character),
                (_, Some(quote)) if character == quote => open_quote = None,
                ('.' | '[', None) => parts.push(std::mem::take(&mut part)),
                (']', None) => {}
                _ => part.push(character),
            }
        }
        parts.push(part);
        let trimmed = parts.iter().map(|part| part.trim().to_owned());
        Self(trimmed.filter(|part| !part.is_empty()).collect())
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts: Vec<String> = self.0.iter().map(|part| quoted_if_needed(part)).collect();
        formatter.write_str(&parts.join("."))
    }
}

fn quoted_if_needed(part: &str) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || letter == '-' || letter == '_';
    if !part.is_empty() && part.chars().all(is_plain) { part.into() } else { format!("{part:?}") }
}

fn is_name(part: &str) -> bool {
    part.parse::<usize>().is_err()
}

impl Key {
    /// The key of `part` within this one.
    pub fn join(&self, part: impl ToString) -> Self {
        let mut parts = self.0.clone();
        parts.push(part.to_string());
        Self(parts)
    }

    /// Whether `other` is this key or lies under it, however either is spelled.
    pub fn covers(&self, other: &Self) -> bool {
        let outer = self.canonical_parts();
        let mut inner = other.canonical_parts();
        // A list of one needs no index, so `sensors.0.angle` and `sensors.angle` are one key.
        if outer.len() > 1 && inner.len() > 1 {
            if inner[1] == "0" && is_name(&outer[1]) {
                inner.remove(1);
            } else if outer[1] == "0" && is_name(&inner[1]) {
                inner.insert(1, "0".into());
            }
        }
        inner.starts_with(&outer)
    }

    /// The parts in one spelling. A controller's name is the user's own, and stays as it is.
    fn canonical_parts(&self) -> Vec<String> {
        let mut parts: Vec<String> = self.0.iter().map(|part| canonical(part)).collect();
        if parts.len() > 1 && parts[0] == "controllers" {
            parts[1] = self.0[1].clone();
        }
        parts
    }

    /// Takes the value out of the table that holds it, if one does.
    pub fn remove(&self, document: &mut Value) {
        let Some((name, path)) = self.0.split_last() else { return };
        let mut holder = document;
        for part in path {
            let next = match (holder, part.parse::<usize>()) {
                (Value::Array(list), Ok(index)) => list.get_mut(index),
                (Value::Object(table), _) => table.get_mut(part),
                _ => None,
            };
            let Some(next) = next else { return };
            holder = next;
        }
        if let Value::Object(table) = holder {
            table.shift_remove(name);
        }
    }
}

/// The keys whose values differ between two documents, or between their parts at the key `at`.
pub fn differences(a: &Value, b: &Value, at: &Key) -> Vec<Key> {
    let mut keys = Vec::new();
    match (a, b) {
        (Value::Object(first), Value::Object(second)) => {
            let only_in_second = second.keys().filter(|name| !first.contains_key(*name));
            for name in first.keys().chain(only_in_second) {
                keys.extend(differences(&a[name], &b[name], &at.join(name)));
            }
        }
        (Value::Array(first), Value::Array(second)) if first.len() == second.len() => {
            for index in 0..first.len() {
                keys.extend(differences(&first[index], &second[index], &at.join(index)));
            }
        }
        _ => {
            // 200 and 200.0 are the same number.
            let is_same = a == b || (a.is_number() && a.as_f64() == b.as_f64());
            if !is_same {
                keys.push(at.clone());
            }
        }
    }
    keys
}
