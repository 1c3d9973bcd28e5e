//! The `[sweep]` section: which keys are swept, and over which values.

use std::collections::HashSet;

use serde_json::{Map, Value};

use super::fault::{Fault, require};
use super::key::Key;
use super::settings::Settings;

const MOST_POINTS: usize = 100_000;
/// The values of a range are rounded to this many digits, so that −0.2 + 3·0.02 is −0.14 as typed.
const RANGE_DIGITS: i32 = 12;
/// A range keeps a last value that rounding has put this share of a step past its end.
const STEP_SLACK: f64 = 1e-9;
/// Below this size, a float holds every whole number.
const LARGEST_WHOLE_NUMBER: f64 = 1e15;

/// One swept key.
pub struct Axis {
    /// Where its values are written, under `sweep`.
    pub written_at: Key,
    /// The key of the case that takes them.
    pub key: Key,
    pub values: Vec<Value>,
}

/// Each swept key, in the order in which they are written.
pub fn swept(settings: &Settings) -> Result<Vec<Axis>, Fault> {
    let section = Key::from("sweep");
    let mut axes = Vec::new();
    collect(&settings.sweep.clone().into(), &section, &Key::default(), &mut axes)?;
    let remedy = "add a [sweep] section, such as `seed = [1, 2, 3]`, or use `wakelab run`";
    require(!axes.is_empty(), "sweep", "the case sweeps nothing", remedy)?;
    let points: f64 = axes.iter().map(|axis| axis.values.len() as f64).product();
    check_points(&section, points)?;
    Ok(axes)
}

fn check_points(at: &Key, points: f64) -> Result<(), Fault> {
    if points > MOST_POINTS as f64 {
        let problem = format!("the sweep has {points:.0} points");
        return Err(Fault::new(at.clone(), problem, format!("the limit is {MOST_POINTS}")));
    }
    Ok(())
}

/// Adds each list or range in `value` to `axes`. `value` is written at `at`, and stands for the
/// case's `key`, which may be quoted whole or written as nested tables.
fn collect(value: &Value, at: &Key, key: &Key, axes: &mut Vec<Axis>) -> Result<(), Fault> {
    let is_top = key.0.is_empty();
    let values = match value {
        Value::Array(list) if !list.is_empty() => list.clone(),
        Value::Object(table) if !is_top && is_range(table) => expand_range(table, at)?,
        Value::Object(table) => {
            for (name, item) in table {
                // Only the first level may be a whole dotted key; deeper names are single parts.
                let inner = if is_top { Key::from(name.as_str()) } else { key.join(name) };
                collect(item, &at.join(name), &inner, axes)?;
            }
            return Ok(());
        }
        _ => {
            return Err(Fault::new(
                at.clone(),
                format!("`{key}` has no values to sweep"),
                "write a list, [1, 2], or a range, { from = 1, to = 5, step = 2 }",
            ));
        }
    };
    let overlaps = axes.iter().any(|other| other.key.covers(key) || key.covers(&other.key));
    if is_top || key.0[0] == "sweep" || overlaps {
        let problem = format!("`{key}` cannot be swept, or overlaps another swept key");
        return Err(Fault::new(at.clone(), problem, "name each case key once"));
    }
    if let Some(repeated) = first_repeated(&values) {
        let problem = format!("`{key}` has {repeated} twice");
        return Err(Fault::new(at.clone(), problem, "list each value once"));
    }
    axes.push(Axis { written_at: at.clone(), key: key.clone(), values });
    Ok(())
}

fn first_repeated(values: &[Value]) -> Option<&Value> {
    let mut seen = HashSet::new();
    for value in values {
        // 200 and 200.0 are the same number.
        let text = match value.as_f64() {
            Some(number) => number.to_string(),
            None => value.to_string(),
        };
        if seen.contains(&text) {
            return Some(value);
        }
        seen.insert(text);
    }
    None
}

fn is_range(table: &Map<String, Value>) -> bool {
    table.contains_key("from") || table.contains_key("to")
}

/// Evenly spaced numbers.
struct Range {
    from: f64,
    step: f64,
    /// A whole number, which may be too large for an integer type.
    count: f64,
}

/// Reads `{ from, to, step }` or `{ from, to, count }`.
fn read_range(table: &Map<String, Value>) -> Option<Range> {
    if table.len() != 3 {
        return None;
    }
    let from = table.get("from")?.as_f64()?;
    let to = table.get("to")?.as_f64()?;
    if let Some(step) = table.get("step") {
        let size = step.as_f64()?.abs();
        if size == 0.0 {
            return None;
        }
        let count = ((to - from).abs() / size + STEP_SLACK).floor() + 1.0;
        return Some(Range { from, step: size.copysign(to - from), count });
    }
    let count = table.get("count")?.as_f64()?;
    if count < 2.0 || count.fract() != 0.0 {
        return None;
    }
    Some(Range { from, step: (to - from) / (count - 1.0), count })
}

fn expand_range(table: &Map<String, Value>, at: &Key) -> Result<Vec<Value>, Fault> {
    let Some(Range { from, step, count }) = read_range(table) else {
        let remedy = "write { from = 1, to = 5, step = 2 }, or `count` for `step`";
        return Err(Fault::new(at.clone(), "this is not a range", remedy));
    };
    check_points(at, count)?;

    // The floor keeps the logarithm finite for a range of zeros.
    let largest = (from.abs() + count * step.abs()).max(1e-100);
    let scale = 10_f64.powi(RANGE_DIGITS - largest.log10().ceil() as i32).max(1.0);
    let mut values = Vec::new();
    for index in 0..count as usize {
        let number = ((from + index as f64 * step) * scale).round() / scale;
        if number.fract() == 0.0 && number.abs() < LARGEST_WHOLE_NUMBER {
            values.push(Value::from(number as i64));
        } else {
            values.push(Value::from(number));
        }
    }
    Ok(values)
}
