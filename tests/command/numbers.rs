//! Reads and compares the numbers in JSON results.

use serde_json::Value;

#[track_caller]
pub fn number(value: &Value) -> f64 {
    match value.as_f64() {
        Some(number) => number,
        None => panic!("{value} is not a number"),
    }
}

#[track_caller]
pub fn assert_near(found: &Value, expected: f64, percent: f64) {
    let error = 100.0 * (number(found) / expected - 1.0);
    assert!(error.abs() <= percent, "{found} is {error:.2}% from {expected}");
}
