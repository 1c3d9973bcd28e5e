//! What the flow plant needs of a solver.
//!
//! Lengths are in D and speeds in U. Stresses and forces are coefficients of ½ρU². A place on a wall
//! is a case's `angle`: degrees from the front, over the top.

use serde::Serialize;
use serde::de::DeserializeOwned;
use wakelab_solver::{Boundary, Error, ForceCotangent, Forces, Motion};
use wakelab_store::Mesh;

use crate::case::Point;

/// A flow at one instant, which can take a time step. A clone goes its own way.
pub trait Solver: Clone + Send + Sync + 'static {
    /// All that the flow needs to go on bit for bit. Later releases must be able to read it.
    type State: Serialize + DeserializeOwned;
    type WallMean: WallMean<Self>;
    type Adjoint: Adjoint<Self>;

    /// The time steps over which the scheme spreads the impulse of a sudden start.
    const IMPULSE_STEPS: usize;

    /// Takes one time step, at whose end `boundary` holds, and records it in `adjoint`.
    fn step(
        &mut self,
        boundary: &Boundary,
        motion: &Motion,
        adjoint: Option<&mut Self::Adjoint>,
    ) -> Result<(), Error>;
    /// The time since the fluid was at rest.
    fn time(&self) -> f64;
    fn time_step(&self) -> f64;
    /// Keeps each step on the caller's thread.
    fn use_one_thread(&mut self);

    /// The force on the body. It is read at every step, so it must not allocate.
    fn forces(&self) -> Forces;
    /// The power that the wall spends on the fluid.
    fn power(&self) -> f64;
    /// The body's distance from its position of rest, along x and y.
    fn body_position(&self) -> [f64; 2];
    fn body_velocity(&self) -> [f64; 2];
    fn probes(&self) -> impl Probes;
    /// Each of [`wakelab_store::FIELDS`], at the nodes of [`Self::mesh`].
    fn fields(&self) -> [Vec<f32>; 4];
    /// The velocity along the stream, at each x of [`Self::wake_axis`].
    fn axial_velocity(&self) -> Vec<f64>;

    fn mesh(&self) -> Mesh;
    /// The x of points along the wake's axis, from the body's rear downstream.
    fn wake_axis(&self) -> Vec<f64>;
    /// Whether a probe would now read the true flow: outside the body, and short of any sponge.
    fn holds_probe(&self, probe: Point) -> bool;
    fn extent(&self) -> Extent;

    fn save(&self) -> Self::State;
    fn restore(&mut self, state: &Self::State) -> Result<(), Error>;
    /// Reads the bare numbers that release 0.1 saved, if this solver was in that release.
    fn state_of_release_0_1(&self, _numbers: &[f64]) -> Result<Self::State, Error> {
        Err(Error::State)
    }
    /// An adjoint for this flow and its clones, with no steps and zero cotangents.
    fn adjoint(&self) -> Self::Adjoint;
}

/// The sizes of a flow's set-up.
#[derive(Clone, Copy)]
pub struct Extent {
    /// The length of the body's wall.
    pub perimeter: f64,
    /// How far downstream the grid carries the vortex street.
    pub resolved_length: f64,
    /// How far downstream the sponge starts.
    pub sponge_start: f64,
    /// The greatest speed that the case's actuators can give the wall.
    pub fastest_wall: f64,
}

/// A flow at one instant, to be read at many points.
pub trait Probes {
    fn wall_pressure(&self, angle: f64) -> f64;
    /// The pressure's mean round the wall.
    fn mean_wall_pressure(&self) -> f64;
    /// The skin friction, which is positive towards greater angles.
    fn wall_friction(&self, angle: f64) -> f64;
    fn velocity(&self, at: Point) -> [f64; 2];
    fn pressure(&self, at: Point) -> f64;
    fn vorticity(&self, at: Point) -> f64;
}

/// A weighted mean in time of the stresses on the wall.
pub trait WallMean<S>: Clone + Default + Serialize + DeserializeOwned + Send + Sync {
    fn add_instant(&mut self, weight: f64, flow: &S);
    /// The mean of [`Probes::wall_pressure`].
    fn mean_pressure(&self, angle: f64) -> f64;
    /// The mean of [`Probes::wall_friction`].
    fn mean_friction(&self, angle: f64) -> f64;
}

/// Goes back through the time steps that were recorded in it, the last one first.
///
/// It holds the cotangent of the flow after the last recorded step, which is an objective's
/// derivative by that flow. Each `add_` method is the transpose of a way to read the flow.
pub trait Adjoint<S>: Send + Sync {
    fn add_forces(&mut self, cotangent: ForceCotangent);
    fn add_wall(&mut self, cotangent: &WallCotangent);
    /// `flow` is the flow after the last recorded step.
    fn add_probes(&mut self, flow: &S, cotangents: &[ProbeCotangent]);
    fn add_body(&mut self, position_cotangent: [f64; 2], velocity_cotangent: [f64; 2]);
    /// The body's position after the last recorded step.
    fn recorded_position(&self) -> [f64; 2];
    /// Multiplies the cotangent by `factor`.
    fn multiply(&mut self, factor: f64);
    /// Goes back through the last recorded step. Returns the cotangents of its boundary conditions,
    /// and of the outside force on a free body.
    fn undo_step(&mut self) -> (Boundary<'_>, [f64; 2]);
}

/// The cotangents of what [`Probes`] reads on the wall.
#[derive(Default)]
pub struct WallCotangent {
    /// Each angle at which the pressure was read, with that reading's cotangent.
    pub pressure: Vec<(f64, f64)>,
    pub mean_pressure: f64,
    /// Each angle at which the friction was read, with that reading's cotangent.
    pub friction: Vec<(f64, f64)>,
}

/// The cotangents of what [`Probes`] reads at one point of the fluid.
#[derive(Clone, Copy)]
pub struct ProbeCotangent {
    pub at: Point,
    pub velocity: [f64; 2],
    pub pressure: f64,
    pub vorticity: f64,
}

impl ProbeCotangent {
    pub fn zero(at: Point) -> Self {
        Self { at, velocity: [0.0; 2], pressure: 0.0, vorticity: 0.0 }
    }
}
