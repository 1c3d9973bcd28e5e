//! Solvers of unsteady two-dimensional incompressible flow. This crate does no I/O.
//!
//! [`polar`] solves the flow past one cylinder. The crate's root holds what any solver shares.
//! Lengths are in diameters, D, and speeds in units of the stream, U.

mod accuracy;
mod boundary;
mod error;
mod forces;
mod motion;
pub mod polar;
mod simd;

pub use accuracy::{Precision, Resolution};
pub use boundary::Boundary;
pub use error::Error;
pub use forces::{ForceCotangent, Forces};
pub use motion::{Motion, Spring};
pub use simd::instruction_set::InstructionSet;
