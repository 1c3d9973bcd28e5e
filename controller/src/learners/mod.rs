//! Learners, one in each file, and the record that each leaves of its training.

mod adjoint;
mod policy_iteration;
mod policy_search;
mod q_learning;
mod restarting;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};

use crate::embedding::Signal;
use crate::hashing::Hash;
use crate::{Delays, HashSettings, Plant, Policy, Problem, Result};
pub use adjoint::{AdjointDescent, NetworkForm};
pub use policy_iteration::PolicyIteration;
pub use policy_search::{PolicyForm, PolicySearch};
pub use q_learning::QLearning;

/// The most delay vectors that a record keeps for drawing.
const DRAWN_POINTS: usize = 1500;

/// A way to learn a policy.
pub trait Learner: Sync {
    /// Checks the settings against the problem, before any work.
    fn check(&self, problem: &Problem) -> Result<()>;

    /// The most samples that [`Self::learn`] takes from the plant.
    fn samples(&self) -> usize;

    /// About its work, in samples simulated at each [`Stage`](crate::Stage).
    fn work(&self, _: &Problem) -> [f64; 2] {
        [self.samples() as f64, 0.0]
    }

    /// About what its own arithmetic takes, where that can outweigh the plant's.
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
    /// That of one action of its policy.
    pub action_seconds: f64,
    /// The size of its policy and its record, as JSON.
    pub bytes: f64,
}

/// A learned policy, and how it came about.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Training {
    /// The policy.
    pub policy: Policy,
    /// Every sample that the learner saw.
    pub samples: usize,
    /// The policy as it stood along the way, the final one included.
    pub milestones: Vec<Milestone>,
    /// The hashed states, if there is a hash.
    pub states: Option<States>,
    /// The Markov model, from Q-learning.
    pub model: Option<Model>,
    /// From training by gradients: the samples seen, and the mean performance, after each window.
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

/// The hashed states, as training met them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct States {
    /// The embedding dimension.
    pub delays: usize,
    /// The correlation dimension of the first sensor's signal, over the samples for the hash.
    pub correlation_dimension: Option<f64>,
    /// Some delay vectors, projected on the first two test vectors, each with its key.
    pub points: Vec<([f64; 2], usize)>,
    /// How often each state followed each: by state, then next state.
    pub transitions: Vec<Vec<u32>>,
}

/// What Q-learning knows. Tables run by state, then action, and are empty where nothing was seen.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Model {
    /// The actions.
    pub actions: Vec<Vec<f64>>,
    /// The mean reward.
    pub rewards: Vec<Vec<Option<f64>>>,
    /// The Q-factors.
    pub q_factors: Vec<Vec<Option<f64>>>,
    /// The commonest change of state.
    pub commonest_transition: [usize; 2],
    /// Its mean reward under each action.
    pub commonest_rewards: Vec<Option<f64>>,
    /// The state values from Bellman's equation, under the learned policy.
    pub values: Vec<f64>,
    /// The state values under each constant action: by action, then state.
    pub constant_values: Vec<Vec<f64>>,
}

impl Training {
    /// Whether the tables of a record that was read from a file match each other.
    pub fn is_sound(&self, channels: usize) -> bool {
        fn shaped<T>(table: &[Vec<T>], rows: usize, columns: usize) -> bool {
            rows > 0 && table.len() == rows && table.iter().all(|row| row.len() == columns)
        }
        let keys = self.policy.keys().unwrap_or(0);
        let model_is_sound = |model: &Model| {
            let actions = model.actions.len();
            shaped(&model.actions, actions, channels)
                && shaped(&model.rewards, keys, actions)
                && shaped(&model.q_factors, keys, actions)
                && shaped(&model.constant_values, actions, keys)
        };
        !matches!(&self.policy, Policy::Table(table) if !shaped(&table.actions, keys, channels))
            && self.states.as_ref().is_none_or(|states| shaped(&states.transitions, keys, keys))
            && self.model.as_ref().is_none_or(model_is_sound)
    }
}

impl States {
    /// The states of a recorded series, by the paper's hash on this many delays.
    pub fn of_series(series: &[f64], delays: usize) -> Result<Self> {
        let mut signal = Signal::new(1);
        signal.push(series);
        let (delays, test_vectors) = (Delays::Count(delays), 3);
        let settings = HashSettings { delays, test_vectors, ..HashSettings::default() };
        let hash = Hash::cells(&signal, &settings, 0)?;
        let keys: Vec<usize> =
            signal.windows(hash.delays).iter().map(|window| hash.key(window)).collect();
        Ok(Self::new(&hash, &signal, &keys))
    }

    fn new(hash: &Hash, signal: &Signal, keys: &[usize]) -> Self {
        let mut transitions = vec![vec![0; hash.keys()]; hash.keys()];
        keys.windows(2).for_each(|pair| transitions[pair[0]][pair[1]] += 1);
        let windows = signal.windows(hash.delays);
        Self {
            delays: hash.delays,
            correlation_dimension: crate::correlation_dimension(&signal.of_sensor(0)),
            points: windows
                .iter()
                .take(DRAWN_POINTS)
                .map(|window| (hash.plane(window), hash.key(window)))
                .collect(),
            transitions,
        }
    }
}

/// Samples taken before there is a hash.
struct Survey {
    /// One reading more than there are actions.
    signal: Signal,
    performances: Vec<f64>,
}

impl Survey {
    fn take(
        plant: &mut dyn Plant,
        problem: &Problem,
        actions: impl Iterator<Item = Vec<f64>>,
    ) -> Result<Self> {
        let mut survey = Self { signal: Signal::new(problem.sensors), performances: Vec::new() };
        survey.signal.push(plant.observe());
        for action in actions {
            plant.act(&action);
            survey.performances.push(plant.step()?.performance);
            survey.signal.push(plant.observe());
        }
        Ok(survey)
    }
}

/// A random allowed action.
fn random_action(problem: &Problem, rng: &mut ChaCha8Rng) -> Vec<f64> {
    let draw = |channel: &crate::Channel| {
        let margin = 0.5 * channel.step.unwrap_or(0.0);
        channel.nearest(rng.random_range(channel.min - margin..=channel.max + margin))
    };
    problem.channels.iter().map(draw).collect()
}
