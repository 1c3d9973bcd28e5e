//! Environments as Gymnasium sees them: one, or many that step together on all cores.

use numpy::{IntoPyArray, PyArray1, PyArray2, PyArray3, PyArrayMethods, PyReadonlyArray2};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use rayon::prelude::*;
use wakelab::{Environment, Error, Options};

use crate::calls::Caller;
use crate::{Case, exception};

/// The cost, 1 if the plant left its bounds, the performance, Cd and CL; NaN for what a plant does not have.
type Results = [f64; 5];

/// An environment, and its last observations, newest first.
#[pyclass(module = "wakelab._native", from_py_object)]
#[derive(Clone)]
pub struct Simulation {
    pub environment: Environment,
    history: Vec<f32>,
}

impl Simulation {
    /// With a history of one observation.
    pub fn of(environment: Environment) -> Self {
        Self { environment, history: Vec::new() }.copy(Some(1))
    }

    /// The first observation also stands for the unknown past.
    fn fill_history(&mut self) {
        let readings = self.environment.observation().iter().cycle();
        self.history.iter_mut().zip(readings).for_each(|(slot, &reading)| *slot = reading as f32);
    }

    fn restart(&mut self, seed: u64) -> Result<(), Error> {
        self.environment.reset(seed).map(|()| self.fill_history())
    }

    fn advance(&mut self, action: &[f64]) -> Result<Results, Error> {
        let (step, has_left) = self.environment.step_in_episode(action)?;
        let readings = self.environment.observation();
        self.history.rotate_right(readings.len());
        self.history.iter_mut().zip(readings).for_each(|(slot, &reading)| *slot = reading as f32);
        let [cd, cl] = [step.cd, step.cl].map(|force| force.unwrap_or(f64::NAN));
        Ok([step.cost, has_left.into(), step.performance, cd, cl])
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

/// Simulations that step together.
#[pyclass(module = "wakelab._native")]
pub struct Batch {
    simulations: Vec<Simulation>,
    jobs: usize,
    /// With the process that started it: its threads are not in a forked one.
    pool: Option<(u32, rayon::ThreadPool)>,
}

impl Batch {
    fn each<T: Send>(
        &mut self,
        python: Python<'_>,
        work: impl Fn(usize, &mut Simulation) -> Result<T, Error> + Sync,
    ) -> PyResult<Vec<T>> {
        let process = std::process::id();
        std::mem::forget(self.pool.take_if(|(owner, _)| *owner != process));
        let (_, pool) = match &mut self.pool {
            Some(pool) => pool,
            empty => {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(self.jobs).build();
                empty.insert((
                    process,
                    pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))?,
                ))
            }
        };
        let all = self.simulations.par_iter_mut().with_max_len(1).enumerate();
        let results: Vec<_> =
            python.detach(|| pool.install(|| all.map(|(at, one)| work(at, one)).collect()));
        results.into_iter().collect::<Result<_, _>>().map_err(exception)
    }
}

#[pymethods]
impl Batch {
    /// No `jobs` gives a thread for each core.
    #[new]
    fn new(simulations: Vec<Simulation>, jobs: Option<usize>) -> Self {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        Self { jobs: jobs.unwrap_or_else(cores).min(simulations.len()), simulations, pool: None }
    }

    fn copies(&self) -> Vec<Simulation> {
        self.simulations.clone()
    }

    fn observations<'py>(&self, python: Python<'py>) -> PyResult<Bound<'py, PyArray2<f32>>> {
        let all: Vec<f32> = self.simulations.iter().flat_map(|one| &one.history).copied().collect();
        let shape = [self.simulations.len(), all.len() / self.simulations.len().max(1)];
        all.into_pyarray(python).reshape(shape)
    }

    /// Resets each simulation that has a seed.
    fn reset(&mut self, python: Python<'_>, seeds: Vec<Option<u64>>) -> PyResult<()> {
        let seed = |at: usize| seeds.get(at).copied().flatten();
        self.each(python, |at, one| seed(at).map_or(Ok(()), |seed| one.restart(seed))).map(drop)
    }

    /// Resets each simulation that has a seed, with results of zero, and steps the others.
    fn step<'py>(
        &mut self,
        python: Python<'py>,
        actions: PyReadonlyArray2<'py, f64>,
        seeds: Vec<Option<u64>>,
    ) -> PyResult<Bound<'py, PyArray2<f64>>> {
        let actions: Vec<Vec<f64>> =
            actions.as_array().rows().into_iter().map(|row| row.to_vec()).collect();
        let results = self.each(python, |at, one| match seeds.get(at).copied().flatten() {
            Some(seed) => one.restart(seed).map(|()| Results::default()),
            None => one.advance(actions.get(at).map_or(&[], Vec::as_slice)),
        })?;
        let shape = [results.len(), Results::default().len()];
        results.into_flattened().into_pyarray(python).reshape(shape)
    }
}
