//! From a case to the solver's grid, time step and slots.

use wakelab_solver::{self as solver, Actuation, Discretisation, Flow, Grid, SPONGE_START, Slot};

use super::Role;
use crate::Error;
use crate::case::{ActuatorKind, Cylinder, Precision, Resolution, Settings};

/// Above this many grid points, a flow gains from more threads.
const THREADED_POINTS: usize = 100_000;

#[derive(Clone, Debug)]
pub struct Layout {
    pub reynolds: f64,
    pub discretisation: Discretisation,
    pub actuation: Actuation,
    /// In the order of the actuators; jets have two.
    pub slots: Vec<Slot>,
    /// The time steps in a control interval.
    pub steps: usize,
}

/// The solver's θ for an angle in degrees from the front, over the top.
pub fn theta(angle: f64) -> f64 {
    (180.0 - angle).to_radians()
}

/// The slots of the actuators, and the most that all of them can do together.
fn survey_actuators(settings: &Settings) -> (Vec<Slot>, Actuation) {
    let (mut slots, mut actuation) = (Vec::new(), Actuation::default());
    for actuator in settings.actuator.iter() {
        let slot = |angle, width: f64| {
            (Slot { theta: theta(angle), width: width.to_radians() }, actuator.bound())
        };
        match actuator.kind {
            ActuatorKind::Transpiration => actuation.transpiration += actuator.bound(),
            ActuatorKind::Rotation => actuation.surface_speed += actuator.bound(),
            ActuatorKind::Jets { width } => slots.extend([slot(90.0, width), slot(270.0, width)]),
            ActuatorKind::Slot { angle, width } => slots.push(slot(angle, width)),
            ActuatorKind::Forcing | ActuatorKind::Signal => {}
        }
    }
    let speed_in_middle = |(middle, _): &(Slot, f64)| -> f64 {
        let overlapping = slots
            .iter()
            .filter(|(slot, _)| (slot.theta - middle.theta).cos() > (0.5 * slot.width).cos());
        overlapping.map(|(slot, rate)| rate * slot.peak_speed()).sum()
    };
    actuation.jet_speed = slots.iter().map(speed_in_middle).fold(0.0, f64::max);
    actuation.slot_width = slots.iter().map(|(slot, _)| slot.width).reduce(f64::min);
    (slots.into_iter().map(|(slot, _)| slot).collect(), actuation)
}

impl Layout {
    pub fn new(settings: &Settings, cylinder: &Cylinder, role: Role) -> Self {
        let (resolution, by_hand) = match role {
            Role::Training if settings.training.resolution != cylinder.resolution => {
                (settings.training.resolution, None)
            }
            _ => (cylinder.resolution, cylinder.grid),
        };
        let resolution = match resolution {
            Resolution::Draft => solver::Resolution::Draft,
            Resolution::Standard => solver::Resolution::Standard,
            Resolution::Fine => solver::Resolution::Fine,
        };
        let ((slots, actuation), reynolds) = (survey_actuators(settings), cylinder.reynolds);
        let (preset, by_hand) =
            (Discretisation::preset(resolution, reynolds, actuation), by_hand.unwrap_or_default());
        let grid = Grid {
            rings: by_hand.rings.unwrap_or(preset.grid.rings),
            angles: by_hand.angles.unwrap_or(preset.grid.angles),
            outer_radius: by_hand.outer_radius.unwrap_or(preset.grid.outer_radius),
            wall_slope: by_hand.wall_slope.unwrap_or(preset.grid.wall_slope),
        };
        let longest =
            by_hand.time_step.unwrap_or_else(|| grid.stable_time_step(reynolds, actuation));
        let steps = (settings.control.interval / longest - 1e-9).ceil().max(1.0);
        let precision = match by_hand.precision {
            Some(Precision::Single) => solver::Precision::Single,
            Some(Precision::Double) => solver::Precision::Double,
            None => preset.precision,
        };
        let discretisation = Discretisation {
            grid,
            time_step: settings.control.interval / steps,
            precision,
            ..preset
        };
        Self { reynolds, discretisation, actuation, slots, steps: steps as usize }
    }

    /// Where the true flow ends.
    pub fn sponge_radius(&self) -> f64 {
        SPONGE_START * self.discretisation.grid.outer_radius
    }

    pub fn flow_at_rest(&self) -> Result<Flow, Error> {
        let mut flow = Flow::new(self.reynolds, self.discretisation, &self.slots)?;
        if flow.grid().rings * flow.grid().angles > THREADED_POINTS {
            flow.set_threads(rayon::current_num_threads());
        }
        Ok(flow)
    }

    /// Equal for layouts whose uncontrolled flows are the same.
    pub fn identity(&self) -> String {
        format!("{} {:?} {}", self.reynolds, self.discretisation, self.slots.is_empty())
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
        write!(
            formatter,
            "{rings} rings × {angles} angles out to {outer_radius} D, time step {time_step:.5}, {precision} precision"
        )
    }
}
