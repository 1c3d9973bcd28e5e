//! The error that is passed about inside this crate: a problem and its remedy, as data.
//!
//! The public functions and the command turn it into an [`Error`](crate::Error), which is text.

use std::fmt;

/// A result whose error is a [`Trouble`], unless another type is named.
pub type Result<T, E = Trouble> = std::result::Result<T, E>;

/// Why a piece of work cannot go on, and what the user can do about it.
#[derive(Clone, Debug)]
pub struct Trouble {
    pub kind: TroubleKind,
    /// What is wrong.
    pub problem: String,
    /// What the message adds to the problem, such as a likely cause or a traceback. It starts with
    /// its own punctuation or line break, and is left out where the problem is only mentioned.
    pub details: String,
    /// What the user can do, if that is known.
    pub remedy: Option<String>,
}

/// What is at fault, which decides whether the rest of a run goes on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TroubleKind {
    /// The case, a flag or a stored file is at fault.
    Input,
    /// The simulation or a learner failed. The other parts of a run go on.
    Failed,
    /// The plant has left the bounds that it is simulated in. A learner may reset it and go on.
    OutOfBounds,
    /// An external plant failed.
    Plant,
    /// A file could not be written.
    Storage,
    /// The run was told to stop.
    Interrupted,
}

impl Trouble {
    /// A problem without a remedy.
    pub fn new(kind: TroubleKind, problem: impl Into<String>) -> Self {
        Self { kind, problem: problem.into(), details: String::new(), remedy: None }
    }

    pub fn input(problem: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self::new(TroubleKind::Input, problem).with_remedy(remedy)
    }

    pub fn failed(problem: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self::new(TroubleKind::Failed, problem).with_remedy(remedy)
    }

    pub fn out_of_bounds(problem: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self::new(TroubleKind::OutOfBounds, problem).with_remedy(remedy)
    }

    pub fn interrupted() -> Self {
        Self::new(TroubleKind::Interrupted, "stopped on request")
    }

    /// The failure of code that is not wakelab's. The first line of its message is the problem.
    pub fn foreign(message: &str) -> Self {
        let (first_line, rest) = message.split_at(message.find('\n').unwrap_or(message.len()));
        Self::new(TroubleKind::Failed, first_line).with_details(rest)
    }

    pub fn with_remedy(self, remedy: impl Into<String>) -> Self {
        Self { remedy: Some(remedy.into()), ..self }
    }

    pub fn with_details(self, details: impl Into<String>) -> Self {
        Self { details: details.into(), ..self }
    }

    /// Says which part of the run failed.
    pub fn during(self, task: &str) -> Self {
        let problem = format!("{task}: {}", self.problem);
        match self.kind {
            TroubleKind::Failed | TroubleKind::OutOfBounds => {
                Self { kind: TroubleKind::Failed, problem, ..self }
            }
            TroubleKind::Plant => Self { problem, ..self },
            TroubleKind::Input | TroubleKind::Storage | TroubleKind::Interrupted => self,
        }
    }
}

impl fmt::Display for Trouble {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", self.problem, self.details)?;
        if let Some(remedy) = &self.remedy {
            write!(formatter, "\n  help: {remedy}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Trouble {}

impl From<wakelab_store::Error> for Trouble {
    fn from(error: wakelab_store::Error) -> Self {
        let kind = match error {
            wakelab_store::Error::Write { .. } => TroubleKind::Storage,
            _ => TroubleKind::Input,
        };
        Self { remedy: error.remedy().map(String::from), ..Self::new(kind, error.problem()) }
    }
}

// A plant's trouble crosses the controller crate in a box, and is unpacked below.
impl From<Trouble> for wakelab_controller::Error {
    fn from(trouble: Trouble) -> Self {
        if trouble.kind == TroubleKind::OutOfBounds {
            Self::OutOfBounds(Box::new(trouble))
        } else {
            Self::Plant(Box::new(trouble))
        }
    }
}

impl From<wakelab_controller::Error> for Trouble {
    fn from(error: wakelab_controller::Error) -> Self {
        match error {
            wakelab_controller::Error::Plant(boxed) => unpack(boxed),
            // No learner has dealt with it, so the work has failed.
            wakelab_controller::Error::OutOfBounds(boxed) => {
                Self { kind: TroubleKind::Failed, ..unpack(boxed) }
            }
            _ => Self { remedy: error.remedy(), ..Self::new(TroubleKind::Failed, error.problem()) },
        }
    }
}

fn unpack(boxed: Box<dyn std::error::Error + Send + Sync>) -> Trouble {
    match boxed.downcast::<Trouble>() {
        Ok(trouble) => *trouble,
        Err(other) => Trouble::foreign(&other.to_string()),
    }
}

/// The values, or the trouble that most needs the user: an interruption comes last.
pub fn gather<T>(results: Vec<Result<T>>) -> Result<Vec<T>> {
    let mut values = Vec::new();
    let mut is_interrupted = false;
    for result in results {
        match result {
            Ok(value) => values.push(value),
            Err(trouble) if trouble.kind == TroubleKind::Interrupted => is_interrupted = true,
            Err(trouble) => return Err(trouble),
        }
    }
    if is_interrupted { Err(Trouble::interrupted()) } else { Ok(values) }
}
