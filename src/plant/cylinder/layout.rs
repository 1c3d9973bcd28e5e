//! From a case to the solver's grid, time step and slots.

use wakelab_solver::polar::{
    Actuation, Discretisation, Flow, Grid, NEAR_WAKE_LENGTH, SPONGE_START, WakeRings,
};

use super::actuators::Actuators;
use super::body::Mount;
use super::sensors::wake_probes;
use crate::case::{Cylinder, GridOverrides, LONGEST_WAKE, Precision, Settings, Start};
use crate::checkpoint::fingerprint;
use crate::plant::kind::Role;
use crate::trouble::Result;

/// Above this many grid points, a flow gains from more threads.
const THREADED_POINTS: usize = 100_000;
/// The most rings or angles, and the greatest outer radius, that the solver takes.
const MOST_NODES: usize = 2048;
const WIDEST_DOMAIN: f64 = 1000.0;
/// The pressure takes rates of change, so its round-off in single precision is about 1e-5 over the step.
const SHORTEST_SINGLE_STEP: f64 = 1e-3;
/// The steps over which backward differences spread the impulse of a sudden start.
pub const IMPULSE_STEPS: usize = 4;

#[derive(Clone, Debug)]
pub struct Layout {
    pub reynolds: f64,
    pub discretisation: Discretisation,
    pub actuation: Actuation,
    pub actuators: Actuators,
    pub mount: Mount,
    /// The time steps in a control interval.
    pub steps: usize,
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

/// The hand-set values for the level after `resolution`: as much finer as its preset is, and no
/// coarser than that.
fn refined(by_hand: GridOverrides, own: &Grid, finer: &Grid) -> GridOverrides {
    let factor = finer.rings as f64 / own.rings as f64;
    let more =
        |count: usize, least: usize| ((factor * count as f64) as usize).clamp(least, MOST_NODES);
    GridOverrides {
        rings: by_hand.rings.map(|rings| more(rings, finer.rings)),
        angles: by_hand.angles.map(|angles| Grid::allowed_angles(more(angles, finer.angles))),
        outer_radius: by_hand
            .outer_radius
            .map(|radius| (factor * radius).round().clamp(finer.outer_radius, WIDEST_DOMAIN)),
        wall_slope: by_hand.wall_slope.map(|slope| slope.min(finer.wall_slope)),
        time_step: by_hand.time_step.map(|step| step / factor),
        precision: by_hand.precision.filter(|&precision| precision == Precision::Double),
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
            count: (wake.count * rings / preset.rings).min(rings - 8),
        }),
    }
}

impl Layout {
    pub fn new(settings: &Settings, cylinder: &Cylinder, role: Role) -> Self {
        Self::by_rules(settings, cylinder, role, Rules::Present)
    }

    /// What that release simulated for this case. Its saved states do not name their grid.
    pub fn of_release_0_1(settings: &Settings, cylinder: &Cylinder) -> Self {
        let cylinder =
            Cylinder { wake_length: Some(0.0), start: Start::Developed, ..cylinder.clone() };
        Self::by_rules(settings, &cylinder, Role::Evaluation, Rules::Release01)
    }

