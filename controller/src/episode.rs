//! The runs on which a frozen policy is scored, and the score that it gets.

use serde::{Deserialize, Serialize};

use crate::{Estimate, Problem};

/// A run that leaves the plant's bounds scores between this and twice this, far above any real cost.
const OUT_OF_BOUNDS: f64 = 1e100;

/// The runs on which a policy is scored.
#[derive(Clone, Debug, PartialEq)]
pub struct Episode {
    /// The seed of each start.
    pub seeds: Vec<u64>,
    /// The samples under the policy before averaging starts.
    pub settle: usize,
    /// The samples that are averaged.
    pub average: usize,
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
    /// The score of a run that left the plant's bounds after this share of its length. The sooner it
    /// left, the worse the score, so that a search can find its way back.
    pub(crate) fn out_of_bounds(share_done: f64) -> Self {
        let objective = OUT_OF_BOUNDS * (2.0 - share_done);
        Self { objective, performance: objective, lift: 0.0 }
    }

    /// Whether a run left the plant's bounds, so that this only ranks the policy and measures nothing.
    pub fn is_out_of_bounds(&self) -> bool {
        // The score may be a mean over many starts, of which only one left the bounds.
        self.objective > 1e-9 * OUT_OF_BOUNDS
    }

    /// The mean of one policy's scores from several starts.
    pub(crate) fn mean(starts: &[Self]) -> Self {
        let objectives: Vec<f64> = starts.iter().map(|score| score.objective).collect();
        let performances: Vec<f64> = starts.iter().map(|score| score.performance).collect();
        let lifts: Vec<f64> = starts.iter().map(|score| score.lift).collect();
        Self {
            objective: Estimate::of_independent(&objectives).mean,
            performance: Estimate::of_independent(&performances).mean,
            lift: Estimate::of_independent(&lifts).mean,
        }
    }
}
