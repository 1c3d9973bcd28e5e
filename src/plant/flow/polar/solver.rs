//! The polar solver behind the flow plant's traits.

use std::cell::OnceCell;
use std::f64::consts::TAU;
use std::sync::Arc;

use wakelab_solver::polar::{self, Actuation, Discretisation, Flow, FlowState, RADIUS};
use wakelab_solver::{Boundary, Error, ForceCotangent, Forces, Motion};
use wakelab_store::{Mesh, PolarMesh};

use super::actuation::theta;
use super::layout::{IMPULSE_STEPS, Layout};
use crate::case::{Cylinder, Point, Settings};
use crate::plant::flow::solver::{
    Adjoint, Extent, ProbeCotangent, Probes, Solver, WallCotangent, WallMean,
};

#[derive(Clone)]
pub struct PolarFlow {
    flow: Flow,
    /// What the case asks for. A restored flow keeps the grid that it was saved on, which may differ.
    layout: Arc<Layout>,
    /// What release 0.1 chose for the case. Its saved states do not name their grid.
    discretisation_of_release_0_1: Discretisation,
}

impl PolarFlow {
    pub fn new(flow: Flow, layout: Layout, settings: &Settings, cylinder: &Cylinder) -> Self {
        let earlier = Layout::of_release_0_1(settings, cylinder);
        Self {
            flow,
            layout: Arc::new(layout),
            discretisation_of_release_0_1: earlier.discretisation,
        }
    }
}

pub fn mesh_of(flow: &Flow) -> Mesh {
    Mesh::Polar(PolarMesh { radii: flow.grid().radii(), thetas: flow.grid().thetas() })
}

impl Solver for PolarFlow {
    type State = FlowState;
    type WallMean = polar::WallMean;
    type Adjoint = polar::Adjoint;

    const IMPULSE_STEPS: usize = IMPULSE_STEPS;

    fn step(
        &mut self,
        boundary: &Boundary,
        motion: &Motion,
        adjoint: Option<&mut polar::Adjoint>,
    ) -> Result<(), Error> {
        self.flow.step_with(boundary, motion, adjoint)
    }

    fn time(&self) -> f64 {
        self.flow.time()
    }

    fn time_step(&self) -> f64 {
        self.flow.time_step()
    }

    fn use_one_thread(&mut self) {
        self.flow.set_threads(1);
    }

    fn forces(&self) -> Forces {
        self.flow.forces()
    }

    fn power(&self) -> f64 {
        self.flow.power()
    }

    fn body_position(&self) -> [f64; 2] {
        self.flow.body_position()
    }

    fn body_velocity(&self) -> [f64; 2] {
        self.flow.body_velocity()
    }

    fn probes(&self) -> impl Probes {
        PolarProbes { flow: &self.flow, wall: OnceCell::new(), fluid: self.flow.probes() }
    }

    fn fields(&self) -> [Vec<f32>; 4] {
        let fields = self.flow.fields();
        [fields.u, fields.v, fields.vorticity, fields.pressure]
            .map(|field| field.iter().map(|&value| value as f32).collect())
    }

    fn axial_velocity(&self) -> Vec<f64> {
        self.flow.axial_velocity()
    }

    fn mesh(&self) -> Mesh {
        mesh_of(&self.flow)
    }

    fn wake_axis(&self) -> Vec<f64> {
        self.flow.grid().radii()
    }

    fn holds_probe(&self, probe: Point) -> bool {
        let [x, y] = self.flow.body_position();
        let distance = (probe.x - x).hypot(probe.y - y);
        (RADIUS..=self.layout.sponge_radius()).contains(&distance)
    }

    fn extent(&self) -> Extent {
        let layout = &self.layout;
        let grid = self.flow.grid();
        let resolved_length = if *grid == layout.discretisation.grid {
            layout.resolved_length
        } else {
            grid.resolved_length(layout.reynolds)
        };
        let Actuation { transpiration, jet_speed, surface_speed, .. } = layout.actuation;
        Extent {
            perimeter: TAU * RADIUS,
            resolved_length,
            sponge_start: layout.sponge_radius(),
            fastest_wall: (transpiration + jet_speed).hypot(surface_speed),
        }
    }

