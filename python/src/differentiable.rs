//! A plant with gradients. `wakelab/_differentiable.py` gives its arrays their shapes.

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use wakelab::{Differentiable, Options};

use crate::calls::Caller;
use crate::environment::Simulation;
use crate::errors::exception;

/// A simulation that can also go backwards.
#[pyclass(name = "Tape", module = "wakelab._native")]
pub struct DifferentiableSimulation(Differentiable);

#[pymethods]
impl DifferentiableSimulation {
    #[new]
    fn new(simulation: Simulation) -> Self {
        Self(Differentiable::new(simulation.environment))
    }

    fn observation<'py>(&self, python: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_slice(python, self.0.observation())
    }

    fn reset(&mut self, python: Python<'_>, seed: u64) -> PyResult<()> {
        python.detach(|| self.0.reset(seed)).map_err(exception)
    }

    fn steps(&self) -> usize {
        self.0.steps()
    }

    /// A simulation in the present state.
    fn simulation(&self) -> Simulation {
        Simulation::of(self.0.environment())
    }

    fn forget(&mut self) {
        self.0.forget();
    }

    /// Returns the cost of the step.
    fn step(&mut self, python: Python<'_>, action: Vec<f64>) -> PyResult<f64> {
        let step = python.detach(|| self.0.step(&action)).map_err(exception)?;
        Ok(step.cost)
    }

    /// Takes the cotangents of a step's observation and of its cost, and returns that of its action.
    fn step_back<'py>(
        &mut self,
        python: Python<'py>,
        on_observation: Vec<f64>,
        on_cost: f64,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let cotangent = python.detach(|| self.0.step_back(&on_observation, on_cost));
        Ok(cotangent.map_err(exception)?.into_pyarray(python))
    }

    fn cost_and_gradient<'py>(
        &self,
        python: Python<'py>,
        actions: Vec<f64>,
    ) -> PyResult<(f64, Bound<'py, PyArray1<f64>>)> {
        let options = Options::default();
        let (cost, gradient) = Caller::new()
            .wait_for(python, &options, || self.0.cost_and_gradient(&actions, &options))?;
        Ok((cost, gradient.into_pyarray(python)))
    }
}
