//! The compiled part of the Python package. `wakelab/_native.pyi` gives its types.

mod calls;
mod differentiable;
mod environment;
mod stored;

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use pyo3::exceptions::{PyKeyboardInterrupt, PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use wakelab::{Error, Options};

use calls::Caller;

fn exception(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    let message = wakelab::printable(&error.to_string());
    match error {
        Error::Input(_) => PyValueError::new_err(message),
        Error::Storage(_) => PyOSError::new_err(message),
        Error::Interrupted => PyKeyboardInterrupt::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}

/// A checked case.
#[pyclass(frozen, module = "wakelab._native")]
struct Case(wakelab::Case);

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

    fn actions(&self) -> Vec<(f64, f64, Vec<f64>)> {
        self.0.actions()
    }

    fn sensors(&self) -> usize {
        self.0.sensors()
    }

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
        let (mut case, options) = (self.0.clone(), options(jobs, resume, progress));
        let caller = Caller::new();
        for (name, agent) in controllers {
            case = case.with_controller(&name, caller.controller(agent)?).map_err(exception)?;
        }
        caller.wait_for(python, &options, || wakelab::run(&case, &out, &options).map(drop))
    }
}

fn options(jobs: Option<NonZeroUsize>, resume: bool, progress: bool) -> Options {
    let mut options = Options::default();
    (options.jobs, options.resume) = (jobs, resume);
    if progress {
        options.show_progress();
    }
    options
}

#[pyfunction]
fn verify(
    python: Python<'_>,
    folder: PathBuf,
    controllers: Vec<(String, Bound<'_, PyAny>)>,
    jobs: Option<NonZeroUsize>,
    progress: bool,
) -> PyResult<()> {
    let options = options(jobs, true, progress);
    let (caller, mut given) = (Caller::new(), Vec::new());
    for (name, agent) in controllers {
        given.push((name, caller.controller(agent)?));
    }
    caller.wait_for(python, &options, || wakelab::verify(&folder, given, &options).map(drop))
}

#[pyfunction]
fn default_folder(case: PathBuf, resume: bool) -> PyResult<PathBuf> {
    wakelab::default_folder(&case, resume).map_err(exception)
}

#[pyfunction]
fn latest_folder(case: PathBuf) -> Option<PathBuf> {
    wakelab::latest_folder(&case)
}

#[pyfunction]
fn command_line(python: Python<'_>, launcher: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    python.detach(|| wakelab::command_line_of(&launcher, arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::differentiable::Tape;
    #[pymodule_export]
    use super::environment::{Batch, Simulation};
    #[pymodule_export]
    use super::stored::{read_fields, read_model, read_series, read_summary};
    #[pymodule_export]
    use super::{Case, command_line, default_folder, latest_folder, verify};

    #[pymodule_export]
    const VERSION: &str = wakelab_store::VERSION;
}
