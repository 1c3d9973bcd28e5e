//! From stored files to summaries, figures and reports. Nothing here simulates anything.
//!
//! There is a module for each kind of folder: a run, a sweep and a recorded signal. They share
//! `analysis`, which computes, and `draw`, which shows.

mod analysis;
mod draw;
mod run;
mod signal;
mod sweep;

pub use analysis::measures::{DEFLECTING_LIFT, LEAST_SHEDDING};
pub use draw::picture::{Picture, lorenz_picture, wake_picture};
pub use draw::text_table::align;
pub use run::linear::ModelSummary;
pub use run::stored::label;
pub use run::summary::{PerChannel, PolicySummary, StateValues, Summary, TrainingSummary};
pub use run::verification::{describe_verification, retest_of};
pub use run::{measure, publish, summarise};
pub use signal::{FEWEST_SAMPLES, Recording, Run, SignalSummary, Transient, publish_signal};
pub use sweep::{Merged, merge};
