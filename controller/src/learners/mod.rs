//! Learners, and the record that each leaves of its training.

mod adjoint;
mod learner;
mod parameters;
mod policy_iteration;
mod policy_search;
mod q_learning;
mod restarting;
mod states;
mod survey;
mod training;

pub use adjoint::{AdjointDescent, NetworkForm};
pub use learner::{Learner, Overhead, Work};
pub use policy_iteration::PolicyIteration;
pub use policy_search::{PolicyForm, PolicySearch};
pub use q_learning::QLearning;
pub use states::States;
pub use training::{Milestone, QLearningModel, Training};
