//! ORA, the best constant action, and η, which measures a policy against it and NULL.

use serde::{Deserialize, Serialize};

use crate::{Episode, Estimate, LEAST_FOR_ERROR, Plant, Policy, Problem, Result, Score};

/// Up to this many discrete actions are all tried.
const EXHAUSTIVE_LIMIT: usize = 64;
/// The levels of the coarse grid on each channel otherwise.
const COARSE_LEVELS: usize = 5;
/// How often the coarse grid's gap is halved around the best action.
const REFINEMENTS: i32 = 4;
/// The error that a cheaper model may have in the performance, as a fraction: half as much again as
/// the 1% of the coarsest grid.
const MODEL_ERROR: f64 = 0.015;

/// One constant action, and how it did.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ConstantTrial {
    /// The action.
    pub action: Vec<f64>,
    /// Its score.
    pub score: Score,
    /// Whether the score is only that of a cheaper model, on which the action was far from the best.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub screened: bool,
}

/// Whether [`best_constant`] tries every action.
pub fn tries_every_constant(problem: &Problem) -> bool {
    problem.action_count().is_some_and(|count| count <= EXHAUSTIVE_LIMIT)
}

/// About how many actions [`best_constant`] tries.
pub fn expected_constants(problem: &Problem) -> usize {
    let searched = problem.channels.len() * (COARSE_LEVELS + 2 * REFINEMENTS as usize);
    problem.action_count().filter(|&count| count <= EXHAUSTIVE_LIMIT).unwrap_or(searched)
}

/// Finds ORA, and returns every action tried, best first.
///
/// A small discrete set is tried whole. Otherwise each channel is scanned coarsely from the action
/// nearest to none, and the best is refined one channel at a time.
pub fn best_constant(
    plant: &mut dyn Plant,
    problem: &Problem,
    episode: &Episode,
) -> Result<Vec<ConstantTrial>> {
    let mut trials: Vec<ConstantTrial> = Vec::new();
    let mut try_new = |candidates: Vec<Vec<f64>>| -> Result<Vec<f64>> {
        let mut actions: Vec<Vec<f64>> = Vec::new();
        for action in candidates {
            if !actions.contains(&action) && trials.iter().all(|trial| trial.action != action) {
                actions.push(action);
            }
        }
        let policies: Vec<Policy> = actions.iter().map(|action| constant(action)).collect();
        let scores = plant.try_policies(&policies, episode, problem)?;
        let trial = |(action, score)| ConstantTrial { action, score, screened: false };
        trials.extend(actions.into_iter().zip(scores).map(trial));
        trials.sort_by(|a, b| a.score.objective.total_cmp(&b.score.objective));
        Ok(trials[0].action.clone())
    };

    if tries_every_constant(problem) {
        try_new(problem.actions())?;
        return Ok(trials);
    }
    let mut best = problem.idle();
    for refinement in 0..=REFINEMENTS {
        for (index, channel) in problem.channels.iter().enumerate() {
            let gap = (channel.max - channel.min) / (COARSE_LEVELS - 1) as f64;
            let mut values = vec![best[index]];
            if refinement == 0 {
                values.extend((0..COARSE_LEVELS).map(|level| channel.min + level as f64 * gap));
            } else {
                values.extend(
                    [-gap, gap].map(|offset| best[index] + offset * 0.5_f64.powi(refinement)),
                );
            }
            let with =
                |value| [&best[..index], &[channel.nearest(value)], &best[index + 1..]].concat();
            best = try_new(values.into_iter().map(with).collect())?;
        }
    }
    Ok(trials)
}

/// Takes the `trials` of a cheaper model of `plant`, best first, and runs again each that could be
/// the best on `plant` itself. Where the model proves worse than it should be, more are run again.
pub fn confirm_constants(
    plant: &mut dyn Plant,
    problem: &Problem,
    episode: &Episode,
    mut trials: Vec<ConstantTrial>,
) -> Result<Vec<ConstantTrial>> {
    let measured = trials.iter().filter(|trial| !trial.score.is_out_of_bounds());
    let scale = measured.map(|trial| trial.score.performance.abs()).fold(0.0, f64::max);
    let mut margin = MODEL_ERROR * scale;
    trials.iter_mut().for_each(|trial| trial.screened = true);
    while let Some(best) = trials.first() {
        let limit = best.score.objective + margin;
        let close: Vec<_> = (trials.iter_mut())
            .filter(|trial| trial.screened && trial.score.objective <= limit)
            .collect();
        if close.is_empty() {
            break;
        }
        let policies: Vec<Policy> = close.iter().map(|trial| constant(&trial.action)).collect();
        for (trial, score) in
            close.into_iter().zip(plant.try_policies(&policies, episode, problem)?)
        {
            if !(score.is_out_of_bounds() || trial.score.is_out_of_bounds()) {
                margin = margin.max(3.0 * (score.objective - trial.score.objective).abs());
            }
            (trial.score, trial.screened) = (score, false);
        }
        trials.sort_by(|a, b| a.score.objective.total_cmp(&b.score.objective));
    }
    Ok(trials)
}

fn constant(action: &[f64]) -> Policy {
    Policy::Constant { action: action.to_vec() }
}

/// The paper's `η = (J_NULL − J)/(J_NULL − J_ORA)`, from costs that met the same disturbances.
///
/// `estimate` averages a series of such costs. There is no η unless ORA beats NULL by three
/// times the error of the difference: it is the best of many tries, so some of its lead is luck.
pub fn eta(
    null: &[f64],
    ora: &[f64],
    policy: &[f64],
    estimate: impl Fn(&[f64]) -> Estimate,
) -> Option<Estimate> {
    let gain = |costs: &[f64]| -> Vec<f64> {
        null.iter().zip(costs).map(|(null, cost)| null - cost).collect()
    };
    let (ora_gain, policy_gain) = (gain(ora), gain(policy));
    let scale = estimate(&ora_gain);
    if null.len() < LEAST_FOR_ERROR
        || scale.mean <= 3.0 * scale.error + 1e-9 * estimate(null).mean.abs()
    {
        return None;
    }
    let mean = estimate(&policy_gain).mean / scale.mean;
    let residual: Vec<f64> =
        policy_gain.iter().zip(&ora_gain).map(|(policy, ora)| policy - mean * ora).collect();
    Some(Estimate { mean, error: estimate(&residual).error / scale.mean })
}
