//! A run's frozen policies, run again as the run itself did, on other grids and from other starts.

use wakelab_controller::{Stage, derive_seed};
use wakelab_postprocess::PolicySummary;
use wakelab_store::RunFolder;

use crate::case::Settings;
use crate::checkpoint::{Checkpoint, fingerprint};
use crate::plan;
use crate::plant::{self, Site, Starts, WiredPlant};
use crate::progress::{Progress, Task};
use crate::run::any_policy::AnyPolicy;
use crate::run::evaluation::Evaluation;
use crate::run::{jobs, stored_policy};
use crate::trouble::Result;

const UNSEEN_STARTS: usize = 8;

/// Where the policies are run again.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Test {
    /// As in the run itself; only for a NULL that the run lacks.
    Repeat,
    Finer,
    Start(usize),
}

/// One policy in one test. A trial fails if its flow blows up.
pub struct Trial<'a> {
    pub test: Test,
    pub name: &'a str,
    pub results: Result<PolicySummary>,
}

/// A trial that is still to be run.
struct Job<'a> {
    test: Test,
    name: &'a str,
    policy: AnyPolicy,
}

/// The number of unseen starts to try, which is 0 if the seed changes nothing in a run.
pub fn unseen_starts(settings: &Settings) -> usize {
    let has_noise = settings.actuator.iter().any(|actuator| actuator.noise > 0.0)
        || settings.sensors.iter().any(|sensor| sensor.noise > 0.0);
    let starts_differ = plant::kind_of(settings).starts() != Starts::AllAlike;
    if has_noise || starts_differ { UNSEEN_STARTS } else { 0 }
}

/// Runs each of the `tested` policies, and NULL, in every test.
pub fn run_all<'a>(
    settings: &Settings,
    folder: &RunFolder,
    tested: &[&'a str],
    progress: &Progress,
) -> Result<Vec<Trial<'a>>> {
    let null = stored_policy::named(settings, folder, "null")?;
    let mut policies = vec![("null", null.clone())];
    for &name in tested {
        if name != "null" {
            policies.push((name, stored_policy::named(settings, folder, name)?));
        }
    }

    let mut on_own_grid = Vec::new();
    for start in 0..unseen_starts(settings) {
        on_own_grid.extend(jobs_of(Test::Start(start), &policies));
    }
    if !tested.contains(&"null") {
        on_own_grid.push(Job { test: Test::Repeat, name: "null", policy: null });
    }
    let mut on_finer_grid = Vec::new();
    if plant::kind_of(settings).grids().is_some() {
        on_finer_grid = jobs_of(Test::Finer, &policies);
        // On another grid, the runner-up may be the best constant action.
        if tested.contains(&"ora")
            && let Some(runner_up) = stored_policy::best_constants(folder)?.into_iter().nth(1)
        {
            let policy = AnyPolicy::Frozen(runner_up);
            on_finer_grid.push(Job { test: Test::Finer, name: "ora", policy });
        }
    }

    let site = Site { starts: Some(&folder.checkpoints()), progress };
    let set_up_for = |jobs: &[Job], stage| -> Result<Option<WiredPlant>> {
        if jobs.is_empty() {
            return Ok(None);
        }
        Ok(Some(plant::set_up(settings, stage, site)?))
    };
    let (own, finer) = rayon::join(
        || set_up_for(&on_own_grid, Stage::Evaluation),
        || set_up_for(&on_finer_grid, Stage::Verification),
    );
    let (own, finer) = (own?, finer?);
    let mut trials = Vec::new();
    if let Some(plant) = own {
        trials.extend(run_jobs("trying unseen starts", on_own_grid, &plant, folder, progress)?);
    }
    if let Some(plant) = finer {
        trials.extend(run_jobs("trying the finer grid", on_finer_grid, &plant, folder, progress)?);
    }
    Ok(trials)
}

fn jobs_of<'a>(test: Test, policies: &[(&'a str, AnyPolicy)]) -> Vec<Job<'a>> {
    policies.iter().map(|(name, policy)| Job { test, name, policy: policy.clone() }).collect()
}

fn run_jobs<'a>(
    title: &str,
    jobs: Vec<Job<'a>>,
    plant: &WiredPlant,
    folder: &RunFolder,
    progress: &Progress,
) -> Result<Vec<Trial<'a>>> {
    let settings = plant.settings();
    let task = progress.task(title, jobs.len() * settings.episode().samples(&settings.problem()));
    let names: Vec<&str> = jobs.iter().map(|job| job.name).collect();
    let results =
        jobs::for_policies(settings, &names, |job| run(&jobs[job], plant, folder, &task))?;
    task.finish();
    let mut trials = Vec::new();
    for (Job { test, name, .. }, results) in jobs.into_iter().zip(results) {
        trials.push(Trial { test, name, results });
    }
    Ok(trials)
}

fn run(
    Job { test, name, policy }: &Job,
    plant: &WiredPlant,
    folder: &RunFolder,
    task: &Task,
) -> Result<PolicySummary> {
    let settings = plant.settings();
    let problem = settings.problem();
    let mut episode = settings.episode();
    if let Test::Start(start) = *test {
        let first = start * episode.seeds.len();
        for (index, seed) in episode.seeds.iter_mut().enumerate() {
            *seed = derive_seed(settings.seed, "verification", first + index);
        }
    }

    // A program's controller cannot be put back midway, and may be another one next time.
    let mut file = None;
    if policy.is_frozen() {
        let job = fingerprint(&format!("{} {test:?} {name} {policy:?}", settings.to_toml()));
        file = Some(folder.checkpoints().join(format!("verify-{job}")));
    }
    let under_way = Checkpoint::new(file, settings.output.checkpoint_seconds);
    let mut done = under_way.beside("done");
    if let Some(results) = done.load()? {
        task.skip(episode.samples(&problem));
        return Ok(results);
    }
    let evaluation = Evaluation { policy, episode, problem, write_snapshots: None };
    let record = evaluation.run(plant, under_way, task)?;
    let results =
        wakelab_postprocess::measure(&plan::manifest(settings), folder.policy(name), record)?;
    done.save(&results)?;
    Ok(results)
}
