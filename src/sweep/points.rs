//! Runs a sweep's points on the threads of one process.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use wakelab_store::{Failure, Lock, RunFolder, SweepFolder, write_json};

use super::folder::{self, Access};
use super::shard::Shard;
use super::shared;
use crate::plan::{Case, Sweep};
use crate::progress::{Progress, Task};
use crate::run::{Options, Run, in_order};
use crate::trouble::{Result, TroubleKind, gather};

/// What became of one point.
#[derive(PartialEq)]
enum Outcome {
    Done,
    /// The point, or a part of it, failed. Its folder says why.
    Failed,
    /// An error at another point has ended the sweep.
    NotRun,
}

/// Runs the points that are not done, and returns how many failed.
pub fn run_points(
    sweep: &mut Sweep,
    folder: &SweepFolder,
    shard: Option<Shard>,
    options: &Options,
) -> Result<usize> {
    let access = if shard.is_some() { Access::WithOtherShards } else { Access::Alone };
    let _lock = folder::take(sweep, folder, options, access)?;
    // A shard cannot tell what a kill left from what another shard is writing.
    if access == Access::Alone {
        folder.0.tidy()?;
    }
    let mut points = shard.unwrap_or(Shard::WHOLE).points(sweep.manifest.points());
    let total = points.len();
    points.retain(|&point| !folder.point(point).summary().exists());

    options.in_pool(|| {
        shared::compute(sweep, folder, &points, &options.progress)?;
        let task = options.progress.task(&format!("sweeping {total} points"), total);
        task.skip(total - points.len());
        let outcomes = run_side_by_side(sweep, folder, &points, &task, &options.progress)?;
        task.finish();
        Ok(outcomes.iter().filter(|&outcome| *outcome == Outcome::Failed).count())
    })
}

/// Runs `points` on all threads. After an error, no more of them are begun.
fn run_side_by_side(
    sweep: &Sweep,
    folder: &SweepFolder,
    points: &[usize],
    task: &Task,
    progress: &Progress,
) -> Result<Vec<Outcome>> {
    // A rig's points run one at a time, and what it says must be heard.
    let progress = if sweep.forecast.has_rig { progress.clone() } else { progress.silent() };
    let has_error = AtomicBool::new(false);
    gather(in_order(points.len(), |job| {
        task.check()?;
        if has_error.load(Relaxed) {
            return Ok(Outcome::NotRun);
        }
        let result = run_point(sweep, folder, points[job], &progress);
        match result {
            Ok(_) => task.advance(1),
            Err(_) => has_error.store(true, Relaxed),
        }
        result
    }))
}

/// Runs one point. Its own failure is an outcome, and only a fault of the machine is an error.
fn run_point(
    sweep: &Sweep,
    sweep_folder: &SweepFolder,
    point: usize,
    progress: &Progress,
) -> Result<Outcome> {
    let case = sweep.point(point)?;
    let folder = sweep_folder.point(point);
    let _lock = Lock::exclusive(folder.path())?;
    // The point keeps its own copies of saved policies, so that it is a whole run by itself. The
    // sweep has said the notes on them.
    let (case, _notes) = case.kept_in(&folder)?;

    match execute(&case, sweep_folder, &folder, progress) {
        Ok(()) => {
            folder.tidy()?;
            let summary = wakelab_postprocess::summarise(&folder)?;
            Ok(if summary.failures.is_empty() { Outcome::Done } else { Outcome::Failed })
        }
        Err(trouble) if trouble.kind == TroubleKind::Failed => {
            write_json(&folder.failure(), &Failure { reason: trouble.to_string() })?;
            Ok(Outcome::Failed)
        }
        Err(other) => Err(other),
    }
}

fn execute(
    case: &Case,
    sweep_folder: &SweepFolder,
    folder: &RunFolder,
    progress: &Progress,
) -> Result<()> {
    shared::borrow_baselines(case, sweep_folder, folder)?;
    Run { settings: &case.settings, folder, starts: &sweep_folder.shared(), progress }.execute()
}
