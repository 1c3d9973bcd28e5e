//! What each kind of sensor reads, and the transpose of that.

use std::cell::OnceCell;

use wakelab_solver::polar::{Flow, ProbeCotangent, Probes, Wall, WallCotangent};

use super::actuators::theta;
use super::means::{IntervalMeans, MeanWeights};
use crate::case::{Point, Reference, SensorKind, Settings};

/// The flow at the end of an interval.
pub struct Instant<'a> {
    flow: &'a Flow,
    means: &'a IntervalMeans,
    wall: OnceCell<Wall>,
    probes: Probes<'a>,
}

impl<'a> Instant<'a> {
    pub fn new(flow: &'a Flow, means: &'a IntervalMeans) -> Self {
        Self { flow, means, wall: OnceCell::new(), probes: flow.probes() }
    }

    fn wall(&self) -> &Wall {
        self.wall.get_or_init(|| self.flow.wall())
    }
}

/// Weights on all that an [`Instant`] gives.
#[derive(Default)]
pub struct Weights {
    pub means: MeanWeights,
    pub wall: WallCotangent,
    pub probes: Vec<ProbeCotangent>,
    /// On the body's.
    pub position: [f64; 2],
    pub velocity: [f64; 2],
}

type Weigh = dyn Fn(&mut Weights, f64) + Send + Sync;

pub struct Sensor {
    /// Where it is, unless it is on the body.
    pub position: Option<Point>,
    pub read: Box<dyn Fn(&Instant) -> f64 + Send + Sync>,
    /// Passes on a weight on the reading.
    pub weigh: Box<Weigh>,
}

impl Sensor {
    fn on_body(
        read: impl Fn(&Instant) -> f64 + Send + Sync + 'static,
        weigh: impl Fn(&mut Weights, f64) + Send + Sync + 'static,
    ) -> Self {
        Self { position: None, read: Box::new(read), weigh: Box::new(weigh) }
    }

    fn probe(
        at: Point,
        read: impl Fn(&Probes, f64, f64) -> f64 + Send + Sync + 'static,
        weigh: impl Fn(&mut ProbeCotangent) -> &mut f64 + Send + Sync + 'static,
    ) -> Self {
        let weigh = move |on: &mut Weights, weight| {
            let mut point = ProbeCotangent { at: [at.x, at.y], ..ProbeCotangent::default() };
            *weigh(&mut point) = weight;
            on.probes.push(point);
        };
        Self {
            position: Some(at),
            ..Self::on_body(move |now| read(&now.probes, at.x, at.y), weigh)
        }
    }
}

/// None for a sensor of another plant.
pub fn sensor(kind: SensorKind) -> Option<Sensor> {
    Some(match kind {
        SensorKind::WallPressure { angle, reference } => Sensor::on_body(
            move |now| {
                let level = match reference {
                    Reference::FreeStream => 0.0,
                    Reference::Front => now.wall().pressure(theta(0.0)),
                    Reference::WallMean => now.wall().mean_pressure(),
                };
                now.wall().pressure(theta(angle)) - level
            },
            move |on, weight| {
                on.wall.pressure.push((theta(angle), weight));
                match reference {
                    Reference::FreeStream => {}
                    Reference::Front => on.wall.pressure.push((theta(0.0), -weight)),
                    Reference::WallMean => on.wall.mean_pressure -= weight,
                }
            },
        ),
        SensorKind::WallShear { angle } => Sensor::on_body(
            move |now| -now.wall().shear(theta(angle)),
            move |on, weight| on.wall.shear.push((theta(angle), -weight)),
        ),
        SensorKind::Lift => {
            Sensor::on_body(|now| now.means.lift, |on, weight| on.means.lift += weight)
        }
        SensorKind::Drag => {
            Sensor::on_body(|now| now.means.drag, |on, weight| on.means.drag += weight)
        }
        SensorKind::Velocity { at, component } => Sensor::probe(
            at,
            move |probes, x, y| probes.velocity(x, y)[component.axis()],
            move |on| &mut on.velocity[component.axis()],
        ),
        SensorKind::Pressure(at) => {
            Sensor::probe(at, |probes, x, y| probes.pressure(x, y), |on| &mut on.pressure)
        }
        SensorKind::Vorticity(at) => {
            Sensor::probe(at, |probes, x, y| probes.vorticity(x, y), |on| &mut on.vorticity)
        }
        SensorKind::Displacement { component } => Sensor::on_body(
            move |now| now.flow.body_position()[component.axis()],
            move |on, weight| on.position[component.axis()] += weight,
        ),
        SensorKind::BodyVelocity { component } => Sensor::on_body(
            move |now| now.flow.body_velocity()[component.axis()],
            move |on, weight| on.velocity[component.axis()] += weight,
        ),
        SensorKind::State { .. } | SensorKind::Reading => return None,
    })
}

/// The number of each sensor that stands behind the body, and its distance from the centre.
pub fn wake_probes(settings: &Settings) -> impl Iterator<Item = (usize, f64)> {
    settings.sensors.iter().enumerate().filter_map(|(index, one)| {
        let Point { x, y } = sensor(one.kind)?.position?;
        (x > 0.0).then(|| (index, x.hypot(y)))
    })
}
