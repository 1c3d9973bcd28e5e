//! Changes one value of a case's document, for `--set` and for the points of a sweep.

use serde_json::{Map, Value, json};

use super::actuator;
use super::document::canonical;
use super::key::Key;
use super::schema::{Shape, shape_of};

/// Puts `value` at `key`, and makes the tables on the way to it.
///
/// `key` may leave out the index in a list of one. The key that is returned has that index.
pub fn set(document: &mut Value, key: &Key, value: Value) -> Result<Key, String> {
    let mut current = document;
    let mut reached = Key::default();
    for (depth, part) in key.0.iter().enumerate() {
        let index = part.parse::<usize>().ok();
        let shape = shape_of(&reached);
        if current.is_null() {
            *current = if shape == Shape::ListOfTables { json!([{}]) } else { json!({}) };
        }
        // A single table counts as the first of a list, and a list of one as a single table.
        if index == Some(0) && shape == Shape::TableOrList && current.is_object() {
            continue;
        }
        if index.is_none() && current.as_array().is_some_and(|list| list.len() == 1) {
            current = &mut current[0];
            reached = reached.join(0);
        }

        current = match current {
            Value::Object(table) => {
                let is_last_part = depth + 1 == key.0.len();
                if is_last_part && let Some(rival) = actuator::key_replaced_by(key, &value) {
                    table.shift_remove(rival);
                }
                let name = name_in(table, part, shape_of(&reached));
                table.entry(name).or_insert(Value::Null)
            }
            Value::Array(list) => item_of(list, index, &reached)?,
            _ => return Err(format!("`{reached}` is a single value, so it has no key `{part}`")),
        };
        reached = reached.join(part);
    }
    *current = value;
    Ok(reached)
}

/// `name` as the table spells it. Names of the user's own choice must match exactly.
fn name_in(table: &Map<String, Value>, name: &str, shape: Shape) -> String {
    if shape != Shape::NamedByUser {
        for written in table.keys() {
            if canonical(written) == canonical(name) {
                return written.clone();
            }
        }
    }
    name.into()
}

/// An item of the list at `key`. The index just past the end adds one.
fn item_of<'a>(
    list: &'a mut Vec<Value>,
    index: Option<usize>,
    key: &Key,
) -> Result<&'a mut Value, String> {
    let count = list.len();
    match index {
        Some(index) if index <= count => {
            if index == count {
                list.push(Value::Null);
            }
            Ok(&mut list[index])
        }
        _ => Err(format!(
            "`{key}` is a list of {count}; name one by its number from 0, as in `{key}.0`"
        )),
    }
}
