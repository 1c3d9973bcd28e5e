//! The uncontrolled wake that every run of a case branches from.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};
use wakelab_numerics::smoothstep;
use wakelab_solver::polar::{Boundary, Flow, FlowState};

use super::layout::Layout;
use crate::checkpoint::Checkpoint;
use crate::progress::Task;
use crate::trouble::Result;

/// A symmetric wake sheds only from round-off, so the wall turns briefly, at up to this speed.
const KICK_SPEED: f64 = 0.3;
const KICK_DURATION: f64 = 4.0;
/// The time over which the stream comes up to speed.
const RUN_UP: f64 = 2.0;
/// The lift's range is compared between stretches this long.
const STRETCH: f64 = 25.0;
/// The change between stretches at which the wake has saturated, as a fraction of the amplitude.
const SATURATED_CHANGE: f64 = 1e-3;
/// A change of the amplitude that counts as none.
const NEGLIGIBLE_CHANGE: f64 = 1e-4;
/// About the time that a wake takes to develop.
pub const TYPICAL_TIME: f64 = 125.0;

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Growth {
    stretches: u32,
    /// The least and the greatest lift in this stretch.
    range: [f64; 2],
    last_amplitude: f64,
    /// Once the wake is done with: whether it had saturated.
    saturated: Option<bool>,
}

/// Returns the flow, and whether its shedding has saturated or died.
pub fn develop(layout: &Layout, mut checkpoint: Checkpoint, task: &Task) -> Result<(Flow, bool)> {
    let (mut flow, mut growth) = (layout.flow_at_rest()?, Growth::default());
    if let Some((state, saved)) = checkpoint.load::<(FlowState, Growth)>()? {
        flow.restore(&state)?;
        growth = saved;
    }
    // Shedding grows slowly near its onset, and need not be periodic far above it.
    let longest = if layout.reynolds < 100.0 { 2000.0 } else { 250.0 };
    // The starting vortex must have reached the sponge.
    let shortest = 1.5 * layout.sponge_radius();
    loop {
        if let Some(saturated) = growth.saturated {
            return Ok((flow, saturated));
        }
        let result = task.check().and_then(|()| step(&mut flow, &mut growth, task));
        if flow.time() >= f64::from(growth.stretches + 1) * STRETCH {
            let amplitude = 0.5 * (growth.range[1] - growth.range[0]);
            let steady = (amplitude - growth.last_amplitude).abs()
                < SATURATED_CHANGE * amplitude + NEGLIGIBLE_CHANGE;
            let saturated =
                (flow.time() > longest || (steady && flow.time() > shortest)).then_some(steady);
            growth = Growth {
                stretches: growth.stretches + 1,
                range: [0.0; 2],
                last_amplitude: amplitude,
                saturated,
            };
        }
        if checkpoint.is_wanted(&result) || (result.is_ok() && growth.saturated.is_some()) {
            checkpoint.save(&(flow.save(), growth))?;
        }
        result?;
    }
}

fn step(flow: &mut Flow, growth: &mut Growth, task: &Task) -> Result<()> {
    let (before, time) = (flow.time(), flow.time() + flow.time_step());
    let surface_speed = KICK_SPEED * (PI * (time / KICK_DURATION).min(1.0)).sin().powi(2);
    flow.step(&Boundary {
        surface_speed,
        stream_speed: smoothstep(time / RUN_UP),
        ..Boundary::default()
    })?;
    let lift = flow.forces().lift;
    growth.range = [growth.range[0].min(lift), growth.range[1].max(lift)];
    if flow.time() as usize > before as usize {
        task.advance(1);
    }
    Ok(())
}
