//! A finished run's frozen policies, tested again on a finer grid and from starts that it never used.

mod conclusion;
mod trial;

use std::path::Path;

use wakelab_controller::derive_seed;
use wakelab_postprocess::Summary;
use wakelab_store::{Lock, PolicyVerification, Retest, RunFolder, Verification, write_json};

use super::law::Law;
use super::policies::{best_constants, law_of};
use super::tasks::do_jobs;
use super::{Options, finished};
use crate::Error;
use crate::case::{Controller, Settings};
use crate::checkpoint::{Checkpoint, fingerprint};
use crate::plant::{self, Role, Site};
use crate::progress::Progress;
use conclusion::{KEPT_GAIN, Standing, vibration_moves};
use trial::Means;

const UNSEEN_STARTS: usize = 8;

/// Where the policies are run again.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Test {
    /// As in the run itself; only for a NULL that the run lacks.
    Repeat,
    Finer,
    Start(usize),
}

/// One policy in one test. A trial fails if its flow blows up.
struct Trial<'a> {
    test: Test,
    name: &'a str,
    means: Result<Means, Error>,
}

/// Tests the policies of the run in `folder` again, on a finer grid and from starts that it never
/// used. Writes `verification.json`, and makes the report again.
///
/// `controllers` gives those of one's own again, under their names in the run. The others stay untested.
pub fn verify(
    folder: &Path,
    controllers: Vec<(String, Box<dyn Controller>)>,
    options: &Options,
) -> Result<Verification, Error> {
    Ok(verify_and_summarise(folder, controllers, options)?.0)
}

/// It goes on from an earlier try's checkpoints.
pub fn verify_and_summarise(
    path: &Path,
    controllers: Vec<(String, Box<dyn Controller>)>,
    options: &Options,
) -> Result<(Verification, Summary), Error> {
    let folder = finished::open(path)?;
    let mut case = finished::case(&folder, &[])?;
    let refuse = |problem: &str, remedy| {
        Err(Error::Input(format!("{} {problem}\n  help: {remedy}", path.display())))
    };
    for (name, controller) in controllers {
        if !case.settings.is_own(&name) {
            return refuse(
                &format!("has no controller of your own named {name:?}"),
                "use the names that the run was given",
            );
        }
        case = case.with_controller(&name, controller)?;
    }
    let settings = case.settings;
    if settings.plant.is_hardware() {
        return refuse(
            "is of an external plant, which has no finer grid",
            "replay its policy as a `saved` controller, and sweep `seed`",
        );
    }
    let _lock = Lock::take(path, "", false)?;
    let summary = wakelab_postprocess::summarise(&folder)?;
    if summary.policies.is_empty() {
        return refuse("has no policy to verify", "give the folder of a `wakelab run`");
    }
    let absent = settings.absent_controllers();
    let (untested, tested): (Vec<&str>, Vec<&str>) =
        summary.policies.keys().map(String::as_str).partition(|name| absent.contains(name));
    if tested.is_empty() {
        return refuse(
            "has only controllers of your own",
            "give them to `wakelab.verify` in Python, or to `verify` in Rust",
        );
    }
    options.in_pool(|| {
        let trials = run_trials(&settings, &folder, &tested, &options.progress)?;
        let entry = |&name: &&str| Ok((name.into(), conclude(name, &summary, &trials)?));
        let verification = Verification {
            finer_grid: plant::kind_of(&settings).finer(&settings),
            starts: UNSEEN_STARTS,
            kept_gain: KEPT_GAIN,
            policies: tested.iter().map(entry).collect::<Result<_, Error>>()?,
            untested: untested.iter().map(ToString::to_string).collect(),
        };
        write_json(&folder.verification(), &verification)?;
        folder.tidy()?;
        Ok((verification, finished::publish(&folder)?))
    })
}

