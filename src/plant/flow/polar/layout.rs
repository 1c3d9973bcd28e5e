//! From a case to the solver's grid, time step and slots.

use std::fmt;

use wakelab_controller::Stage;
use wakelab_solver::polar::{
    Actuation, Discretisation, Flow, Grid, NEAR_WAKE_LENGTH, SPONGE_START, WakeRings,
};
use wakelab_solver::{Precision, Resolution};

use super::actuation;
use crate::case::{Cylinder, GridOverrides, LONGEST_WAKE, Settings, Start};
use crate::plant::flow::actuators::Actuators;
use crate::plant::flow::mount::Mount;
use crate::plant::flow::section::Conditions;
use crate::plant::flow::sensors;
use crate::trouble::Result;

/// Above this many nodes, a flow gains from more threads.
const THREADED_NODES: usize = 100_000;
/// The most rings or angles that the solver takes.
const MOST_NODES: usize = 2048;
/// The greatest outer radius that the solver takes.
const WIDEST_DOMAIN: f64 = 1000.0;
/// The fewest rings that are left for the rest of the flow when some are given to the wake.
const FEWEST_OTHER_RINGS: usize = 8;
/// The pressure takes rates of change, so its round-off in single precision is about 1e-5 over the step.
const SHORTEST_SINGLE_STEP: f64 = 1e-3;
/// The steps over which backward differences spread the impulse of a sudden start.
pub const IMPULSE_STEPS: usize = 4;

/// All that is chosen for one stage of a case.
#[derive(Clone, Debug)]
pub struct Layout {
    pub reynolds: f64,
    pub discretisation: Discretisation,
    pub actuation: Actuation,
    actuators: Actuators,
    pub steps_in_interval: usize,
    /// Whether the step is so short that single precision would spoil the pressure.
    pub has_short_step: bool,
    /// How far from the centre the grid carries the vortex street, in D.
    pub resolved_length: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Rules {
    Present,
    /// No rings for a slot's suction, no slices, and no double precision for a short step.
    Release01,
}

pub fn conditions(cylinder: &Cylinder) -> Conditions {
    Conditions {
        reynolds: cylinder.reynolds,
        resolution: cylinder.resolution,
        start: cylinder.start,
        gusts: cylinder.gusts,
        spring: cylinder.spring,
        oscillation: cylinder.oscillation,
    }
}

/// A probe that stands behind the cylinder's centre.
pub struct WakeProbe {
    /// Its number among the case's sensors.
    pub index: usize,
    /// Its distance from the centre.
    pub distance: f64,
}

pub fn wake_probes(settings: &Settings) -> Vec<WakeProbe> {
    let mut behind = Vec::new();
    for probe in sensors::probes(settings) {
        if probe.at.x > 0.0 {
            behind.push(WakeProbe { index: probe.index, distance: probe.at.x.hypot(probe.at.y) });
        }
    }
    behind
}

/// The greatest distance of a probe in the wake, or 0 if there is none.
pub fn farthest_wake_probe(settings: &Settings) -> f64 {
    wake_probes(settings).iter().map(|probe| probe.distance).fold(0.0, f64::max)
}

impl Layout {
    pub fn new(settings: &Settings, cylinder: &Cylinder, stage: Stage) -> Self {
        Self::by_rules(settings, cylinder, stage, Rules::Present)
    }

    /// What release 0.1 evaluated this case on.
    pub fn of_release_0_1(settings: &Settings, cylinder: &Cylinder) -> Self {
        let cylinder =
            Cylinder { wake_length: Some(0.0), start: Start::Developed, ..cylinder.clone() };
        Self::by_rules(settings, &cylinder, Stage::Evaluation, Rules::Release01)
    }

    fn by_rules(settings: &Settings, cylinder: &Cylinder, stage: Stage, rules: Rules) -> Self {
        let reynolds = cylinder.reynolds;
        let mount = Mount::of(&conditions(cylinder));
        let actuators = Actuators::new(settings);
        let ranges: Vec<[f64; 2]> =
            settings.actuator.iter().map(|actuator| [actuator.min, actuator.max]).collect();
        let mut actuation = actuation::strongest(&actuators, &ranges);
        actuation.added_stream = mount.added_stream();
        // A time step that is set by hand might not bear the rings that suction asks for.
        let has_own_step = cylinder.grid.is_some_and(|by_hand| by_hand.time_step.is_some());
        if has_own_step || rules == Rules::Release01 {
            actuation.slot_suction = 0.0;
        }
        let (resolution, by_hand) = resolution_at(stage, settings, cylinder, actuation);

        // Rings that are counted by hand keep their places, unless the wake's length is given too.
        let follows_probes = by_hand.rings.is_none() || stage == Stage::Verification;
        let wake_length = match cylinder.wake_length {
            Some(length) => length,
            None if follows_probes => farthest_wake_probe(settings).min(LONGEST_WAKE),
            None => 0.0,
        };
        let preset = Grid::preset(resolution, reynolds, actuation).resolving_wake(
            resolution,
            reynolds,
            wake_length,
        );
        let grid = overridden(preset, &by_hand);
        let mut resolved_length = grid.resolved_length(reynolds);
        if grid == preset {
            resolved_length = resolved_length.max(wake_length).max(NEAR_WAKE_LENGTH);
        }

        let usual_step = grid.stable_time_step(reynolds, actuation);
        let stable_step = usual_step.min(mount.longest_step());
        let longest_step = match by_hand.time_step {
            Some(step) if stage == Stage::Verification => step.min(stable_step),
            Some(step) => step,
            None => stable_step,
        };
        let interval = settings.control.interval;
        let slices = if rules == Rules::Release01 { 1 } else { settings.slices() };
        let steps = steps_in_interval(interval, slices, longest_step, cylinder.start);
        let time_step = interval / steps;

        let has_short_step =
            interval < usual_step || time_step < (0.5 * usual_step).max(SHORTEST_SINGLE_STEP);
        let precision = match by_hand.precision {
            Some(precision) => precision,
            None if has_short_step && rules == Rules::Present => Precision::Double,
            None => resolution.precision(),
        };
        let wall_speed = actuation.wall_speed();
        Self {
            reynolds,
            discretisation: Discretisation { grid, time_step, precision, wall_speed },
            actuation,
            actuators,
            steps_in_interval: steps as usize,
            has_short_step,
            resolved_length,
        }
    }

