//! What is kept of the flow while a policy is evaluated: forces, running means and snapshots.

use serde::{Deserialize, Serialize};
use wakelab_solver::{Flow, Motion};
use wakelab_store::{Snapshots, Table};

use super::actuators::theta;
use super::layout::IMPULSE_STEPS;
use super::means::IntervalMeans;
use crate::case::Settings;
use crate::plant::kind::Columns;

/// The forces are kept at least this often, in D/U, which gives the lift's peaks to 0.05%.
const TRACE_INTERVAL: f64 = 0.05;
/// And this often in a control interval, or they could meet each change of action at one phase only.
const TRACES_IN_INTERVAL: f64 = 6.0;
/// The most steps between two instants of a moving body's trace. It gives a period 40 or more.
pub const MOVING_STRIDE: f64 = 5.0;
/// A file of snapshots is written once it holds this many numbers of each field.
const BATCH_NUMBERS: usize = 250_000;
/// The wall's means are kept at each whole degree.
const DEGREES: usize = 360;

const COLUMNS: Columns = Columns {
    time_unit: "D/U",
    leading: &[
        ("cd", "1"),
        ("cd_pressure", "1"),
        ("cd_viscous", "1"),
        ("cl", "1"),
        ("power", "rho U^3 D / 2"),
        ("stream_angle", "degree"),
    ],
    trailing: &[("cm", "1")],
};

/// A moving body adds its position and its velocity at each interval's end, and the dampers' mean power.
pub fn columns(moves: bool) -> Columns {
    let trailing = &[
        ("cm", "1"),
        ("x", "D"),
        ("y", "D"),
        ("body_u", "U"),
        ("body_v", "U"),
        ("power_harvested", "rho U^3 D / 2"),
    ];
    if moves { Columns { trailing, ..COLUMNS } } else { COLUMNS }
}

/// Snapshots are taken at the end of the averaging time.
pub struct SnapshotPlan {
    pub count: usize,
    /// In control intervals.
    pub apart: usize,
}

impl SnapshotPlan {
    pub fn new(settings: &Settings) -> Self {
        let apart = settings.samples_in(settings.output.snapshot_interval).max(1);
        let span =
            settings.samples_in(settings.output.snapshot_span.min(settings.evaluation.average));
        Self { count: if settings.output.snapshots { (span / apart).max(1) } else { 0 }, apart }
    }

