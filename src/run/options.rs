//! The threads that work runs on, and the way to stop it.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use crate::progress::Progress;
use crate::trouble::{Result, Trouble, TroubleKind};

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
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(self.jobs.map_or(0, usize::from)).build();
        pool.map_err(|error| {
            Trouble::new(
                TroubleKind::Failed,
                format!("cannot start threads: {error}; lower --jobs"),
            )
        })?
        .install(work)
    }
}

/// Does jobs 0 to `count` on all threads, starting them in order. A thread that waits within one
/// job helps with others' parallel parts, so no more jobs are open at once than there are threads.
pub fn in_order<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let (next, done) = (AtomicUsize::new(0), Mutex::new(Vec::with_capacity(count)));
    rayon::scope(|scope| {
        for _ in 0..rayon::current_num_threads().min(count) {
            scope.spawn(|_| {
                for job in std::iter::repeat_with(|| next.fetch_add(1, Relaxed))
                    .take_while(|&job| job < count)
                {
                    let result = work(job);
                    done.lock().expect("a push cannot panic").push((job, result));
                }
            });
        }
    });
    let mut done = done.into_inner().expect("a push cannot panic");
    done.sort_by_key(|&(job, _)| job);
    done.into_iter().map(|(_, result)| result).collect()
}
