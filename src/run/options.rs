//! The threads that work runs on, and the way to stop it.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::progress::Progress;
use crate::trouble::{Result, Trouble};

/// How a case is run. None of this changes the numbers.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The number of threads; by default, one for each core.
    pub jobs: Option<NonZeroUsize>,
    /// Whether to go on from what the folder holds.
    pub resume: bool,
    pub(crate) progress: Progress,
}

impl Options {
    /// Reports progress on standard error, as the command does.
    pub fn show_progress(&mut self) {
        self.progress = Progress::on_stderr(self.stop_flag());
    }

    /// Once this is set, work under these options saves itself and ends with [`Error::Interrupted`].
    ///
    /// [`Error::Interrupted`]: crate::Error::Interrupted
    pub fn stop_flag(&self) -> Arc<AtomicBool> {
        self.progress.stop_flag()
    }

    pub(crate) fn in_pool<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        // rayon takes 0 to mean one thread for each core.
        let threads = self.jobs.map_or(0, usize::from);
        match rayon::ThreadPoolBuilder::new().num_threads(threads).build() {
            Ok(pool) => pool.install(work),
            Err(error) => {
                Err(Trouble::failed(format!("cannot start threads: {error}"), "lower --jobs"))
            }
        }
    }
}
