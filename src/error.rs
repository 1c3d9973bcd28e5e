//! The error that the public functions return, and the exit status that tells it.

use crate::trouble::{Trouble, TroubleKind};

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
}

impl From<Trouble> for Error {
    fn from(trouble: Trouble) -> Self {
        let message = trouble.to_string();
        match trouble.kind {
            TroubleKind::Input => Self::Input(message),
            TroubleKind::Failed | TroubleKind::OutOfBounds => Self::Failed(message),
            TroubleKind::Plant => Self::Plant(message),
            TroubleKind::Storage => Self::Storage(message),
            TroubleKind::Interrupted => Self::Interrupted,
        }
    }
}

impl From<wakelab_store::Error> for Error {
    fn from(error: wakelab_store::Error) -> Self {
        Trouble::from(error).into()
    }
}

impl From<wakelab_controller::Error> for Error {
    fn from(error: wakelab_controller::Error) -> Self {
        Trouble::from(error).into()
    }
}
