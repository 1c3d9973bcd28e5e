//! What every learner does.

use super::training::Training;
use crate::{Plant, Problem, Result};

/// A way to learn a policy.
pub trait Learner: Sync {
    /// Checks the settings against the problem, before any work.
    fn check(&self, problem: &Problem) -> Result<()>;

    /// The most samples that [`Self::learn`] takes from the plant.
    fn samples(&self) -> usize;

    /// A forecast of the simulation that it needs.
    fn work(&self, _: &Problem) -> Work {
        Work { training_samples: self.samples() as f64, evaluation_samples: 0.0 }
    }

    /// A forecast of what its own arithmetic takes, where that can outweigh the plant's.
    fn overhead(&self, _: &Problem) -> Overhead {
        Overhead::default()
    }

    /// Whether it lowers the penalty on the mean lift too.
    fn heeds_lift_penalty(&self) -> bool {
        false
    }

    /// Learns from the plant. The same seed and plant give the same policy.
    fn learn(&self, plant: &mut dyn Plant, problem: &Problem, seed: u64) -> Result<Training>;
}

/// A learner's own needs, beside those of the plant.
#[derive(Clone, Copy, Debug, Default)]
pub struct Overhead {
    /// The processor time of one training.
    pub training_seconds: f64,
    /// The processor time of one action of its policy.
    pub action_seconds: f64,
    /// The size of its policy and its record, as JSON.
    pub bytes: f64,
}

/// The simulation that a learner needs, in samples without a gradient.
#[derive(Clone, Copy, Debug)]
pub struct Work {
    /// The samples of the training plant.
    pub training_samples: f64,
    /// The samples of the plant on which policies are evaluated.
    pub evaluation_samples: f64,
}
