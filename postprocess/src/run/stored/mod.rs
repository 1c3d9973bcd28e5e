//! A run as it lies on disk, but for its snapshots, which are read a batch at a time.

mod linear;
mod policy;
mod run;

pub use linear::StoredModel;
pub use policy::{StoredPolicy, label};
pub use run::StoredRun;
