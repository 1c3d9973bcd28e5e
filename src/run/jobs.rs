//! Doing many jobs side by side.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::case::Settings;
use crate::trouble::{Result, TroubleKind, gather};

/// Does the jobs numbered below `count` on all threads, starting them in order. A thread that waits
/// within one job helps with others' parallel parts, so no more jobs are open at once than there are
/// threads.
pub fn in_order<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let next_job = AtomicUsize::new(0);
    let done = Mutex::new(Vec::with_capacity(count));
    let take_jobs = || {
        loop {
            let job = next_job.fetch_add(1, Relaxed);
            if job >= count {
                return;
            }
            let result = work(job);
            done.lock().expect("a push cannot panic").push((job, result));
        }
    };
    rayon::scope(|scope| {
        for _ in 0..rayon::current_num_threads().min(count) {
            scope.spawn(|_| take_jobs());
        }
    });
    sorted_by_job(done.into_inner().expect("a push cannot panic"))
}

fn sorted_by_job<T>(mut done: Vec<(usize, T)>) -> Vec<T> {
    done.sort_by_key(|&(job, _)| job);
    done.into_iter().map(|(_, result)| result).collect()
}

/// Does a job for each of the policies in `names`. A job that fails by itself has its own error in
/// the list. Any other trouble, such as a full disk, is the error of the whole.
pub fn for_policies<T: Send>(
    settings: &Settings,
    names: &[impl AsRef<str>],
    work: impl Fn(usize) -> Result<T> + Sync,
) -> Result<Vec<Result<T>>> {
    let attempt = |job| match work(job) {
        Err(trouble) if trouble.kind != TroubleKind::Failed => Err(trouble),
        result => Ok(result),
    };
    // There is only one rig, and nothing more is tried once it has failed.
    if settings.plant.is_hardware() {
        let mut results = Vec::new();
        for job in 0..names.len() {
            results.push(attempt(job)?);
        }
        return Ok(results);
    }

    // A program's own controllers may share a state, so their jobs all stand in the first queue.
    let mut queues = vec![Vec::new()];
    for (job, name) in names.iter().enumerate() {
        if settings.is_own(name.as_ref()) {
            queues[0].push(job);
        } else {
            queues.push(vec![job]);
        }
    }
    let done = in_order(queues.len(), |queue| {
        queues[queue].iter().map(|&job| (job, attempt(job))).collect::<Vec<_>>()
    });
    gather(sorted_by_job(done.into_iter().flatten().collect()))
}
