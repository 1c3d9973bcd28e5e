//! Learning to control a plant from its sensors alone, after Guéniat, Mathelin and Hussaini (2016).
//!
//! A [`Learner`] drives a [`Plant`] and yields a [`Policy`], which is plain data. An [`Agent`]
//! replays a policy. This crate does no I/O, and knows nothing of flows.

mod actions;
mod dimension;
mod embedding;
mod episode;
mod estimate;
mod eta;
mod hashing;
mod learners;
mod linear;
mod lorenz;
mod markov;
mod mirror;
mod network;
mod ora;
mod pid;
mod plant;
mod policy;
mod random;
mod rollout;
mod wave;

pub use actions::{Channel, Problem};
pub use dimension::{correlation_dimension, embedding_dimension};
pub use episode::{Episode, Score, try_in_parallel, try_in_turn};
pub use estimate::{Estimate, LEAST_FOR_ERROR, RunningMean, smooth_mean, smooth_weight};
pub use eta::eta;
pub use hashing::{Delays, HashSettings, TestVectors};
pub use learners::{
    AdjointDescent, Learner, Milestone, Model, NetworkForm, Overhead, PolicyForm, PolicyIteration,
    PolicySearch, QLearning, States, Training,
};
pub use linear::{LinearModel, Lqg, Margins, Regulator, Response, fit};
pub use lorenz::Lorenz;
pub use mirror::{Image, Mirror};
pub use network::Network;
pub use ora::{
    ConstantSearch, ConstantTrial, best_constant, confirm_constants, expected_constants,
    is_clearly_lower,
};
pub use pid::Pid;
pub use plant::{Notes, Outcome, Plant, Reversible, Stage};
pub use policy::{Agent, Filter, LookupTable, Policy};
pub use random::{derive_seed, stream};
pub use rollout::{Rollout, Slice};
pub use wave::Wave;

/// Why learning or evaluation cannot go on.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The plant failed, or was told to stop.
    Plant(Box<dyn std::error::Error + Send + Sync>),
    /// The plant has left the bounds that it is simulated in. It can be reset.
    OutOfBounds(Box<dyn std::error::Error + Send + Sync>),
    /// The state of the Lorenz system is not finite.
    LorenzBlownUp,
    /// An action from outside does not hold one finite number for each actuator.
    Action {
        /// The action as it was given.
        action: Vec<f64>,
        /// The number of actuators.
        actuators: usize,
    },
    /// The sensor with this index gives no signal to build states from.
    FlatSensor(usize),
    /// The learner needs gradients.
    NoGradient,
    /// A Riccati equation has no stabilising solution.
    NoDesign,
    /// A setting does not suit the problem.
    Setting {
        /// The setting at fault.
        key: &'static str,
        /// What is wrong, and the remedy.
        reason: String,
    },
    /// A numerical method failed on the data.
    Numerical(&'static str),
}

impl Error {
    /// What is wrong.
    pub fn problem(&self) -> String {
        match self {
            Self::Plant(error) | Self::OutOfBounds(error) => error.to_string(),
            Self::LorenzBlownUp => "the Lorenz system blew up".into(),
            Self::Action { action, .. } => format!("the action is {action:?}"),
            Self::FlatSensor(sensor) => {
                format!("sensor {sensor} reads a constant, so it cannot tell states apart")
            }
            Self::NoGradient => "an external plant has no gradients".into(),
            Self::NoDesign => "no LQG controller stabilises the model".into(),
            Self::Setting { key, reason } => format!("{key}: {reason}"),
            Self::Numerical(method) => {
                format!("{method} failed; the plant's readings may be too large or not finite")
            }
        }
    }

    /// What the user can do, if that is known.
    pub fn remedy(&self) -> Option<String> {
        match self {
            Self::LorenzBlownUp => Some("lower its parameters or the actuator's range".into()),
            Self::Action { actuators, .. } => {
                Some(format!("give {actuators} finite number(s), one for each actuator"))
            }
            Self::FlatSensor(_) => Some("move it, or use an unsteady plant".into()),
            Self::NoGradient => Some("use kind = \"policy-search\", or a simulated plant".into()),
            Self::NoDesign => {
                Some("move the sensors or the actuators, or use less extreme weights".into())
            }
            Self::Plant(_) | Self::OutOfBounds(_) | Self::Setting { .. } | Self::Numerical(_) => {
                None
            }
        }
    }
}

impl std::fmt::Display for Error {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.remedy() {
            Some(remedy) => write!(formatter, "{}; {remedy}", self.problem()),
            None => write!(formatter, "{}", self.problem()),
        }
    }
}

impl std::error::Error for Error {}

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;
