//! Sweeps: every combination of the swept keys, each an ordinary run in a folder of its own.

mod folder;
mod points;
mod shard;
mod shared;
pub mod slurm;

pub use points::run_points;
pub use shard::Shard;
