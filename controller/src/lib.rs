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
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The plant failed, or was told to stop.
    #[error(transparent)]
    Plant(Box<dyn std::error::Error + Send + Sync>),
    /// The plant has left the bounds that it is simulated in. It can be reset.
    #[error("{0}")]
    OutOfBounds(String),
    /// There is no signal to build states from.
    #[error(
        "sensor {0} reads a constant, so it cannot tell states apart; move it, or use an unsteady plant"
    )]
    FlatSensor(usize),
    /// The learner needs gradients.
    #[error(
        "an external plant has no gradients; use kind = \"policy-search\", or a simulated plant"
    )]
    NoGradient,
    /// A Riccati equation has no stabilising solution.
    #[error(
        "no LQG controller stabilises the model\n  help: move the sensors or the actuators, or use less extreme weights"
    )]
    NoDesign,
    /// A setting does not suit the problem.
    #[error("{key}: {reason}")]
    Setting {
        /// The setting at fault.
        key: &'static str,
        /// What is wrong, and the remedy.
        reason: String,
    },
    /// A numerical method failed on the data.
    #[error("{0} failed; the plant's readings may be too large or not finite")]
    Numerical(&'static str),
}

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;
