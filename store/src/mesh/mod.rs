//! Where a flow's fields are known, and where its bodies are.

mod outline;
mod polar;

use rust_hdf5::{H5Dataset, H5File};
use serde::{Deserialize, Serialize};

use crate::files::AnyError;
pub use outline::Outline;
pub use polar::PolarMesh;

/// The nodes on which fields are stored. Every kind has two axes, and its nodes are numbered with
/// the second axis fastest. Lengths are in D.
///
/// A checkpoint holds no name for the kind, so each kind's fields need names of their own.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Mesh {
    /// Rings round one circular body.
    Polar(PolarMesh),
}

impl Mesh {
    /// The stored name and the values of each axis.
    pub fn axes(&self) -> [(&'static str, &[f64]); 2] {
        match self {
            Self::Polar(polar) => polar.axes(),
        }
    }

    /// The number of nodes along each axis.
    pub fn shape(&self) -> [usize; 2] {
        self.axes().map(|(_, values)| values.len())
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        let [rows, columns] = self.shape();
        rows * columns
    }

    /// The x and y of a node.
    pub fn position(&self, node: usize) -> [f64; 2] {
        match self {
            Self::Polar(polar) => polar.position(node),
        }
    }

    /// The wall of each body.
    pub fn outlines(&self) -> Vec<Outline> {
        match self {
            Self::Polar(polar) => vec![polar.outline()],
        }
    }

    /// The nodes at the corners of each cell, counter-clockwise.
    pub(crate) fn cells(&self) -> Vec<[usize; 4]> {
        match self {
            Self::Polar(polar) => polar.cells(),
        }
    }

    /// Whether there are enough nodes to interpolate between. A damaged file may have too few.
    pub(crate) fn has_enough_nodes(&self) -> bool {
        match self {
            Self::Polar(polar) => polar.has_enough_nodes(),
        }
    }

    /// The names of the datasets that [`Self::write`] writes.
    pub(crate) fn dataset_names(&self) -> &'static [&'static str] {
        match self {
            Self::Polar(_) => &polar::DATASET_NAMES,
        }
    }

    /// Writes the mesh, and returns its two axes as dimension scales for the fields.
    pub(crate) fn write(&self, file: &H5File) -> Result<[H5Dataset; 2], AnyError> {
        match self {
            Self::Polar(polar) => polar.write(file),
        }
    }

    /// Reads what [`Self::write`] wrote.
    pub(crate) fn read(file: &H5File) -> Result<Self, AnyError> {
        Ok(Self::Polar(PolarMesh::read(file)?))
    }
}
