//! The mesh of rings round one circular body.

mod base_flow;

use rust_hdf5::{H5Dataset, H5File};
use serde::{Deserialize, Serialize};

use super::outline::Outline;
use crate::files::AnyError;
use crate::hdf5;

pub(super) const DATASET_NAMES: [&str; 4] = ["r", "theta", "x", "y"];
/// Cubic interpolation needs four rings.
const FEWEST_RINGS: usize = 4;

/// Rings about the origin, each with a node at every angle. Nodes are numbered by ring and then by
/// angle. The first ring is the body's wall.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PolarMesh {
    /// The radius of each ring, in D, from the wall outwards.
    pub radii: Vec<f64>,
    /// The angles, evenly spaced from 0, in radians counter-clockwise from the downstream axis.
    pub thetas: Vec<f64>,
}

impl PolarMesh {
    pub(super) fn axes(&self) -> [(&'static str, &[f64]); 2] {
        [("r", &self.radii), ("theta", &self.thetas)]
    }

    pub(super) fn position(&self, node: usize) -> [f64; 2] {
        let radius = self.radii[node / self.thetas.len()];
        let theta = self.thetas[node % self.thetas.len()];
        [radius * theta.cos(), radius * theta.sin()]
    }

    pub(super) fn outline(&self) -> Outline {
        Outline::Circle { centre: [0.0, 0.0], radius: self.radii[0] }
    }

    /// The last cell of each ring joins its last angle to its first.
    pub(super) fn cells(&self) -> Vec<[usize; 4]> {
        let angles = self.thetas.len();
        let mut cells = Vec::new();
        for ring in 0..self.radii.len() - 1 {
            for angle in 0..angles {
                let node = ring * angles + angle;
                let next = ring * angles + (angle + 1) % angles;
                cells.push([node, node + angles, next + angles, next]);
            }
        }
        cells
    }

    pub(super) fn has_enough_nodes(&self) -> bool {
        self.radii.len() >= FEWEST_RINGS && !self.thetas.is_empty()
    }

    /// Each node's x and y are written too, for the sake of programs that plot the file.
    pub(super) fn write(&self, file: &H5File) -> Result<[H5Dataset; 2], AnyError> {
        let axes = [
            hdf5::write_axis(file, "r", &self.radii, "D")?,
            hdf5::write_axis(file, "theta", &self.thetas, "rad")?,
        ];
        let shape = [self.radii.len(), self.thetas.len()];
        for (coordinate, name) in ["x", "y"].into_iter().enumerate() {
            let values: Vec<f64> =
                (0..shape[0] * shape[1]).map(|node| self.position(node)[coordinate]).collect();
            let dataset = hdf5::write_numbers(file, name, &shape, &values, "D")?;
            hdf5::attach_axes(&dataset, &axes)?;
        }
        Ok(axes)
    }

    pub(super) fn read(file: &H5File) -> Result<Self, AnyError> {
        let radii = hdf5::read_numbers(file, "r")?;
        let thetas = hdf5::read_numbers(file, "theta")?;
        Ok(Self { radii, thetas })
    }
}
