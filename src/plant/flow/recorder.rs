//! What is kept of the flow while a policy is evaluated: the samples' columns, a finer trace of the
//! forces, and means in time along the wake's axis and the wall.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};
use wakelab_solver::Motion;
use wakelab_store::Table;

use super::means::Means;
use super::mount::Mount;
use super::snapshots::PendingSnapshots;
use super::solver::{Solver, WallMean};
use crate::case::Settings;
use crate::plant::system::{Columns, Recording};

/// The forces are kept at least this often, in D/U, which gives the lift's peaks to 0.05%.
const TRACE_INTERVAL: f64 = 0.05;
/// They are kept at least this often in a control interval, or they could meet each change of action
/// at one phase only.
const TRACES_IN_INTERVAL: f64 = 6.0;
/// They are kept at least this often in the period of a sine that drives the flow.
const TRACES_IN_PERIOD: f64 = 20.0;
/// The most time steps between two instants of a moving body's trace, which gives a period 40 or more.
const MOVING_STRIDE: f64 = 5.0;
/// The wall's means are kept at each whole degree.
const DEGREES: usize = 360;

const FIXED_COLUMNS: Columns = Columns {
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
    at_end: &[],
};

/// A moving body adds its position and its velocity at each sample's end, and the dampers' mean power.
const MOVING_COLUMNS: Columns = Columns {
    trailing: &[
        ("cm", "1"),
        ("x", "D"),
        ("y", "D"),
        ("body_u", "U"),
        ("body_v", "U"),
        ("power_harvested", "rho U^3 D / 2"),
    ],
    at_end: &["x", "y", "body_u", "body_v"],
    ..FIXED_COLUMNS
};

pub fn columns(mount: &Mount) -> Columns {
    if mount.moves() { MOVING_COLUMNS } else { FIXED_COLUMNS }
}

/// The most time between two instants of the trace, for this control interval.
fn trace_interval(interval: f64) -> f64 {
    TRACE_INTERVAL.min(interval / TRACES_IN_INTERVAL)
}

/// The most time steps between two instants of the trace.
fn longest_stride(mount: &Mount) -> f64 {
    if mount.moves() { MOVING_STRIDE } else { f64::MAX }
}

/// About the size of one policy's trace.
pub fn expected_bytes(settings: &Settings, mount: &Mount, time_step: f64) -> f64 {
    let duration =
        settings.control.start + settings.evaluation.settle + settings.evaluation.average;
    let time_apart = trace_interval(settings.control.interval)
        .clamp(time_step, longest_stride(mount) * time_step);
    let row_bytes = if mount.moves() { 50.0 } else { 35.0 };
    row_bytes * duration / time_apart
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(bound = "")]
pub struct Recorder<S: Solver> {
    body_moves: bool,
    trace: Table,
    /// The time steps between two instants of the trace.
    stride: u64,
    /// The actuators' power at the trace's last instant. Finding it is costly, so it also stands for
    /// the steps until the next one.
    power: f64,
    slice: SliceSums,
    /// The times between which the trace's instants count in the means below.
    averaged: [f64; 2],
    total_weight: f64,
    weighted_axial_velocity: Vec<f64>,
    wall: S::WallMean,
    /// None if this run takes no snapshots.
    pub snapshots: Option<PendingSnapshots>,
}

/// Sums over the time steps of the present slice.
#[derive(Clone, Default, Serialize, Deserialize)]
struct SliceSums {
    steps: usize,
    power_spent: f64,
    power_harvested: f64,
}

