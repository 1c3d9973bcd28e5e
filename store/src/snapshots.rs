//! A flow's fields at several instants. A policy's are stored in batches, one in each file.

use std::path::{Path, PathBuf};

use rust_hdf5::H5File;
use serde::{Deserialize, Serialize};

use crate::files::AnyError;
use crate::hdf5::{self, Header};
use crate::{Error, Mesh, PolicyFolder, Result};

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
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Snapshots {
    /// The instants, in D/U.
    pub times: Vec<f64>,
    /// The nodes at which the fields are known.
    #[serde(flatten)]
    pub mesh: Mesh,
    /// Each of [`FIELDS`], by instant and then by node.
    pub fields: [Vec<f32>; 4],
    /// Each of [`BODY`] at each instant; empty if nothing moves. The mesh moves with the body, and
    /// the fields' velocities are the laboratory's.
    #[serde(default)]
    pub body: Vec<[f64; 4]>,
}

/// How many of a policy's last snapshots are read.
#[derive(Clone, Copy, Debug)]
pub struct SnapshotLimits {
    /// So many are read whatever their size, if the policy has them.
    pub fewest: usize,
    /// No more than this are read.
    pub most: usize,
    /// Between those two limits, each field holds no more numbers than this.
    pub numbers: usize,
}

impl Snapshots {
    /// A batch with no instants yet.
    pub fn new(mesh: Mesh) -> Self {
        Self { times: Vec::new(), mesh, fields: Default::default(), body: Vec::new() }
    }

    /// One of [`FIELDS`] at one instant, by node.
    pub fn field(&self, field: usize, instant: usize) -> &[f32] {
        let nodes = self.mesh.node_count();
        &self.fields[field][instant * nodes..(instant + 1) * nodes]
    }

    /// Whether the body, and the mesh with it, moves.
    pub fn body_moves(&self) -> bool {
        !self.body.is_empty()
    }

    /// Each of [`BODY`] at one instant. They are zero for a fixed body.
    pub fn body_at(&self, instant: usize) -> [f64; 4] {
        self.body.get(instant).copied().unwrap_or_default()
    }

    /// Adds the instants of a later batch on the same mesh.
    pub fn append(&mut self, later: Self) {
        self.times.extend(later.times);
        self.body.extend(later.body);
        for (field, more) in self.fields.iter_mut().zip(later.fields) {
            field.extend(more);
        }
    }

    /// Drops all but the last `count` instants.
    fn keep_last(&mut self, count: usize) {
        let dropped = self.times.len().saturating_sub(count);
        self.times.drain(..dropped);
        self.body.drain(..dropped.min(self.body.len()));
        for field in &mut self.fields {
            field.drain(..dropped * self.mesh.node_count());
        }
    }

    /// Writes the batch, with the policy's name and the text of the case.
    pub fn write(&self, path: &Path, policy: &str, case: &str) -> Result<()> {
        let [rows, columns] = self.mesh.shape();
        let shape = [self.times.len(), rows, columns];
        hdf5::write(path, Header { content: CONTENT, policy, case }, |file| {
            let time_axis = hdf5::write_axis(file, "time", &self.times, "D/U")?;
            let [row_axis, column_axis] = self.mesh.write(file)?;
            if self.body_moves() {
                for (index, [name, units]) in BODY.into_iter().enumerate() {
                    let values: Vec<f64> = self.body.iter().map(|body| body[index]).collect();
                    let dataset = hdf5::write_numbers(file, name, &[values.len()], &values, units)?;
                    dataset.attach_scale(0, &time_axis)?;
                }
            }
            let axes = [time_axis, row_axis, column_axis];
            for ([name, units, meaning], values) in FIELDS.into_iter().zip(&self.fields) {
                let dataset = hdf5::write_field(file, name, &shape, values, units)?;
                hdf5::set_attribute(&dataset, "long_name", meaning)?;
                hdf5::attach_axes(&dataset, &axes)?;
            }
            Ok(())
        })
    }

    /// Reads a batch.
    pub fn read(path: &Path) -> Result<Self> {
        hdf5::read(path, CONTENT, |file| {
            let times = hdf5::read_numbers(file, "time")?;
            let mesh = Mesh::read(file)?;
            let is_usable = !times.is_empty() && mesh.has_enough_nodes();
            let mut fields: [Vec<f32>; 4] = Default::default();
            for ([name, ..], values) in FIELDS.into_iter().zip(&mut fields) {
                *values = file.dataset(name)?.read_raw()?;
                if values.len() != times.len() * mesh.node_count() || !is_usable {
                    return Err(format!("{name} does not match its axes").into());
                }
            }
            let body = read_body(file, times.len())?;
            Ok(Self { times, mesh, fields, body })
        })
    }

    /// Reads the instants of a batch, without its fields.
    pub fn read_times(path: &Path) -> Result<Vec<f64>> {
        hdf5::read(path, CONTENT, |file| hdf5::read_numbers(file, "time"))
    }

    /// Reads a policy's batches, one at a time and in order of time. All are on one mesh.
    pub fn batches(folder: &PolicyFolder) -> Result<impl Iterator<Item = Result<Self>> + use<>> {
        Ok(Self::read_each(folder.snapshot_files()?.into_iter()))
    }

    fn read_each(paths: impl Iterator<Item = PathBuf>) -> impl Iterator<Item = Result<Self>> {
        let mut first_mesh: Option<Mesh> = None;
        paths.map(move |path| {
            let batch = Self::read(&path)?;
            let first_mesh = first_mesh.get_or_insert_with(|| batch.mesh.clone());
            if batch.mesh != *first_mesh {
                return Err(Error::damaged(&path, "its grid is not that of the other batches"));
            }
            Ok(batch)
        })
    }

    /// Reads a policy's last snapshots, if it has any.
    pub fn last(folder: &PolicyFolder, limits: SnapshotLimits) -> Result<Option<Self>> {
        let mut last: Option<Self> = None;
        for batch in Self::read_each(folder.snapshot_files()?.into_iter().rev()) {
            let mut joined = batch?;
            if let Some(later) = last {
                joined.append(later);
            }
            let fitting = limits.numbers / joined.mesh.node_count();
            let wanted = fitting.clamp(limits.fewest, limits.most);
            if joined.times.len() >= wanted {
                joined.keep_last(wanted);
                return Ok(Some(joined));
            }
            last = Some(joined);
        }
        Ok(last)
    }
}

/// Reads [`Snapshots::body`]. The file of a fixed body has none of [`BODY`].
fn read_body(file: &H5File, instants: usize) -> Result<Vec<[f64; 4]>, AnyError> {
    let [first_name, _] = BODY[0];
    if file.dataset(first_name).is_err() {
        return Ok(Vec::new());
    }
    let mut body = vec![[0.0; 4]; instants];
    for (index, [name, _]) in BODY.into_iter().enumerate() {
        let values = hdf5::read_numbers(file, name)?;
        if values.len() != instants {
            return Err(format!("{name} does not match its axis").into());
        }
        for (instant, value) in values.into_iter().enumerate() {
            body[instant][index] = value;
        }
    }
    Ok(body)
}
