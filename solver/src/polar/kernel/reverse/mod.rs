//! The transpose of the time step, on the same vectors.
//!
//! Each buffer holds the cotangent of the forward buffer of that name: the derivative of one
//! objective by it. The step is linear but for one product, so only that product's factors come
//! from the forward run.

mod advection;
mod column;
mod stepper;
mod sweeps;

pub use stepper::{ReverseStepper, Reversed};
