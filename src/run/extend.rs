//! A longer average for a finished run's policies, with no more training.

use std::path::Path;

use wakelab_postprocess::Summary;
use wakelab_store::{Manifest, RunFolder, link_files, read_json};

use super::policies::Policies;
use super::tasks::{conclude, do_jobs, survive};
use super::{Options, finished};
use crate::plant::{self, Role, Site};
use crate::{Case, Error, plan};

/// The case of the run in `earlier`, with this averaging time.
pub fn extended_case(earlier: &Path, average: f64) -> Result<Case, Error> {
    let folder = finished::open(earlier)?;
    let settings = finished::case(&folder, &[])?.settings;
    let (path, present) = (earlier.display(), settings.evaluation.average);
    if settings.policies().is_empty() {
        return Err(Error::Input(format!(
            "{path} holds only a steady flow, which has no average\n  help: give the folder of a `wakelab run`"
        )));
    }
    if average.is_nan() || average <= present {
        return Err(Error::Input(format!(
            "{path} is averaged over {present} already\n  help: give --average the whole, longer time"
        )));
    }
    if let Some(name) = settings.absent_controllers().first() {
        return Err(Error::Input(format!(
            "{path} has a program's own controller, {name:?}, which `extend` cannot run\n  help: run the case again from that program, with a longer `evaluation.average`"
        )));
    }
    finished::case(&folder, &[format!("evaluation.average={average}")])
}

/// Evaluates the policies of the run in `earlier` under `case`, into the folder `out`.
pub fn extend(
    earlier: &Path,
    case: &Case,
    out: &Path,
    options: &Options,
) -> Result<Summary, Error> {
    let earlier = RunFolder(earlier.into());
    super::in_folder(case, out, options, |settings, folder| {
        if folder.manifest().exists() {
            return Ok(());
        }
        let Manifest { policies, failures, .. } = read_json(&earlier.manifest())?;
        let mut manifest = Manifest { policies, failures, ..plan::manifest(settings) };
        manifest.notes.push("The policies, ORA's search and the learning curves are those of an earlier run with a shorter average.".into());
        let names: Vec<String> =
            manifest.policies.iter().map(|policy| policy.name.clone()).collect();
        let inherit = |mut files: Vec<_>, to: &Path| {
            files.retain(|file: &std::path::PathBuf| file.exists());
            link_files(&files, to)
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
