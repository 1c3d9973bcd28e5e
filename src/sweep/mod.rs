//! Sweeps: every combination of the swept keys, each an ordinary run in a folder of its own.

mod shared;
pub mod slurm;

use std::str::FromStr;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use wakelab_store::{Failure, Lock, Origin, SweepFolder, write_json};

use crate::Case;
use crate::case::document::print;
use crate::case::key::Key;
use crate::plan::Sweep;
use crate::progress::Progress;
use crate::run::{Claim, Options, Run, edits, in_order};
use crate::trouble::{Result, Trouble, TroubleKind, gather};

/// Share `index` of `count`, from 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl FromStr for Shard {
    type Err = &'static str;
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text
            .split_once('/')
            .and_then(|(index, count)| index.trim().parse().ok().zip(count.trim().parse().ok()));
        let shard = numbers.map(|(index, count)| Self { index, count });
        shard
            .filter(|shard| (1..=shard.count).contains(&shard.index))
            .ok_or("write I/N, with I from 1 to N, such as 2/4")
    }
}

/// Cases that are alike once filled can still differ at a point, where other defaults hold.
fn differences(case: &Case, earlier: &Case) -> Result<Vec<Key>> {
    let keys = edits::of_runs(case, earlier)?;
    if !keys.is_empty() {
        return Ok(keys);
    }
    let (sweep, earlier) = (Sweep::new(case)?, Sweep::new(earlier)?);
    for point in 0..sweep.manifest.points() {
        let keys = edits::of_runs(&sweep.point(point)?, &earlier.point(point)?)?;
        if !keys.is_empty() {
            return Ok(keys);
        }
    }
    Ok(Vec::new())
}

/// Earlier releases stored no origin. An edit of their sweep's case shows in its axes, or in the case
/// of a point that has begun.
fn check_against_points(folder: &SweepFolder) -> Result<()> {
    let stored = Case::stored_in(&folder.0)?;
    let sweep = Sweep::new(&stored)?;
    if sweep.manifest.axes != folder.read_manifest()?.axes {
        return edits::refuse_any(&folder.0, &["sweep".into()]);
    }
    let begun = (0..sweep.manifest.points()).find(|&point| folder.point(point).case().exists());
    let Some(point) = begun else { return Ok(()) };
    let then = Case::stored_in(&folder.point(point))?;
    edits::refuse_any(&folder.0, &edits::of_runs(&sweep.point(point)?, &then)?)
}

/// Takes the folder, and stores the case as it was written: some defaults depend on swept keys.
fn prepare(
    sweep: &mut Sweep,
    folder: &SweepFolder,
    options: &Options,
    shared: bool,
) -> Result<Lock> {
    if folder.0.manifest().exists() || folder.0.checkpoints().exists() {
        return Err(Trouble::input(
            format!("{} holds a single run", folder.path().display()),
            "give --out another folder",
        ));
    }
    let go_on = options.resume || shared;
    if go_on && folder.manifest().exists() && !folder.0.origin().exists() {
        check_against_points(folder)?;
    }
    let origin = Origin { case: print(&sweep.case.source.document), extends: None };
    let claim = Claim { differences, resume: go_on, is_shared: shared };
    let lock = claim.take(&folder.0, sweep.case, &origin)?;
    sweep.keep_in(&folder.0)?.iter().for_each(|note| options.progress.say(note));
    if !folder.manifest().exists() {
        write_json(&folder.manifest(), &sweep.manifest)?;
    }
    Ok(lock)
}

/// Runs the points that are not done, and returns how many failed. Shards share a folder, so a
/// shard needs no `--resume`.
pub fn run_points(
    sweep: &mut Sweep,
    folder: &SweepFolder,
    shard: Option<Shard>,
    options: &Options,
) -> Result<usize> {
    let _folder_lock = prepare(sweep, folder, options, shard.is_some())?;
    let sweep = &*sweep;
    // A shard cannot tell what a kill left from what another shard is writing.
    if shard.is_none() {
        folder.0.tidy()?;
    }
    let Shard { index, count } = shard.unwrap_or(Shard { index: 1, count: 1 });
    let mine = (index - 1..sweep.manifest.points()).step_by(count);
    let points: Vec<usize> =
        mine.clone().filter(|&point| !folder.point(point).summary().exists()).collect();
    // A rig's points run one at a time, and what it says must be heard.
    let of_point =
        if sweep.forecast.has_rig { options.progress.clone() } else { options.progress.silent() };
    options.in_pool(|| {
        shared::compute(sweep, folder, &points, &options.progress)?;
        let task = options.progress.task(&format!("sweeping {} points", mine.len()), mine.len());
        task.skip(mine.len() - points.len());
        let stopped = AtomicBool::new(false);
        let failures = gather(in_order(points.len(), |job| {
            task.check()?;
            if stopped.load(Relaxed) {
                return Ok(false);
            }
            let failed = run_point(sweep, folder, points[job], &of_point)
                .inspect_err(|_| stopped.store(true, Relaxed))?;
            task.advance(1);
            Ok(failed)
        }))?;
        task.finish();
        Ok(failures.into_iter().filter(|&failed| failed).count())
    })
}

/// Returns whether the point failed. A fault of the machine, not of the point, is an error.
fn run_point(
    sweep: &Sweep,
    sweep_folder: &SweepFolder,
    point: usize,
    progress: &Progress,
) -> Result<bool> {
    let (case, folder) = (sweep.point(point)?, sweep_folder.point(point));
    let _lock = Lock::take(folder.path(), "", false)?;
    // So that the point is a whole run by itself. The sweep has given the notes.
    let (case, _) = case.kept_in(&folder)?;

    let run =
        Run { settings: &case.settings, folder: &folder, starts: &sweep_folder.shared(), progress };
    match shared::borrow_baselines(&case, sweep_folder, &folder).and_then(|()| run.execute()) {
        Ok(()) => {
            folder.tidy()?;
            Ok(wakelab_postprocess::summarise(&folder)
                .map(|summary| !summary.failures.is_empty())?)
        }
        Err(trouble) if trouble.kind == TroubleKind::Failed => {
            let reason = trouble.to_string();
            Ok(write_json(&folder.failure(), &Failure { reason }).map(|()| true)?)
        }
        Err(other) => Err(other),
    }
}
