//! The flow, its actuators and its sensors, one control interval at a time.

use std::cell::LazyCell;
use std::f64::consts::PI;
use std::sync::Arc;

use rand::RngExt;
use serde::{Deserialize, Serialize};
use wakelab_controller::{Outcome, stream};
use wakelab_solver::{Actuation, Boundary, Flow, Forces};
use wakelab_store::Snapshots;

use super::gusts::Wind;
use super::layout::{Layout, boundary, theta};
use super::smoothstep;
use crate::Error;
use crate::case::{
    ActuatorKind, Component, Cylinder, Drag, Reference, Sensor, SensorKind, Settings, Start,
};

/// A start lies up to this long after the developed flow: one shedding period at least.
const PHASE_SPAN: f64 = 8.0;
/// A new action is reached in this share of the interval. A jump would spike the forces.
const RAMP: f64 = 0.5;

#[derive(Clone)]
struct Setup {
    start: Flow,
    cylinder: Cylinder,
    actuators: Vec<ActuatorKind>,
    drag: Drag,
    steps: usize,
    actuation: Actuation,
}

/// Means over the last control interval.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct IntervalMeans {
    pub drag: f64,
    pub pressure_drag: f64,
    pub viscous_drag: f64,
    pub lift: f64,
    /// The net flow rate out through the wall.
    pub outflow: f64,
    pub stream_angle: f64,
}

/// All that changes, but for the flow.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Surroundings {
    action: Vec<f64>,
    slot_rates: Vec<f64>,
    wind: Option<Wind>,
    steps: u64,
    pub means: IntervalMeans,
}

#[derive(Clone)]
pub struct Wake {
    setup: Arc<Setup>,
    pub flow: Flow,
    pub surroundings: Surroundings,
}

impl Wake {
    /// `start` is the developed flow, or one at rest.
    pub fn new(settings: &Settings, cylinder: &Cylinder, layout: &Layout, start: Flow) -> Self {
        let actuators: Vec<ActuatorKind> =
            settings.actuator.iter().map(|actuator| actuator.kind).collect();
        let surroundings = Surroundings {
            action: vec![0.0; actuators.len()],
            slot_rates: Vec::with_capacity(layout.slots.len()),
            wind: None,
            steps: 0,
            means: IntervalMeans::default(),
        };
        let setup = Setup {
            start: start.clone(),
            cylinder: cylinder.clone(),
            actuators,
            drag: settings.cost.drag,
            steps: layout.steps,
            actuation: layout.actuation,
        };
        Self { setup: Arc::new(setup), flow: start, surroundings }
    }

    pub fn keep_to_one_thread(&mut self) {
        Arc::make_mut(&mut self.setup).start.set_threads(1);
        self.flow.set_threads(1);
    }

    /// The greatest speed that any actuator can give the fluid on the wall.
    pub fn fastest_wall_speed(&self) -> f64 {
        let Actuation { transpiration, jet_speed, surface_speed, .. } = self.setup.actuation;
        (transpiration + jet_speed).hypot(surface_speed)
    }

    pub fn snapshot(&self) -> Snapshots {
        let mut snapshots = no_snapshots(&self.flow);
        add_snapshot(&mut snapshots, self.flow.time(), &self.flow);
        snapshots
    }

    pub fn reset(&mut self, seed: u64) -> Result<(), Error> {
        self.flow = self.setup.start.clone();
        if self.setup.cylinder.start == Start::Developed {
            let steps = stream(seed, "phase").random::<f64>() * PHASE_SPAN / self.flow.time_step();
            (0..steps as usize).try_for_each(|_| self.flow.step(&Boundary::default()))?;
        }
        let around = &mut self.surroundings;
        around.action.fill(0.0);
        (around.wind, around.steps) =
            (self.setup.cylinder.gusts.map(|gusts| Wind::new(gusts, seed)), 0);
        around.means = IntervalMeans::default();
        around.means.add(1.0, &self.flow.forces(), &Boundary::default());
        Ok(())
    }

