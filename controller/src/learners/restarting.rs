//! A plant on which a step-by-step learner can go on after it has left its bounds.

use crate::{
    Episode, Error, Outcome, Plant, Policy, Problem, Result, Score, derive_seed, try_in_turn,
};

/// Leaving the bounds starts the plant afresh. That step costs more than the worst one so far, by all
/// that the fresh start could save within the learner's horizon.
pub struct Restarting<'a> {
    plant: &'a mut dyn Plant,
    seed: u64,
    restarts: usize,
    /// The samples over which the learner counts an action's later cost.
    horizon: f64,
    /// There is none until a step has stayed within the bounds.
    seen: Option<PerformanceRange>,
}

#[derive(Clone, Copy)]
struct PerformanceRange {
    best: f64,
    worst: f64,
}

impl<'a> Restarting<'a> {
    /// Resets the plant for the training of this seed.
    pub fn start(plant: &'a mut dyn Plant, seed: u64, horizon: f64) -> Result<Self> {
        plant.reset(derive_seed(seed, "training", 0))?;
        Ok(Self { plant, seed, restarts: 0, horizon, seen: None })
    }

    fn note(&mut self, performance: f64) {
        let seen =
            self.seen.get_or_insert(PerformanceRange { best: performance, worst: performance });
        seen.best = seen.best.min(performance);
        seen.worst = seen.worst.max(performance);
    }
}

impl Plant for Restarting<'_> {
    fn reset(&mut self, seed: u64) -> Result<()> {
        self.plant.reset(seed)
    }

    fn observe(&self) -> &[f64] {
        self.plant.observe()
    }

    fn act(&mut self, action: &[f64]) {
        self.plant.act(action);
    }

    fn step(&mut self) -> Result<Outcome> {
        match self.plant.step() {
            Ok(outcome) => {
                self.note(outcome.performance);
                Ok(outcome)
            }
            Err(Error::OutOfBounds(reason)) => {
                // If the very first step leaves the bounds, there is nothing to price it by.
                let Some(PerformanceRange { best, worst }) = self.seen else {
                    return Err(Error::OutOfBounds(reason));
                };
                self.restarts += 1;
                self.plant.reset(derive_seed(self.seed, "training", self.restarts))?;
                Ok(Outcome { performance: worst + self.horizon * (worst - best), lift: 0.0 })
            }
            Err(error) => Err(error),
        }
    }

    fn try_policies(
        &mut self,
        policies: &[Policy],
        episode: &Episode,
        problem: &Problem,
    ) -> Result<Vec<Score>> {
        try_in_turn(self, policies, episode, problem)
    }
}
