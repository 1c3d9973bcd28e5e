//! From the trials to the verdict on one policy.

use wakelab_postprocess::{PolicySummary, Summary, retest_of};
use wakelab_store::{PolicyVerification, Retest};

use super::conclusion::Standing;
use super::headlines;
use super::trials::{Test, Trial};
use crate::trouble::Result;

/// Something that was found in one test, with the policy's gain over NULL there, so that the worst
/// of several can be told.
struct WithGain<T> {
    gain: f64,
    found: T,
}

/// Whether what the run's `summary` says of the policy `name` holds in the `trials`.
pub fn of(
    name: &str,
    summary: &Summary,
    trials: &[Trial],
    unseen_starts: usize,
) -> Result<PolicyVerification> {
    let in_run = &summary.policies[name];
    let null_in_run = match summary.policies.get("null") {
        Some(null) => null,
        None => null_in(trials, Test::Repeat)?.expect("NULL is repeated where the run lacks it"),
    };
    let claim = Standing {
        policy: in_run.objective,
        null: null_in_run.objective,
        ora: summary.policies.get("ora").map(|ora| ora.objective),
    };

    let mut tests = vec![Test::Finer];
    tests.extend((0..unseen_starts).map(Test::Start));
    let mut finer = None;
    let mut starts: Vec<WithGain<Retest>> = Vec::new();
    let mut reasons: Vec<WithGain<String>> = Vec::new();
    for test in tests {
        // A plant without a grid has no finer test.
        let Some(null) = null_in(trials, test)? else { continue };
        let place = if test == Test::Finer { "on the finer grid" } else { "from an unseen start" };
        let mut results = match results_in(trials, test, name) {
            None => continue,
            Some(Ok(results)) => results.clone(),
            Some(Err(trouble)) => {
                let found = format!("{place}, the run fails: {}", trouble.problem);
                reasons.push(WithGain { gain: f64::NEG_INFINITY, found });
                continue;
            }
        };
        let ora = match results_in(trials, test, "ora") {
            Some(Ok(ora)) => Some(ora.objective),
            Some(Err(_)) | None => None,
        };
        let standing = Standing { policy: results.objective, null: null.objective, ora };
        results.drag_reduction = match (results.cd, null.cd) {
            (Some(cd), Some(null_cd)) => Some(1.0 - cd / null_cd),
            _ => None,
        };
        if in_run.eta.is_some() {
            results.eta = standing.eta();
        }

        let mut losses = Vec::new();
        if let Some(loss) = claim.lost_in(&standing) {
            losses.push(loss);
        }
        if test == Test::Finer {
            losses.extend(headlines::changes(in_run, null_in_run, &results));
            if name == "null"
                && let Some(change) = claim.null_moves_in(&standing)
            {
                losses.push(change);
            }
            finer = Some(retest_of(&results));
        } else {
            starts.push(WithGain { gain: standing.gain(), found: retest_of(&results) });
        }
        if !losses.is_empty() {
            let found = format!("{place}, {}", losses.join(", and "));
            reasons.push(WithGain { gain: standing.gain(), found });
        }
    }

    // NULL gains nothing from any start, so its worst is the one with the greatest objective.
    starts.sort_by(|a, b| {
        a.gain.total_cmp(&b.gain).then(b.found.objective.total_cmp(&a.found.objective))
    });
    reasons.sort_by(|a, b| a.gain.total_cmp(&b.gain));
    let has_failed_start = starts.len() < unseen_starts;
    Ok(PolicyVerification {
        finer,
        worst_start: if has_failed_start { None } else { starts.first().map(|start| start.found) },
        holds: reasons.is_empty(),
        reason: reasons.first().map(|reason| reason.found.clone()),
    })
}

/// The results of a policy in a test. ORA may have been tried with two actions, and the better counts.
fn results_in<'a>(
    trials: &'a [Trial],
    test: Test,
    name: &str,
) -> Option<&'a Result<PolicySummary>> {
    let objective = |trial: &Trial| match &trial.results {
        Ok(results) => results.objective,
        Err(_) => f64::INFINITY,
    };
    let candidates = trials.iter().filter(|trial| trial.test == test && trial.name == name);
    let best = candidates.min_by(|a, b| objective(a).total_cmp(&objective(b)))?;
    Some(&best.results)
}

/// NULL's results in a test. If NULL fails, nothing can be compared with it.
fn null_in<'a>(trials: &'a [Trial], test: Test) -> Result<Option<&'a PolicySummary>> {
    match results_in(trials, test, "null") {
        None => Ok(None),
        Some(Ok(null)) => Ok(Some(null)),
        Some(Err(trouble)) => Err(trouble.clone().during("verifying NULL")),
    }
}
