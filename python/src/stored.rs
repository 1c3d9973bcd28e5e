//! A run's stored files, as NumPy arrays.

use std::collections::BTreeMap;
use std::path::PathBuf;

use numpy::{IntoPyArray, PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use wakelab_store::{FIELDS, Record, RunFolder, Snapshots, read_json};

use crate::exception;

type Columns<'py> = BTreeMap<String, Bound<'py, PyArray1<f64>>>;

/// The text of `summary.json`, once its format has been checked.
#[pyfunction]
pub fn read_summary(run: PathBuf) -> PyResult<String> {
    let summary: serde_json::Value = read_json(&RunFolder(run).summary()).map_err(exception)?;
    Ok(summary.to_string())
}

#[pyfunction]
pub fn read_series<'py>(
    python: Python<'py>,
    run: PathBuf,
    policy: &str,
) -> PyResult<BTreeMap<String, Columns<'py>>> {
    let record = Record::read(&RunFolder(run).policy(policy).record()).map_err(exception)?;
    let table = |(name, table): (String, wakelab_store::Table)| {
        let columns = table.columns.into_iter();
        (name, columns.map(|column| (column.name, column.values.into_pyarray(python))).collect())
    };
    Ok(record.tables.into_iter().map(table).collect())
}

/// Empty if the policy has no snapshots.
#[pyfunction]
pub fn read_fields<'py>(
    python: Python<'py>,
    run: PathBuf,
    policy: &str,
) -> PyResult<Bound<'py, PyDict>> {
    let mut all = Snapshots::default();
    for batch in Snapshots::batches(&RunFolder(run).policy(policy)).map_err(exception)? {
        python.check_signals()?;
        all.append(batch.map_err(exception)?);
    }
    let (arrays, shape) =
        (PyDict::new(python), [all.times.len(), all.radii.len(), all.thetas.len()]);
    if shape[0] > 0 {
        for (name, axis) in [("time", all.times), ("r", all.radii), ("theta", all.thetas)] {
            arrays.set_item(name, axis.into_pyarray(python))?;
        }
        for ([name, ..], values) in FIELDS.into_iter().zip(all.fields) {
            arrays.set_item(name, values.into_pyarray(python).reshape(shape)?)?;
        }
    }
    Ok(arrays)
}
