//! Checks a document against the schema.
//!
//! The check also mends what can have one meaning only: `200.0` for a count, or a key or a word in
//! another letter case.

use serde_json::{Map, Value, json};

use super::document::{canonical, entry, suggest};
use super::fault::Fault;
use super::key::Key;
use super::schema::{SCHEMA, choices_of, has_type, is_list_of_tables, kinds_of, words_of};

/// The size of the largest number that a key without a range of its own may hold.
const LARGEST_NUMBER: f64 = 1e12;
/// The most characters of a wrong value that a message quotes.
const LONGEST_QUOTE: usize = 60;

pub fn to_schema(document: &mut Value) -> Result<(), Fault> {
    conform(document, &SCHEMA, &Key::default())
}

fn conform(value: &mut Value, schema: &Value, key: &Key) -> Result<(), Fault> {
    let choices = choices_of(schema);
    if !choices.is_empty() {
        let of_its_type: Vec<&Value> =
            choices.iter().filter(|choice| has_type(value, choice)).collect();
        return match of_its_type[..] {
            [] => Err(wrong_type(value, choices, key)),
            [only] => conform(value, only, key),
            _ => conform_to_kind(value, &of_its_type, key),
        };
    }
    if !has_type(value, schema) {
        return Err(wrong_type(value, std::slice::from_ref(schema), key));
    }
    match value {
        Value::Object(table) => match schema["properties"].as_object() {
            Some(properties) => conform_table(table, properties, key),
            None => conform_named_entries(table, &schema["additionalProperties"], key),
        },
        Value::Array(list) => conform_list(list, schema, key),
        Value::String(word) => conform_word(word, &words_of(schema), key),
        Value::Number(_) => conform_number(value, schema, key),
        Value::Bool(_) | Value::Null => Ok(()),
    }
}

/// Checks a table against the one of `choices` that has its `kind`.
fn conform_to_kind(table: &mut Value, choices: &[&Value], key: &Key) -> Result<(), Fault> {
    let kinds = kinds_of(choices.iter().copied());
    let Some(kind) = entry(table, "kind") else {
        let remedy = format!("add one; {}", suggest("", &kinds));
        return Err(Fault::new(key.clone(), format!("`{key}` has no `kind`"), remedy));
    };
    conform(kind, &json!({ "type": "string", "enum": kinds }), &key.join("kind"))?;
    let chosen = kinds.iter().position(|known| kind == known).unwrap_or_default();
    conform(table, choices[chosen], key)
}

/// Checks a table that takes only the keys of `properties`, and spells its keys as they do.
fn conform_table(
    table: &mut Map<String, Value>,
    properties: &Map<String, Value>,
    key: &Key,
) -> Result<(), Fault> {
    for (written, mut item) in std::mem::take(table) {
        let at = key.join(&written);
        let known = properties.iter().find(|(name, _)| canonical(name) == canonical(&written));
        let Some((name, schema)) = known else {
            return Err(unknown_key(at, &written, properties));
        };
        conform(&mut item, schema, &at)?;
        if table.contains_key(name) {
            let problem = format!("`{}` is given twice, in two spellings", key.join(name));
            return Err(Fault::new(at, problem, "keep one"));
        }
        table.insert(name.clone(), item);
    }
    Ok(())
}

/// Checks a table whose keys the user chooses. A `schema` that is not a table allows anything.
fn conform_named_entries(
    table: &mut Map<String, Value>,
    schema: &Value,
    key: &Key,
) -> Result<(), Fault> {
    if schema.is_object() {
        for (name, item) in table {
            conform(item, schema, &key.join(name))?;
        }
    }
    Ok(())
}

fn conform_list(list: &mut [Value], schema: &Value, key: &Key) -> Result<(), Fault> {
    let least = schema["minItems"].as_u64().unwrap_or(0);
    let most = schema["maxItems"].as_u64().unwrap_or(u64::MAX);
    if !(least..=most).contains(&(list.len() as u64)) {
        let problem = format!("`{key}` has {} entries", list.len());
        return Err(Fault::new(key.clone(), problem, format!("give {least} to {most}")));
    }
    for (index, item) in list.iter_mut().enumerate() {
        conform(item, &schema["items"], &key.join(index))?;
    }
    Ok(())
}

/// Spells `word` as `words` has it. With no `words`, any text will do.
fn conform_word(word: &mut String, words: &[&str], key: &Key) -> Result<(), Fault> {
    if words.is_empty() {
        return Ok(());
    }
    let Some(known) = words.iter().find(|known| canonical(known) == canonical(word)) else {
        let problem = format!("`{key}` cannot be {word:?}");
        return Err(Fault::new(key.clone(), problem, suggest(word, words)));
    };
    *word = known.to_string();
    Ok(())
}

fn conform_number(value: &mut Value, schema: &Value, key: &Key) -> Result<(), Fault> {
    let number = value.as_f64().unwrap_or_default();
    let least = schema["minimum"].as_f64().unwrap_or(-LARGEST_NUMBER);
    let most = schema["maximum"].as_f64().unwrap_or(LARGEST_NUMBER);
    if !(least..=most).contains(&number) {
        let problem = format!("`{key}` is {value}, which is out of range");
        let remedy = format!("use a value from {least} to {most}");
        return Err(Fault::new(key.clone(), problem, remedy));
    }
    if schema["type"] == "integer" {
        if number.fract() != 0.0 {
            return Err(wrong_type(value, std::slice::from_ref(schema), key));
        }
        *value = (number as i64).into();
    }
    Ok(())
}

fn unknown_key(key: Key, written: &str, properties: &Map<String, Value>) -> Fault {
    let mut problem = format!("there is no key `{key}`");
    if let Some(schema) = properties.get("kind")
        && let Some(kind) = schema["const"].as_str()
    {
        problem += &format!(" for kind {kind:?}");
    }
    let names: Vec<&str> = properties.keys().map(String::as_str).collect();
    Fault::new(key, problem, suggest(written, &names))
}

/// The fault of a value that has the type of none of the `allowed` schemas.
fn wrong_type(value: &Value, allowed: &[Value], key: &Key) -> Fault {
    let found: String = match value {
        Value::Object(_) => "a table".into(),
        Value::Array(_) => "a list".into(),
        other => other.to_string().chars().take(LONGEST_QUOTE).collect(),
    };
    let mut wanted: Vec<String> = allowed.iter().map(|schema| how_to_write(schema, key)).collect();
    wanted.dedup();
    let remedy = format!("write {}", wanted.join(", or "));
    Fault::new(key.clone(), format!("`{key}` cannot be {found}"), remedy)
}

fn how_to_write(schema: &Value, key: &Key) -> String {
    let words = words_of(schema);
    match schema["type"].as_str() {
        Some("number") => "a number, without quotes".into(),
        Some("integer") => "a whole number, without quotes".into(),
        Some("boolean") => "true or false, without quotes".into(),
        Some("string") if words.is_empty() => "text in quotes".into(),
        Some("string") => format!("\"{}\"", words.join("\" or \"")),
        Some("array") if is_list_of_tables(schema) => format!("tables under [[{key}]]"),
        Some("array") => "a list in [ ]".into(),
        _ => format!("a table under [{key}]"),
    }
}
