//! The exact discrete adjoint of the time step.
//!
//! A *cotangent* is the derivative of one real objective by something that the flow holds; that of
//! a complex `z` is `∂J/∂Re z + i·∂J/∂Im z`. So `w = a·z` passes back `conj(a)·w̄`, and
//! `w = a·conj(z)` passes back `a·conj(w̄)`.
//!
//! `record.rs` keeps the forward steps. Each other file is the transpose of the one with its name a
//! level up, and `pull_back_x` is the transpose of the function `x` there.

mod coupling;
mod fields;
mod flow;
mod probes;
mod record;
mod step;
mod wall;

pub use flow::Adjoint;
pub use probes::ProbeCotangent;
pub use wall::WallCotangent;
