//! What is kept of the flow while a policy is evaluated: forces, running means and snapshots.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};
use wakelab_solver::Motion;
use wakelab_solver::polar::{Flow, WallMean};
use wakelab_store::{Mesh, PolarMesh, Snapshots, Table};

use super::actuators::theta;
use super::layout::IMPULSE_STEPS;
use super::means::IntervalMeans;
use crate::case::Settings;
use crate::plant::kind::{Columns, Recording};

/// The forces are kept at least this often, in D/U, which gives the lift's peaks to 0.05%.
const TRACE_INTERVAL: f64 = 0.05;
/// And this often in a control interval, or they could meet each change of action at one phase only.
const TRACES_IN_INTERVAL: f64 = 6.0;
/// And this often in the period of a sine that drives the flow.
const TRACES_IN_PERIOD: f64 = 20.0;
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
    at_end: &["x", "y", "body_u", "body_v"],
};

/// A moving body adds its position and its velocity at each sample's end, and the dampers' mean power.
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
    /// In slices.
    pub apart: usize,
}

impl SnapshotPlan {
    pub fn new(settings: &Settings) -> Self {
        let slices_in = |time: f64| (time / settings.slice_length()).round() as usize;
        let apart = slices_in(settings.output.snapshot_interval).max(1);
        let averaged = settings.episode().average * settings.slices();
        let span = slices_in(settings.output.snapshot_span).min(averaged);
        Self { count: if settings.output.snapshots { (span / apart).max(1) } else { 0 }, apart }
    }

    /// Whether one is taken with this many slices `left`.
    pub fn is_due(&self, left: usize) -> bool {
        left.is_multiple_of(self.apart) && left / self.apart < self.count
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Recorder {
    trace: Table,
    /// The time steps between two instants of the trace.
    stride: u64,
    moves: bool,
    /// The actuators' power at the trace's last instant. It is dear, so it stands for the steps after.
    power: f64,
    /// This slice's steps, and their sums of that power and of the dampers'.
    steps: usize,
    spent: f64,
    harvested: f64,
    /// The times between which the trace's instants count in the means.
    averaged: [f64; 2],
    weight: f64,
    axial_velocity: Vec<f64>,
    wall: WallMean,
    pub takes_snapshots: bool,
    pending: Snapshots,
    batches: usize,
}

impl Recorder {
    pub fn new(flow: &Flow, moves: bool, interval: f64, recording: Recording) -> Self {
        let mut columns = vec![("time", "D/U"), ("cd", "1"), ("cl", "1"), ("cm", "1")];
        let mut longest_stride = f64::MAX;
        if moves {
            columns.extend([("x", "D"), ("y", "D")]);
            longest_stride = MOVING_STRIDE;
        }
        let apart = trace_interval(interval).min(1.0 / (TRACES_IN_PERIOD * recording.frequency));
        Self {
            trace: Table::new(columns),
            stride: (apart / flow.time_step()).clamp(1.0, longest_stride) as u64,
            moves,
            power: 0.0,
            steps: 0,
            spent: 0.0,
            harvested: 0.0,
            averaged: recording.averaged,
            weight: 0.0,
            axial_velocity: vec![0.0; flow.grid().rings],
            wall: WallMean::default(),
            takes_snapshots: recording.snapshots,
            pending: no_snapshots(flow),
            batches: 0,
        }
    }

    /// `steps` counts from the start of the run.
    pub fn after_step(&mut self, steps: u64, flow: &Flow, motion: &Motion) {
        let is_past_impulse = flow.time() > (IMPULSE_STEPS as f64 + 0.5) * flow.time_step();
        if is_past_impulse && steps.is_multiple_of(self.stride) {
            self.add_instant(steps as f64 * flow.time_step(), flow, motion);
        }
        self.steps += 1;
        self.spent += self.power;
        if let Motion::Free(spring, _) = motion {
            self.harvested += spring.damper_power(flow.body_velocity());
        }
    }

    fn add_instant(&mut self, time: f64, flow: &Flow, motion: &Motion) {
        let (forces, [x, y], [u, v]) = (flow.forces(), flow.body_position(), flow.body_velocity());
        // A fixed body's table has no columns for the last two.
        self.trace.push([time, forces.drag, forces.lift, forces.torque, x, y]);
        self.power = flow.power();
        if let Motion::Free(_, [along, across]) = motion {
            self.power += (along * u + across * v).max(0.0);
        }
        let [start, end] = self.averaged;
        if time > start {
            self.add_to_means(flow, (PI * (time - start) / (end - start)).sin().powi(2));
        }
    }

    /// The values of [`columns`] for the slice that has just ended.
    pub fn end_slice(&mut self, flow: &Flow, means: &IntervalMeans) -> Vec<f64> {
        let mut values = vec![
            means.drag,
            means.pressure_drag,
            means.viscous_drag,
            means.lift,
            self.spent / self.steps as f64,
            means.stream_angle.to_degrees(),
            means.torque,
        ];
        if self.moves {
            values.extend(flow.body_position());
            values.extend(flow.body_velocity());
            values.push(self.harvested / self.steps as f64);
        }
        (self.steps, self.spent, self.harvested) = (0, 0.0, 0.0);
        values
    }

    fn add_to_means(&mut self, flow: &Flow, weight: f64) {
        self.weight += weight;
        self.axial_velocity
            .iter_mut()
            .zip(flow.axial_velocity())
            .for_each(|(sum, value)| *sum += weight * value);
        self.wall.add(weight, &flow.wall());
    }

    /// Returns a batch and its number, once one is full or this is the `last` snapshot.
    pub fn take_snapshot(
        &mut self,
        time: f64,
        flow: &Flow,
        last: bool,
    ) -> Option<(usize, Snapshots)> {
        add_snapshot(&mut self.pending, time, flow, self.moves);
        (last || self.pending.fields[0].len() >= BATCH_NUMBERS).then(|| {
            self.batches += 1;
            (self.batches - 1, std::mem::replace(&mut self.pending, no_snapshots(flow)))
        })
    }

    pub fn finish(mut self, flow: &Flow) -> Vec<(&'static str, Table)> {
        // An averaging time of one very short interval may hold no instant.
        if self.weight == 0.0 {
            self.add_to_means(flow, 1.0);
        }
        let mut axis = Table::new([("x", "D"), ("u", "U")]);
        flow.grid()
            .radii()
            .iter()
            .zip(&self.axial_velocity)
            .for_each(|(&x, sum)| axis.push([x, sum / self.weight]));
        let mut wall = Table::new([("angle", "degree"), ("cp", "1"), ("cf", "1")]);
        for degree in 0..DEGREES {
            let theta = theta(degree as f64);
            wall.push([degree as f64, self.wall.pressure(theta), -self.wall.shear(theta)]);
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
    Snapshots::new(Mesh::Polar(PolarMesh {
        radii: flow.grid().radii(),
        thetas: flow.grid().thetas(),
    }))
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
