//! From a case to the solver's grid, time step and slots.

use wakelab_solver::{
    self as solver, Actuation, Boundary, Discretisation, Flow, Grid, SPONGE_START, Slot,
};

use super::Role;
use crate::Error;
use crate::case::{Actuator, ActuatorKind, Cylinder, Precision, Resolution, Settings};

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

/// The slots of the actuators, and the most that all of them do with actions of these `sizes`.
pub fn survey_actuators(settings: &Settings, sizes: &[f64]) -> (Vec<Slot>, Actuation) {
    let (mut slots, mut actuation) = (Vec::new(), Actuation::default());
    for (actuator, size) in settings.actuator.iter().zip(sizes.iter().map(|size| size.abs())) {
        let slot =
            |angle, width: f64| (Slot { theta: theta(angle), width: width.to_radians() }, size);
        match actuator.kind {
            ActuatorKind::Transpiration => actuation.transpiration += size,
            ActuatorKind::Rotation => actuation.surface_speed += size,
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

/// What the wall does under one value for each actuator. `slot_rates` is room for the slots' rates.
pub fn boundary<'a>(
    actuators: impl Iterator<Item = (ActuatorKind, f64)>,
    slot_rates: &'a mut Vec<f64>,
) -> Boundary<'a> {
    let mut boundary = Boundary::default();
    slot_rates.clear();
    for (kind, value) in actuators {
        match kind {
            ActuatorKind::Transpiration => boundary.transpiration += value,
            ActuatorKind::Rotation => boundary.surface_speed += value,
            ActuatorKind::Jets { .. } => slot_rates.extend([value, -value]),
            ActuatorKind::Slot { .. } => slot_rates.push(value),
            ActuatorKind::Forcing | ActuatorKind::Signal => {}
        }
    }
    Boundary { slot_rates, ..boundary }
}

impl From<Resolution> for solver::Resolution {
    fn from(resolution: Resolution) -> Self {
        match resolution {
            Resolution::Draft => Self::Draft,
            Resolution::Standard => Self::Standard,
            Resolution::Fine => Self::Fine,
        }
    }
}

impl Layout {
    pub fn new(settings: &Settings, cylinder: &Cylinder, role: Role) -> Self {
        let (resolution, by_hand) = match role {
            Role::Training if settings.training.resolution != cylinder.resolution => {
                (settings.training.resolution, None)
            }
            _ => (cylinder.resolution, cylinder.grid),
        };
        let bounds: Vec<f64> = settings.actuator.iter().map(Actuator::bound).collect();
        let ((slots, actuation), reynolds) =
            (survey_actuators(settings, &bounds), cylinder.reynolds);
        let (preset, by_hand) = (
            Discretisation::preset(resolution.into(), reynolds, actuation),
            by_hand.unwrap_or_default(),
        );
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
