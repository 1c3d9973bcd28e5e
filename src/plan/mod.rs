//! What follows from a case before it runs: its limits, its cost, and the points of its sweep.

mod checked;
mod description;
mod forecast;
mod sweep;
mod warnings;

pub use checked::Case;
pub use description::{describe, manifest};
pub use forecast::Forecast;
pub use sweep::Sweep;
