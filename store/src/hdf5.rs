//! What every HDF5 file of a run has in common.

use std::path::Path;

use rust_hdf5::types::VarLenUnicode;
use rust_hdf5::{H5Dataset, H5File};

use crate::files::{AnyError, write_whole};
use crate::{Error, FORMAT, Result, VERSION, check_format};

/// The attributes by which a file says what it is.
pub struct Header<'a> {
    /// What kind of data the file holds, such as "snapshots".
    pub content: &'a str,
    /// The name of the policy.
    pub policy: &'a str,
    /// The text of the case.
    pub case: &'a str,
}

/// Writes a file with the versions and `header` as its attributes. `fill` adds the datasets.
pub fn write(
    path: &Path,
    header: Header,
    fill: impl FnOnce(&H5File) -> Result<(), AnyError>,
) -> Result<()> {
    write_whole(path, |partial| {
        let file = H5File::options().no_locking().create(partial)?;
        file.set_attr_numeric("format", &FORMAT)?;
        file.set_attr_string("wakelab", VERSION)?;
        file.set_attr_string("content", header.content)?;
        file.set_attr_string("policy", header.policy)?;
        file.set_attr_string("case", header.case)?;
        fill(&file)?;
        Ok(file.close_no_sync()?)
    })
}

/// Reads a file with `take`, once it has proved to be wakelab's and to hold `content`.
pub fn read<T>(
    path: &Path,
    content: &str,
    take: impl FnOnce(&H5File) -> Result<T, AnyError>,
) -> Result<T> {
    // A file that cannot be opened at all is not reported as damaged.
    std::fs::File::open(path).map_err(|error| Error::read(path, error))?;
    let file =
        H5File::options().no_locking().open(path).map_err(|error| Error::damaged(path, error))?;
    let format = file.attr("format").and_then(|attribute| attribute.read_numeric::<u32>());
    check_format(path, format.ok().map(u64::from))?;
    if file.attr_string("content").ok().as_deref() != Some(content) {
        return Err(Error::damaged(path, format!("it does not hold {content}")));
    }
    take(&file).map_err(|error| Error::damaged(path, error))
}

/// Gives a dataset a text attribute.
pub fn set_attribute(dataset: &H5Dataset, name: &str, text: &str) -> Result<(), AnyError> {
    Ok(dataset.new_attr::<VarLenUnicode>().shape(()).create(name)?.write_string(text)?)
}

fn dimensions(shape: &[usize]) -> Vec<u64> {
    shape.iter().map(|&length| length as u64).collect()
}

/// Writes an array in double precision, with its unit.
pub fn write_numbers(
    file: &H5File,
    name: &str,
    shape: &[usize],
    values: &[f64],
    units: &str,
) -> Result<H5Dataset, AnyError> {
    let dataset = file.new_dataset::<f64>().shape(dimensions(shape)).create(name)?;
    dataset.write_raw(values)?;
    set_attribute(&dataset, "units", units)?;
    Ok(dataset)
}

/// Reads what [`write_numbers`] wrote.
pub fn read_numbers(file: &H5File, name: &str) -> Result<Vec<f64>, AnyError> {
    Ok(file.dataset(name)?.read_raw()?)
}

/// Writes an array in single precision, with its unit.
pub fn write_field(
    file: &H5File,
    name: &str,
    shape: &[usize],
    values: &[f32],
    units: &str,
) -> Result<H5Dataset, AnyError> {
    let dataset = file.new_dataset::<f32>().shape(dimensions(shape)).create(name)?;
    dataset.write_raw(values)?;
    set_attribute(&dataset, "units", units)?;
    Ok(dataset)
}

/// Writes an axis, which HDF5 calls a dimension scale.
pub fn write_axis(
    file: &H5File,
    name: &str,
    values: &[f64],
    units: &str,
) -> Result<H5Dataset, AnyError> {
    let axis = write_numbers(file, name, &[values.len()], values, units)?;
    axis.set_scale(Some(name))?;
    Ok(axis)
}

/// Names the axis of each of a dataset's dimensions.
pub fn attach_axes(dataset: &H5Dataset, axes: &[H5Dataset]) -> Result<(), AnyError> {
    for (dimension, axis) in axes.iter().enumerate() {
        dataset.attach_scale(dimension, axis)?;
    }
    Ok(())
}
