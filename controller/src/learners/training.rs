//! The record that a learner leaves: its policy, and what is needed to show how that came about.

use serde::{Deserialize, Serialize};

use super::states::States;
use crate::Policy;
use crate::rows::has_shape;

/// A learned policy, and how it came about.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Training {
    /// The policy.
    pub policy: Policy,
    /// The number of samples that the learner saw.
    pub samples: usize,
    /// The policy as it stood along the way, the final one included.
    pub milestones: Vec<Milestone>,
    /// The hashed states, if there is a hash.
    pub states: Option<States>,
    /// The Markov model, from Q-learning.
    pub model: Option<QLearningModel>,
    /// The samples seen and the mean performance after each window of training by gradients.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub windows: Vec<(usize, f64)>,
}

/// The policy after some of the training.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Milestone {
    /// The samples seen so far.
    pub samples: usize,
    /// The policy.
    pub policy: Policy,
}

/// What Q-learning knows. Tables run by state and then action, with no value where nothing was seen.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct QLearningModel {
    /// The actions, by number and then channel.
    pub actions: Vec<Vec<f64>>,
    /// The mean rewards.
    pub rewards: Vec<Vec<Option<f64>>>,
    /// The Q-factors.
    pub q_factors: Vec<Vec<Option<f64>>>,
    /// The commonest change of state, as `[from, to]`.
    pub commonest_transition: [usize; 2],
    /// The mean reward of that change under each action.
    pub commonest_rewards: Vec<Option<f64>>,
    /// The state values from Bellman's equation, under the learned policy.
    pub values: Vec<f64>,
    /// The state values under each constant action, by action and then state.
    pub constant_values: Vec<Vec<f64>>,
}

impl Training {
    /// A record with none of the parts that only some learners have.
    pub(super) fn new(policy: Policy, samples: usize, milestones: Vec<Milestone>) -> Self {
        Self { policy, samples, milestones, states: None, model: None, windows: Vec::new() }
    }

    /// Whether the tables of a record that was read from a file match each other.
    pub fn is_sound(&self, channels: usize) -> bool {
        let keys = self.policy.keys().unwrap_or(0);
        if let Policy::Table(table) = &self.policy
            && !is_table(&table.actions, keys, channels)
        {
            return false;
        }
        if let Some(states) = &self.states
            && !is_table(&states.transitions, keys, keys)
        {
            return false;
        }
        let Some(model) = &self.model else {
            return true;
        };
        let actions = model.actions.len();
        is_table(&model.actions, actions, channels)
            && is_table(&model.rewards, keys, actions)
            && is_table(&model.q_factors, keys, actions)
            && is_table(&model.constant_values, actions, keys)
    }
}

/// Whether `table` has this shape, and at least one row.
fn is_table<T>(table: &[Vec<T>], rows: usize, columns: usize) -> bool {
    rows > 0 && has_shape(table, rows, columns)
}
