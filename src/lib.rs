//! Closed-loop control of the flow past a cylinder: simulate, learn, evaluate, report.
//!
//! Data goes one way: a [`Case`] becomes a plant and controllers, [`run`] stores what they do in a
//! folder, and [`post`] makes the summary, the figures and the report from that folder alone.
//!
//! ```
//! let case = wakelab::Case::parse("[plant]\nkind = \"lorenz\"\nr = 28")?;
//! let folder = tempfile::tempdir()?;
//! let summary = wakelab::run(&case, folder.path(), &wakelab::Options::default())?;
//! assert_eq!(summary.policies["null"].left_wing_share, Some(0.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod case;
mod checkpoint;
mod cli;
mod differentiable;
mod environment;
mod error;
mod identify;
mod interrupt;
mod plan;
mod plant;
mod progress;
mod run;
mod sweep;
mod trouble;
mod validate;

use wakelab_tables::text;

pub use case::{Controller, ControllerError};
pub use cli::{command_line, command_line_of};
pub use differentiable::Differentiable;
pub use environment::{ActionRange, Environment, Step};
pub use error::Error;
pub use plan::Case;
pub use run::{Options, PolicyVerification, Retest, Verification, post, run, verify};
#[doc(hidden)]
pub use run::{default_folder, latest_folder};
#[doc(hidden)]
pub use text::printable;
pub use wakelab_postprocess::{ModelSummary, PolicySummary, Summary};
pub use wakelab_store::{BaseFlow, Eigenvalue, Pole};
