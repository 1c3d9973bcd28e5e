//! The adjoint of a [`FlowPlant`], one control interval at a time.

use std::any::Any;
use std::sync::Arc;

use wakelab_controller::Outcome;

use super::actuators::EffectCotangent;
use super::sensors::SensedCotangent;
use super::simulation::{FlowPlant, Setup, ramp};
use super::solver::{Adjoint, Solver};
use crate::plant::system::{Backward, Command, System};
use crate::trouble::Result;

/// Cotangents between this size and its inverse fit single precision without being scaled.
const WIDEST_COTANGENT: f64 = 1e6;

pub struct FlowBackward<S: Solver> {
    setup: Arc<Setup<S>>,
    steps_in_interval: usize,
    adjoint: S::Adjoint,
    /// The flow at the end of each recorded interval, if a probe reads it.
    interval_ends: Vec<S>,
    /// The cotangent that the last recorded interval's action gets from the next interval, which
    /// ramps from it.
    ramp_cotangent: Vec<f64>,
    /// All cotangents here are the true ones divided by this. It is 0 while they are all zero.
    unit: f64,
}

impl<S: Solver> FlowBackward<S> {
    pub fn new(plant: &FlowPlant<S>) -> Self {
        Self {
            setup: plant.setup.clone(),
            steps_in_interval: plant.steps_in_interval(),
            adjoint: plant.flow.adjoint(),
            interval_ends: Vec::new(),
            ramp_cotangent: vec![0.0; plant.setup.actuators.effects.len()],
            unit: 0.0,
        }
    }

    /// Changes the unit if a cotangent of this `size` would not fit single precision.
    fn fit_unit_to(&mut self, size: f64) {
        if size <= WIDEST_COTANGENT * self.unit || !size.is_finite() {
            return;
        }
        let is_usual = (1.0 / WIDEST_COTANGENT..=WIDEST_COTANGENT).contains(&size);
        let unit = if is_usual { 1.0 } else { size };
        self.adjoint.multiply(self.unit / unit);
        for cotangent in &mut self.ramp_cotangent {
            *cotangent *= self.unit / unit;
        }
        self.unit = unit;
    }

    /// The cotangents of what was read at the interval's end, in the present unit.
    fn sensed_cotangent(&mut self, readings: &[f64], outcome: Outcome) -> SensedCotangent {
        let mut largest = outcome.performance.abs().max(outcome.lift.abs());
        for cotangent in readings {
            largest = largest.max(cotangent.abs());
        }
        self.fit_unit_to(largest);
        let unit = if self.unit > 0.0 { self.unit } else { 1.0 };

        let mut sensed = SensedCotangent::default();
        for (&sensor, &cotangent) in self.setup.sensors.iter().zip(readings) {
            if cotangent != 0.0 {
                sensed.add_reading(sensor, cotangent / unit);
            }
        }
        sensed.means.add_performance(&self.setup.cost, outcome.performance / unit);
        sensed.means.lift += outcome.lift / unit;
        sensed
    }
}

impl<S: Solver> Backward for FlowBackward<S> {
    fn replay(&mut self, start: Box<dyn System>, actions: &[Vec<f64>]) -> Result<()> {
        let start: Box<dyn Any> = start;
        let mut plant: Box<FlowPlant<S>> = start.downcast().expect("such a flow made this adjoint");
        for action in actions {
            for slice in 0..self.setup.slices {
                plant.run_slice(Command { action, sine: None, slice }, Some(&mut self.adjoint))?;
            }
            if !self.setup.probes.is_empty() {
                self.interval_ends.push(plant.flow.clone());
            }
        }
        Ok(())
    }

    fn step_back(
        &mut self,
        reading_cotangents: &[f64],
        outcome_cotangent: Outcome,
        action_cotangent: &mut [f64],
    ) {
        let sensed = self.sensed_cotangent(reading_cotangents, outcome_cotangent);
        self.adjoint.add_wall(&sensed.wall);
        if let Some(flow) = self.interval_ends.pop() {
            self.adjoint.add_probes(&flow, &sensed.probes);
        }
        self.adjoint.add_body(sensed.body_position, sensed.body_velocity);

        action_cotangent.copy_from_slice(&self.ramp_cotangent);
        self.ramp_cotangent.fill(0.0);
        let steps = self.steps_in_interval;
        let mut step_cotangent = vec![0.0; action_cotangent.len()];
        for step in (1..=steps).rev() {
            sensed.means.add_to_last_step(1.0 / steps as f64, &mut self.adjoint);
            let (boundary, force) = self.adjoint.undo_step();
            let effects =
                EffectCotangent { boundary, force, outflow: sensed.means.outflow / steps as f64 };
            self.setup.actuators.pull_back(&effects, self.setup.perimeter, &mut step_cotangent);
            // The step's action was a blend of this interval's and the one before's.
            let ramp = ramp(step, steps);
            for (index, cotangent) in step_cotangent.iter().enumerate() {
                action_cotangent[index] += ramp * cotangent;
                self.ramp_cotangent[index] += (1.0 - ramp) * cotangent;
            }
        }
        for cotangent in action_cotangent {
            *cotangent *= self.unit;
        }
    }
}
