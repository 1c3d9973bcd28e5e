//! A Python object as a controller.

use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;
use wakelab::{Controller, ControllerError, Error};

/// It has `history`, `reset()` and `act(readings)`, in the case's own units; see `wakelab/_agents.py`.
pub struct PythonController(pub Py<PyAny>);

/// The exception on the first line, which warnings quote, and then its traceback.
fn describe(python: Python<'_>, error: PyErr) -> ControllerError {
    if error.is_instance_of::<PyKeyboardInterrupt>(python) {
        return Box::new(Error::Interrupted);
    }
    let traceback = error.traceback(python).and_then(|traceback| traceback.format().ok());
    format!("{error}\n{}", traceback.unwrap_or_default()).trim_end().into()
}

impl Controller for PythonController {
    fn reset(&mut self) -> Result<(), ControllerError> {
        Python::attach(|python| {
            self.0.call_method0(python, "reset").map(drop).map_err(|error| describe(python, error))
        })
    }

    fn history(&self) -> usize {
        Python::attach(|python| self.0.getattr(python, "history")?.extract(python)).unwrap_or(1)
    }

    fn act(&mut self, readings: &[f64]) -> Result<Vec<f64>, ControllerError> {
        Python::attach(|python| {
            let action = self.0.call_method1(python, "act", (readings,));
            action
                .and_then(|action| action.extract(python))
                .map_err(|error| describe(python, error))
        })
    }
}