    fn by_rules(settings: &Settings, cylinder: &Cylinder, role: Role, rules: Rules) -> Self {
        let (actuators, reynolds) = (Actuators::new(settings), cylinder.reynolds);
        let mount = Mount::of(cylinder);
        let ranges: Vec<[f64; 2]> =
            settings.actuator.iter().map(|one| [one.min, one.max]).collect();
        let mut actuation =
            Actuation { added_stream: mount.added_stream(), ..actuators.actuation(&ranges) };
        let mut slices = settings.slices();
        if rules == Rules::Release01 {
            (actuation.slot_suction, slices) = (0.0, 1);
        }
        // A step that is set by hand might not bear more rings.
        if cylinder.grid.is_some_and(|by_hand| by_hand.time_step.is_some()) {
            actuation.slot_suction = 0.0;
        }
        let grid_for = |resolution| Grid::preset(resolution, reynolds, actuation);
        let (own, given) = (cylinder.resolution, cylinder.grid.unwrap_or_default());
        let (resolution, by_hand) = match role {
            Role::Training if settings.training.resolution != cylinder.resolution => {
                (settings.training.resolution, GridOverrides::default())
            }
            Role::Training | Role::Evaluation => (own, given),
            Role::Verification => {
                (own.finer(), refined(given, &grid_for(own), &grid_for(own.finer())))
            }
        };

        // Rings that are counted by hand keep their places, unless the wake's length is given too.
        let follows_probes = by_hand.rings.is_none() || role == Role::Verification;
        let farthest = wake_probes(settings).map(|(_, distance)| distance).fold(0.0, f64::max);
        let length = cylinder.wake_length.unwrap_or(if follows_probes {
            farthest.min(LONGEST_WAKE)
        } else {
            0.0
        });
        let preset = grid_for(resolution).resolving_wake(resolution, reynolds, length);
        let grid = overridden(preset, &by_hand);
        let promised = if grid == preset { length.max(NEAR_WAKE_LENGTH) } else { 0.0 };

        let usual_step = grid.stable_time_step(reynolds, actuation);
        let stable = usual_step.min(mount.longest_step());
        let longest = match by_hand.time_step {
            Some(step) if role == Role::Verification => step.min(stable),
            step => step.unwrap_or(stable),
        };
        // The start's impulse must lie whole within the first interval's means.
        let fewest = if cylinder.start == Start::Impulsive { IMPULSE_STEPS } else { 1 };
        let slice_length = settings.control.interval / slices as f64;
        let steps = slices as f64 * (slice_length / longest - 1e-9).ceil().max(fewest as f64);
        let time_step = settings.control.interval / steps;
        let has_short_step = settings.control.interval < usual_step
            || time_step < (0.5 * usual_step).max(SHORTEST_SINGLE_STEP);
        let discretisation = Discretisation {
            grid,
            time_step,
            precision: match by_hand.precision {
                Some(precision) => precision,
                None if has_short_step && rules == Rules::Present => Precision::Double,
                None => resolution.precision(),
            },
            wall_speed: actuation.wall_speed(),
        };
        let resolved_length = grid.resolved_length(reynolds).max(promised);
        Self {
            reynolds,
            discretisation,
            actuation,
            actuators,
            mount,
            steps: steps as usize,
            has_short_step,
            resolved_length,
        }
    }

    /// For each actuator, the actions that the grid resolves. Empty without slots.
    pub fn resolved_actions(&self) -> Vec<[f64; 2]> {
        if self.actuation.slot_width.is_none() {
            return Vec::new();
        }
        self.actuators.resolved_actions(&self.discretisation.grid, self.reynolds)
    }

    /// Where the true flow ends.
    pub fn sponge_radius(&self) -> f64 {
        SPONGE_START * self.discretisation.grid.outer_radius
    }

    pub fn flow_at_rest(&self) -> Result<Flow> {
        let mut flow = Flow::new(self.reynolds, self.discretisation, &self.actuators.slots())?;
        if flow.grid().rings * flow.grid().angles > THREADED_POINTS {
            flow.set_threads(rayon::current_num_threads());
        }
        Ok(flow)
    }

    /// Equal for layouts whose uncontrolled flows are the same.
    pub fn start_name(&self) -> String {
        let has_slots = self.actuation.slot_width.is_some();
        format!(
            "wake-{}",
            fingerprint(&format!("{} {:?} {has_slots}", self.reynolds, self.discretisation))
        )
    }
}

impl std::fmt::Display for Layout {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Discretisation {
            grid: Grid { rings, angles, outer_radius, .. },
            time_step,
            precision,
            ..
        } = self.discretisation;
        let precision = format!("{precision:?}").to_lowercase();
        let length = self.resolved_length;
        write!(
            formatter,
            "{rings} rings × {angles} angles out to {outer_radius} D, time step {time_step:.5}, {precision} precision; \
             the wake is resolved to {length:.1} D"
        )
    }
}
