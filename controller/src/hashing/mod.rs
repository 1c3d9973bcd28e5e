//! Locality-sensitive hashing: from a window of past readings to one of a few keys.

mod hash;
mod settings;

pub use hash::Hash;
pub use settings::{Delays, HashSettings, TestVectors};
