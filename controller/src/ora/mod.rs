//! ORA, the best constant action.
//!
//! A few discrete actions are all tried. Otherwise a coarse scan gives some starts, and from each a
//! trust-region descent moves all actuators together. It takes the gradients and curvatures of the
//! cost and of the mean lift by differences, each apart, since their sum has a kink where the lift
//! changes sign. No single actuator can move along that kink.

mod model;
mod scan;
mod search;

use serde::{Deserialize, Serialize};

use crate::{Episode, Plant, Problem, Result, Score};
use search::Search;

/// Up to this many discrete actions are all tried.
const EXHAUSTIVE_LIMIT: usize = 64;
/// The most descents from scanned actions. The objective can have several minima, as it does for a turning wall.
const STARTS: usize = 3;
/// The stencil's reach on each descent, as shares of each range, and at the best end of all.
const DESCENT_REACHES: [f64; 2] = [1.0 / 4.0, 1.0 / 16.0];
const FINAL_REACH: f64 = 1.0 / 32.0;
/// The error that a cheaper model may have in the performance, as a fraction: half as much again as
/// the 1% of the coarsest grid.
const MODEL_ERROR: f64 = 0.015;
/// A smaller fraction of the objective is no gain, since a finite average errs by that much.
const LEAST_GAIN: f64 = 2e-4;

/// One constant action, and how it did.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ConstantTrial {
    /// The action.
    pub action: Vec<f64>,
    /// Its score.
    pub score: Score,
    /// Whether the score is only that of a cheaper model.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub screened: bool,
}

/// What a search for ORA has found.
#[derive(Clone, Debug, PartialEq)]
pub struct ConstantSearch {
    /// Every action that was tried, best first.
    pub trials: Vec<ConstantTrial>,
    /// How much lower the objective is at an action between the discrete ones; 0 if hardly at all.
    pub gain_between_steps: f64,
    /// The actions that could be the best on a slightly different plant.
    contenders: Vec<Vec<f64>>,
}

/// Whether `objective` is lower than `other` by more than the search can tell.
pub fn is_clearly_lower(objective: f64, other: f64) -> bool {
    objective < other - LEAST_GAIN * other.abs()
}

fn tries_every_constant(problem: &Problem) -> bool {
    problem.action_count().is_some_and(|count| count <= EXHAUSTIVE_LIMIT)
}

/// About how many actions [`best_constant`] tries, and how many [`confirm_constants`] then does.
pub fn expected_constants(problem: &Problem) -> [usize; 2] {
    if tries_every_constant(problem) {
        let count = problem.actions().len();
        return [count, count.min(4)];
    }
    let step = model::stencil_size(problem.channels.len()) + 1;
    let descents = STARTS.min(problem.channels.len());
    [scan::actions(problem).len() + (3 * descents + 3) * step, 2 + step]
}

/// Finds ORA.
pub fn best_constant(
    plant: &mut dyn Plant,
    problem: &Problem,
    episode: &Episode,
) -> Result<ConstantSearch> {
    let mut search = Search::new(plant, problem, episode);
    let mut contenders = vec![problem.idle()];
    if tries_every_constant(problem) {
        contenders = problem.actions();
        search.score(&contenders)?;
    } else {
        let scanned = scan::actions(problem);
        let scores = search.score(&scanned)?;
        let mut starts = scan::lowest_among_neighbours(problem, &scanned, &scores);
        starts.truncate(STARTS);
        // Under a lift penalty few of the scanned actions are any good, but a model of the whole range
        // sees where the lifts cancel.
        let (overall, _) = search.step(&scan::middle(problem), 0.5)?;
        let mut ends = Vec::new();
        for start in std::iter::once(overall).chain(starts) {
            ends.push(search.descend(start, &DESCENT_REACHES, &ends)?);
        }
        let best = search.descend(search.best(), &[FINAL_REACH], &[])?;
        ends.retain(|end| problem.distance(end, &best) > DESCENT_REACHES[1]);
        contenders.extend(ends);
        contenders.push(search.best());
    }
    let gain_between_steps = search.gain_between_steps()?;
    Ok(ConstantSearch { trials: search.into_trials(), gain_between_steps, contenders })
}

/// Takes the search of a cheaper model of `plant`, and runs again each action that could be the best
/// on `plant` itself. Where the model proves worse than it should be, more are run again.
pub fn confirm_constants(
    plant: &mut dyn Plant,
    problem: &Problem,
    episode: &Episode,
    cheap: ConstantSearch,
) -> Result<ConstantSearch> {
    let measured = cheap.trials.iter().filter(|trial| !trial.score.is_out_of_bounds());
    let scale = measured.map(|trial| trial.score.performance.abs()).fold(0.0, f64::max);
    let mut margin = MODEL_ERROR * scale;
    let mut waiting: Vec<&ConstantTrial> =
        cheap.trials.iter().filter(|trial| cheap.contenders.contains(&trial.action)).collect();
    let mut best = waiting[0].score.objective;
    let mut search = Search::new(plant, problem, episode);
    loop {
        let count = waiting.partition_point(|trial| trial.score.objective <= best + margin);
        if count == 0 {
            break;
        }
        let close: Vec<&ConstantTrial> = waiting.drain(..count).collect();
        let actions: Vec<Vec<f64>> = close.iter().map(|trial| trial.action.clone()).collect();
        for (trial, score) in close.into_iter().zip(search.score(&actions)?) {
            if !(score.is_out_of_bounds() || trial.score.is_out_of_bounds()) {
                margin = margin.max(3.0 * (score.objective - trial.score.objective).abs());
            }
        }
        best = search.score(&[search.best()])?[0].objective;
    }
    if !tries_every_constant(problem) {
        search.descend(search.best(), &[FINAL_REACH], &[])?;
    }

    let mut trials = search.into_trials();
    let mut screened = cheap.trials.clone();
    screened.retain(|old| trials.iter().all(|trial| trial.action != old.action));
    trials.extend(screened.into_iter().map(|trial| ConstantTrial { screened: true, ..trial }));
    // The best that the plant itself ran stays first, whatever the cheaper model made of the others.
    trials[1..].sort_by(|a, b| a.score.objective.total_cmp(&b.score.objective));
    Ok(ConstantSearch { trials, ..cheap })
}
