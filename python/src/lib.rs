//! The compiled part of the Python package. `wakelab/_native.pyi` gives its types.

mod batch;
mod calls;
mod case;
mod differentiable;
mod environment;
mod errors;
mod runs;
mod stored;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::batch::Batch;
    #[pymodule_export]
    use super::case::Case;
    #[pymodule_export]
    use super::differentiable::DifferentiableSimulation;
    #[pymodule_export]
    use super::environment::Simulation;
    #[pymodule_export]
    use super::runs::{command_line, default_folder, latest_folder, verify};
    #[pymodule_export]
    use super::stored::{read_fields, read_model, read_series, read_summary};

    #[pymodule_export]
    const VERSION: &str = wakelab_store::VERSION;
}
