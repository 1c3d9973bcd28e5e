//! What is wrong with a case, and under which key.

use super::key::Key;

/// [`Source::explain`](super::source::Source::explain) turns it into a message that points to the key.
#[derive(Debug)]
pub struct Fault {
    pub key: Key,
    pub problem: String,
    pub remedy: String,
}

impl Fault {
    pub fn new(key: impl Into<Key>, problem: impl ToString, remedy: impl ToString) -> Self {
        Self { key: key.into(), problem: problem.to_string(), remedy: remedy.to_string() }
    }
}

/// A fault at `key`, unless the condition `holds`.
pub fn require(
    holds: bool,
    key: impl Into<Key>,
    problem: impl ToString,
    remedy: impl ToString,
) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(Fault::new(key, problem, remedy)) }
}
