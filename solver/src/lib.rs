//! Unsteady two-dimensional incompressible flow past a cylinder, on a polar grid.
//!
//! The unknowns are vorticity and streamfunction: Fourier modes in θ, fourth-order differences in
//! `ξ = ln(r/R)`, and third-order steps in time. Lengths are in diameters and speeds in units of
//! the stream. θ runs counter-clockwise from the downstream axis. This crate does no I/O.
//!
//! `plain/mod.rs` has the time step as its mathematics; read it before `kernel/`.
//!
//! ```
//! use wakelab_solver::{Actuation, Boundary, Discretisation, Flow, Resolution};
//!
//! let discretisation = Discretisation::preset(Resolution::Draft, 40.0, Actuation::default());
//! let mut flow = Flow::new(40.0, discretisation, &[])?;
//! while flow.time() < 100.0 {
//!     flow.step(&Boundary::default())?;
//! }
//! assert!((flow.forces().drag - 1.5).abs() < 0.02);
//! # Ok::<(), wakelab_solver::Error>(())
//! ```

mod adjoint;
mod body;
mod boundary;
mod fields;
mod flow;
mod grid;
mod kernel;
#[cfg(test)]
mod plain;
mod probes;
mod resolution;
mod scheme;
mod state;
mod steady;
mod stencil;
mod tridiagonal;
mod wall;
mod wall_mean;

pub use adjoint::{Adjoint, ForceWeights, ProbeWeights, WallWeights};
pub use body::{Motion, Spring};
pub use boundary::{Boundary, Slot};
pub use fields::Fields;
pub use flow::Flow;
pub use grid::{Grid, WakeRings};
pub use kernel::InstructionSet;
pub use probes::Probes;
pub use resolution::{Actuation, Discretisation, NEAR_WAKE_LENGTH, Precision, Resolution};
pub use state::FlowState;
pub use steady::{Eigenmode, SteadyFlow, SteadyProblem, Watcher};
pub use wall::{Forces, Wall};
pub use wall_mean::WallMean;

/// The cylinder's radius, in diameters.
pub const RADIUS: f64 = 0.5;
/// The fraction of the outer radius beyond which a sponge removes vorticity.
pub const SPONGE_START: f64 = 0.4;

/// Why a flow cannot be made, or cannot go on.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Error {
    #[error("{name} is {value}, but must lie between {min} and {max}")]
    OutOfRange { name: &'static str, value: f64, min: f64, max: f64 },
    #[error("{name} is {value}, but must be positive")]
    NotPositive { name: &'static str, value: f64 },
    #[error("{angles} angles is odd or has a prime factor above 5; {nearest} would do")]
    Angles { angles: usize, nearest: usize },
    #[error("this processor does not have {0:?}")]
    Instructions(InstructionSet),
    #[error("the saved state does not fit its own grid, or this flow's slots")]
    State,
    #[error("the flow blew up at t = {time:.2} D/U")]
    BlownUp { time: f64 },
    #[error("the steady flow did not converge; Newton's method followed it {:.0}% of the way, to Re = {reynolds:.0}", 100.0 * share)]
    NoSteadyFlow { reynolds: f64, share: f64 },
    #[error(
        "the steady flow did not converge with the grid: at Re = {reynolds:.0} its wake is over {limit} D long"
    )]
    WakeTooLong { reynolds: f64, limit: f64 },
    #[error(
        "the steady flow's grid needs {gigabytes:.1} GB of memory, and the limit is {limit} GB"
    )]
    TooLarge { gigabytes: f64, limit: f64 },
    #[error("the leading eigenvalue did not converge")]
    NoEigenvalue,
    #[error("stopped on request")]
    Stopped,
}
