//! A finished run's frozen policies, tested again on a finer grid and from starts that it never used.

mod conclusion;
mod headlines;
mod outcome;
mod trials;

use std::path::Path;

use indexmap::IndexMap;
use wakelab_postprocess::{PolicySummary, Summary, retest_of};
use wakelab_store::{self as store, Lock, RunFolder, read_json, write_json};

use super::{Options, edits, finished};
use crate::Error;
use crate::case::Controller;
use crate::plant;
use crate::trouble::{Result, Trouble};
use conclusion::{KEPT_GAIN, Standing};
pub use outcome::{PolicyVerification, Retest, Verification};
use trials::{Test, Trial};

/// Tests the policies of the run in `folder` again, on a finer grid and from starts that it never
/// used. Writes `verification.json`, and makes the report again.
///
/// `controllers` gives those of one's own again, under their names in the run. The others keep
/// an earlier verification's verdict, or stay untested.
pub fn verify(
    folder: &Path,
    controllers: Vec<(String, Box<dyn Controller>)>,
    options: &Options,
) -> Result<Verification, Error> {
    Ok(outcome::of_stored(verify_and_summarise(folder, controllers, options)?.0))
}

/// It goes on from an earlier try's checkpoints.
pub fn verify_and_summarise(
    path: &Path,
    controllers: Vec<(String, Box<dyn Controller>)>,
    options: &Options,
) -> Result<(store::Verification, Summary)> {
    let folder = finished::open(path)?;
    edits::check(&folder, edits::of_runs)?;
    let mut case = finished::case(&folder, &[])?;
    let refuse = |problem: &str, remedy| {
        Err(Trouble::input(format!("{} {problem}", path.display()), remedy))
    };
    for (name, controller) in controllers {
        if !case.settings.is_own(&name) {
            return refuse(
                &format!("has no controller of your own named {name:?}"),
                "use the names that the run was given",
            );
        }
        case.add_controller(&name, controller)?;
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
    let names = summary.policies.keys().map(String::as_str);
    let tested: Vec<&str> = names.filter(|name| !absent.contains(name)).collect();
    if tested.is_empty() {
        return refuse(
            "has only controllers of your own",
            "give them to `wakelab.verify` in Python, or to `verify` in Rust",
        );
    }
    let mut earlier = earlier_verdicts(&folder, &absent)?;
    options.in_pool(|| {
        let trials = trials::run_all(&settings, &folder, &tested, &options.progress)?;
        let mut verification = store::Verification {
            finer_grid: plant::kind_of(&settings).finer(&settings),
            starts: trials::unseen_starts(&settings),
            kept_gain: KEPT_GAIN,
            policies: IndexMap::new(),
            untested: Vec::new(),
        };
        for name in summary.policies.keys() {
            if tested.contains(&name.as_str()) {
                let verdict = conclude(name, &summary, &trials, verification.starts)?;
                verification.policies.insert(name.clone(), verdict);
            } else if let Some(verdict) = earlier.shift_remove(name) {
                verification.policies.insert(name.clone(), verdict);
            } else {
                verification.untested.push(name.clone());
            }
        }
        write_json(&folder.verification(), &verification)?;
        folder.tidy()?;
        Ok((verification, finished::publish(&folder)?))
    })
}

/// What an earlier verification found of the `absent` controllers, which this one cannot run.
fn earlier_verdicts(
    folder: &RunFolder,
    absent: &[&str],
) -> Result<IndexMap<String, store::PolicyVerification>> {
    if absent.is_empty() || !folder.verification().exists() {
        return Ok(IndexMap::new());
    }
    Ok(read_json::<store::Verification>(&folder.verification())?.policies)
}

/// The results of a policy in a test; of ORA's two actions, the better one's.
fn results_of<'a>(
    trials: &'a [Trial],
    test: Test,
    name: &str,
) -> Option<&'a Result<PolicySummary>> {
    let rank = |trial: &Trial| trial.results.as_ref().map_or(f64::INFINITY, |one| one.objective);
    let own = trials.iter().filter(|trial| trial.test == test && trial.name == name);
    own.min_by(|a, b| rank(a).total_cmp(&rank(b))).map(|trial| &trial.results)
}

fn null_in<'a>(trials: &'a [Trial], test: Test) -> Result<Option<&'a PolicySummary>> {
    match results_of(trials, test, "null") {
        None => Ok(None),
        Some(Ok(null)) => Ok(Some(null)),
        Some(Err(trouble)) => Err(trouble.clone().during("verifying NULL")),
    }
}

fn conclude(
    name: &str,
    summary: &Summary,
    trials: &[Trial],
    unseen_starts: usize,
) -> Result<store::PolicyVerification> {
    let in_run = &summary.policies[name];
    let null_in_run = summary.policies.get("null").or(null_in(trials, Test::Repeat)?);
    let null_in_run = null_in_run.expect("NULL is repeated where the run lacks it");
    let claim = Standing {
        policy: in_run.objective,
        null: null_in_run.objective,
        ora: summary.policies.get("ora").map(|ora| ora.objective),
    };
    // Each reason comes with the gain of its test, so that the worst can be told.
    let (mut finer, mut starts, mut reasons) = (None, Vec::new(), Vec::new());
    for test in std::iter::once(Test::Finer).chain((0..unseen_starts).map(Test::Start)) {
        let (Some(null), Some(results)) = (null_in(trials, test)?, results_of(trials, test, name))
        else {
            continue;
        };
        let place = if test == Test::Finer { "on the finer grid" } else { "from an unseen start" };
        let mut results = match results {
            Ok(results) => results.clone(),
            Err(trouble) => {
                let cause = &trouble.problem;
                reasons.push((f64::NEG_INFINITY, format!("{place}, the run fails: {cause}")));
                continue;
            }
        };
        let ora = results_of(trials, test, "ora").and_then(|ora| ora.as_ref().ok());
        let ora = ora.map(|ora| ora.objective);
        let standing = Standing { policy: results.objective, null: null.objective, ora };
        results.drag_reduction = results.cd.zip(null.cd).map(|(cd, null)| 1.0 - cd / null);
        if in_run.eta.is_some() {
            results.eta = standing.eta();
        }

        let mut lost = Vec::from_iter(claim.lost_in(&standing));
        if test == Test::Finer {
            lost.extend(headlines::changes(in_run, null_in_run, &results));
            if name == "null" {
                lost.extend(claim.null_moves_in(&standing));
            }
            finer = Some(retest_of(&results));
        } else {
            starts.push((standing.gain(), retest_of(&results)));
        }
        if !lost.is_empty() {
            reasons.push((standing.gain(), format!("{place}, {}", lost.join(", and "))));
        }
    }
    starts.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.objective.total_cmp(&a.1.objective)));
    reasons.sort_by(|a, b| a.0.total_cmp(&b.0));
    let has_failed_start = starts.len() < unseen_starts;
    Ok(store::PolicyVerification {
        finer,
        worst_start: if has_failed_start { None } else { starts.first().map(|start| start.1) },
        holds: reasons.is_empty(),
        reason: reasons.into_iter().next().map(|(_, reason)| reason),
    })
}
