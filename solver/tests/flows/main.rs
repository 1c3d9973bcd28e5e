//! The solver against exact solutions, conservation laws and its own symmetries.

mod convergence;
mod machines;
mod momentum;
mod moving;
mod plain;
mod pressure;
mod steady;
mod stencils;
mod symmetry;
mod time_step;

use std::f64::consts::FRAC_PI_2;

use wakelab_solver::polar::{Boundary, Discretisation, Flow, Grid, Slot};
use wakelab_solver::{Motion, Precision};

const JET_WIDTH: f64 = 0.35;
const JETS: [Slot; 2] =
    [Slot { theta: FRAC_PI_2, width: JET_WIDTH }, Slot { theta: -FRAC_PI_2, width: JET_WIDTH }];

/// A plain grid in double precision.
fn double(rings: usize, angles: usize, time_step: f64) -> Discretisation {
    let grid = Grid { rings, angles, outer_radius: 40.0, wall_slope: 0.9, wake: None };
    Discretisation { grid, time_step, precision: Precision::Double, wall_speed: 0.0 }
}

/// Rises from 0 at t = 0 to 1 at t = 1, with every derivative zero at both ends.
fn switch_on(time: f64) -> f64 {
    let bump = |x: f64| if x > 0.0 { (-1.0 / x).exp() } else { 0.0 };
    bump(time) / (bump(time) + bump(1.0 - time))
}

/// What the wall and the stream do at one time.
#[derive(Clone, Copy, Default)]
struct Drive {
    transpiration: f64,
    spin: f64,
    slots: [f64; 2],
    angle: f64,
    /// The velocity of the body.
    body: [f64; 2],
}

/// Runs on to `end`, with the stream and the wall switched on smoothly from rest.
fn run(flow: &mut Flow, end: f64, drive: impl Fn(f64) -> Drive) {
    while flow.time() < end - 0.5 * flow.time_step() {
        let time = flow.time() + flow.time_step();
        let on = switch_on(time);
        let drive = drive(time);
        let boundary = Boundary {
            transpiration: on * drive.transpiration,
            surface_speed: on * drive.spin,
            slot_rates: &drive.slots.map(|rate| on * rate),
            stream_speed: on,
            stream_angle: drive.angle,
        };
        flow.step_with(&boundary, &Motion::Given(drive.body.map(|part| on * part)), None).unwrap();
    }
}

/// Drives the wall in every way at once, in gusts, with nothing steady.
fn busy(time: f64) -> Drive {
    Drive {
        transpiration: -0.05 + 0.03 * (2.0 * time).sin(),
        spin: 0.4 * (1.3 * time).cos(),
        slots: [0.02 * (1.1 * time).sin(), -0.015],
        angle: 0.3 * (0.6 * time).sin(),
        body: [0.0; 2],
    }
}
