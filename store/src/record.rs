//! A policy's time series and means: named tables of named columns.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::hdf5::{self, Header};
use crate::{Result, write_csv};

pub(crate) const CONTENT: &str = "series";

/// Numbers with a name and a unit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Column {
    /// The name, which holds no `/`.
    pub name: String,
    /// The unit; "1" for a pure number.
    pub units: String,
    /// The numbers.
    pub values: Vec<f64>,
}

/// Columns of one length.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Table {
    /// The columns.
    pub columns: Vec<Column>,
}

impl Table {
    /// An empty table with these names and units.
    pub fn new<N: ToString>(columns: impl IntoIterator<Item = (N, &'static str)>) -> Self {
        let mut table = Self::default();
        for (name, units) in columns {
            table.columns.push(Column {
                name: name.to_string(),
                units: units.into(),
                values: Vec::new(),
            });
        }
        table
    }

    /// Adds a row. Values beyond the last column are left out.
    pub fn push(&mut self, row: impl IntoIterator<Item = f64>) {
        for (column, value) in self.columns.iter_mut().zip(row) {
            column.values.push(value);
        }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.columns.first().map_or(0, |column| column.values.len())
    }

    /// The column of this name.
    pub fn column(&self, name: &str) -> Option<&[f64]> {
        self.columns
            .iter()
            .find(|column| column.name == name)
            .map(|column| column.values.as_slice())
    }

    /// Writes the table as CSV.
    pub fn write_csv(&self, path: &Path) -> Result<()> {
        let header = self.columns.iter().map(|column| column.name.clone()).collect();
        write_csv(path, header, (0..self.rows()).map(|row| self.row_as_text(row)))
    }

    /// `{:?}` gives the shortest text that reads back as the same number.
    fn row_as_text(&self, row: usize) -> Vec<String> {
        self.columns.iter().map(|column| format!("{:?}", column.values[row])).collect()
    }
}

/// All that a policy's run stores but its snapshots. Each table is a group of the HDF5 file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Record {
    /// The tables, by name.
    pub tables: BTreeMap<String, Table>,
}

impl Record {
    /// Writes the record, with the policy's name and the text of the case.
    pub fn write(&self, path: &Path, policy: &str, case: &str) -> Result<()> {
        hdf5::write(path, Header { content: CONTENT, policy, case }, |file| {
            for (table_name, table) in &self.tables {
                if table.rows() == 0 {
                    continue;
                }
                file.create_group(table_name)?;
                for Column { name, units, values } in &table.columns {
                    let full_name = format!("{table_name}/{name}");
                    hdf5::write_numbers(file, &full_name, &[values.len()], values, units)?;
                }
            }
            Ok(())
        })
    }

    /// Reads a record. Columns come in no set order.
    pub fn read(path: &Path) -> Result<Self> {
        hdf5::read(path, CONTENT, |file| {
            let mut record = Self::default();
            for full_name in file.dataset_names()? {
                let (table, name) = full_name
                    .trim_start_matches('/')
                    .split_once('/')
                    .ok_or("a column is in no table")?;
                let dataset = file.dataset(&full_name)?;
                let units = dataset.attr("units")?.read_string()?;
                let values = dataset.read_raw::<f64>()?;
                let table = record.tables.entry(table.into()).or_default();
                let fits_table = table.columns.is_empty() || values.len() == table.rows();
                if values.is_empty() || !fits_table {
                    return Err(format!("{full_name} has the wrong length").into());
                }
                if !values.iter().all(|value| value.is_finite()) {
                    return Err(format!("{full_name} is not finite").into());
                }
                table.columns.push(Column { name: name.into(), units, values });
            }
            Ok(record)
        })
    }
}
