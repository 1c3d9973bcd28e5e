//! The Python exception for each of wakelab's errors.

use pyo3::PyErr;
use pyo3::exceptions::{PyKeyboardInterrupt, PyOSError, PyRuntimeError, PyValueError};
use wakelab::Error;

pub fn exception(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    let message = wakelab::printable(&error.to_string());
    match error {
        Error::Input(_) => PyValueError::new_err(message),
        Error::Storage(_) => PyOSError::new_err(message),
        Error::Interrupted => PyKeyboardInterrupt::new_err(message),
        _ => PyRuntimeError::new_err(message),
    }
}