    fn save(&self) -> FlowState {
        self.flow.save()
    }

    fn restore(&mut self, state: &FlowState) -> Result<(), Error> {
        self.flow.restore(state)
    }

    fn state_of_release_0_1(&self, numbers: &[f64]) -> Result<FlowState, Error> {
        FlowState::from_version_0_1(numbers, self.discretisation_of_release_0_1)
    }

    fn adjoint(&self) -> polar::Adjoint {
        self.flow.adjoint()
    }
}

struct PolarProbes<'a> {
    flow: &'a Flow,
    /// It is found for the first sensor that needs it.
    wall: OnceCell<polar::Wall>,
    fluid: polar::Probes<'a>,
}

impl PolarProbes<'_> {
    fn wall(&self) -> &polar::Wall {
        self.wall.get_or_init(|| self.flow.wall())
    }
}

// A case's angles run clockwise and θ counter-clockwise, so the friction is minus the solver's shear.
impl Probes for PolarProbes<'_> {
    fn wall_pressure(&self, angle: f64) -> f64 {
        self.wall().pressure(theta(angle))
    }

    fn mean_wall_pressure(&self) -> f64 {
        self.wall().mean_pressure()
    }

    fn wall_friction(&self, angle: f64) -> f64 {
        -self.wall().shear(theta(angle))
    }

    fn velocity(&self, at: Point) -> [f64; 2] {
        self.fluid.velocity(at.x, at.y)
    }

    fn pressure(&self, at: Point) -> f64 {
        self.fluid.pressure(at.x, at.y)
    }

    fn vorticity(&self, at: Point) -> f64 {
        self.fluid.vorticity(at.x, at.y)
    }
}

impl WallMean<PolarFlow> for polar::WallMean {
    fn add_instant(&mut self, weight: f64, flow: &PolarFlow) {
        self.add(weight, &flow.flow.wall());
    }

    fn mean_pressure(&self, angle: f64) -> f64 {
        self.pressure(theta(angle))
    }

    fn mean_friction(&self, angle: f64) -> f64 {
        -self.shear(theta(angle))
    }
}

impl Adjoint<PolarFlow> for polar::Adjoint {
    fn add_forces(&mut self, cotangent: ForceCotangent) {
        self.add_force_cotangent(cotangent);
    }

    fn add_wall(&mut self, cotangent: &WallCotangent) {
        let mut by_theta = polar::WallCotangent::default();
        for &(angle, pressure) in &cotangent.pressure {
            by_theta.pressure.push((theta(angle), pressure));
        }
        by_theta.mean_pressure = cotangent.mean_pressure;
        for &(angle, friction) in &cotangent.friction {
            by_theta.shear.push((theta(angle), -friction));
        }
        self.add_wall_cotangent(&by_theta);
    }

    fn add_probes(&mut self, flow: &PolarFlow, cotangents: &[ProbeCotangent]) {
        let mut points = Vec::with_capacity(cotangents.len());
        for &ProbeCotangent { at, velocity, pressure, vorticity } in cotangents {
            points.push(polar::ProbeCotangent { at: [at.x, at.y], velocity, vorticity, pressure });
        }
        self.add_probe_cotangents(&flow.flow, &points);
    }

    fn add_body(&mut self, position_cotangent: [f64; 2], velocity_cotangent: [f64; 2]) {
        self.add_body_cotangent(position_cotangent, velocity_cotangent);
    }

    fn recorded_position(&self) -> [f64; 2] {
        self.body_position()
    }

    fn multiply(&mut self, factor: f64) {
        self.scale(factor);
    }

    fn undo_step(&mut self) -> (Boundary<'_>, [f64; 2]) {
        self.step_back()
    }
}
