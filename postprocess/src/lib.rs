//! From stored files to summaries, figures and reports. Nothing here simulates anything.
//!
//! There is a module for each kind of folder: a run, a sweep and a recorded signal. They share
//! `analysis`, which computes, and `draw`, which shows.

// The hidden modules are public only for the tests in `tests/analysis`.
#[doc(hidden)]
pub mod analysis;
#[doc(hidden)]
pub mod draw;
mod run;
#[doc(hidden)]
pub mod signal;
#[doc(hidden)]
pub mod sweep;

pub use analysis::oscillation::LEAST_SHEDDING;
pub use analysis::wake::DEFLECTING_LIFT;
pub use draw::picture::{Picture, lorenz_picture};
pub use draw::text_table::align;
pub use draw::wake::wake_picture;
pub use run::stored::label;
pub use run::summary::{
    ModelSummary, PerChannel, PolicySummary, StateValues, Summary, TrainingSummary,
};
pub use run::verification::{describe_verification, retest_of};
pub use run::{measure, publish, summarise};
pub use signal::{ActivePart, FEWEST_SAMPLES, Recording, SignalSummary, Transient, publish_signal};
pub use sweep::{Merged, merge};
