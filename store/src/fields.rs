//! Named fields that do not change in time: means, steady flows and modes.

use std::path::Path;

use crate::hdf5::{self, Header};
use crate::{Column, Mesh, Result, Table};

pub(crate) const CONTENT: &str = "fields";

/// One field, with a value at each node of a mesh.
#[derive(Clone, Debug, PartialEq)]
pub struct NamedField {
    /// The name, which holds no `/`.
    pub name: String,
    /// The unit; "1" for a pure number.
    pub units: String,
    /// The numbers.
    pub values: Vec<f32>,
}

/// Fields on one mesh.
#[derive(Clone, Debug, PartialEq)]
pub struct FieldSet {
    /// The nodes at which the fields are known.
    pub mesh: Mesh,
    /// The fields.
    pub fields: Vec<NamedField>,
    /// Series in time that go with the fields. The first column is the time.
    pub series: Table,
}

impl FieldSet {
    /// A set with no fields yet.
    pub fn new(mesh: Mesh) -> Self {
        Self { mesh, fields: Vec::new(), series: Table::default() }
    }

    /// Adds a field.
    pub fn push(
        &mut self,
        name: impl ToString,
        units: &str,
        values: impl IntoIterator<Item = f64>,
    ) {
        let values = values.into_iter().map(|value| value as f32).collect();
        self.fields.push(NamedField { name: name.to_string(), units: units.into(), values });
    }

    /// The field of this name.
    pub fn get(&self, name: &str) -> Option<&[f32]> {
        self.fields.iter().find(|field| field.name == name).map(|field| field.values.as_slice())
    }

    /// Writes the fields, with the policy's name and the text of the case.
    pub fn write(&self, path: &Path, policy: &str, case: &str) -> Result<()> {
        hdf5::write(path, Header { content: CONTENT, policy, case }, |file| {
            let axes = self.mesh.write(file)?;
            for NamedField { name, units, values } in &self.fields {
                let dataset = hdf5::write_field(file, name, &self.mesh.shape(), values, units)?;
                hdf5::attach_axes(&dataset, &axes)?;
            }
            if let Some((time, columns)) = self.series.columns.split_first() {
                let time_axis = hdf5::write_axis(file, &time.name, &time.values, &time.units)?;
                for Column { name, units, values } in columns {
                    let dataset = hdf5::write_numbers(file, name, &[values.len()], values, units)?;
                    dataset.attach_scale(0, &time_axis)?;
                }
            }
            Ok(())
        })
    }

    /// Reads the fields, which come in no set order.
    pub fn read(path: &Path) -> Result<Self> {
        hdf5::read(path, CONTENT, |file| {
            let mut set = Self::new(Mesh::read(file)?);
            for name in file.dataset_names()? {
                let name = name.trim_start_matches('/');
                if set.mesh.dataset_names().contains(&name) {
                    continue;
                }
                let dataset = file.dataset(name)?;
                let units = dataset.attr("units")?.read_string()?;
                let is_series = dataset.shape()?.len() == 1;
                if is_series {
                    let column = Column { name: name.into(), units, values: dataset.read_raw()? };
                    if name == "time" {
                        set.series.columns.insert(0, column);
                    } else {
                        set.series.columns.push(column);
                    }
                    continue;
                }
                let values = dataset.read_raw::<f32>()?;
                if values.len() != set.mesh.node_count() || !set.mesh.has_enough_nodes() {
                    return Err(format!("{name} does not match its axes").into());
                }
                set.fields.push(NamedField { name: name.into(), units, values });
            }
            Ok(set)
        })
    }
}
