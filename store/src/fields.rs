//! Named fields on the polar grid that do not change in time: means, steady flows and modes.

use std::path::Path;

use crate::{Column, Result, Table, hdf5};

pub(crate) const CONTENT: &str = "fields";

/// One field, by ring and then angle.
#[derive(Clone, Debug, PartialEq)]
pub struct NamedField {
    /// The name, which holds no `/`.
    pub name: String,
    /// The unit; "1" for a pure number.
    pub units: String,
    /// The numbers.
    pub values: Vec<f32>,
}

/// Fields on one grid.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FieldSet {
    /// The radius of each ring, in D.
    pub radii: Vec<f64>,
    /// Each angle, in radians counter-clockwise from the downstream axis.
    pub thetas: Vec<f64>,
    /// The fields.
    pub fields: Vec<NamedField>,
    /// Series in time that go with them; the first column is the time. They are not read back.
    pub series: Table,
}

impl FieldSet {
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
        hdf5::write(path, [CONTENT, policy, case], |file| {
            let axes = hdf5::write_grid(file, &self.radii, &self.thetas)?;
            for NamedField { name, units, values } in &self.fields {
                let dataset = file
                    .new_dataset::<f32>()
                    .shape(hdf5::dimensions(&[self.radii.len(), self.thetas.len()]))
                    .create(name)?;
                dataset.write_raw(values)?;
                hdf5::describe(&dataset, "units", units)?;
                axes.iter()
                    .enumerate()
                    .try_for_each(|(index, axis)| dataset.attach_scale(index, axis))?;
            }
            if let [time, columns @ ..] = &self.series.columns[..] {
                let axis = hdf5::write_axis(file, &time.name, &time.values, &time.units)?;
                for column in columns {
                    let shape = [column.values.len()];
                    hdf5::write_numbers(file, &column.name, &shape, &column.values, &column.units)?
                        .attach_scale(0, &axis)?;
                }
            }
            Ok(())
        })
    }

    /// Reads the fields, which come in no set order.
    pub fn read(path: &Path) -> Result<Self> {
        hdf5::read(path, CONTENT, |file| {
            let axis = |name| file.dataset(name)?.read_raw::<f64>();
            let mut set = Self { radii: axis("r")?, thetas: axis("theta")?, ..Self::default() };
            for name in file.dataset_names()? {
                let name = name.trim_start_matches('/');
                if ["r", "theta", "x", "y"].contains(&name) {
                    continue;
                }
                let dataset = file.dataset(name)?;
                let units = dataset.attr("units")?.read_string()?;
                if dataset.shape()?.len() == 1 {
                    let column = Column { name: name.into(), units, values: dataset.read_raw()? };
                    let place = if name == "time" { 0 } else { set.series.columns.len() };
                    set.series.columns.insert(place, column);
                    continue;
                }
                let values = dataset.read_raw::<f32>()?;
                if values.len() != set.radii.len() * set.thetas.len()
                    || values.is_empty()
                    || set.radii.len() < 4
                {
                    return Err(format!("{name} does not match its axes").into());
                }
                set.fields.push(NamedField { name: name.into(), units, values });
            }
            Ok(set)
        })
    }
}
