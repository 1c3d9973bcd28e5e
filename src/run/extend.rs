//! A longer average for a finished run's policies, with no more training.

use std::path::Path;

use wakelab_postprocess::{Summary, label};
use wakelab_store::{Extension, Manifest, RunFolder, Verification, copy_files, read_json};

use super::policies::Policies;
use super::tasks::{conclude, do_jobs, survive};
use super::{Options, edits, finished};
use crate::plant::{self, Role, Site};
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
    let (path, present) = (earlier.display(), settings.evaluation.average);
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
    super::in_folder(case, Some(extension), out, options, |settings, folder| {
        if folder.manifest().exists() {
            return Ok(());
        }
        let Manifest { policies, failures, warnings, .. } = read_json(&earlier.manifest())?;
        let mut manifest = Manifest { policies, failures, ..plan::manifest(settings) };
        manifest.warnings.extend(warnings.into_iter().filter(|one| one.starts_with(DID_NOT_HOLD)));
        manifest.warnings.extend(failed_verdicts(&earlier)?);
        manifest.notes.push("The policies, ORA's search and the learning curves are those of an earlier run with a shorter average.".into());
        let names: Vec<String> =
            manifest.policies.iter().map(|policy| policy.name.clone()).collect();
        let inherit = |mut files: Vec<_>, to: &Path| {
            files.retain(|file: &std::path::PathBuf| file.exists());
            copy_files(&files, to)
        };
        let steady = [
            RunFolder::stability_fields,
            RunFolder::stability,
            RunFolder::linear_model,
            RunFolder::linear_fit,
        ];
        inherit(steady.map(|file| file(&earlier)).into(), folder.path())?;
        for name in &names {
            let from = earlier.policy(name);
            inherit(
                vec![from.policy(), from.training(), from.constants(), from.learning_curve()],
                folder.policy(name).path(),
            )?;
        }

        let site = Site { starts: Some(&folder.checkpoints()), progress: &options.progress };
        let plant = plant::set_up(settings, Role::Evaluation, site)?;
        let policies =
            Policies { evaluation: &plant, training: &plant, folder, progress: site.progress };
        for (name, result) in
            names.iter().zip(do_jobs(settings, &names, |job| policies.replay(&names[job]))?)
        {
            survive(name, result, &mut manifest)?;
        }
        let challenged = policies.challenge_ora(&mut manifest);
        survive("ora", challenged, &mut manifest)?;
        manifest.warnings.extend(plant.system.doubts());
        conclude(folder, &manifest)
    })
}
