//! A run's stored files, as NumPy arrays.

use std::collections::BTreeMap;
use std::path::PathBuf;

use numpy::{IntoPyArray, PyArray1, PyArray2, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use wakelab_store::{BODY, FIELDS, Record, RunFolder, Snapshots, read_json};

use crate::errors::exception;

type Columns<'py> = BTreeMap<String, Bound<'py, PyArray1<f64>>>;

/// The text of `summary.json`, once its format has been checked.
#[pyfunction]
pub fn read_summary(run: PathBuf) -> PyResult<String> {
    let summary: serde_json::Value = read_json(&RunFolder(run).summary()).map_err(exception)?;
    Ok(summary.to_string())
}

/// The columns of each of a policy's tables, by name.
#[pyfunction]
pub fn read_series<'py>(
    python: Python<'py>,
    run: PathBuf,
    policy: &str,
) -> PyResult<BTreeMap<String, Columns<'py>>> {
    let record = Record::read(&RunFolder(run).policy(policy).record()).map_err(exception)?;
    let mut tables = BTreeMap::new();
    for (name, table) in record.tables {
        let mut columns = Columns::new();
        for column in table.columns {
            columns.insert(column.name, column.values.into_pyarray(python));
        }
        tables.insert(name, columns);
    }
    Ok(tables)
}

/// A policy's snapshots with their axes, by name. There are none if it took no snapshots.
#[pyfunction]
pub fn read_fields<'py>(
    python: Python<'py>,
    run: PathBuf,
    policy: &str,
) -> PyResult<Bound<'py, PyDict>> {
    let mut all: Option<Snapshots> = None;
    for batch in Snapshots::batches(&RunFolder(run).policy(policy)).map_err(exception)? {
        python.check_signals()?;
        let batch = batch.map_err(exception)?;
        match &mut all {
            Some(all) => all.append(batch),
            None => all = Some(batch),
        }
    }
    let arrays = PyDict::new(python);
    if let Some(all) = all {
        let [rows, columns] = all.mesh.shape();
        let shape = [all.times.len(), rows, columns];
        arrays.set_item("time", all.times.into_pyarray(python))?;
        for (name, axis) in all.mesh.axes() {
            arrays.set_item(name, PyArray1::from_slice(python, axis))?;
        }
        if !all.body.is_empty() {
            for (index, [name, _]) in BODY.into_iter().enumerate() {
                let values = all.body.iter().map(|body| body[index]);
                arrays.set_item(name, PyArray1::from_iter(python, values))?;
            }
        }
        for ([name, ..], values) in FIELDS.into_iter().zip(all.fields) {
            arrays.set_item(name, values.into_pyarray(python).reshape(shape)?)?;
        }
    }
    Ok(arrays)
}

/// The linear model's matrices, and the steady state that it is about.
#[pyfunction]
pub fn read_model(python: Python<'_>, run: PathBuf) -> PyResult<Bound<'_, PyDict>> {
    let model = wakelab_store::read_model(&RunFolder(run).linear_model()).map_err(exception)?;
    let arrays = PyDict::new(python);
    // An action reaches the readings only through the state, so D is zero.
    let d = vec![vec![0.0; model.action.len()]; model.readings.len()];
    for (name, rows) in [("A", model.a), ("B", model.b), ("C", model.c), ("D", d)] {
        arrays.set_item(name, PyArray2::from_vec2(python, &rows)?)?;
    }
    arrays.set_item("interval", model.interval)?;
    arrays.set_item("steady_action", model.action.into_pyarray(python))?;
    arrays.set_item("steady_reading", model.readings.into_pyarray(python))?;
    Ok(arrays)
}