    /// For each actuator, the least and the greatest action that the grid resolves. Empty without slots.
    pub fn resolved_actions(&self) -> Vec<[f64; 2]> {
        if self.actuation.slot_width.is_none() {
            return Vec::new();
        }
        actuation::resolved_actions(&self.actuators, &self.discretisation.grid, self.reynolds)
    }

    /// Where the true flow ends.
    pub fn sponge_radius(&self) -> f64 {
        SPONGE_START * self.discretisation.grid.outer_radius
    }

    pub fn flow_at_rest(&self) -> Result<Flow> {
        let slots = actuation::slots(&self.actuators);
        let mut flow = Flow::new(self.reynolds, self.discretisation, &slots)?;
        if flow.grid().rings * flow.grid().angles > THREADED_NODES {
            flow.set_threads(rayon::current_num_threads());
        }
        Ok(flow)
    }
}

/// A stage's preset, and the values that replace some of the preset's.
fn resolution_at(
    stage: Stage,
    settings: &Settings,
    cylinder: &Cylinder,
    actuation: Actuation,
) -> (Resolution, GridOverrides) {
    let own = cylinder.resolution;
    let by_hand = cylinder.grid.unwrap_or_default();
    match stage {
        Stage::Training if settings.training.resolution != own => {
            (settings.training.resolution, GridOverrides::default())
        }
        Stage::Training | Stage::Evaluation => (own, by_hand),
        Stage::Verification => {
            let own_preset = Grid::preset(own, cylinder.reynolds, actuation);
            let finer_preset = Grid::preset(own.finer(), cylinder.reynolds, actuation);
            (own.finer(), refined(by_hand, &own_preset, &finer_preset))
        }
    }
}

/// The values that are set by hand, refined by as much as the `finer` preset refines the case's `own`.
/// None of them is left coarser than that preset's.
fn refined(by_hand: GridOverrides, own: &Grid, finer: &Grid) -> GridOverrides {
    let factor = finer.rings as f64 / own.rings as f64;
    let more =
        |count: usize, least: usize| ((factor * count as f64) as usize).clamp(least, MOST_NODES);
    let wider = |radius: f64| (factor * radius).round().clamp(finer.outer_radius, WIDEST_DOMAIN);
    GridOverrides {
        rings: by_hand.rings.map(|rings| more(rings, finer.rings)),
        angles: by_hand.angles.map(|angles| Grid::allowed_angles(more(angles, finer.angles))),
        outer_radius: by_hand.outer_radius.map(wider),
        wall_slope: by_hand.wall_slope.map(|slope| slope.min(finer.wall_slope)),
        time_step: by_hand.time_step.map(|step| step / factor),
        precision: match by_hand.precision {
            Some(Precision::Double) => Some(Precision::Double),
            Some(Precision::Single) | None => None,
        },
    }
}

/// `preset` with the values that are set by hand.
fn overridden(preset: Grid, by_hand: &GridOverrides) -> Grid {
    let rings = by_hand.rings.unwrap_or(preset.rings);
    let outer_radius = by_hand.outer_radius.unwrap_or(preset.outer_radius);
    Grid {
        rings,
        angles: by_hand.angles.unwrap_or(preset.angles),
        outer_radius,
        wall_slope: by_hand.wall_slope.unwrap_or(preset.wall_slope),
        wake: preset.wake.map(|wake| WakeRings {
            length: wake.length.min(SPONGE_START * outer_radius),
            count: (wake.count * rings / preset.rings).min(rings - FEWEST_OTHER_RINGS),
        }),
    }
}

/// The fewest time steps of at most `longest_step` that fill each of the interval's slices.
fn steps_in_interval(interval: f64, slices: usize, longest_step: f64, start: Start) -> f64 {
    // The start's impulse must lie whole within the first slice's means.
    let fewest = if start == Start::Impulsive { IMPULSE_STEPS } else { 1 };
    let slice_length = interval / slices as f64;
    // The margin keeps round-off from adding a step where the steps fit exactly.
    let steps_in_slice = (slice_length / longest_step - 1e-9).ceil().max(fewest as f64);
    slices as f64 * steps_in_slice
}

impl fmt::Display for Layout {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Discretisation { grid, time_step, precision, .. } = self.discretisation;
        let Grid { rings, angles, outer_radius, .. } = grid;
        let precision = match precision {
            Precision::Single => "single",
            Precision::Double => "double",
        };
        let length = self.resolved_length;
        write!(
            formatter,
            "{rings} rings × {angles} angles out to {outer_radius} D, time step {time_step:.5}, \
             {precision} precision; the wake is resolved to {length:.1} D"
        )
    }
}
