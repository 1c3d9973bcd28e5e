//! A finished run's folder, opened again.

use std::path::Path;

use wakelab_postprocess::Summary;
use wakelab_store::{
    Extension, Manifest, PlantKind, RunFolder, SweepFolder, read_json, write_json,
};

use crate::plant::releases;
use crate::trouble::{Result, Trouble};
use crate::{Case, plan};

/// The folder, if it holds a finished run.
pub fn open(path: &Path) -> Result<RunFolder> {
    let folder = RunFolder(path.into());
    if folder.manifest().exists() {
        return Ok(folder);
    }
    let path = path.display();
    if SweepFolder(folder.clone()).manifest().exists() {
        return Err(Trouble::input(
            format!("{path} holds a sweep"),
            format!("give the folder of one point, such as {path}/points/00001"),
        ));
    }
    if folder.case().exists() {
        return Err(unfinished(&folder)?);
    }
    Err(Trouble::input(
        format!("{path} holds no run or sweep"),
        "give the folder that `wakelab run` or `wakelab sweep` wrote",
    ))
}

/// What the run in `folder` extends, if `wakelab extend` began it.
pub fn extension(folder: &RunFolder) -> Result<Option<Extension>> {
    Ok(folder.read_origin()?.and_then(|origin| origin.extends))
}

/// The error for a run that is not finished, with the command that goes on with it.
pub fn unfinished(folder: &RunFolder) -> Result<Trouble> {
    let command = match extension(folder)? {
        Some(Extension { folder, average }) => format!("extend {folder} --average {average}"),
        None => format!("run {}", folder.case().display()),
    };
    let path = folder.path().display();
    Ok(Trouble::input(
        format!("the run in {path} is not finished"),
        format!("wakelab {command} --out {path} --resume"),
    ))
}

/// The stored case, with each `saved` controller read from the run's own copy.
pub fn case(folder: &RunFolder, overrides: &[String]) -> Result<Case> {
    Case::read(&folder.case(), overrides, Some(folder.path().into()))
}

/// Makes the summary, the figures and the report.
pub fn publish(folder: &RunFolder) -> Result<Summary> {
    add_warnings_to_version_0_1(folder)?;
    add_resolved_actions(folder)?;
    Ok(wakelab_postprocess::publish(folder)?)
}

/// Release 0.1 stored no warnings, and did not say how far its grid resolved the wake.
fn add_warnings_to_version_0_1(folder: &RunFolder) -> Result<()> {
    let mut manifest: Manifest = read_json(&folder.manifest())?;
    if manifest.plant != PlantKind::Cylinder || manifest.grid.is_some() {
        return Ok(());
    }
    // Post-processing warns of a run whose grid stays unknown.
    let Ok(Case { settings, .. }) = case(folder, &[]) else { return Ok(()) };
    let then = plan::manifest(&releases::as_in_release_0_1(&settings));
    manifest.warnings = then.warnings;
    manifest.grid = then.grid;
    manifest.notes.push(
        "This run is from release 0.1, whose grid did not follow the probes into the wake.".into(),
    );
    Ok(write_json(&folder.manifest(), &manifest)?)
}

/// Releases 0.1 and 0.2 did not say how much suction through a slot their grid resolved.
fn add_resolved_actions(folder: &RunFolder) -> Result<()> {
    let mut manifest: Manifest = read_json(&folder.manifest())?;
    if folder.origin().exists() || !manifest.resolved_actions.is_empty() {
        return Ok(());
    }
    let Ok(Case { settings, .. }) = case(folder, &[]) else { return Ok(()) };
    manifest.resolved_actions = releases::resolved_actions_before_0_3(&settings);
    if !manifest.resolved_actions.is_empty() {
        write_json(&folder.manifest(), &manifest)?;
    }
    Ok(())
}
