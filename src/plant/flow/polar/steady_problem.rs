//! From a case to the solver's problem of the steady flow.

use wakelab_solver::polar::{Grid, Slot, SteadyProblem};

use super::actuation;
use crate::case::{Analysis, Cylinder, Settings};
use crate::plant::flow::actuators::Actuators;

/// A case's steady flow. It owns the lists that the solver's [`SteadyProblem`] borrows.
pub struct SteadyCase<'a> {
    cylinder: &'a Cylinder,
    settings: &'a Settings,
    /// The action of the case's constant controller, or none at all.
    pub action: Vec<f64>,
    slots: Vec<Slot>,
    slot_rates: Vec<f64>,
}

impl<'a> SteadyCase<'a> {
    pub fn new(cylinder: &'a Cylinder, settings: &'a Settings) -> Self {
        let action = match settings.steady_actions().pop() {
            Some((_, action)) => action,
            None => settings.problem().zero(),
        };
        let slots = actuation::slots(&Actuators::new(settings));
        Self { cylinder, settings, action, slots, slot_rates: Vec::new() }
    }

    pub fn problem(&mut self) -> SteadyProblem<'_> {
        let actuators = Actuators::new(self.settings);
        let ranges: Vec<[f64; 2]> = self.action.iter().map(|&value| [value, value]).collect();
        let mut actuation = actuation::strongest(&actuators, &ranges);
        // Slots that stay shut need no angles.
        let slots_open = actuation.jet_speed > 0.0 || self.settings.does(Analysis::Linear);
        if !slots_open {
            actuation.slot_width = None;
        }
        let mut problem = SteadyProblem::preset(
            self.cylinder.resolution,
            self.cylinder.reynolds,
            &self.slots,
            actuators.boundary(&self.action, &mut self.slot_rates),
            actuation,
        );
        let by_hand = &self.settings.stability;
        if let Some(rings) = by_hand.rings {
            problem.grid.rings = rings;
        }
        if let Some(outer_radius) = by_hand.outer_radius {
            problem.grid.outer_radius = outer_radius;
        }
        if let Some(angles) = by_hand.angles {
            problem.grid.angles = Grid::allowed_angles(angles);
            problem.angles_per_length = 0.0;
        }
        problem
    }
}

/// The steady flow's grid, with the fewest angles that it may have.
pub fn steady_grid(cylinder: &Cylinder, settings: &Settings) -> Grid {
    SteadyCase::new(cylinder, settings).problem().grid
}
