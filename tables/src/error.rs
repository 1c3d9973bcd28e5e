//! Why a table is refused.

use std::fmt;

/// Why a table cannot be read, and what to do about it.
#[derive(Clone, Debug, PartialEq)]
pub struct Error {
    /// The line at fault, from 1.
    pub line: Option<usize>,
    /// What is wrong.
    pub problem: String,
    /// What the user can do.
    pub remedy: String,
}

impl Error {
    /// An error of the whole file.
    pub fn new(problem: impl ToString, remedy: impl ToString) -> Self {
        Self { line: None, problem: problem.to_string(), remedy: remedy.to_string() }
    }

    /// The same error, with the line at fault.
    pub(crate) fn on_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(formatter, "line {line}: ")?;
        }
        write!(formatter, "{}\n  help: {}", self.problem, self.remedy)
    }
}

impl std::error::Error for Error {}
