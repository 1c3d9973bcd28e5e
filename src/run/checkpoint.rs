//! When one task's work in progress is saved.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Error;

pub struct Checkpoint {
    path: PathBuf,
    period: Duration,
    due: Instant,
}

impl Checkpoint {
    pub fn new(path: PathBuf, seconds: f64) -> Self {
        let period = Duration::from_secs_f64(seconds);
        Self { path, period, due: Instant::now() + period }
    }

    pub fn load<T: DeserializeOwned>(&self) -> Result<Option<T>, Error> {
        Ok(wakelab_store::read_checkpoint(&self.path)?)
    }

    /// Whether to save, given how the last piece of work went. An interruption comes between
    /// pieces, so the state is whole; after any other error it may not be.
    pub fn is_wanted<T>(&self, result: &Result<T, Error>) -> bool {
        match result {
            Ok(_) => Instant::now() >= self.due,
            Err(error) => matches!(error, Error::Interrupted),
        }
    }

    pub fn save(&mut self, state: &impl Serialize) -> Result<(), Error> {
        let start = Instant::now();
        wakelab_store::write_checkpoint(&self.path, state)?;
        // However slow the disk, most of the time goes to the work.
        self.due = Instant::now() + self.period.max(5 * start.elapsed());
        Ok(())
    }
}
