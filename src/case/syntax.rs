//! From TOML text to a document, with the place of each key.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use serde_json::{Map, Value};
use toml::de::{DeTable, DeValue};

use super::key::Key;
use super::place::{Place, Text};
use super::spaces;
use crate::trouble::{Result, Trouble};

/// The most parts of a key.
pub const DEEPEST_KEY: usize = 8;
/// Ctrl-Z, with which old Windows programs end a file.
const END_OF_FILE_MARK: char = '\u{1a}';

pub struct Parsed {
    pub document: Value,
    pub places: HashMap<Key, Place>,
}

/// Reads TOML. Messages call the text by `name`.
pub fn parse(name: &str, content: &str) -> Result<Parsed> {
    let content = content.trim_end_matches(END_OF_FILE_MARK);
    let content = content.replace("\r\n", "\n").replace('\r', "\n");
    let text = Arc::new(Text { name: name.into(), content: spaces::plain(&content) });
    let table = DeTable::parse(&text.content).map_err(|error| syntax_error(&text, &error))?;
    let mut converter = Converter { text: text.clone(), places: HashMap::new() };
    let document = converter.convert(&DeValue::Table(table.into_inner()), &Key::default())?;
    Ok(Parsed { document, places: converter.places })
}

fn syntax_error(text: &Arc<Text>, error: &toml::de::Error) -> Trouble {
    let rules =
        "in TOML, text stands in straight quotes, decimals have a point, and each key appears once";
    let span = error.span().unwrap_or(0..0);
    let refused = text.content.get(span.clone()).unwrap_or_default();
    let remedy = match spaces::name_non_ascii(refused) {
        Some(hint) => format!("{hint}; {rules}"),
        None => rules.into(),
    };
    Place { text: text.clone(), span }.trouble(error.message(), &remedy)
}

/// Turns the TOML parser's values into JSON values, and notes where each stands.
struct Converter {
    text: Arc<Text>,
    places: HashMap<Key, Place>,
}

impl Converter {
    fn convert(&mut self, value: &DeValue, key: &Key) -> Result<Value> {
        match value {
            DeValue::String(string) => Ok(string.as_ref().into()),
            DeValue::Boolean(truth) => Ok((*truth).into()),
            DeValue::Datetime(datetime) => Ok(datetime.to_string().into()),
            DeValue::Integer(integer) => {
                match i64::from_str_radix(integer.as_str(), integer.radix()) {
                    Ok(number) => Ok(number.into()),
                    Err(_) => Err(self.bad_number(key)),
                }
            }
            DeValue::Float(float) => match float.as_str().parse::<f64>() {
                Ok(number) if number.is_finite() => Ok(number.into()),
                _ => Err(self.bad_number(key)),
            },
            DeValue::Array(list) => {
                let mut items = Vec::new();
                for (index, item) in list.iter().enumerate() {
                    items.push(self.convert_at(item.get_ref(), key.join(index), item.span())?);
                }
                Ok(Value::Array(items))
            }
            DeValue::Table(table) => {
                let mut entries = Map::new();
                for (name, item) in table {
                    let span = name.span().start..item.span().end.max(name.span().end);
                    let name = name.get_ref().to_string();
                    let item = self.convert_at(item.get_ref(), key.join(&name), span)?;
                    entries.insert(name, item);
                }
                Ok(Value::Object(entries))
            }
        }
    }

    /// Converts an item of a list or of a table, which stands at `span`.
    fn convert_at(&mut self, value: &DeValue, key: Key, span: Range<usize>) -> Result<Value> {
        let place = Place { text: self.text.clone(), span };
        if key.0.len() > DEEPEST_KEY {
            let remedy = "see `wakelab cases cylinder` for the layout";
            return Err(place.trouble("this is nested too deeply", remedy));
        }
        self.places.insert(key.clone(), place);
        self.convert(value, &key)
    }

    fn bad_number(&self, key: &Key) -> Trouble {
        let problem = format!("`{key}` is too large, or not a number");
        self.places[key].trouble(&problem, "write a finite number")
    }
}
