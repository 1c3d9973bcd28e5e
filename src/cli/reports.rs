//! The commands that make a report from stored files, and the printing of each kind of report.

use std::path::{Path, PathBuf};

use wakelab_postprocess::{Summary, publish_signal};
use wakelab_store::{RunFolder, SweepFolder};

use super::console::{print, print_report, warn};
use crate::trouble::{Result, Trouble, TroubleKind};
use crate::{identify, run};

pub fn post(path: &Path) -> Result<()> {
    let folder = RunFolder(path.into());
    let sweep = SweepFolder(folder.clone());
    if sweep.manifest().exists() {
        report_sweep(&sweep)
    } else if folder.recording().exists() {
        report_signal(&folder)
    } else {
        report_run(&run::report_again(path)?, path, &[])
    }
}

pub fn identify(request: &identify::Request, out: Option<PathBuf>) -> Result<()> {
    let signal = request.read()?;
    let resume = false;
    let folder = RunFolder(match out {
        Some(out) => out,
        None => run::reserve_folder(&request.file, resume)?,
    });
    let _lock = signal.store(&folder)?;
    report_signal(&folder)
}

/// Prints a run's results, with the warnings that were not `told` at its start. It is an error if
/// a part of the run failed.
pub fn report_run(summary: &Summary, folder: &Path, told: &[String]) -> Result<()> {
    warn(summary.warnings.iter().filter(|warning| !told.contains(warning)));
    print_report(summary, folder);
    run::shortfall(summary, folder)
}

/// Merges a sweep's points and prints the result. It is an error if a point failed or is missing.
pub fn report_sweep(folder: &SweepFolder) -> Result<()> {
    let merged = wakelab_postprocess::merge(folder)?;
    warn(merged.warnings());
    print(format!(
        "{merged}\nTable:  {}\nReport: {}",
        folder.csv().display(),
        folder.0.report().display()
    ));
    if let Some(shortfall) = merged.shortfall() {
        return Err(Trouble::new(TroubleKind::Failed, shortfall));
    }
    Ok(folder.tidy_shared()?)
}

fn report_signal(folder: &RunFolder) -> Result<()> {
    let summary = publish_signal(folder)?;
    warn(summary.warnings());
    print_report(&summary, folder.path());
    Ok(())
}