    /// Moves one interval on, and shows `watch` the time and the flow after each step.
    pub fn advance(
        &mut self,
        action: &[f64],
        mut watch: impl FnMut(f64, &Flow),
    ) -> Result<Outcome, Error> {
        let (setup, around) = (&*self.setup, &mut self.surroundings);
        around.means = IntervalMeans::default();
        for step in 1..=setup.steps {
            around.steps += 1;
            let time = around.steps as f64 * self.flow.time_step();
            let ramp = smoothstep(step as f64 / (RAMP * setup.steps as f64));
            let values =
                around.action.iter().zip(action).map(|(old, new)| old + ramp * (new - old));
            let boundary = Boundary {
                stream_angle: around.wind.as_mut().map_or(0.0, |wind| wind.angle(time)),
                ..boundary(setup.actuators.iter().copied().zip(values), &mut around.slot_rates)
            };
            self.flow.step(&boundary).map_err(|_| wakelab_solver::Error::BlownUp { time })?;
            around.means.add(1.0 / setup.steps as f64, &self.flow.forces(), &boundary);
            watch(time, &self.flow);
        }
        around.action.copy_from_slice(action);
        let means = around.means;
        let performance = match setup.drag {
            Drag::Total => means.drag,
            Drag::Pressure => means.pressure_drag,
            Drag::Wake => means.drag + 2.0 * means.outflow,
        };
        Ok(Outcome { performance, bias: means.lift })
    }

    pub fn read(&self, sensors: &[Sensor], readings: &mut [f64]) {
        let (flow, means) = (&self.flow, &self.surroundings.means);
        let wall = LazyCell::new(|| flow.wall());
        for (sensor, reading) in sensors.iter().zip(readings) {
            *reading = match sensor.kind {
                SensorKind::WallPressure { angle, reference } => {
                    let level = match reference {
                        Reference::FreeStream => 0.0,
                        Reference::Front => wall.pressure(theta(0.0)),
                        Reference::WallMean => wall.mean_pressure(),
                    };
                    wall.pressure(theta(angle)) - level
                }
                SensorKind::WallShear { angle } => -wall.shear(theta(angle)),
                SensorKind::Lift => means.lift,
                SensorKind::Drag => means.drag,
                SensorKind::Velocity { at, component } => {
                    flow.velocity_at(at.x, at.y)[usize::from(component == Component::Y)]
                }
                SensorKind::Pressure(at) => flow.pressure_at(at.x, at.y),
                SensorKind::Vorticity(at) => flow.vorticity_at(at.x, at.y),
                SensorKind::State { .. } | SensorKind::Reading => {
                    unreachable!("the case's checks keep these sensors to other plants")
                }
            };
        }
    }
}

/// An empty batch on the flow's grid.
pub fn no_snapshots(flow: &Flow) -> Snapshots {
    Snapshots { radii: flow.grid().radii(), thetas: flow.grid().thetas(), ..Snapshots::default() }
}

pub fn add_snapshot(batch: &mut Snapshots, time: f64, flow: &Flow) {
    let fields = flow.fields();
    batch.times.push(time);
    let fields = [fields.u, fields.v, fields.vorticity, fields.pressure];
    for (stored, field) in batch.fields.iter_mut().zip(fields) {
        stored.extend(field.iter().map(|&value| value as f32));
    }
}

impl IntervalMeans {
    fn add(&mut self, weight: f64, forces: &Forces, boundary: &Boundary) {
        self.drag += weight * forces.drag;
        self.pressure_drag += weight * forces.pressure_drag;
        self.viscous_drag += weight * forces.viscous_drag;
        self.lift += weight * forces.lift;
        self.outflow +=
            weight * (PI * boundary.transpiration + boundary.slot_rates.iter().sum::<f64>());
        self.stream_angle += weight * boundary.stream_angle;
    }
}
