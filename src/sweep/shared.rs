//! Developed flows and baselines that several points have in common, computed once beforehand.
//!
//! Locks only save work here. Without them, several shards compute a piece at once, and each writes
//! the same whole files; so none may remove anything until the whole sweep is done.

use std::collections::BTreeMap;
use std::path::Path;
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

/// Work whose result several points can use.
#[derive(Clone, Copy, PartialEq)]
enum Work {
    DevelopFlow(Stage),
    RunBaselines,
}

/// One such piece of work, and a point whose case it can be computed from.
struct Piece {
    /// Pieces with the same name have the same result.
    name: String,
    work: Work,
    point: usize,
}

/// The case without what its baselines do not depend on; none if it has no baselines.
fn baseline_case(case: &Case) -> Option<Case> {
    let mut baselines = case.clone();
    baselines.settings.controllers.clear();
    baselines.settings.evaluation.learning_curves = 0;
    baselines.settings.analyses.retain(|&analysis| analysis == Analysis::Control);
    if baselines.settings.policies().is_empty() { None } else { Some(baselines) }
}

/// The name of the folder that a [`baseline_case`] runs in.
fn folder_name(baselines: &Case) -> String {
    format!("baselines-{}", fingerprint(&baselines.to_toml()))
}

fn pieces_of(sweep: &Sweep, point: usize) -> Result<Vec<Piece>> {
    let case = sweep.point(point)?;
    let mut pieces = Vec::new();
    if let Some(baselines) = baseline_case(&case) {
        pieces.push(Piece { name: folder_name(&baselines), work: Work::RunBaselines, point });
    }
    let kind = plant::kind_of(&case.settings);
    if let Some(grids) = kind.grids() {
        for &stage in plant::stages_of_run(kind, &case.settings) {
            let name = grids.start_name(&case.settings, stage);
            pieces.push(Piece { name, work: Work::DevelopFlow(stage), point });
        }
    }
    Ok(pieces)
}

/// The pieces that one of the sorted `points` needs, and that the whole sweep uses more than once.
fn pieces_worth_sharing(sweep: &Sweep, points: &[usize]) -> Result<Vec<Piece>> {
    let mut uses: BTreeMap<String, usize> = BTreeMap::new();
    let mut needed: BTreeMap<String, Piece> = BTreeMap::new();
    for point in 0..sweep.manifest.points() {
        for piece in pieces_of(sweep, point)? {
            *uses.entry(piece.name.clone()).or_default() += 1;
            if points.binary_search(&point).is_ok() {
                needed.insert(piece.name.clone(), piece);
            }
        }
    }
    Ok(needed.into_values().filter(|piece| uses[&piece.name] > 1).collect())
}

/// Computes what `points` have in common with other points of the sweep.
pub fn compute(
    sweep: &Sweep,
    folder: &SweepFolder,
    points: &[usize],
    progress: &Progress,
) -> Result<()> {
    let pieces = pieces_worth_sharing(sweep, points)?;
    let (baselines, flows) = pieces.into_iter().partition(|piece| piece.work == Work::RunBaselines);
    // The baselines start from the developed flows.
    compute_all("developing shared wakes", flows, sweep, folder, progress)?;
    compute_all("running shared baselines", baselines, sweep, folder, progress)
}

/// Computes each of the `waiting` pieces, or waits until another shard has.
fn compute_all(
    title: &str,
    mut waiting: Vec<Piece>,
    sweep: &Sweep,
    folder: &SweepFolder,
    progress: &Progress,
) -> Result<()> {
    let task = progress.task(title, waiting.len());
    while !waiting.is_empty() {
        task.check()?;
        let are_done = gather(in_order(waiting.len(), |job| {
            let is_done = try_piece(&waiting[job], sweep, folder, &progress.silent())?;
            task.advance(usize::from(is_done));
            Ok(is_done)
        }))?;
        // A piece that another shard holds is left for later: to wait for its lock could deadlock.
        let mut held_by_others = Vec::new();
        for (piece, is_done) in waiting.into_iter().zip(are_done) {
            if !is_done {
                held_by_others.push(piece);
            }
        }
        waiting = held_by_others;
        if waiting.is_empty() {
            task.finish();
        } else {
            std::thread::sleep(POLL);
        }
    }
    Ok(())
}

/// Returns whether the piece is dealt with, and not in another process's hands.
fn try_piece(
    piece: &Piece,
    sweep: &Sweep,
    folder: &SweepFolder,
    progress: &Progress,
) -> Result<bool> {
    let case = sweep.point(piece.point)?;
    let shared = folder.shared();
    let _lock = match Lock::on_piece(&shared, &piece.name) {
        Err(wakelab_store::Error::Locked { .. }) => return Ok(false),
        lock => lock?,
    };
    match compute_piece(piece, &case, &shared, progress) {
        Ok(()) => Ok(true),
        // Each point that needs the piece meets the failure itself, and records it.
        Err(trouble) if trouble.kind == TroubleKind::Failed => Ok(true),
        Err(other) => Err(other),
    }
}

/// Stores the result of a piece in the folder `shared`.
fn compute_piece(piece: &Piece, case: &Case, shared: &Path, progress: &Progress) -> Result<()> {
    match piece.work {
        Work::DevelopFlow(stage) => {
            plant::set_up(&case.settings, stage, Site { starts: Some(shared), progress })?;
            Ok(())
        }
        Work::RunBaselines => {
            let Some(baselines) = baseline_case(case) else { return Ok(()) };
            let folder = RunFolder(shared.join(&piece.name));
            Run { settings: &baselines.settings, folder: &folder, starts: shared, progress }
                .execute()
        }
    }
}

/// Gives a point the baselines that were computed for it, if any were.
pub fn borrow_baselines(case: &Case, sweep_folder: &SweepFolder, point: &RunFolder) -> Result<()> {
    let Some(baselines) = baseline_case(case) else { return Ok(()) };
    let shared = RunFolder(sweep_folder.shared().join(folder_name(&baselines)));
    if shared.manifest().exists() {
        for (policy, _) in baselines.settings.policies() {
            share_files(&shared.policy(policy).files()?, point.policy(policy).path())?;
        }
    }
    Ok(())
}
