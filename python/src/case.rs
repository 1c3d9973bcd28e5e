//! A case, as the package holds it.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use pyo3::prelude::*;

use crate::calls::Caller;
use crate::errors::exception;
use crate::runs::options;

/// A checked case.
#[pyclass(frozen, module = "wakelab._native")]
pub struct Case(pub wakelab::Case);

#[pymethods]
impl Case {
    #[new]
    #[pyo3(signature = (name_or_path, overrides, out = None))]
    fn load(name_or_path: PathBuf, overrides: Vec<String>, out: Option<PathBuf>) -> PyResult<Self> {
        wakelab::Case::load_into(name_or_path, &overrides, out).map(Self).map_err(exception)
    }

    #[staticmethod]
    fn parse(text: &str) -> PyResult<Self> {
        wakelab::Case::parse(text).map(Self).map_err(exception)
    }

    fn to_toml(&self) -> String {
        self.0.to_toml()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings()
    }

    fn plant_kind(&self) -> String {
        self.0.plant_kind()
    }

    /// Each actuator's least and greatest action, and its discrete ones.
    fn actions(&self) -> Vec<(f64, f64, Vec<f64>)> {
        self.0.actions()
    }

    fn sensors(&self) -> usize {
        self.0.sensors()
    }

    /// The name and the text of each part of the case that a saved model must agree with.
    fn interface(&self) -> Vec<(&'static str, String)> {
        self.0.interface()
    }

    fn run(
        &self,
        python: Python<'_>,
        out: PathBuf,
        controllers: Vec<(String, Bound<'_, PyAny>)>,
        jobs: Option<NonZeroUsize>,
        resume: bool,
        progress: bool,
    ) -> PyResult<()> {
        let options = options(jobs, resume, progress);
        let caller = Caller::new();
        let mut case = self.0.clone();
        for (name, agent) in controllers {
            case = case.with_controller(&name, caller.controller(agent)?).map_err(exception)?;
        }
        caller.wait_for(python, &options, || wakelab::run(&case, &out, &options))?;
        Ok(())
    }
}
