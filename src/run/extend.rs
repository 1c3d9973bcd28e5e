//! A longer average for a finished run's policies, with no more training.

use std::path::{Path, PathBuf};

use wakelab_controller::Stage;
use wakelab_postprocess::{Summary, label};
use wakelab_store::{Extension, Manifest, RunFolder, Verification, copy_files, read_json};

use super::policies::Policies;
use super::tasks::{conclude, note_failure};
use super::{Options, complete, edits, finished, jobs};
use crate::case::Settings;
use crate::plant::{self, Site};
use crate::trouble::{Result, Trouble};
use crate::{Case, plan};

/// How a warning begins that each further extension must keep.
const DID_NOT_HOLD: &str = "In the shorter run that this one extends";

/// A warning for each policy that failed the run's verification. A longer average does not mend that.
fn failed_verdicts(folder: &RunFolder) -> Result<Vec<String>> {
    if !folder.verification().exists() {
        return Ok(Vec::new());
    }
    let mut warnings = Vec::new();
    for (name, policy) in read_json::<Verification>(&folder.verification())?.policies {
        if let Some(reason) = policy.reason {
            warnings.push(format!(
                "{DID_NOT_HOLD}, the result of {} does not hold: {reason}.",
                label(&name)
            ));
        }
    }
    Ok(warnings)
}

/// The case of the run in `earlier`, with this averaging time.
pub fn extended_case(earlier: &Path, average: f64) -> Result<Case> {
    let folder = finished::open(earlier)?;
    edits::check(&folder, edits::of_runs)?;
    let settings = finished::case(&folder, &[])?.settings;
    let path = earlier.display();
    let present = settings.evaluation.average;
    if settings.policies().is_empty() {
        return Err(Trouble::input(
            format!("{path} holds only a steady flow, which has no average"),
            "give the folder of a `wakelab run`",
        ));
    }
    if average.is_nan() || average <= present {
        return Err(Trouble::input(
            format!("{path} is averaged over {present} already"),
            "give --average the whole, longer time",
        ));
    }
    if let Some(name) = settings.absent_controllers().first() {
        return Err(Trouble::input(
            format!("{path} has a program's own controller, {name:?}, which `extend` cannot run"),
            "run the case again from that program, with a longer `evaluation.average`",
        ));
    }
    finished::case(&folder, &[format!("evaluation.average={average}")])
}

/// Evaluates the policies of the run in `earlier` under `case`, into the folder `out`.
pub fn extend(earlier: &Path, case: &Case, out: &Path, options: &Options) -> Result<Summary> {
    let extension = Extension {
        folder: std::path::absolute(earlier).unwrap_or(earlier.into()).display().to_string(),
        average: case.settings.evaluation.average,
    };
    let earlier = RunFolder(earlier.into());
    complete::in_folder(case, Some(extension), out, options, |settings, folder| {
        if folder.manifest().exists() {
            return Ok(());
        }
        let mut manifest = inherited_manifest(&earlier, settings)?;
        let names: Vec<String> =
            manifest.policies.iter().map(|policy| policy.name.clone()).collect();
        copy_results(&earlier, folder, &names)?;

        let site = Site { starts: Some(&folder.checkpoints()), progress: &options.progress };
        let plant = plant::set_up(settings, Stage::Evaluation, site)?;
        let policies =
            Policies { evaluation: &plant, training: &plant, folder, progress: site.progress };
        let results = jobs::for_policies(settings, &names, |job| policies.replay(&names[job]))?;
        for (name, result) in names.iter().zip(results) {
            note_failure(name, result, &mut manifest)?;
        }
        let challenged = policies.challenge_ora(&mut manifest);
        note_failure("ora", challenged, &mut manifest)?;
        manifest.warnings.extend_from_slice(&plant.doubts);
        conclude(folder, &manifest)
    })
}

/// The manifest of the longer run, with the `earlier` one's policies, failures and verdicts.
fn inherited_manifest(earlier: &RunFolder, settings: &Settings) -> Result<Manifest> {
    let Manifest { policies, failures, warnings, .. } = read_json(&earlier.manifest())?;
    let mut manifest = Manifest { policies, failures, ..plan::manifest(settings) };
    for warning in warnings {
        if warning.starts_with(DID_NOT_HOLD) {
            manifest.warnings.push(warning);
        }
    }
    manifest.warnings.extend(failed_verdicts(earlier)?);
    manifest.notes.push(
        "The policies, ORA's search and the learning curves are those of an earlier run with a \
         shorter average."
            .into(),
    );
    Ok(manifest)
}

/// Copies the results that do not depend on the averaging time.
fn copy_results(earlier: &RunFolder, folder: &RunFolder, policies: &[String]) -> Result<()> {
    let steady = [
        earlier.stability_fields(),
        earlier.stability(),
        earlier.linear_model(),
        earlier.linear_fit(),
    ];
    copy_existing(&steady, folder.path())?;
    for name in policies {
        let from = earlier.policy(name);
        let found = [from.policy(), from.training(), from.constants(), from.learning_curve()];
        copy_existing(&found, folder.policy(name).path())?;
    }
    Ok(())
}

fn copy_existing(files: &[PathBuf], to: &Path) -> Result<()> {
    let existing: Vec<PathBuf> = files.iter().filter(|file| file.exists()).cloned().collect();
    Ok(copy_files(&existing, to)?)
}
