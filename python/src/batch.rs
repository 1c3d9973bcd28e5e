//! Many simulations that step together on all cores, for Gymnasium's vector environments.

use numpy::{IntoPyArray, PyArray2, PyArrayMethods, PyReadonlyArray2};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::prelude::*;
use wakelab::Error;

use crate::environment::{Results, Simulation};
use crate::errors::exception;

/// Simulations that step together.
#[pyclass(module = "wakelab._native")]
pub struct Batch {
    simulations: Vec<Simulation>,
    threads: Threads,
}

/// A pool of threads, which is started when it is first needed in each process.
struct Threads {
    count: usize,
    pool: Option<rayon::ThreadPool>,
    /// The process that started the pool.
    process: u32,
}

impl Threads {
    fn pool(&mut self) -> PyResult<&rayon::ThreadPool> {
        // A forked process has none of its parent's threads, so it must not try to end them.
        if self.process != std::process::id() {
            std::mem::forget(self.pool.take());
            self.process = std::process::id();
        }
        let pool = match self.pool.take() {
            Some(pool) => pool,
            None => rayon::ThreadPoolBuilder::new()
                .num_threads(self.count)
                .build()
                .map_err(|error| PyRuntimeError::new_err(error.to_string()))?,
        };
        Ok(self.pool.insert(pool))
    }
}

impl Batch {
    /// Does `work` with each simulation and its index, side by side and without the GIL.
    fn each<T: Send>(
        &mut self,
        python: Python<'_>,
        work: impl Fn(usize, &mut Simulation) -> Result<T, Error> + Sync,
    ) -> PyResult<Vec<T>> {
        let pool = self.threads.pool()?;
        let jobs = self.simulations.par_iter_mut().with_max_len(1).enumerate();
        let jobs = jobs.map(|(index, simulation)| work(index, simulation));
        let results: Vec<Result<T, Error>> = python.detach(|| pool.install(|| jobs.collect()));
        results.into_iter().collect::<Result<_, _>>().map_err(exception)
    }
}

#[pymethods]
impl Batch {
    /// Without `jobs`, there is a thread for each core.
    #[new]
    fn new(simulations: Vec<Simulation>, jobs: Option<usize>) -> Self {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let count = jobs.unwrap_or_else(cores).min(simulations.len());
        Self { simulations, threads: Threads { count, pool: None, process: std::process::id() } }
    }

    fn copies(&self) -> Vec<Simulation> {
        self.simulations.clone()
    }

    fn observations<'py>(&self, python: Python<'py>) -> PyResult<Bound<'py, PyArray2<f32>>> {
        let all: Vec<f32> =
            self.simulations.iter().flat_map(|simulation| &simulation.history).copied().collect();
        let shape = [self.simulations.len(), all.len() / self.simulations.len().max(1)];
        all.into_pyarray(python).reshape(shape)
    }

    /// Resets each simulation that has a seed.
    fn reset(&mut self, python: Python<'_>, seeds: Vec<Option<u64>>) -> PyResult<()> {
        self.each(python, |index, simulation| match seeds.get(index) {
            Some(&Some(seed)) => simulation.restart(seed),
            _ => Ok(()),
        })?;
        Ok(())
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
        let results = self.each(python, |index, simulation| {
            if let Some(&Some(seed)) = seeds.get(index) {
                simulation.restart(seed)?;
                return Ok(Results::default());
            }
            // A missing action is refused as an empty one.
            simulation.advance(actions.get(index).map_or(&[], Vec::as_slice))
        })?;
        let shape = [results.len(), Results::default().len()];
        results.into_flattened().into_pyarray(python).reshape(shape)
    }
}
