//! The scores that ORA's search and the learning curves leave.

use serde::{Deserialize, Serialize};
use wakelab_controller::ConstantTrial;

/// `constants.json`: ORA's search.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Constants {
    /// Every action tried, best first.
    pub trials: Vec<ConstantTrial>,
    /// Whether the search moved the actuators together. Releases 0.1 and 0.2 moved one at a time.
    #[serde(default)]
    pub joint: bool,
    /// How much lower the objective is at an action between the discrete ones; 0 if hardly at all.
    #[serde(default)]
    pub gain_between_steps: f64,
}

/// `learning-curve.json`: objectives on the plant that the learner trained on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LearningCurves {
    /// The objective without control.
    pub null: f64,
    /// The objective under ORA's action.
    pub ora: Option<f64>,
    /// For each seed, the samples seen and the objective at each milestone.
    pub seeds: Vec<Vec<(usize, f64)>>,
}
