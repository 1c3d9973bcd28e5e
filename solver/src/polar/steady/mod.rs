//! Steady flows, stable or not, by Newton's method on the time step's own equations, and their
//! eigenmodes.

mod arnoldi;
mod blocks;
mod continuation;
mod dual;
mod eigenmode;
mod eigenvalues;
mod equations;
mod newton;
mod problem;
mod propagator;
mod terms;
mod unknowns;

pub use continuation::SteadyFlow;
pub use eigenmode::Eigenmode;
pub use equations::Operator;
pub use problem::{SteadyProblem, Watcher};
pub use propagator::Propagator;
pub use unknowns::Family;
