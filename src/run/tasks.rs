//! A run's tasks, in order. Each is skipped if its files are there, so a run can be resumed.

use std::path::Path;

use rayon::prelude::*;
use wakelab_store::{BASE_FLOW, Manifest, Origin, RunFolder, write_bytes, write_json};

use super::jobs;
use super::policies::Policies;
use crate::case::{Analysis, Settings};
use crate::plan;
use crate::plant::{self, Site};
use crate::progress::Progress;
use crate::trouble::{Result, Trouble, TroubleKind, gather};

pub struct Run<'a> {
    pub settings: &'a Settings,
    pub folder: &'a RunFolder,
    /// Where developed flows are kept; the points of a sweep share one such folder.
    pub starts: &'a Path,
    pub progress: &'a Progress,
}

impl Run<'_> {
    /// Does whatever is left of the run, up to its manifest. It removes no file, since shards
    /// without locks run their baselines in one folder at once.
    pub fn execute(&self) -> Result<()> {
        let Self { settings, folder, .. } = *self;
        if folder.manifest().exists() {
            return Ok(());
        }
        if !folder.case().exists() {
            write_json(&folder.origin(), &Origin { case: settings.to_toml(), extends: None })?;
            write_bytes(&folder.case(), settings.to_toml())?;
        }
        let mut manifest = plan::manifest(settings);
        if settings.does(Analysis::Stability) {
            self.analyse_stability(&mut manifest)?;
        }
        if settings.does(Analysis::Control) {
            self.control(&mut manifest)?;
        }
        conclude(folder, &manifest)
    }

    fn analyse_stability(&self, manifest: &mut Manifest) -> Result<()> {
        let Self { settings, folder, progress, .. } = *self;
        let last_file =
            if settings.does(Analysis::Linear) { folder.linear_fit() } else { folder.stability() };
        if let Some(analysis) = plant::kind_of(settings).stability()
            && !last_file.exists()
        {
            let result = analysis.run(settings, folder, progress);
            let part = if folder.stability().exists() { "the linear model" } else { BASE_FLOW };
            note_failure(part, result, manifest)?;
        }
        Ok(())
    }

    /// Sets up the plants, and runs every policy on them.
    fn control(&self, manifest: &mut Manifest) -> Result<()> {
        let Self { settings, folder, starts, progress } = *self;
        let site = Site { starts: Some(starts), progress };
        let stages = plant::stages_of_run(plant::kind_of(settings), settings);
        let set_up = stages.par_iter().map(|&stage| plant::set_up(settings, stage, site));
        let plants = match gather(set_up.collect()) {
            Ok(plants) => plants,
            // Without a plant every policy fails, but a steady flow may still be reported.
            Err(trouble) if trouble.kind == TroubleKind::Failed => {
                for policy in manifest.policies.drain(..) {
                    manifest.failures.push((policy.name, trouble.to_string()));
                }
                return Ok(());
            }
            Err(trouble) => return Err(trouble),
        };
        let evaluation = &plants[0];
        let training = &plants[plants.len() - 1];
        run_policies(&Policies { evaluation, training, folder, progress }, manifest)?;
        manifest.warnings.extend_from_slice(&evaluation.doubts);
        Ok(())
    }
}

/// If the part `name` of a run has failed, notes that and returns None, so that the other parts go
/// on. Any other trouble stops the run.
pub fn note_failure<T>(
    name: &str,
    result: Result<T>,
    manifest: &mut Manifest,
) -> Result<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(trouble) if trouble.kind == TroubleKind::Failed => {
            manifest.policies.retain(|policy| policy.name != name);
            manifest.failures.push((name.into(), trouble.to_string()));
            Ok(None)
        }
        Err(trouble) => Err(trouble),
    }
}

/// Marks the run as complete, unless no part of it has a result.
pub fn conclude(folder: &RunFolder, manifest: &Manifest) -> Result<()> {
    let has_result = !manifest.policies.is_empty() || folder.stability().exists();
    if let Some((_, reason)) = manifest.failures.first()
        && !has_result
    {
        return Err(Trouble::new(TroubleKind::Failed, reason.clone()));
    }
    Ok(write_json(&folder.manifest(), manifest)?)
}

/// One policy's work, or one more training of it for its learning curve.
struct Job<'a> {
    name: &'a str,
    /// 0 for the policy's own work.
    repeat: usize,
}

/// The longest chains of work come first, so that short jobs are left to fill the threads at the end.
fn jobs_of(settings: &Settings) -> Vec<Job<'_>> {
    let learners: Vec<&str> = settings.learners().collect();
    let policies: Vec<&str> = settings.policies().into_iter().map(|(name, _)| name).collect();
    let mut jobs = Vec::new();
    for &name in &learners {
        jobs.push(Job { name, repeat: 0 });
    }
    if policies.contains(&"ora") {
        jobs.push(Job { name: "ora", repeat: 0 });
    }
    for repeat in 1..settings.evaluation.learning_curves {
        for &name in &learners {
            jobs.push(Job { name, repeat });
        }
    }
    for name in policies.into_iter().rev() {
        if name != "ora" && !learners.contains(&name) {
            jobs.push(Job { name, repeat: 0 });
        }
    }
    jobs
}

fn run_policies(policies: &Policies, manifest: &mut Manifest) -> Result<()> {
    let settings = policies.settings();
    let jobs = jobs_of(settings);
    let names: Vec<&str> = jobs.iter().map(|job| job.name).collect();
    let work = |job: usize| policies.work(jobs[job].name, jobs[job].repeat);
    let results = jobs::for_policies(settings, &names, work)?;

    let mut curves = Vec::new();
    for (Job { name, repeat }, result) in jobs.into_iter().zip(results) {
        let part = if repeat == 0 { name.into() } else { format!("{name}, seed {}", repeat + 1) };
        if let Some(curve) = note_failure(&part, result, manifest)?
            && !curve.is_empty()
        {
            curves.push((name, curve));
        }
    }
    let challenged = policies.challenge_ora(manifest);
    note_failure("ora", challenged, manifest)?;
    if !curves.is_empty() {
        note_failure("the learning curves", policies.write_curves(&curves), manifest)?;
    }
    Ok(())
}
