//! Taking a folder for a sweep, and refusing one that holds something else.

use wakelab_store::{Lock, Origin, SweepFolder, write_json};

use crate::case::document::print;
use crate::case::key::Key;
use crate::plan::{Case, Sweep};
use crate::run::{Claim, Options, edits};
use crate::trouble::{Result, Trouble};

/// Whether other processes may work in the folder at the same time.
#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Alone,
    /// Shards share a folder, so a shard needs no `--resume`.
    WithOtherShards,
}

/// Takes the folder, and stores the case as it was written: some defaults depend on swept keys.
pub fn take(
    sweep: &mut Sweep,
    folder: &SweepFolder,
    options: &Options,
    access: Access,
) -> Result<Lock> {
    if folder.0.manifest().exists() || folder.0.checkpoints().exists() {
        let problem = format!("{} holds a single run", folder.path().display());
        return Err(Trouble::input(problem, "give --out another folder"));
    }
    let is_shared = access == Access::WithOtherShards;
    let resume = options.resume || is_shared;
    if resume && folder.manifest().exists() && !folder.0.origin().exists() {
        check_against_points(folder)?;
    }
    let origin = Origin { case: print(&sweep.case.source.document), extends: None };
    let claim = Claim { differences, resume, is_shared };
    let lock = claim.take(&folder.0, sweep.case, &origin)?;
    for note in sweep.keep_in(&folder.0)? {
        options.progress.say(&note);
    }
    if !folder.manifest().exists() {
        write_json(&folder.manifest(), &sweep.manifest)?;
    }
    Ok(lock)
}

/// The keys in which two sweeps differ. Cases that are alike once their defaults are filled in can
/// still differ at a point, where other defaults hold.
fn differences(case: &Case, earlier: &Case) -> Result<Vec<Key>> {
    let keys = edits::of_runs(case, earlier)?;
    if !keys.is_empty() {
        return Ok(keys);
    }
    let sweep = Sweep::new(case)?;
    let earlier = Sweep::new(earlier)?;
    for point in 0..sweep.manifest.points() {
        let keys = edits::of_runs(&sweep.point(point)?, &earlier.point(point)?)?;
        if !keys.is_empty() {
            return Ok(keys);
        }
    }
    Ok(Vec::new())
}

/// Refuses an edited case in a sweep of an earlier release, which stored no origin to compare with.
/// An edit shows in the axes, or in the case of a point that has begun.
fn check_against_points(folder: &SweepFolder) -> Result<()> {
    let stored = Case::stored_in(&folder.0)?;
    let sweep = Sweep::new(&stored)?;
    if sweep.manifest.axes != folder.read_manifest()?.axes {
        return edits::refuse_any(&folder.0, &["sweep".into()]);
    }
    let begun = (0..sweep.manifest.points()).find(|&point| folder.point(point).case().exists());
    let Some(point) = begun else { return Ok(()) };
    let as_begun = Case::stored_in(&folder.point(point))?;
    let edited = edits::of_runs(&sweep.point(point)?, &as_begun)?;
    edits::refuse_any(&folder.0, &edited)
}
