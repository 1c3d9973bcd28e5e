//! Runs `wakelab identify`, or only its reader, and checks what comes of it.

use serde_json::Value;
use wakelab_tables::{Query, Signal};

use super::made_up::{ROWS, STEP, clean};
use crate::desk::Desk;

/// The summary of `wakelab identify` on this file.
pub fn identify(file: impl AsRef<[u8]>, flags: &str) -> Value {
    let desk = Desk::with(file);
    desk.expect(0, &format!("identify case.toml --out out {flags}"));
    desk.json("out/summary.json")
}

#[track_caller]
pub fn assert_notes(summary: &Value, phrase: &str) {
    assert!(summary["notes"].to_string().contains(phrase), "no {phrase:?} in {}", summary["notes"]);
}

#[track_caller]
pub fn assert_warns(summary: &Value, phrase: &str) {
    let warnings = &summary["warnings"];
    assert!(warnings.to_string().contains(phrase), "no {phrase:?} in {warnings}");
}

/// Asks for this column, and nothing more.
pub fn column(name: &str) -> Query {
    Query { column: name.into(), ..Query::default() }
}

fn read(file: &[u8], query: &Query) -> Signal {
    let desk = Desk::with(file);
    match query.read(&desk.path("case.toml")) {
        Ok(signal) => signal,
        Err(refusal) => panic!("the table is refused: {refusal}"),
    }
}

/// Asserts that the command's reader finds in this file exactly the samples of the clean table.
///
/// The command's numbers follow from those samples alone, and its figures would take a hundred times
/// as long as the reading.
#[track_caller]
pub fn assert_reads_as_clean(file: impl AsRef<[u8]>, query: &Query) {
    println!("{}", String::from_utf8_lossy(&file.as_ref()[..200]));
    let found = read(file.as_ref(), query);
    assert_eq!(found.values, read(clean().as_bytes(), &column("lift")).values);
    assert_eq!(found.times[ROWS - 1] - found.times[0], STEP * (ROWS - 1) as f64);
}
