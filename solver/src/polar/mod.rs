//! Unsteady two-dimensional incompressible flow past a cylinder, on a polar grid.
//!
//! The unknowns are vorticity and streamfunction: Fourier modes in θ, fourth-order differences in
//! `ξ = ln(r/R)`, and third-order steps in time. Lengths are in diameters and speeds in units of
//! the stream. θ runs counter-clockwise from the downstream axis.
//!
//! `plain/mod.rs` has the time step as its mathematics; read it before `kernel/`.
//!
//! ```
//! use wakelab_solver::Resolution;
//! use wakelab_solver::polar::{Actuation, Boundary, Discretisation, Flow};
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

pub use adjoint::{Adjoint, ProbeCotangent, WallCotangent};
pub use boundary::{Boundary, Slot};
pub use fields::Fields;
pub use flow::Flow;
pub use grid::{Grid, WakeRings};
pub use probes::Probes;
pub use resolution::{Actuation, Discretisation, NEAR_WAKE_LENGTH};
pub use state::FlowState;
pub use steady::{Eigenmode, SteadyFlow, SteadyProblem, Watcher};
pub use wall::Wall;
pub use wall_mean::WallMean;

/// The cylinder's radius, in diameters.
pub const RADIUS: f64 = 0.5;
/// The fraction of the outer radius beyond which a sponge removes vorticity.
pub const SPONGE_START: f64 = 0.4;
