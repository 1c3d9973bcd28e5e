//! A run's frozen policies, run again as the run itself did, on other grids and from other starts.

use wakelab_controller::derive_seed;
use wakelab_postprocess::PolicySummary;
use wakelab_store::RunFolder;

use crate::case::Settings;
use crate::checkpoint::{Checkpoint, fingerprint};
use crate::plan;
use crate::plant::{self, Role, Site, WiredPlant};
use crate::progress::{Progress, Task};
use crate::run::evaluation::Evaluation;
use crate::run::law::Law;
use crate::run::policies::{best_constants, law_of};
use crate::run::tasks::do_jobs;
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
    law: Law,
}

/// None if the seed changes nothing in a run.
pub fn unseen_starts(settings: &Settings) -> usize {
    let has_noise = settings.actuator.iter().any(|actuator| actuator.noise > 0.0)
        || settings.sensors.iter().any(|sensor| sensor.noise > 0.0);
    if has_noise || plant::kind_of(settings).has_random_start() { UNSEEN_STARTS } else { 0 }
}

/// Runs each of the `tested` policies, and NULL, in every test.
pub fn run_all<'a>(
    settings: &Settings,
    folder: &RunFolder,
    tested: &[&'a str],
    progress: &Progress,
) -> Result<Vec<Trial<'a>>> {
    let mut laws = vec![("null", law_of(settings, folder, "null")?)];
    for &name in tested.iter().filter(|&&name| name != "null") {
        laws.push((name, law_of(settings, folder, name)?));
    }
    let jobs_of = |test| laws.iter().map(move |(name, law)| Job { test, name, law: law.clone() });
    let mut on_own: Vec<Job> =
        (0..unseen_starts(settings)).map(Test::Start).flat_map(jobs_of).collect();
    if !tested.contains(&"null") {
        on_own.extend(jobs_of(Test::Repeat).take(1));
    }
    let mut on_finer = Vec::new();
    if plant::kind_of(settings).finer(settings).is_some() {
        on_finer.extend(jobs_of(Test::Finer));
        // On another grid, the runner-up may be the best constant action.
        if tested.contains(&"ora")
            && let Some(policy) = best_constants(folder)?.into_iter().nth(1)
        {
            on_finer.push(Job { test: Test::Finer, name: "ora", law: Law::Frozen(policy) });
        }
    }

    let site = Site { starts: Some(&folder.checkpoints()), progress };
    let set_up = |role, jobs: &[Job]| {
        if jobs.is_empty() { Ok(None) } else { plant::set_up(settings, role, site).map(Some) }
    };
    let (own, finer) =
        rayon::join(|| set_up(Role::Evaluation, &on_own), || set_up(Role::Verification, &on_finer));
    let mut trials = Vec::new();
    for (title, plant, jobs) in
        [("trying unseen starts", own?, on_own), ("trying the finer grid", finer?, on_finer)]
    {
        let Some(plant) = plant else { continue };
        let samples = settings.episode().samples(&settings.problem());
        let task = progress.task(title, jobs.len() * samples);
        let names: Vec<&str> = jobs.iter().map(|job| job.name).collect();
        let results = do_jobs(settings, &names, |job| run(&jobs[job], &plant, folder, &task))?;
        task.finish();
        for (Job { test, name, .. }, results) in jobs.into_iter().zip(results) {
            trials.push(Trial { test, name, results });
        }
    }
    Ok(trials)
}

fn run(
    Job { test, name, law }: &Job,
    plant: &WiredPlant,
    folder: &RunFolder,
    task: &Task,
) -> Result<PolicySummary> {
    let settings = plant.settings();
    let (mut episode, problem) = (settings.episode(), settings.problem());
    if let Test::Start(start) = *test {
        let first = start * episode.seeds.len();
        for (index, seed) in episode.seeds.iter_mut().enumerate() {
            *seed = derive_seed(settings.seed, "verification", first + index);
        }
    }

    // A program's controller cannot be put back midway, and may be another one next time.
    let mut file = None;
    if law.is_frozen() {
        let job = fingerprint(&format!("{} {test:?} {name} {law:?}", settings.to_toml()));
        file = Some(folder.checkpoints().join(format!("verify-{job}")));
    }
    let under_way = Checkpoint::new(file, settings.output.checkpoint_seconds);
    let mut done = under_way.beside("done");
    if let Some(results) = done.load()? {
        task.skip(episode.samples(&problem));
        return Ok(results);
    }
    let record = Evaluation::new(law, episode, problem, None).run(plant, under_way, task)?;
    let results =
        wakelab_postprocess::measure(&plan::manifest(settings), folder.policy(name), record)?;
    done.save(&results)?;
    Ok(results)
}
