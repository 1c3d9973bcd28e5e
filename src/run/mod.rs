//! From a case to a run folder.

mod any_policy;
mod complete;
pub mod edits;
mod evaluation;
mod extend;
mod finished;
mod folders;
mod jobs;
mod journal;
mod learning;
mod options;
mod ora;
mod policies;
mod series;
mod stored_policy;
mod tasks;
mod verify;

use std::path::Path;

use wakelab_postprocess::Summary;

use crate::trouble::{Result, Trouble, TroubleKind};
use crate::{Case, Error};
pub use extend::{extend, extended_case};
pub use folders::{Claim, default_folder, latest_folder, reserve_folder};
pub use jobs::in_order;
pub use options::Options;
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
    complete::in_folder(case, None, out, options, |settings, folder| {
        Run { settings, folder, starts: &folder.checkpoints(), progress: &options.progress }
            .execute()
    })
}

/// An error that names each part of the run in `out` that failed, if any did.
pub fn shortfall(summary: &Summary, out: &Path) -> Result<()> {
    if summary.failures.is_empty() {
        return Ok(());
    }
    let mut problem = String::new();
    for (name, reason) in &summary.failures {
        problem += &format!("{name} failed: {reason}\n  ");
    }
    problem += &format!("The rest of the run is in {}.", out.display());
    Err(Trouble::new(TroubleKind::Failed, problem))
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
