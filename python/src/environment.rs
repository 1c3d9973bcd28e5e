//! One environment, as Gymnasium sees it.

use numpy::{IntoPyArray, PyArray1, PyArray3, PyArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use wakelab::{Environment, Error, Options};

use crate::calls::Caller;
use crate::case::Case;
use crate::errors::exception;

/// What one step yields, as the row that the package unpacks: the cost, 1 if the plant left its bounds
/// and else 0, the performance, Cd and CL. A plant without forces has NaN for the last two.
pub type Results = [f64; 5];

/// An environment, and its last observations, newest first.
#[pyclass(module = "wakelab._native", from_py_object)]
#[derive(Clone)]
pub struct Simulation {
    pub environment: Environment,
    pub history: Vec<f32>,
}

impl Simulation {
    /// A simulation with a history of one observation.
    pub fn of(environment: Environment) -> Self {
        let history = environment.observation().iter().map(|&reading| reading as f32).collect();
        Self { environment, history }
    }

    /// Fills the whole history with the present observation, since there is none from before a reset.
    fn fill_history(&mut self) {
        let readings = self.environment.observation().iter().cycle();
        for (slot, &reading) in self.history.iter_mut().zip(readings) {
            *slot = reading as f32;
        }
    }

    pub fn restart(&mut self, seed: u64) -> Result<(), Error> {
        self.environment.reset(seed)?;
        self.fill_history();
        Ok(())
    }

    pub fn advance(&mut self, action: &[f64]) -> Result<Results, Error> {
        let (step, has_left_bounds) = self.environment.step_in_episode(action)?;
        let readings = self.environment.observation();
        self.history.rotate_right(readings.len());
        for (slot, &reading) in self.history.iter_mut().zip(readings) {
            *slot = reading as f32;
        }
        let cd = step.cd.unwrap_or(f64::NAN);
        let cl = step.cl.unwrap_or(f64::NAN);
        Ok([step.cost, has_left_bounds.into(), step.performance, cd, cl])
    }
}

#[pymethods]
impl Simulation {
    #[new]
    fn new(python: Python<'_>, case: &Case) -> PyResult<Self> {
        let options = Options::default();
        let environment =
            Caller::new().wait_for(python, &options, || Environment::new(&case.0, &options))?;
        Ok(Self::of(environment))
    }

    /// With `history`, the copy keeps that many observations.
    #[pyo3(signature = (history = None))]
    fn copy(&self, history: Option<usize>) -> Self {
        let mut copy = self.clone();
        if let Some(count) = history {
            copy.history = vec![0.0; count * copy.environment.observation().len()];
            copy.fill_history();
        }
        copy
    }

    /// Each actuator's least and greatest action, and its discrete ones.
    fn actions(&self) -> Vec<(f64, f64, Vec<f64>)> {
        let actions = self.environment.actions().into_iter();
        actions.map(|action| (*action.range.start(), *action.range.end(), action.levels)).collect()
    }

    fn interval(&self) -> f64 {
        self.environment.interval()
    }

    fn observation<'py>(&self, python: Python<'py>) -> Bound<'py, PyArray1<f32>> {
        PyArray1::from_slice(python, &self.history)
    }

    fn reset(&mut self, python: Python<'_>, seed: u64) -> PyResult<()> {
        python.detach(|| self.restart(seed)).map_err(exception)
    }

    fn step(&mut self, python: Python<'_>, action: Vec<f64>) -> PyResult<Results> {
        python.detach(|| self.advance(&action)).map_err(exception)
    }

    fn save(&self) -> Vec<u8> {
        wakelab_store::pack(&(&self.history, self.environment.save()))
    }

    fn restore(&mut self, saved: &[u8]) -> PyResult<()> {
        let (history, state): (Vec<f32>, Vec<u8>) =
            wakelab_store::unpack(saved, "the state").map_err(exception)?;
        let mut environment = self.environment.clone();
        environment.restore(&state).map_err(exception)?;
        if history.len() != self.history.len() {
            return Err(PyValueError::new_err(
                "the state is of an environment with another `history`",
            ));
        }
        *self = Self { environment, history };
        Ok(())
    }

    fn picture<'py>(&self, python: Python<'py>) -> PyResult<Bound<'py, PyArray3<u8>>> {
        let picture = python.detach(|| self.environment.picture());
        picture.pixels.into_pyarray(python).reshape([picture.shape[0], picture.shape[1], 3])
    }
}