fn run_trials<'a>(
    settings: &Settings,
    folder: &RunFolder,
    tested: &[&'a str],
    progress: &Progress,
) -> Result<Vec<Trial<'a>>, Error> {
    let names =
        std::iter::once("null").chain(tested.iter().copied().filter(|&name| name != "null"));
    let policies: Vec<(&str, Law)> = names
        .map(|name| Ok((name, law_of(settings, folder, name)?)))
        .collect::<Result<_, Error>>()?;
    let site = Site { starts: Some(&folder.checkpoints()), progress };
    let has_finer = plant::kind_of(settings).finer(settings).is_some();
    let (own, finer) = rayon::join(
        || plant::set_up(settings, Role::Evaluation, site),
        || has_finer.then(|| plant::set_up(settings, Role::Verification, site)).transpose(),
    );
    let (own, finer, episode) = (own?, finer?, settings.episode());

    let in_test = |test| policies.iter().map(move |(name, policy)| (test, *name, policy.clone()));
    let mut on_own: Vec<_> = (0..UNSEEN_STARTS).map(Test::Start).flat_map(in_test).collect();
    on_own.extend(in_test(Test::Repeat).take(usize::from(!tested.contains(&"null"))));
    let mut on_finer: Vec<_> = in_test(Test::Finer).collect();
    if tested.contains(&"ora") {
        // On another grid, the runner-up may be the best constant action.
        on_finer.extend(
            best_constants(folder)?
                .into_iter()
                .nth(1)
                .map(|policy| (Test::Finer, "ora", Law::Frozen(policy))),
        );
    }
    let stages = [
        ("trying unseen starts", Some(&own), on_own),
        ("trying the finer grid", finer.as_ref(), on_finer),
    ];
    let mut trials = Vec::new();
    for (title, plant, jobs) in stages {
        let Some(plant) = plant else { continue };
        let task = progress.task(title, jobs.len() * episode.samples(&settings.problem()));
        let names: Vec<&str> = jobs.iter().map(|&(_, name, _)| name).collect();
        let results = do_jobs(settings, &names, |job| {
            let (test, _, policy) = &jobs[job];
            let seed = |(index, &own): (usize, &u64)| match test {
                Test::Start(start) => {
                    derive_seed(settings.seed, "verification", start * episode.seeds.len() + index)
                }
                Test::Repeat | Test::Finer => own,
            };
            let seeds: Vec<u64> = episode.seeds.iter().enumerate().map(seed).collect();
            let file = format!(
                "verify-{}",
                fingerprint(&format!("{} {test:?} {job} {policy:?}", settings.to_toml()))
            );
            let checkpoint = Checkpoint::new(
                policy.is_frozen().then(|| folder.checkpoints().join(file)),
                settings.output.checkpoint_seconds,
            );
            trial::run(plant, policy, &seeds, checkpoint, &task)
        })?;
        task.finish();
        trials.extend(jobs.into_iter().zip(results).map(|((test, name, _), means)| Trial {
            test,
            name,
            means,
        }));
    }
    Ok(trials)
}

/// The means of a policy in a test; of ORA's two actions, the better one's.
fn means_of<'a>(trials: &'a [Trial], test: Test, name: &str) -> Option<Result<Means, &'a Error>> {
    let own = trials.iter().filter(|trial| trial.test == test && trial.name == name);
    let rank =
        |means: &Result<Means, _>| means.as_ref().map_or(f64::INFINITY, |means| means.objective);
    own.map(|trial| trial.means.as_ref().copied()).min_by(|a, b| rank(a).total_cmp(&rank(b)))
}

fn conclude(name: &str, summary: &Summary, trials: &[Trial]) -> Result<PolicyVerification, Error> {
    let null_in = |test| {
        let null = means_of(trials, test, "null").transpose();
        null.map_err(|error| Error::Failed(format!("verifying NULL: {error}")))
    };
    let in_run = |name: &str| summary.policies.get(name).map(|policy| policy.objective);
    let repeated = null_in(Test::Repeat)?.map(|null| null.objective);
    let claim = Standing {
        policy: summary.policies[name].objective,
        null: in_run("null").or(repeated).expect("NULL is repeated where the run lacks it"),
        ora: in_run("ora"),
    };
    let (mut finer, mut starts, mut reasons) = (None, Vec::new(), Vec::new());
    for test in std::iter::once(Test::Finer).chain((0..UNSEEN_STARTS).map(Test::Start)) {
        let (Some(null), Some(means)) = (null_in(test)?, means_of(trials, test, name)) else {
            continue;
        };
        let place = if test == Test::Finer { "on the finer grid" } else { "from an unseen start" };
        let Means { cd, cost, objective, y_rms } = match means {
            Ok(means) => means,
            Err(error) => {
                let text = error.to_string();
                let cause = text.split(['\n', ';']).next().unwrap_or_default();
                reasons.push((f64::NEG_INFINITY, format!("{place}, the run fails: {cause}")));
                continue;
            }
        };
        let ora = means_of(trials, test, "ora").and_then(Result::ok).map(|ora| ora.objective);
        let standing = Standing { policy: objective, null: null.objective, ora };
        let lost = match (name, test) {
            ("null", Test::Finer) => vibration_moves(summary.policies[name].y_rms, y_rms)
                .or_else(|| claim.null_moves_in(&standing)),
            _ => claim.lost_in(&standing),
        };
        reasons.extend(lost.map(|lost| (standing.gain(), format!("{place}, {lost}"))));
        let has_eta = |&ora: &f64| summary.policies[name].eta.is_some() && ora < null.objective;
        let retest = Retest {
            cd,
            cost,
            objective,
            y_rms,
            drag_reduction: cd.zip(null.cd).map(|(cd, null)| 1.0 - cd / null),
            eta: ora.filter(has_eta).map(|ora| standing.gain() / (null.objective - ora)),
        };
        if test == Test::Finer {
            finer = Some(retest)
        } else {
            starts.push((standing.gain(), retest))
        }
    }
    let worst = starts
        .iter()
        .min_by(|a, b| a.0.total_cmp(&b.0).then(b.1.objective.total_cmp(&a.1.objective)));
    Ok(PolicyVerification {
        finer,
        worst_start: worst.filter(|_| starts.len() == UNSEEN_STARTS).map(|&(_, retest)| retest),
        holds: reasons.is_empty(),
        reason: reasons.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, reason)| reason),
    })
}
