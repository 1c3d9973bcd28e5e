//! A plant on which a step-by-step learner can go on after it has left its bounds.

use crate::{Error, Outcome, Plant, Result, derive_seed};

/// Leaving the bounds starts the plant afresh. That step costs more than the worst one so far, by all
/// that the fresh start could save within the learner's horizon.
pub struct Restarting<'a> {
    plant: &'a mut dyn Plant,
    seed: u64,
    restarts: usize,
    /// In samples.
    horizon: f64,
    /// The best and the worst performance within the bounds.
    range: Option<[f64; 2]>,
}

impl<'a> Restarting<'a> {
    /// Resets the plant for the training of this seed.
    pub fn start(plant: &'a mut dyn Plant, seed: u64, horizon: f64) -> Result<Self> {
        plant.reset(derive_seed(seed, "training", 0))?;
        Ok(Self { plant, seed, restarts: 0, horizon, range: None })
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
        match (self.plant.step(), self.range) {
            (Ok(outcome), range) => {
                let [best, worst] = range.unwrap_or([outcome.performance; 2]);
                self.range = Some([best.min(outcome.performance), worst.max(outcome.performance)]);
                Ok(outcome)
            }
            (Err(Error::OutOfBounds(_)), Some([best, worst])) => {
                self.restarts += 1;
                self.plant.reset(derive_seed(self.seed, "training", self.restarts))?;
                Ok(Outcome { performance: worst + self.horizon * (worst - best), lift: 0.0 })
            }
            (Err(error), _) => Err(error),
        }
    }
}