    /// Whether one is taken with this many samples `left`.
    pub fn is_due(&self, left: usize) -> bool {
        left.is_multiple_of(self.apart) && left / self.apart < self.count
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Recorder {
    trace: Table,
    /// The actuator's power at the trace's instants in this interval.
    powers: Vec<f64>,
    weight: f64,
    axial_velocity: Vec<f64>,
    /// The pressure and the friction at each degree.
    wall: Vec<[f64; 2]>,
    pending: Snapshots,
    batches: usize,
    /// For a moving body: the sum of the dampers' power at those instants.
    #[serde(default)]
    harvested: Option<f64>,
}

impl Recorder {
    pub fn new(flow: &Flow, moves: bool) -> Self {
        let forces = [("time", "D/U"), ("cd", "1"), ("cl", "1"), ("cm", "1")];
        let path = [("x", "D"), ("y", "D")].into_iter().filter(|_| moves);
        Self {
            trace: Table::new(forces.into_iter().chain(path)),
            harvested: moves.then_some(0.0),
            powers: Vec::new(),
            weight: 0.0,
            axial_velocity: vec![0.0; flow.grid().rings],
            wall: vec![[0.0; 2]; DEGREES],
            pending: no_snapshots(flow),
            batches: 0,
        }
    }

    pub fn after_step(&mut self, time: f64, interval: f64, flow: &Flow, motion: &Motion) {
        let longest = if self.harvested.is_some() { MOVING_STRIDE } else { f64::MAX };
        let stride = (trace_interval(interval) / flow.time_step()).clamp(1.0, longest) as u64;
        let is_past_impulse = flow.time() > (IMPULSE_STEPS as f64 + 0.5) * flow.time_step();
        if is_past_impulse && ((time / flow.time_step()).round() as u64).is_multiple_of(stride) {
            let forces = flow.forces();
            let path = self.harvested.map(|_| flow.body_position()).into_iter().flatten();
            self.trace
                .push([time, forces.drag, forces.lift, forces.torque].into_iter().chain(path));
            let mut power = flow.power();
            if let (Motion::Free(spring, [x, y]), Some(harvested)) = (motion, &mut self.harvested) {
                let [u, v] = flow.body_velocity();
                power += (x * u + y * v).max(0.0);
                *harvested += spring.damper_power([u, v]);
            }
            self.powers.push(power);
        }
    }

    /// The values of [`columns`] for the interval that has just ended.
    pub fn end_interval(
        &mut self,
        flow: &Flow,
        means: &IntervalMeans,
    ) -> impl Iterator<Item = f64> + use<> {
        if self.powers.is_empty() {
            self.powers.push(flow.power());
        }
        let count = self.powers.len() as f64;
        let power = self.powers.drain(..).sum::<f64>() / count;
        let ([x, y], [u, v]) = (flow.body_position(), flow.body_velocity());
        let body = self.harvested.as_mut().map(|sum| [x, y, u, v, std::mem::take(sum) / count]);
        [
            means.drag,
            means.pressure_drag,
            means.viscous_drag,
            means.lift,
            power,
            means.stream_angle.to_degrees(),
            means.torque,
        ]
        .into_iter()
        .chain(body.into_iter().flatten())
    }

    pub fn add_to_means(&mut self, flow: &Flow, weight: f64) {
        self.weight += weight;
        self.axial_velocity
            .iter_mut()
            .zip(flow.axial_velocity())
            .for_each(|(sum, value)| *sum += weight * value);
        let stresses = flow.wall().stresses((0..DEGREES).map(|degree| theta(degree as f64)));
        for (sums, [pressure, shear]) in self.wall.iter_mut().zip(stresses) {
            *sums = [sums[0] + weight * pressure, sums[1] - weight * shear];
        }
    }

    /// Returns a batch and its number, once one is full or this is the `last` snapshot.
    pub fn take_snapshot(
        &mut self,
        time: f64,
        flow: &Flow,
        last: bool,
    ) -> Option<(usize, Snapshots)> {
        add_snapshot(&mut self.pending, time, flow, self.harvested.is_some());
        (last || self.pending.fields[0].len() >= BATCH_NUMBERS).then(|| {
            self.batches += 1;
            (self.batches - 1, std::mem::replace(&mut self.pending, no_snapshots(flow)))
        })
    }

    pub fn finish(self) -> Vec<(&'static str, Table)> {
        let mut axis = Table::new([("x", "D"), ("u", "U")]);
        self.pending
            .radii
            .iter()
            .zip(&self.axial_velocity)
            .for_each(|(&x, sum)| axis.push([x, sum / self.weight]));
        let mut wall = Table::new([("angle", "degree"), ("cp", "1"), ("cf", "1")]);
        for (degree, [pressure, friction]) in self.wall.iter().enumerate() {
            wall.push([degree as f64, pressure / self.weight, friction / self.weight]);
        }
        vec![("trace", self.trace), ("axis", axis), ("wall", wall)]
    }
}

/// The most time between two instants of the trace, for this control interval.
pub fn trace_interval(interval: f64) -> f64 {
    TRACE_INTERVAL.min(interval / TRACES_IN_INTERVAL)
}

/// An empty batch on the flow's grid.
pub fn no_snapshots(flow: &Flow) -> Snapshots {
    Snapshots { radii: flow.grid().radii(), thetas: flow.grid().thetas(), ..Snapshots::default() }
}

pub fn add_snapshot(batch: &mut Snapshots, time: f64, flow: &Flow, moves: bool) {
    let (fields, [x, y], [u, v]) = (flow.fields(), flow.body_position(), flow.body_velocity());
    batch.body.extend(moves.then_some([x, y, u, v]));
    batch.times.push(time);
    let fields = [fields.u, fields.v, fields.vorticity, fields.pressure];
    for (stored, field) in batch.fields.iter_mut().zip(fields) {
        stored.extend(field.iter().map(|&value| value as f32));
    }
}
