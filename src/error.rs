//! Why a command stops, and the exit status that tells it.

/// Why a case cannot be read or run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The case, a flag or a stored file is at fault.
    #[error("{0}")]
    Input(String),
    /// The simulation or a learner failed.
    #[error("{0}")]
    Failed(String),
    /// The plant has left the bounds that it is simulated in. A caller sees [`Self::Failed`].
    #[doc(hidden)]
    #[error("{0}")]
    OutOfBounds(String),
    /// An external plant failed. What was learned from it is stored.
    #[error("{0}\n  The plant has been stopped. What was learned is kept: add --resume to go on.")]
    Plant(String),
    /// A file could not be written. What is stored is whole.
    #[error("{0}\n  help: once there is room and permission, add --resume to go on")]
    Storage(String),
    /// The run was told to stop, and has saved its work.
    #[error("stopped on request; add --resume to go on")]
    Interrupted,
}

impl Error {
    /// 2 for bad input, and 1 for a run that did not finish.
    pub fn exit_status(&self) -> u8 {
        if matches!(self, Self::Input(_)) { 2 } else { 1 }
    }

    /// Says which part of the run failed.
    pub(crate) fn during(self, task: &str) -> Self {
        match self {
            Self::Failed(reason) | Self::OutOfBounds(reason) => {
                Self::Failed(format!("{task}: {reason}"))
            }
            Self::Plant(reason) => Self::Plant(format!("{task}: {reason}")),
            other => other,
        }
    }
}

impl From<wakelab_store::Error> for Error {
    fn from(error: wakelab_store::Error) -> Self {
        match error {
            wakelab_store::Error::Write { .. } => Self::Storage(error.to_string()),
            _ => Self::Input(error.to_string()),
        }
    }
}

impl From<wakelab_solver::Error> for Error {
    fn from(error: wakelab_solver::Error) -> Self {
        let help = match error {
            wakelab_solver::Error::BlownUp { .. } => {
                "; the time step is probably too long for this grid and action\n  help: halve \
                 `plant.grid.time_step` (`wakelab check` prints the present one), or narrow the actuator's range"
            }
            wakelab_solver::Error::Stopped => return Self::Interrupted,
            wakelab_solver::Error::NoSteadyFlow { .. } => {
                "\n  help: the steady flow may end there; lower `plant.reynolds`, weaken the action, or try `plant.resolution = \"fine\"`"
            }
            wakelab_solver::Error::WakeTooLong { .. } => {
                "\n  help: lower `plant.reynolds`, or add suction"
            }
            wakelab_solver::Error::TooLarge { .. } => {
                "\n  help: lower `plant.resolution`, `stability.rings` or `stability.angles`"
            }
            wakelab_solver::Error::NoEigenvalue => {
                "\n  help: try another `plant.resolution`, or set `stability.modes = 0` for the steady flow alone"
            }
            _ => "",
        };
        Self::Failed(format!("{error}{help}"))
    }
}

// A plant's error crosses the controller crate boxed, and comes back as it was.
impl From<Error> for wakelab_controller::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::OutOfBounds(reason) => Self::OutOfBounds(reason),
            other => Self::Plant(Box::new(other)),
        }
    }
}

impl From<wakelab_controller::Error> for Error {
    fn from(error: wakelab_controller::Error) -> Self {
        match error {
            wakelab_controller::Error::Plant(inner) => {
                inner.downcast().map_or_else(|other| Self::Failed(other.to_string()), |own| *own)
            }
            other => Self::Failed(other.to_string()),
        }
    }
}

/// The values, or the error that most needs the user: an interruption comes last.
pub fn gather<T>(results: Vec<Result<T, Error>>) -> Result<Vec<T>, Error> {
    let urgent = results.iter().position(|result| {
        result.as_ref().is_err_and(|error| !matches!(error, Error::Interrupted))
    });
    results.into_iter().skip(urgent.unwrap_or(0)).collect()
}
