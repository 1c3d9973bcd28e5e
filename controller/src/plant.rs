//! All that a controller knows of what it controls.

use serde::{Deserialize, Serialize};

use crate::{Episode, Policy, Problem, Result, Score, Wave};

/// What one control interval yields.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    /// The quantity to lower, such as drag, averaged over the interval.
    pub performance: f64,
    /// The lift, or whatever else should have a mean near zero.
    pub lift: f64,
}

/// A system with sensors and actuators, moved on one control interval at a time.
pub trait Plant {
    /// Starts afresh, with the actuators off. The seed picks the start, and any disturbance and noise.
    fn reset(&mut self, seed: u64) -> Result<()>;

    /// The sensors' present readings.
    fn observe(&self) -> &[f64];

    /// Turns the actuators on, and sets the action for the intervals to come.
    fn act(&mut self, action: &[f64]);

    /// Adds a sine to the action until the next reset, and returns that sine. A plant that can only
    /// hold an action over each interval returns none.
    fn follow_sine(&mut self, _amplitude: &[f64], _frequency: f64) -> Option<Wave> {
        None
    }

    /// Moves on by one control interval.
    fn step(&mut self) -> Result<Outcome>;

    /// The number of equal slices in which an interval is measured. Means over a long interval's
    /// slices do not depend on where the plant's oscillations lie within it.
    fn slices(&self) -> usize {
        1
    }

    /// Moves on by one slice. The readings change when the interval ends.
    fn step_slice(&mut self) -> Result<Outcome> {
        self.step()
    }

    /// Scores each policy on the same starts. A plant that can be cloned does so with
    /// [`try_in_parallel`](crate::try_in_parallel), and any other with [`try_in_turn`](crate::try_in_turn).
    fn try_policies(
        &mut self,
        policies: &[Policy],
        episode: &Episode,
        problem: &Problem,
    ) -> Result<Vec<Score>>;

    /// A copy that can also go backwards, if the plant has gradients.
    fn reversible(&self, _: Stage) -> Option<Box<dyn Reversible>> {
        None
    }

    /// Whether it is time for [`Self::keep_notes`], which takes too long to call after every episode.
    fn wants_notes(&self) -> bool {
        false
    }

    /// Saves a learner's state after this many `samples`, in case the work is stopped. Only a learner
    /// that works on [reversible](Self::reversible) copies needs this: any other is resumed by
    /// replaying what the plant itself answered.
    fn keep_notes(&mut self, _samples: usize, _notes: Notes) -> Result<()> {
        Ok(())
    }

    /// The last notes that were kept before the work was stopped.
    fn notes(&mut self) -> Result<Option<Notes>> {
        Ok(None)
    }
}

/// What a plant is used for, which sets its resolution. Some plants have only one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stage {
    /// The cheap one that learners get.
    Training,
    /// The one on which policies are evaluated.
    Evaluation,
    /// One level finer than that, to check a result.
    Verification,
}

/// A learner's saved state, as lists of numbers whose meaning the learner alone knows.
pub type Notes = Vec<Vec<f64>>;

/// A plant that gives the derivative of any objective by each of its past actions.
///
/// The *cotangent* of a quantity is the objective's derivative by that quantity.
pub trait Reversible: Plant + Send {
    /// Keeps the present state, and lets go of the steps that led to it.
    fn forget(&mut self);

    /// Goes back through the last step that it has not gone back through. It takes the cotangents of
    /// that step's observation and outcome, and writes the cotangent of its action, which counts that
    /// step and all later ones. The present state stays; the next step forgets the past.
    fn step_back(
        &mut self,
        observation_cotangent: &[f64],
        outcome_cotangent: Outcome,
        action_cotangent: &mut [f64],
    ) -> Result<()>;
}
