//! The uncontrolled wake that every run of a case branches from.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};
use wakelab_numerics::smoothstep;
use wakelab_solver::{Boundary, Motion};

use super::solver::Solver;
use crate::checkpoint::Checkpoint;
use crate::progress::Task;
use crate::trouble::Result;

/// A symmetric wake sheds only from round-off, so the wall turns briefly, at up to this speed.
const KICK_SPEED: f64 = 0.3;
const KICK_DURATION: f64 = 4.0;
/// The time over which the stream comes up to speed.
const RUN_UP: f64 = 2.0;
/// The lift's amplitude is compared between stretches of time this long.
const STRETCH: f64 = 25.0;
/// The wake has settled once the amplitude changes by less than this fraction between stretches.
const SETTLED_CHANGE: f64 = 1e-3;
/// A change of the amplitude that counts as none.
const NEGLIGIBLE_CHANGE: f64 = 1e-4;
/// About the time that a wake takes to develop.
pub const TYPICAL_TIME: f64 = 125.0;

/// How the lift's amplitude has grown so far.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Growth {
    /// The stretches that have ended.
    stretches: u32,
    /// The least and the greatest lift in the present stretch.
    lift_range: [f64; 2],
    last_amplitude: f64,
    /// Whether the amplitude was the same in the last two stretches.
    has_settled: bool,
    is_done: bool,
}

/// Runs a `flow` from rest until its shedding has saturated or died, or until waiting for that
/// takes too long. Returns whether it has settled.
pub fn develop<S: Solver>(
    flow: &mut S,
    reynolds: f64,
    mut checkpoint: Checkpoint,
    task: &Task,
) -> Result<bool> {
    let mut growth = Growth::default();
    if let Some((state, saved)) = checkpoint.load::<(S::State, Growth)>()? {
        flow.restore(&state)?;
        growth = saved;
    }
    // Shedding grows slowly near its onset, and need not be periodic far above it.
    let longest = if reynolds < 100.0 { 2000.0 } else { 250.0 };
    // The starting vortex must have reached the sponge.
    let shortest = 1.5 * flow.extent().sponge_start;
    while !growth.is_done {
        let stepped = step(flow, &mut growth, task);
        let time = flow.time();
        if time >= f64::from(growth.stretches + 1) * STRETCH {
            growth.end_stretch();
            growth.is_done = time > longest || (growth.has_settled && time > shortest);
        }
        if checkpoint.is_wanted(&stepped) || (stepped.is_ok() && growth.is_done) {
            checkpoint.save(&(flow.save(), growth))?;
        }
        stepped?;
    }
    Ok(growth.has_settled)
}

fn step(flow: &mut impl Solver, growth: &mut Growth, task: &Task) -> Result<()> {
    task.check()?;
    let time_before = flow.time();
    let time = time_before + flow.time_step();
    let boundary = Boundary {
        surface_speed: KICK_SPEED * (PI * (time / KICK_DURATION).min(1.0)).sin().powi(2),
        stream_speed: smoothstep(time / RUN_UP),
        ..Boundary::default()
    };
    flow.step(&boundary, &Motion::Fixed, None)?;
    let lift = flow.forces().lift;
    let [least, greatest] = growth.lift_range;
    growth.lift_range = [least.min(lift), greatest.max(lift)];
    // Progress is counted in whole units of time.
    if flow.time().floor() > time_before.floor() {
        task.advance(1);
    }
    Ok(())
}

impl Growth {
    fn end_stretch(&mut self) {
        let [least, greatest] = self.lift_range;
        let amplitude = 0.5 * (greatest - least);
        let change = (amplitude - self.last_amplitude).abs();
        self.has_settled = change < SETTLED_CHANGE * amplitude + NEGLIGIBLE_CHANGE;
        self.stretches += 1;
        self.lift_range = [0.0; 2];
        self.last_amplitude = amplitude;
    }
}
