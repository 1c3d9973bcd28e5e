//! A run's tasks, in order. Each is skipped if its files are there, so a run can be resumed.

use std::path::Path;

use rayon::prelude::*;
use wakelab_store::{BASE_FLOW, Manifest, Origin, RunFolder, write_bytes, write_json};

use super::options::in_order;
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

/// Notes a failure of the part `name`, which need not stop the others. Any other error does.
pub fn survive<T>(name: &str, result: Result<T>, manifest: &mut Manifest) -> Result<Option<T>> {
    match result {
        Err(trouble) if trouble.kind == TroubleKind::Failed => {
            manifest.policies.retain(|policy| policy.name != name);
            manifest.failures.push((name.into(), trouble.to_string()));
            Ok(None)
        }
        result => result.map(Some),
    }
}

/// Does a job for each of the policies in `names`: on a rig one by one, and until the rig fails.
/// A program's own controllers may share a state, so their jobs too come one by one.
pub fn do_jobs<T: Send>(
    settings: &Settings,
    names: &[impl AsRef<str>],
    work: impl Fn(usize) -> Result<T> + Sync,
) -> Result<Vec<Result<T>>> {
    let work = |job| match work(job) {
        Err(trouble) if trouble.kind != TroubleKind::Failed => Err(trouble),
        result => Ok(result),
    };
    if settings.plant.is_hardware() {
        return (0..names.len()).map(work).collect();
    }
    let (own, others): (Vec<usize>, Vec<usize>) =
        (0..names.len()).partition(|&job| settings.is_own(names[job].as_ref()));
    let queues: Vec<&[usize]> = std::iter::once(&own[..]).chain(others.chunks(1)).collect();
    let done = in_order(queues.len(), |queue| {
        queues[queue].iter().map(|&job| (job, work(job))).collect::<Vec<_>>()
    });
    let mut done: Vec<_> = done.into_iter().flatten().collect();
    done.sort_by_key(|&(job, _)| job);
    gather(done.into_iter().map(|(_, result)| result).collect())
}

impl Run<'_> {
    /// Does whatever is left of the run, up to its manifest. It removes no file, since shards
    /// without locks run their baselines in one folder at once.
    pub fn execute(&self) -> Result<()> {
        let Self { settings, folder, progress, .. } = *self;
        if folder.manifest().exists() {
            return Ok(());
        }
        if !folder.case().exists() {
            write_json(&folder.origin(), &Origin { case: settings.to_toml(), extends: None })?;
            write_bytes(&folder.case(), settings.to_toml())?;
        }
        let (kind, mut manifest) = (plant::kind_of(settings), plan::manifest(settings));
        let last_file =
            if settings.does(Analysis::Linear) { folder.linear_fit() } else { folder.stability() };
        if let Some(analysis) = kind.stability()
            && settings.does(Analysis::Stability)
            && !last_file.exists()
        {
            let result = analysis.run(settings, folder, progress);
            let part = if folder.stability().exists() { "the linear model" } else { BASE_FLOW };
            survive(part, result, &mut manifest)?;
        }
        let site = Site { starts: Some(self.starts), progress };
        let set_up = |&role| plant::set_up(settings, role, site);
        match gather(kind.roles(settings).par_iter().map(set_up).collect()) {
            Ok(plants) => {
                if let (Some(evaluation), Some(training)) = (plants.first(), plants.last()) {
                    run_policies(
                        &Policies { evaluation, training, folder, progress },
                        &mut manifest,
                    )?;
                    manifest.warnings.extend(evaluation.system.doubts());
                }
            }
            Err(trouble) if trouble.kind == TroubleKind::Failed => {
                let failures =
                    manifest.policies.drain(..).map(|policy| (policy.name, trouble.to_string()));
                manifest.failures.extend(failures);
            }
            Err(error) => return Err(error),
        }
        conclude(folder, &manifest)
    }
}

/// Marks the run as complete, unless no part of it has a result.
pub fn conclude(folder: &RunFolder, manifest: &Manifest) -> Result<()> {
    match manifest.failures.first() {
        Some((_, reason)) if manifest.policies.is_empty() && !folder.stability().exists() => {
            Err(Trouble::new(TroubleKind::Failed, reason.clone()))
        }
        _ => Ok(write_json(&folder.manifest(), manifest)?),
    }
}

fn run_policies(policies: &Policies, manifest: &mut Manifest) -> Result<()> {
    let settings = policies.settings();
    let learners: Vec<&str> = settings.learners().collect();
    // The longest chains of work come first, so that short jobs are left to fill the threads at the end.
    let (ora, others): (Vec<&str>, Vec<&str>) =
        settings.policies().into_iter().map(|(name, _)| name).partition(|&name| name == "ora");
    let mut jobs: Vec<(&str, usize)> = learners.iter().chain(&ora).map(|&name| (name, 0)).collect();
    for repeat in 1..settings.evaluation.learning_curves {
        jobs.extend(learners.iter().map(|&name| (name, repeat)));
    }
    jobs.extend(
        others.into_iter().rev().filter(|name| !learners.contains(name)).map(|name| (name, 0)),
    );
    let names: Vec<&str> = jobs.iter().map(|&(name, _)| name).collect();
    let results = do_jobs(settings, &names, |job| policies.work(jobs[job].0, jobs[job].1))?;
    let mut curves = Vec::new();
    for ((name, repeat), result) in jobs.into_iter().zip(results) {
        let part = if repeat == 0 { name.into() } else { format!("{name}, seed {}", repeat + 1) };
        let curve = survive(&part, result, manifest)?.filter(|curve| !curve.is_empty());
        curves.extend(curve.map(|curve| (name, curve)));
    }
    let challenged = policies.challenge_ora(manifest);
    survive("ora", challenged, manifest)?;
    if !curves.is_empty() {
        survive("the learning curves", policies.write_curves(&curves), manifest)?;
    }
    Ok(())
}
