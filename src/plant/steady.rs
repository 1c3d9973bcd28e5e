//! From a case to the solver's problem of a steady flow.

use wakelab_solver::{Actuation, Boundary, Grid, Slot, SteadyProblem};

use super::layout::{boundary, survey_actuators};
use crate::case::{Cylinder, Settings};

/// A case's steady flow, under the action of its constant controller.
pub struct SteadySetup<'a> {
    settings: &'a Settings,
    cylinder: &'a Cylinder,
    pub action: Vec<f64>,
    slots: Vec<Slot>,
    slot_rates: Vec<f64>,
    /// Without the slots' rates.
    boundary: Boundary<'static>,
    actuation: Actuation,
}

impl<'a> SteadySetup<'a> {
    pub fn new(settings: &'a Settings, cylinder: &'a Cylinder) -> Self {
        let action =
            settings.steady_actions().pop().map_or(settings.problem().zero(), |(_, action)| action);
        let (slots, mut actuation) = survey_actuators(settings, &action);
        // Slots that are shut need no angles.
        actuation.slot_width = actuation.slot_width.filter(|_| actuation.jet_speed > 0.0);
        let (kinds, mut slot_rates) =
            (settings.actuator.iter().map(|actuator| actuator.kind), Vec::new());
        let Boundary { transpiration, surface_speed, .. } =
            boundary(kinds.zip(action.iter().copied()), &mut slot_rates);
        let boundary = Boundary { transpiration, surface_speed, ..Boundary::default() };
        Self { settings, cylinder, action, slots, slot_rates, boundary, actuation }
    }

    pub fn problem(&self) -> SteadyProblem<'_> {
        let (cylinder, by_hand) = (self.cylinder, &self.settings.stability);
        let boundary = Boundary { slot_rates: &self.slot_rates, ..self.boundary };
        let mut problem = SteadyProblem::preset(
            cylinder.resolution.into(),
            cylinder.reynolds,
            &self.slots,
            boundary,
            self.actuation,
        );
        problem.grid.rings = by_hand.rings.unwrap_or(problem.grid.rings);
        problem.grid.outer_radius = by_hand.outer_radius.unwrap_or(problem.grid.outer_radius);
        if let Some(angles) = by_hand.angles {
            (problem.grid.angles, problem.angles_per_length) = (Grid::allowed_angles(angles), 0.0);
        }
        problem
    }
}
