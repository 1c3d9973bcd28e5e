//! The path to a value in a case, such as `sensors.0.angle`.

use std::fmt;

use serde_json::{Value, json};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Key(pub Vec<String>);

impl From<&str> for Key {
    /// Parts are split at dots outside quotes; `sensors[0]` is `sensors.0`.
    fn from(text: &str) -> Self {
        let (mut parts, mut quote) = (vec![String::new()], None);
        for character in text.chars() {
            match (character, quote) {
                ('"' | '\'', None) => quote = Some(character),
                (_, Some(open)) if character == open => quote = None,
                ('.' | '[', None) => parts.push(String::new()),
                (']', None) => {}
                _ => parts.last_mut().expect("there is a part").push(character),
            }
        }
        Self(
            parts
                .into_iter()
                .map(|part| part.trim().to_owned())
                .filter(|part| !part.is_empty())
                .collect(),
        )
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bare = |part: &str| {
            !part.is_empty() && part.chars().all(|c| c.is_alphanumeric() || "-_".contains(c))
        };
        let parts: Vec<String> = self
            .0
            .iter()
            .map(|part| if bare(part) { part.clone() } else { format!("{part:?}") })
            .collect();
        formatter.write_str(&parts.join("."))
    }
}

impl Key {
    pub fn join(&self, part: impl ToString) -> Self {
        Self([&self.0[..], &[part.to_string()]].concat())
    }

    /// Puts `value` in its place, making tables on the way. Returns the full key, in which a list
    /// of one, which needs no number, has it.
    pub fn set(&self, document: &mut Value, value: Value) -> Result<Self, String> {
        let (mut place, mut full) = (document, Self::default());
        for (depth, part) in self.0.iter().enumerate() {
            let number = part.parse::<usize>().ok();
            if place.is_null() {
                *place = if full.0 == ["sensors"] { json!([{}]) } else { json!({}) };
            }
            if number.is_none() && place.as_array().is_some_and(|list| list.len() == 1) {
                (place, full) = (&mut place[0], full.join(0));
            }
            place = match place {
                Value::Object(table) => {
                    // These two stand in each other's place.
                    match (self.0[0] == "actuator" && depth + 1 == self.0.len(), part.as_str()) {
                        (true, "continuous") if value == true => drop(table.shift_remove("step")),
                        (true, "step") => drop(table.shift_remove("continuous")),
                        _ => {}
                    }
                    table.entry(part).or_insert(Value::Null)
                }
                Value::Array(list) => {
                    let count = list.len();
                    if number == Some(count) {
                        list.push(Value::Null);
                    }
                    let wrong = || {
                        format!(
                            "`{full}` is a list of {count}; name one by its number from 0, as in `{full}.0`"
                        )
                    };
                    number.and_then(|number| list.get_mut(number)).ok_or_else(wrong)?
                }
                _ => return Err(format!("`{full}` is a single value, so it has no key `{part}`")),
            };
            full = full.join(part);
        }
        *place = value;
        Ok(full)
    }
}

/// The keys whose values differ between two documents.
pub fn differences(a: &Value, b: &Value, at: &Key) -> Vec<Key> {
    match (a, b) {
        (Value::Object(first), Value::Object(second)) => {
            let names = first.keys().chain(second.keys().filter(|name| !first.contains_key(*name)));
            names.flat_map(|name| differences(&a[name], &b[name], &at.join(name))).collect()
        }
        (Value::Array(first), Value::Array(second)) if first.len() == second.len() => (0..first
            .len())
            .flat_map(|index| differences(&a[index], &b[index], &at.join(index)))
            .collect(),
        _ if a == b || (a.is_number() && a.as_f64() == b.as_f64()) => Vec::new(),
        _ => vec![at.clone()],
    }
}
