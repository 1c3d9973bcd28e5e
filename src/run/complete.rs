//! What `run` and `extend` share: taking a folder, completing a run in it, and reporting that.

use std::path::Path;

use wakelab_postprocess::Summary;
use wakelab_store::{Extension, Origin, RunFolder, SweepFolder};

use super::folders::Claim;
use super::options::Options;
use super::{edits, finished};
use crate::case::Settings;
use crate::plan::Case;
use crate::trouble::{Result, Trouble};

/// Takes the folder `out` for a case, has `work` complete the run in it, and reports that.
pub fn in_folder(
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
    let claim = Claim { differences: edits::of_runs, resume: options.resume, is_shared: false };
    let _lock = claim.take(&folder, case, &origin)?;
    let (case, notes) = case.kept_in(&folder)?;
    for note in &notes {
        options.progress.say(note);
    }
    options.in_pool(|| {
        work(&case.settings, &folder)?;
        folder.tidy()?;
        finished::publish(&folder)
    })
}
