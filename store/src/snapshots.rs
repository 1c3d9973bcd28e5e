//! A batch of flow fields on the polar grid.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::{Error, PolicyFolder, Result, hdf5};

const CONTENT: &str = "snapshots";

/// The name, the unit and the meaning of each field, in the order of [`Snapshots::fields`].
pub const FIELDS: [[&str; 3]; 4] = [
    ["u", "U", "velocity along x"],
    ["v", "U", "velocity along y"],
    ["vorticity", "U/D", "vorticity, positive counter-clockwise"],
    ["pressure", "rho U^2 / 2", "pressure less the free stream's"],
];

/// The name and the unit of a moving body's position and velocity.
pub const BODY: [[&str; 2]; 4] =
    [["body_x", "D"], ["body_y", "D"], ["body_u", "U"], ["body_v", "U"]];

/// Fields at several instants.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Snapshots {
    /// The instants, in D/U.
    pub times: Vec<f64>,
    /// The radius of each ring, in D.
    pub radii: Vec<f64>,
    /// Each angle, in radians counter-clockwise from the downstream axis.
    pub thetas: Vec<f64>,
    /// Each of [`FIELDS`], by time, then ring, then angle.
    pub fields: [Vec<f32>; 4],
    /// Each of [`BODY`] at each instant; empty for a fixed body. The grid is centred on the body,
    /// and the fields' velocities are the laboratory's.
    #[serde(default)]
    pub body: Vec<[f64; 4]>,
}

impl Snapshots {
    /// One of [`FIELDS`] at one instant, by ring and then angle.
    pub fn field(&self, field: usize, instant: usize) -> &[f32] {
        let points = self.radii.len() * self.thetas.len();
        &self.fields[field][instant * points..][..points]
    }

    /// Each of [`BODY`] at one instant.
    pub fn body_at(&self, instant: usize) -> [f64; 4] {
        self.body.get(instant).copied().unwrap_or_default()
    }

    /// Writes the batch, with the policy's name and the text of the case.
    pub fn write(&self, path: &Path, policy: &str, case: &str) -> Result<()> {
        let shape = hdf5::dimensions(&[self.times.len(), self.radii.len(), self.thetas.len()]);
        hdf5::write(path, [CONTENT, policy, case], |file| {
            let time = hdf5::write_axis(file, "time", &self.times, "D/U")?;
            let [radius, theta] = hdf5::write_grid(file, &self.radii, &self.thetas)?;
            for (index, [name, units]) in
                BODY.into_iter().enumerate().filter(|_| !self.body.is_empty())
            {
                let values: Vec<f64> = self.body.iter().map(|body| body[index]).collect();
                hdf5::write_numbers(file, name, &[values.len()], &values, units)?
                    .attach_scale(0, &time)?;
            }
            let axes = [time, radius, theta];
            for ([name, units, meaning], values) in FIELDS.into_iter().zip(&self.fields) {
                let dataset = file.new_dataset::<f32>().shape(&shape).create(name)?;
                dataset.write_raw(values)?;
                hdf5::describe(&dataset, "units", units)?;
                hdf5::describe(&dataset, "long_name", meaning)?;
                for (index, axis) in axes.iter().enumerate() {
                    dataset.attach_scale(index, axis)?;
                }
            }
            Ok(())
        })
    }

    /// Adds the instants of a later batch.
    pub fn append(&mut self, later: Self) {
        (self.radii, self.thetas) = (later.radii, later.thetas);
        self.times.extend(later.times);
        self.body.extend(later.body);
        self.fields.iter_mut().zip(later.fields).for_each(|(field, more)| field.extend(more));
    }

    /// Reads a policy's batches, one at a time and in order of time. All are on one grid.
    pub fn batches(folder: &PolicyFolder) -> Result<impl Iterator<Item = Result<Self>> + use<>> {
        Ok(Self::read_each(folder.snapshot_files()?.into_iter()))
    }

    fn read_each(paths: impl Iterator<Item = PathBuf>) -> impl Iterator<Item = Result<Self>> {
        let mut grid = None;
        paths.map(move |path| {
            let batch = Self::read(&path)?;
            let own = (batch.radii.clone(), batch.thetas.clone());
            if *grid.get_or_insert_with(|| own.clone()) != own {
                return Err(Error::damaged(&path, "its grid is not that of the other batches"));
            }
            Ok(batch)
        })
    }

    /// A policy's last snapshots: up to `most`, and at least `least` if it has so many, but between
    /// those no more than fit in `numbers` for each field.
    pub fn last(folder: &PolicyFolder, [least, most]: [usize; 2], numbers: usize) -> Result<Self> {
        let mut last = Self::default();
        for batch in Self::read_each(folder.snapshot_files()?.into_iter().rev()) {
            let mut earlier = batch?;
            let points = earlier.radii.len() * earlier.thetas.len();
            let wanted = (numbers / points).clamp(least, most);
            let spare = (earlier.times.len() + last.times.len()).saturating_sub(wanted);
            earlier.times.drain(..spare);
            earlier.times.append(&mut last.times);
            earlier.body.drain(..spare.min(earlier.body.len()));
            earlier.body.append(&mut last.body);
            for (field, later) in earlier.fields.iter_mut().zip(last.fields) {
                *field = [&field[spare * points..], &later].concat();
            }
            last = earlier;
            if last.times.len() == wanted {
                break;
            }
        }
        Ok(last)
    }

    /// The instants of a batch, without its fields.
    pub fn read_times(path: &Path) -> Result<Vec<f64>> {
        hdf5::read(path, CONTENT, |file| Ok(file.dataset("time")?.read_raw()?))
    }

    /// Reads a batch.
    pub fn read(path: &Path) -> Result<Self> {
        hdf5::read(path, CONTENT, |file| {
            let axis = |name| file.dataset(name)?.read_raw::<f64>();
            let mut batch = Self {
                times: axis("time")?,
                radii: axis("r")?,
                thetas: axis("theta")?,
                ..Self::default()
            };
            let len = batch.times.len() * batch.radii.len() * batch.thetas.len();
            for ([name, ..], values) in FIELDS.into_iter().zip(&mut batch.fields) {
                *values = file.dataset(name)?.read_raw()?;
                if values.len() != len || len == 0 || batch.radii.len() < 4 {
                    return Err(format!("{name} does not match its axes").into());
                }
            }
            if file.dataset(BODY[0][0]).is_ok() {
                batch.body = vec![[0.0; 4]; batch.times.len()];
                for (index, [name, _]) in BODY.into_iter().enumerate() {
                    let values = axis(name)?;
                    if values.len() != batch.times.len() {
                        return Err(format!("{name} does not match its axis").into());
                    }
                    batch.body.iter_mut().zip(values).for_each(|(body, value)| body[index] = value);
                }
            }
            Ok(batch)
        })
    }
}
