//! When one task's work in progress is saved.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::trouble::{Result, TroubleKind};

/// A short name that is the same for equal texts, and fit for a file's name.
pub fn fingerprint(text: &str) -> String {
    format!("{:016x}", wakelab_controller::derive_seed(0, text, 0))
}

/// One file of work in progress, and the time at which it is next to be written.
pub struct Checkpoint {
    path: Option<PathBuf>,
    period: Duration,
    due: Instant,
}

impl Checkpoint {
    /// `stem` is the file's path without its ending. With none, nothing is kept.
    pub fn new(stem: Option<PathBuf>, seconds: f64) -> Self {
        let period = Duration::from_secs_f64(seconds);
        let path = stem.map(|stem| stem.with_added_extension("cbor"));
        Self { path, period, due: Instant::now() + period }
    }

    /// Another file beside this one, on its own clock.
    pub fn beside(&self, ending: &str) -> Self {
        let path = self.path.as_ref().map(|path| path.with_extension(format!("{ending}.cbor")));
        Self { path, ..*self }
    }

    pub fn load<T: DeserializeOwned>(&self) -> Result<Option<T>> {
        match &self.path {
            Some(path) => Ok(wakelab_store::read_checkpoint(path)?),
            None => Ok(None),
        }
    }

    pub fn is_due(&self) -> bool {
        Instant::now() >= self.due
    }

    /// Whether to save, given how the last piece of work went. An interruption comes between
    /// pieces, and so does a rig's failure, so the state is whole; after any other error it may not be.
    pub fn is_wanted<T>(&self, result: &Result<T>) -> bool {
        match result {
            Ok(_) => self.is_due(),
            Err(trouble) => matches!(trouble.kind, TroubleKind::Interrupted | TroubleKind::Plant),
        }
    }

    pub fn save(&mut self, state: &impl Serialize) -> Result<()> {
        let start = Instant::now();
        if let Some(path) = &self.path {
            wakelab_store::write_checkpoint(path, state)?;
        }
        // However slow the disk, most of the time goes to the work.
        self.due = Instant::now() + self.period.max(5 * start.elapsed());
        Ok(())
    }
}
