//! Learning to control a plant from its sensors alone, after Guéniat, Mathelin and Hussaini (2016),
//! which the comments here call "the paper".
//!
//! A [`Learner`] drives a [`Plant`] and yields a [`Policy`], which is plain data. An [`Agent`]
//! runs a policy, and a [`Rollout`] measures it. This crate does no I/O, and knows nothing of flows.

mod agent;
mod dimension;
mod embedding;
mod episode;
mod error;
mod estimate;
mod eta;
mod evolution;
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
mod problem;
mod random;
mod rollout;
mod rows;
mod scoring;
mod wave;

pub use agent::Agent;
pub use dimension::{correlation_dimension, embedding_dimension};
pub use embedding::{DelayLine, Signal, SingularVector, singular_vectors};
pub use episode::{Episode, Score};
pub use error::{Error, Result};
pub use estimate::{Estimate, LEAST_FOR_ERROR, RunningMean, smooth_mean, smooth_weight};
pub use eta::eta;
pub use hashing::{Delays, Hash, HashSettings, TestVectors};
pub use learners::{
    AdjointDescent, Learner, Milestone, NetworkForm, Overhead, PolicyForm, PolicyIteration,
    PolicySearch, QLearning, QLearningModel, States, Training, Work,
};
pub use linear::{LinearModel, Lqg, Margins, Regulator, Response, fit};
pub use lorenz::Lorenz;
pub use markov::{Markov, Transition};
pub use mirror::{Image, Mirror};
pub use network::{Activity, Network, Scaling};
pub use ora::{
    ConstantSearch, ConstantTrial, ExpectedConstants, best_constant, confirm_constants,
    expected_constants, is_clearly_lower,
};
pub use pid::Pid;
pub use plant::{Notes, Outcome, Plant, Reversible, Stage};
pub use policy::{Filter, LookupTable, Policy};
pub use problem::{Channel, Problem};
pub use random::{derive_seed, stream};
pub use rollout::{Rollout, Slice};
pub use scoring::{try_in_parallel, try_in_turn};
pub use wave::Wave;
