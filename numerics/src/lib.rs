//! Interpolation, dense linear algebra, Fourier transforms and sums, which the other crates share.
//!
//! faer and realfft are generic, so each crate that called them would compile them again. The
//! functions here are not, and so they are compiled once.

pub mod dense;
mod fourier;
mod interpolation;
mod vectors;

pub use fourier::{forward_transform, inverse_transform};
pub use interpolation::{lagrange, last_rising_zero, smoothstep, zero_before};
pub use vectors::{dot, median};
