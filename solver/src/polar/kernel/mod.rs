//! The hot path: one time step, vectorised, with no allocation.
//!
//! A step has two halves. The radial sweeps run along [`column::Column`]s, with a row of modes in
//! each lane. The transforms run on [`advection::Block`]s, with a ring in each lane. Each half
//! transposes what the other wrote as it reads it, so each splits over threads without locks.
//!
//! Whatever a kernel calls is `#[inline(always)]`, so that it is compiled with the kernel's vector
//! instructions. Slices are cut to one length before a loop, so that it needs no checks of bounds.

mod advection;
mod column;
mod fft;
mod pairs;
mod reverse;
mod stepper;
mod sweeps;
mod tables;

pub use advection::Samples;
pub use column::{ModeState, Quantity, wall};
pub use reverse::ReverseStepper;
pub use stepper::{Stepper, stepper_at_rest};
