//! The first samples of a training, from which a learner builds its hash or scales its inputs.

use crate::{Plant, Problem, Result, Signal};

/// What the plant did under a list of actions.
pub struct Survey {
    /// The readings before the first action, and after each.
    pub signal: Signal,
    /// The performance under each action.
    pub performances: Vec<f64>,
}

impl Survey {
    /// Holds each action for one interval, from the plant's present state.
    pub fn take(plant: &mut dyn Plant, problem: &Problem, actions: &[Vec<f64>]) -> Result<Self> {
        let mut signal = Signal::new(problem.sensors);
        let mut performances = Vec::new();
        signal.push(plant.observe());
        for action in actions {
            plant.act(action);
            performances.push(plant.step()?.performance);
            signal.push(plant.observe());
        }
        Ok(Self { signal, performances })
    }
}
