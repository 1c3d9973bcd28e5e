//! Evaluating frozen policies on whole episodes.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::{Error, Estimate, Plant, Policy, Problem, Result, Rollout};

/// The score of a run that leaves the plant's bounds is this to twice this: the sooner, the worse.
const OUT_OF_BOUNDS: f64 = 1e100;

/// The runs on which a policy is scored.
#[derive(Clone, Debug, PartialEq)]
pub struct Episode {
    /// One for each start.
    pub seeds: Vec<u64>,
    /// The samples under the policy before averaging starts.
    pub settle: usize,
    /// The samples that are averaged.
    pub average: usize,
}

/// How well a policy did; lower is better.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Score {
    /// The mean of performance + penalty·action², plus the penalty on the mean lift.
    pub objective: f64,
    /// The mean performance alone.
    pub performance: f64,
    /// The mean lift.
    #[serde(default)]
    pub lift: f64,
}

impl Score {
    /// Whether a run left the plant's bounds, so that this only ranks the policy and measures nothing.
    pub fn is_out_of_bounds(&self) -> bool {
        // It may be one start among many.
        self.objective > 1e-9 * OUT_OF_BOUNDS
    }

    pub(crate) fn of_starts(starts: &[Self]) -> Self {
        let mean = |of: fn(&Self) -> f64| {
            Estimate::of_independent(&starts.iter().map(of).collect::<Vec<_>>()).mean
        };
        Self {
            objective: mean(|score| score.objective),
            performance: mean(|score| score.performance),
            lift: mean(|score| score.lift),
        }
    }
}

impl Episode {
    /// The samples of one run.
    pub fn length(&self, problem: &Problem) -> usize {
        problem.wait + self.settle + self.average
    }

    /// The samples that scoring one policy takes.
    pub fn samples(&self, problem: &Problem) -> usize {
        self.seeds.len() * self.length(problem)
    }

    pub(crate) fn run<P: Plant + ?Sized>(
        &self,
        plant: &mut P,
        policy: &Policy,
        problem: &Problem,
        seed: u64,
    ) -> Result<Score> {
        let mut rollout = Rollout::start(plant, policy, problem, seed)?;
        while !rollout.is_done(self, problem) {
            rollout.decide(plant.observe());
            match rollout.step(plant, self, problem, |_, _| Ok(())) {
                Err(Error::OutOfBounds(_)) if rollout.samples() >= problem.wait => {
                    let done = rollout.samples() as f64 / self.length(problem) as f64;
                    let objective = OUT_OF_BOUNDS * (2.0 - done);
                    return Ok(Score { objective, performance: objective, lift: 0.0 });
                }
                result => result?,
            }
        }
        Ok(rollout.score(problem))
    }
}

/// [`Plant::try_policies`] on `plant` itself, one run after another.
pub fn try_in_turn<P: Plant + ?Sized>(
    plant: &mut P,
    policies: &[Policy],
    episode: &Episode,
    problem: &Problem,
) -> Result<Vec<Score>> {
    let score = |policy| {
        let runs = episode.seeds.iter().map(|&seed| episode.run(plant, policy, problem, seed));
        Ok(Score::of_starts(&runs.collect::<Result<Vec<_>>>()?))
    };
    policies.iter().map(score).collect()
}

/// [`Plant::try_policies`] on clones of `plant`, on all of rayon's threads.
pub fn try_in_parallel<P: Plant + Clone + Sync>(
    plant: &P,
    policies: &[Policy],
    episode: &Episode,
    problem: &Problem,
) -> Result<Vec<Score>> {
    let starts = episode.seeds.len();
    // A learner that has converged repeats its policy, which need not run again.
    let alike: Vec<&[Policy]> = policies.chunk_by(PartialEq::eq).collect();
    // Collected whole, so that the error reported is the first in order, on any number of threads.
    let runs: Vec<Result<Score>> = (0..alike.len() * starts)
        .into_par_iter()
        .with_max_len(1)
        .map(|run| {
            let (policy, seed) = (&alike[run / starts][0], episode.seeds[run % starts]);
            episode.run(&mut plant.clone(), policy, problem, seed)
        })
        .collect();
    let runs = runs.into_iter().collect::<Result<Vec<_>>>()?;
    let scores = runs.chunks(starts).map(Score::of_starts).zip(alike);
    Ok(scores.flat_map(|(score, alike)| std::iter::repeat_n(score, alike.len())).collect())
}
