//! Unsteady two-dimensional incompressible flow past a cylinder, on a polar grid.
//!
//! The unknowns are vorticity and streamfunction: Fourier modes in θ, fourth-order differences in
//! `ξ = ln(r/R)`, and third-order steps in time. Lengths are in diameters and speeds in units of
//! the stream. θ runs counter-clockwise from the downstream axis.
//!
//! [`plain`] has the time step as its mathematics; read it before `step.rs` and `kernel/`.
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
mod coupling;
mod discretisation;
mod fields;
mod flow;
mod grid;
mod kernel;
pub mod plain;
mod presets;
mod probes;
mod scheme;
mod series;
mod slot;
mod state;
mod steady;
pub mod stencil;
mod step;
mod stream_response;
mod tridiagonal;
mod wall;
mod wall_mean;

pub use crate::boundary::Boundary;
pub use adjoint::{Adjoint, ProbeCotangent, WallCotangent};
pub use discretisation::{Actuation, Discretisation};
pub use fields::Fields;
pub use flow::Flow;
pub use grid::{Grid, RADIUS, SPONGE_START, WakeRings};
pub use presets::NEAR_WAKE_LENGTH;
pub use probes::Probes;
pub use slot::Slot;
pub use state::FlowState;
pub use steady::{Eigenmode, Family, Operator, Propagator, SteadyFlow, SteadyProblem, Watcher};
pub use wall::Wall;
pub use wall_mean::WallMean;