impl<S: Solver> Recorder<S> {
    pub fn new(flow: &S, mount: &Mount, interval: f64, recording: Recording) -> Self {
        let mut headings = vec![("time", "D/U"), ("cd", "1"), ("cl", "1"), ("cm", "1")];
        if mount.moves() {
            headings.extend([("x", "D"), ("y", "D")]);
        }
        let time_apart =
            trace_interval(interval).min(1.0 / (TRACES_IN_PERIOD * recording.frequency));
        let snapshots =
            if recording.takes_snapshots { Some(PendingSnapshots::new(flow)) } else { None };
        Self {
            body_moves: mount.moves(),
            trace: Table::new(headings),
            stride: (time_apart / flow.time_step()).clamp(1.0, longest_stride(mount)) as u64,
            power: 0.0,
            slice: SliceSums::default(),
            averaged: recording.averaged,
            total_weight: 0.0,
            weighted_axial_velocity: vec![0.0; flow.wake_axis().len()],
            wall: S::WallMean::default(),
            snapshots,
        }
    }

    /// `steps` counts from the start of the run.
    pub fn after_step(&mut self, steps: u64, flow: &S, motion: &Motion) {
        let is_past_impulse = flow.time() > (S::IMPULSE_STEPS as f64 + 0.5) * flow.time_step();
        if is_past_impulse && steps.is_multiple_of(self.stride) {
            self.add_to_trace(steps as f64 * flow.time_step(), flow, motion);
        }
        self.slice.steps += 1;
        self.slice.power_spent += self.power;
        if let Motion::Free(spring, _) = motion {
            self.slice.power_harvested += spring.damper_power(flow.body_velocity());
        }
    }

    fn add_to_trace(&mut self, time: f64, flow: &S, motion: &Motion) {
        let forces = flow.forces();
        if self.body_moves {
            let [x, y] = flow.body_position();
            self.trace.push([time, forces.drag, forces.lift, forces.torque, x, y]);
        } else {
            self.trace.push([time, forces.drag, forces.lift, forces.torque]);
        }

        self.power = flow.power();
        if let Motion::Free(_, [force_x, force_y]) = motion {
            let [u, v] = flow.body_velocity();
            self.power += (force_x * u + force_y * v).max(0.0);
        }

        // A Hann window keeps the part of a period at either end out of the means.
        let [start, end] = self.averaged;
        if time > start {
            self.add_to_means(flow, (PI * (time - start) / (end - start)).sin().powi(2));
        }
    }

    fn add_to_means(&mut self, flow: &S, weight: f64) {
        self.total_weight += weight;
        for (sum, velocity) in self.weighted_axial_velocity.iter_mut().zip(flow.axial_velocity()) {
            *sum += weight * velocity;
        }
        self.wall.add_instant(weight, flow);
    }

    /// The values of [`columns`] for the slice that has just ended.
    pub fn end_slice(&mut self, flow: &S, means: &Means) -> Vec<f64> {
        let sums = std::mem::take(&mut self.slice);
        let mut values = vec![
            means.drag,
            means.pressure_drag,
            means.viscous_drag,
            means.lift,
            sums.power_spent / sums.steps as f64,
            means.stream_angle.to_degrees(),
            means.torque,
        ];
        if self.body_moves {
            values.extend(flow.body_position());
            values.extend(flow.body_velocity());
            values.push(sums.power_harvested / sums.steps as f64);
        }
        values
    }

    /// The trace and the means, as named tables.
    pub fn finish(mut self, flow: &S) -> Vec<(&'static str, Table)> {
        // An averaging time of one very short interval may hold no instant.
        if self.total_weight == 0.0 {
            self.add_to_means(flow, 1.0);
        }
        let mut axis = Table::new([("x", "D"), ("u", "U")]);
        for (x, sum) in flow.wake_axis().into_iter().zip(&self.weighted_axial_velocity) {
            axis.push([x, sum / self.total_weight]);
        }
        let mut wall = Table::new([("angle", "degree"), ("cp", "1"), ("cf", "1")]);
        for degree in 0..DEGREES {
            let angle = degree as f64;
            wall.push([angle, self.wall.mean_pressure(angle), self.wall.mean_friction(angle)]);
        }
        vec![("trace", self.trace), ("axis", axis), ("wall", wall)]
    }
}
