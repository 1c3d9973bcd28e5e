//! The options and the folders of runs, `verify`, and the command line.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use pyo3::prelude::*;
use wakelab::Options;

use crate::calls::Caller;
use crate::errors::exception;

pub fn options(jobs: Option<NonZeroUsize>, resume: bool, show_progress: bool) -> Options {
    let mut options = Options::default();
    options.jobs = jobs;
    options.resume = resume;
    if show_progress {
        options.show_progress();
    }
    options
}

#[pyfunction]
pub fn verify(
    python: Python<'_>,
    folder: PathBuf,
    controllers: Vec<(String, Bound<'_, PyAny>)>,
    jobs: Option<NonZeroUsize>,
    progress: bool,
) -> PyResult<()> {
    // A verification that was stopped always goes on.
    let resume = true;
    let options = options(jobs, resume, progress);
    let caller = Caller::new();
    let mut given = Vec::new();
    for (name, agent) in controllers {
        given.push((name, caller.controller(agent)?));
    }
    caller.wait_for(python, &options, || wakelab::verify(&folder, given, &options))?;
    Ok(())
}

#[pyfunction]
pub fn default_folder(case: PathBuf, resume: bool) -> PyResult<PathBuf> {
    wakelab::default_folder(&case, resume).map_err(exception)
}

#[pyfunction]
pub fn latest_folder(case: PathBuf) -> Option<PathBuf> {
    wakelab::latest_folder(&case)
}

#[pyfunction]
pub fn command_line(python: Python<'_>, launcher: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    python.detach(|| wakelab::command_line_of(&launcher, arguments))
}
