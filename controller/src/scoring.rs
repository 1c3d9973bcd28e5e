//! Scoring frozen policies on whole episodes, one run after another or side by side.

use rayon::prelude::*;

use crate::{Episode, Error, Plant, Policy, Problem, Result, Rollout, Score};

/// Runs one policy from one start.
pub(crate) fn score_run<P: Plant + ?Sized>(
    plant: &mut P,
    policy: &Policy,
    episode: &Episode,
    problem: &Problem,
    seed: u64,
) -> Result<Score> {
    let mut rollout = Rollout::start(plant, policy, problem, seed)?;
    while !rollout.is_done(episode, problem) {
        rollout.decide(plant.observe());
        match rollout.step(plant, episode, problem, |_, _| Ok(())) {
            Ok(()) => {}
            // A plant that leaves its bounds before the policy first acts says nothing of the policy.
            Err(Error::OutOfBounds(_)) if rollout.samples() >= problem.wait => {
                let share_done = rollout.samples() as f64 / episode.length(problem) as f64;
                return Ok(Score::out_of_bounds(share_done));
            }
            Err(error) => return Err(error),
        }
    }
    Ok(rollout.score(problem))
}

/// Does [`Plant::try_policies`] on `plant` itself, one run after another.
pub fn try_in_turn<P: Plant + ?Sized>(
    plant: &mut P,
    policies: &[Policy],
    episode: &Episode,
    problem: &Problem,
) -> Result<Vec<Score>> {
    let mut scores = Vec::new();
    for policy in policies {
        let mut runs = Vec::new();
        for &seed in &episode.seeds {
            runs.push(score_run(plant, policy, episode, problem, seed)?);
        }
        scores.push(Score::mean(&runs));
    }
    Ok(scores)
}

/// Does [`Plant::try_policies`] on clones of `plant`, on all of rayon's threads.
pub fn try_in_parallel<P: Plant + Clone + Sync>(
    plant: &P,
    policies: &[Policy],
    episode: &Episode,
    problem: &Problem,
) -> Result<Vec<Score>> {
    let starts = episode.seeds.len();
    // A learner that has converged repeats its policy, so only the first of each group is run.
    let groups: Vec<&[Policy]> = policies.chunk_by(|a, b| a == b).collect();
    let results = (0..groups.len() * starts)
        .into_par_iter()
        .with_max_len(1)
        .map(|run| {
            let policy = &groups[run / starts][0];
            let seed = episode.seeds[run % starts];
            score_run(&mut plant.clone(), policy, episode, problem, seed)
        })
        .collect();
    let runs = values_or_first_error(results)?;

    let mut scores = Vec::new();
    for (group, runs) in groups.iter().zip(runs.chunks(starts)) {
        scores.extend(vec![Score::mean(runs); group.len()]);
    }
    Ok(scores)
}

/// Takes the results of work that ran in parallel. Rayon's own way to collect them would report
/// whichever error came first in time, which depends on the number of threads.
pub(crate) fn values_or_first_error<T>(results: Vec<Result<T>>) -> Result<Vec<T>> {
    results.into_iter().collect()
}
