//! The sections of a case that only the polar solver reads.

mod cylinder;
mod stability;

pub use cylinder::{Cylinder, GridOverrides};
pub use stability::Stability;
