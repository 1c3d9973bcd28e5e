//! The whole search for ORA, and its confirmation on a finer plant.

use super::scan;
use super::search::{ConstantTrial, Search, sort_best_first};
use super::stencil::Stencil;
use crate::{Episode, Plant, Problem, Result};

/// Up to this many discrete actions are all tried.
const EXHAUSTIVE_LIMIT: usize = 64;
/// The most descents from scanned actions. The objective can have several minima, as it does for a turning wall.
const STARTS: usize = 3;
/// Each descent takes a stencil of the coarse reach and then one of the fine, as shares of each range.
const COARSE_REACH: f64 = 1.0 / 4.0;
const FINE_REACH: f64 = 1.0 / 16.0;
/// From the middle of each range, a stencil of this reach spans all of it.
const WHOLE_REACH: f64 = 0.5;
/// The error that a cheaper model may have in the performance, as a fraction: half as much again as
/// the 1% of the coarsest grid.
const MODEL_ERROR: f64 = 0.015;
/// Where the cheaper model is seen to err by more, the margin grows to this many times that error.
const SEEN_ERROR_FACTOR: f64 = 3.0;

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

fn tries_every_constant(problem: &Problem) -> bool {
    problem.action_count().is_some_and(|count| count <= EXHAUSTIVE_LIMIT)
}

/// About how many actions ORA's search tries.
#[derive(Clone, Copy, Debug)]
pub struct ExpectedConstants {
    /// The actions that [`best_constant`] tries.
    pub searched: usize,
    /// The actions that [`confirm_constants`] then tries.
    pub confirmed: usize,
}

/// A forecast of ORA's search for this problem.
pub fn expected_constants(problem: &Problem) -> ExpectedConstants {
    // These are typical counts, for a forecast. They do not limit the search.
    const CLOSE_LEVELS: usize = 4;
    const CLOSE_MINIMA: usize = 2;
    const STEPS_PER_DESCENT: usize = 3;
    if tries_every_constant(problem) {
        let count = problem.actions().len();
        return ExpectedConstants { searched: count, confirmed: count.min(CLOSE_LEVELS) };
    }
    // A step tries a stencil, and the lowest point of its model.
    let per_step = Stencil::size(problem.channels.len()) + 1;
    let descents = STARTS.min(problem.channels.len()) + 1;
    let searched = scan::actions(problem).len() + descents * STEPS_PER_DESCENT * per_step;
    ExpectedConstants { searched, confirmed: CLOSE_MINIMA + per_step }
}

/// Finds ORA.
pub fn best_constant(
    plant: &mut dyn Plant,
    problem: &Problem,
    episode: &Episode,
) -> Result<ConstantSearch> {
    let mut search = Search::new(plant, problem, episode);
    let contenders = if tries_every_constant(problem) {
        let actions = problem.actions();
        search.score(&actions)?;
        actions
    } else {
        scan_and_descend(&mut search, problem)?
    };
    let gain_between_steps = search.gain_between_steps()?;
    Ok(ConstantSearch { trials: search.into_trials(), gain_between_steps, contenders })
}

/// Searches actions that are too many to try, and returns the idle action and each distinct minimum.
fn scan_and_descend(search: &mut Search, problem: &Problem) -> Result<Vec<Vec<f64>>> {
    let scanned = scan::actions(problem);
    let scores = search.score(&scanned)?;
    let mut starts = scan::lowest_among_neighbours(problem, &scanned, &scores);
    starts.truncate(STARTS);
    // Under a lift penalty few of the scanned actions are any good, but a model of the whole range
    // sees where the lifts cancel.
    starts.insert(0, search.step(&scan::middle(problem), WHOLE_REACH)?.action);

    let mut ends = Vec::new();
    for start in starts {
        ends.push(search.descend(start, &[COARSE_REACH, FINE_REACH], &ends)?);
    }
    let best = search.refine_best()?;

    let mut contenders = vec![problem.idle()];
    for end in ends {
        if problem.distance(&end, &best) > FINE_REACH {
            contenders.push(end);
        }
    }
    contenders.push(search.best().action.clone());
    Ok(contenders)
}

/// Takes the search of a cheaper model of `plant`, and runs again each action that could be the best
/// on `plant` itself. Where the model proves worse than it should be, more are run again.
pub fn confirm_constants(
    plant: &mut dyn Plant,
    problem: &Problem,
    episode: &Episode,
    cheap: ConstantSearch,
) -> Result<ConstantSearch> {
    let mut search = Search::new(plant, problem, episode);
    run_close_contenders(&mut search, &cheap)?;
    if !tries_every_constant(problem) {
        search.refine_best()?;
    }

    let mut trials = search.into_trials();
    let mut screened = Vec::new();
    for trial in cheap.trials {
        if trials.iter().all(|confirmed| confirmed.action != trial.action) {
            screened.push(ConstantTrial { screened: true, ..trial });
        }
    }
    trials.extend(screened);
    // The best that the plant itself ran stays first, whatever the cheaper model made of the others.
    sort_best_first(&mut trials[1..]);
    Ok(ConstantSearch { trials, ..cheap })
}

/// Runs the contenders of `cheap`, best first, until the rest are behind by more than its error.
fn run_close_contenders(search: &mut Search, cheap: &ConstantSearch) -> Result<()> {
    let mut greatest_performance = 0.0_f64;
    for trial in &cheap.trials {
        if !trial.score.is_out_of_bounds() {
            greatest_performance = greatest_performance.max(trial.score.performance.abs());
        }
    }
    let mut margin = MODEL_ERROR * greatest_performance;
    let mut waiting: Vec<&ConstantTrial> =
        cheap.trials.iter().filter(|trial| cheap.contenders.contains(&trial.action)).collect();
    let mut best = waiting[0].score.objective;
    loop {
        let count = waiting.partition_point(|trial| trial.score.objective <= best + margin);
        if count == 0 {
            return Ok(());
        }
        let close: Vec<&ConstantTrial> = waiting.drain(..count).collect();
        let actions: Vec<Vec<f64>> = close.iter().map(|trial| trial.action.clone()).collect();
        let scores = search.score(&actions)?;
        for (trial, score) in close.iter().zip(scores) {
            if !score.is_out_of_bounds() && !trial.score.is_out_of_bounds() {
                let error = (score.objective - trial.score.objective).abs();
                margin = margin.max(SEEN_ERROR_FACTOR * error);
            }
        }
        best = search.best().score.objective;
    }
}
