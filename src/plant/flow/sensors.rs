//! What each kind of sensor reads, and the transpose of that.

use super::means::{Means, MeansCotangent};
use super::solver::{ProbeCotangent, Probes, Solver, WallCotangent};
use crate::case::{Point, Reference, SensorKind, Settings};

/// The `angle` of the wall's front.
const FRONT: f64 = 0.0;

pub fn is_of_flow(kind: SensorKind) -> bool {
    !matches!(kind, SensorKind::State { .. } | SensorKind::Reading)
}

/// A sensor that stands in the fluid.
#[derive(Clone, Copy)]
pub struct Probe {
    /// Its number among the case's sensors.
    pub index: usize,
    pub at: Point,
}

/// The case's sensors that stand in the fluid.
pub fn probes(settings: &Settings) -> Vec<Probe> {
    let mut probes = Vec::new();
    for (index, sensor) in settings.sensors.iter().enumerate() {
        match sensor.kind {
            SensorKind::Velocity { at, .. }
            | SensorKind::Pressure(at)
            | SensorKind::Vorticity(at) => probes.push(Probe { index, at }),
            SensorKind::WallPressure { .. }
            | SensorKind::WallShear { .. }
            | SensorKind::Lift
            | SensorKind::Drag
            | SensorKind::Displacement { .. }
            | SensorKind::BodyVelocity { .. }
            | SensorKind::State { .. }
            | SensorKind::Reading => {}
        }
    }
    probes
}

/// Gives each sensor's reading of `flow`. The sensors of forces read `means`.
pub fn read(sensors: &[SensorKind], flow: &impl Solver, means: &Means, readings: &mut [f64]) {
    let probes = flow.probes();
    for (&sensor, reading) in sensors.iter().zip(readings) {
        *reading = match sensor {
            SensorKind::WallPressure { angle, reference } => {
                let level = match reference {
                    Reference::FreeStream => 0.0,
                    Reference::Front => probes.wall_pressure(FRONT),
                    Reference::WallMean => probes.mean_wall_pressure(),
                };
                probes.wall_pressure(angle) - level
            }
            SensorKind::WallShear { angle } => probes.wall_friction(angle),
            SensorKind::Lift => means.lift,
            SensorKind::Drag => means.drag,
            SensorKind::Velocity { at, component } => probes.velocity(at)[component.axis()],
            SensorKind::Pressure(at) => probes.pressure(at),
            SensorKind::Vorticity(at) => probes.vorticity(at),
            SensorKind::Displacement { component } => flow.body_position()[component.axis()],
            SensorKind::BodyVelocity { component } => flow.body_velocity()[component.axis()],
            SensorKind::State { .. } | SensorKind::Reading => {
                unreachable!("a flow's case refuses these sensors")
            }
        };
    }
}

/// The cotangents of all that sensors can read.
#[derive(Default)]
pub struct SensedCotangent {
    pub means: MeansCotangent,
    pub wall: WallCotangent,
    pub probes: Vec<ProbeCotangent>,
    pub body_position: [f64; 2],
    pub body_velocity: [f64; 2],
}

impl SensedCotangent {
    /// The transpose of [`read`], for one sensor whose reading has this `cotangent`.
    pub fn add_reading(&mut self, sensor: SensorKind, cotangent: f64) {
        match sensor {
            SensorKind::WallPressure { angle, reference } => {
                self.wall.pressure.push((angle, cotangent));
                match reference {
                    Reference::FreeStream => {}
                    Reference::Front => self.wall.pressure.push((FRONT, -cotangent)),
                    Reference::WallMean => self.wall.mean_pressure -= cotangent,
                }
            }
            SensorKind::WallShear { angle } => self.wall.friction.push((angle, cotangent)),
            SensorKind::Lift => self.means.lift += cotangent,
            SensorKind::Drag => self.means.drag += cotangent,
            SensorKind::Velocity { at, component } => {
                let velocity = component.vector(cotangent);
                self.probes.push(ProbeCotangent { velocity, ..ProbeCotangent::zero(at) });
            }
            SensorKind::Pressure(at) => {
                self.probes
                    .push(ProbeCotangent { pressure: cotangent, ..ProbeCotangent::zero(at) });
            }
            SensorKind::Vorticity(at) => {
                self.probes
                    .push(ProbeCotangent { vorticity: cotangent, ..ProbeCotangent::zero(at) });
            }
            SensorKind::Displacement { component } => {
                self.body_position[component.axis()] += cotangent;
            }
            SensorKind::BodyVelocity { component } => {
                self.body_velocity[component.axis()] += cotangent;
            }
            SensorKind::State { .. } | SensorKind::Reading => {
                unreachable!("a flow's case refuses these sensors")
            }
        }
    }
}
