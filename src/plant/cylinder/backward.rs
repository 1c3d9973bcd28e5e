//! The way back through the control intervals of a [`CylinderPlant`].

use std::any::Any;
use std::sync::Arc;

use wakelab_controller::Outcome;
use wakelab_solver::polar::{Adjoint, Flow};

use super::sensors::Weights;
use super::simulation::{CylinderPlant, Setup, ramp};
use crate::plant::kind::{Backward, Command, System};
use crate::trouble::Result;

/// The adjoint takes weights of this size or its inverse as they are, and all between.
const WIDEST_WEIGHT: f64 = 1e6;

pub struct CylinderBackward {
    setup: Arc<Setup>,
    /// The time steps in an interval.
    steps: usize,
    adjoint: Adjoint,
    /// The flow at the end of each recorded interval, if a probe reads it.
    ends: Vec<Flow>,
    /// The weight on the last interval's action, which the next one ramped from.
    on_ramp_start: Vec<f64>,
    /// The adjoint holds the true weights divided by this. It is 0 until there has been any.
    unit: f64,
}

impl CylinderBackward {
    pub fn new(plant: &CylinderPlant, actuators: usize) -> Self {
        Self {
            setup: plant.setup.clone(),
            steps: plant.steps(),
            adjoint: plant.flow.adjoint(),
            ends: Vec::new(),
            on_ramp_start: vec![0.0; actuators],
            unit: 0.0,
        }
    }

    /// Chooses a unit in which weights of this `size` fit single precision.
    fn make_room_for(&mut self, size: f64) {
        if size <= WIDEST_WEIGHT * self.unit || !size.is_finite() {
            return;
        }
        let is_usual = (1.0 / WIDEST_WEIGHT..=WIDEST_WEIGHT).contains(&size);
        let unit = if is_usual { 1.0 } else { size };
        self.adjoint.scale(self.unit / unit);
        self.on_ramp_start.iter_mut().for_each(|weight| *weight *= self.unit / unit);
        self.unit = unit;
    }
}

impl Backward for CylinderBackward {
    fn replay(&mut self, start: Box<dyn System>, actions: &[Vec<f64>]) -> Result<()> {
        let mut plant: Box<CylinderPlant> =
            (start as Box<dyn Any>).downcast().expect("it made this");
        let has_probes = self.setup.sensors.iter().any(|sensor| sensor.position.is_some());
        for action in actions {
            for slice in 0..self.setup.slices {
                plant.run_slice(Command { action, sine: None, slice }, Some(&mut self.adjoint))?;
            }
            self.ends.extend(has_probes.then(|| plant.flow.clone()));
        }
        Ok(())
    }

    fn retreat(&mut self, on_readings: &[f64], on_outcome: Outcome, on_action: &mut [f64]) {
        let given = on_readings.iter().chain([&on_outcome.performance, &on_outcome.lift]);
        self.make_room_for(given.fold(0.0, |size, weight| weight.abs().max(size)));
        let unit = if self.unit > 0.0 { self.unit } else { 1.0 };
        let (setup, adjoint, steps) = (&*self.setup, &mut self.adjoint, self.steps);
        let mut weights = Weights::default();
        for (sensor, &weight) in setup.sensors.iter().zip(on_readings) {
            if weight != 0.0 {
                (sensor.weigh)(&mut weights, weight / unit);
            }
        }
        adjoint.weigh_wall(&weights.wall);
        self.ends.pop().inspect(|flow| adjoint.weigh_probes(flow, &weights.probes));
        adjoint.weigh_body(weights.position, weights.velocity);
        weights.means.weigh_performance(&setup.cost, on_outcome.performance / unit);
        weights.means.lift += on_outcome.lift / unit;

        on_action.swap_with_slice(&mut self.on_ramp_start);
        self.on_ramp_start.fill(0.0);
        for step in (1..=steps).rev() {
            weights.means.spread(1.0 / steps as f64, adjoint);
            let (boundary, force) = adjoint.step_back();
            let on_outflow = weights.means.outflow / steps as f64;
            let on_ramped = setup.layout.actuators.weights(&boundary, force, on_outflow);
            let ramp = ramp(step, steps);
            for ((new, old), weight) in
                on_action.iter_mut().zip(&mut self.on_ramp_start).zip(on_ramped)
            {
                *new += ramp * weight;
                *old += (1.0 - ramp) * weight;
            }
        }
        on_action.iter_mut().for_each(|weight| *weight *= self.unit);
    }
}
