//! From a case to a run folder.

pub mod edits;
mod evaluation;
mod extend;
mod finished;
mod folders;
mod journal;
mod law;
mod options;
mod ora;
mod policies;
mod series;
mod tasks;
mod verify;

use std::path::Path;

use wakelab_postprocess::Summary;
use wakelab_store::{Extension, Origin, RunFolder, SweepFolder};

use crate::case::Settings;
use crate::trouble::{Result, Trouble, TroubleKind};
use crate::{Case, Error};
pub use extend::{extend, extended_case};
pub use folders::{claim, default_folder, latest_folder, reserve_folder};
pub use options::{Options, in_order};
pub use tasks::Run;
pub use verify::{PolicyVerification, Retest, Verification, verify, verify_and_summarise};

/// Runs a case into the folder `out`, which must be new or empty unless the run is resumed.
///
/// If only a part of it fails, the rest is still stored and reported, and [`post`] returns it.
pub fn run(case: &Case, out: &Path, options: &Options) -> Result<Summary, Error> {
    let summary = run_what_works(case, out, options)?;
    shortfall(&summary, out)?;
    Ok(summary)
}

/// As [`run`], but a part that fails is only named in the summary.
pub fn run_what_works(case: &Case, out: &Path, options: &Options) -> Result<Summary> {
    in_folder(case, None, out, options, |settings, folder| {
        Run { settings, folder, starts: &folder.checkpoints(), progress: &options.progress }
            .execute()
    })
}

/// An error that names each part of the run in `out` that failed, if any did.
pub fn shortfall(summary: &Summary, out: &Path) -> Result<()> {
    let lines: Vec<String> = summary
        .failures
        .iter()
        .map(|(name, reason)| format!("{name} failed: {reason}\n  "))
        .collect();
    match lines.is_empty() {
        true => Ok(()),
        false => Err(Trouble::new(
            TroubleKind::Failed,
            format!("{}The rest of the run is in {}.", lines.concat(), out.display()),
        )),
    }
}

/// Takes the folder `out` for a case, has `work` complete the run in it, and reports that.
fn in_folder(
    case: &Case,
    extends: Option<Extension>,
    out: &Path,
    options: &Options,
    work: impl FnOnce(&Settings, &RunFolder) -> Result<()> + Send,
) -> Result<Summary> {
    case.check_is_whole()?;
    let folder = RunFolder(out.into());
    if SweepFolder(folder.clone()).manifest().exists() {
        return Err(Trouble::input(
            format!("{} holds a sweep", out.display()),
            "go on with `wakelab sweep`, or give --out another folder",
        ));
    }
    // `run` would train again what an unfinished `extend` only has to evaluate.
    if extends.is_none() && !folder.manifest().exists() && finished::extension(&folder)?.is_some() {
        return Err(finished::unfinished(&folder)?);
    }
    let origin = Origin { case: case.to_toml(), extends };
    let _lock = claim(&folder, (case, &origin), edits::of_runs, options.resume, false)?;
    let (case, notes) = &case.kept_in(&folder)?;
    notes.iter().for_each(|note| options.progress.say(note));
    options.in_pool(|| {
        work(&case.settings, &folder)?;
        folder.tidy()?;
        finished::publish(&folder)
    })
}

/// Makes a run's summary, figures and report again, from what its folder stores.
pub fn post(folder: &Path) -> Result<Summary, Error> {
    Ok(report_again(folder)?)
}

/// [`post`], for use inside the crate.
pub fn report_again(folder: &Path) -> Result<Summary> {
    let folder = finished::open(folder)?;
    Options::default().in_pool(|| finished::publish(&folder))
}
