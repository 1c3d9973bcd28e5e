//! Developed flows and baselines that several points have in common, computed once beforehand.
//!
//! Locks only save work here. Without them, several shards compute a piece at once, and each writes
//! the same whole files; so none may remove anything until the whole sweep is done.

use std::collections::BTreeMap;
use std::time::Duration;

use wakelab_controller::Stage;
use wakelab_store::{Lock, RunFolder, SweepFolder, share_files};

use crate::case::Analysis;
use crate::checkpoint::fingerprint;
use crate::plan::{Case, Sweep};
use crate::plant::{self, Site};
use crate::progress::Progress;
use crate::run::{Run, in_order};
use crate::trouble::{Result, TroubleKind, gather};

/// How often a shard looks whether another has finished what both need.
const POLL: Duration = Duration::from_millis(100);

#[derive(Clone, Copy)]
enum Piece {
    Flow(Stage),
    Baselines,
}

/// The case without what baselines do not depend on, and the name of its folder.
fn baseline_case(case: &Case) -> Option<(Case, String)> {
    let mut baselines = case.clone();
    baselines.settings.controllers.clear();
    baselines.settings.evaluation.learning_curves = 0;
    baselines.settings.analyses.retain(|&analysis| analysis == Analysis::Control);
    let name = format!("baselines-{}", fingerprint(&baselines.to_toml()));
    (!baselines.settings.policies().is_empty()).then_some((baselines, name))
}

fn pieces(case: &Case) -> Vec<(String, Piece)> {
    let mut pieces = Vec::from_iter(baseline_case(case).map(|(_, name)| (name, Piece::Baselines)));
    let (settings, kind) = (&case.settings, plant::kind_of(&case.settings));
    if let Some(grids) = kind.grids() {
        for &stage in plant::stages_of_run(kind, settings) {
            pieces.push((grids.start_name(settings, stage), Piece::Flow(stage)));
        }
    }
    pieces
}

/// Computes each piece that one of `points` needs, and that more than one point of the sweep has.
pub fn compute(
    sweep: &Sweep,
    folder: &SweepFolder,
    points: &[usize],
    progress: &Progress,
) -> Result<()> {
    let mut users: BTreeMap<String, (Piece, Option<usize>, usize)> = BTreeMap::new();
    for point in 0..sweep.manifest.points() {
        for (name, piece) in pieces(&sweep.point(point)?) {
            let (stored, needed_by, count) = users.entry(name).or_insert((piece, None, 0));
            *count += 1;
            if points.binary_search(&point).is_ok() {
                (*stored, *needed_by) = (piece, Some(point));
            }
        }
    }
    let wanted = users
        .iter()
        .filter(|(_, (.., count))| *count > 1)
        .filter_map(|(name, &(piece, point, _))| Some((name, piece, point?)));
    let (flows, baselines): (Vec<_>, Vec<_>) =
        wanted.partition(|(_, piece, _)| matches!(piece, Piece::Flow(_)));

    for (title, mut waiting) in
        [("developing shared wakes", flows), ("running shared baselines", baselines)]
    {
        let task = progress.task(title, waiting.len());
        // A piece that another shard holds is left for later: to wait for it here could deadlock.
        while !waiting.is_empty() {
            task.check()?;
            let done = gather(in_order(waiting.len(), |job| {
                let (name, piece, point) = waiting[job];
                let done =
                    try_piece(&sweep.point(point)?, folder, name, piece, &progress.silent())?;
                task.advance(usize::from(done));
                Ok(done)
            }))?;
            waiting = waiting
                .into_iter()
                .zip(done)
                .filter(|(_, done)| !done)
                .map(|(piece, _)| piece)
                .collect();
            if waiting.is_empty() { task.finish() } else { std::thread::sleep(POLL) }
        }
    }
    Ok(())
}

/// Returns whether the piece is dealt with, and not in another process's hands.
fn try_piece(
    case: &Case,
    sweep_folder: &SweepFolder,
    name: &str,
    piece: Piece,
    progress: &Progress,
) -> Result<bool> {
    let flows = sweep_folder.shared();
    let _lock = match Lock::take(&flows, &format!("-{name}"), false) {
        Err(wakelab_store::Error::Locked { .. }) => return Ok(false),
        lock => lock?,
    };
    let folder = RunFolder(flows.join(name));
    let result = match (piece, baseline_case(case)) {
        (Piece::Flow(stage), _) => {
            plant::set_up(&case.settings, stage, Site { starts: Some(&flows), progress }).map(drop)
        }
        (Piece::Baselines, Some((case, _))) => {
            Run { settings: &case.settings, folder: &folder, starts: &flows, progress }.execute()
        }
        (Piece::Baselines, None) => Ok(()),
    };
    match result {
        Ok(()) => Ok(true),
        // Each point that needs the piece meets the failure itself, and records it.
        Err(trouble) if trouble.kind == TroubleKind::Failed => Ok(true),
        Err(other) => Err(other),
    }
}

/// Gives a point the baselines that were computed for it, if any were.
pub fn borrow_baselines(case: &Case, sweep_folder: &SweepFolder, point: &RunFolder) -> Result<()> {
    let Some((baselines, name)) = baseline_case(case) else { return Ok(()) };
    let shared = RunFolder(sweep_folder.shared().join(name));
    if shared.manifest().exists() {
        for (policy, _) in baselines.settings.policies() {
            share_files(&shared.policy(policy).files()?, point.policy(policy).path())?;
        }
    }
    Ok(())
}
