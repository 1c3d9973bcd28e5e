//! From velocities on a mesh to the vectors that are decomposed, and back.

use faer::{Col, Mat};
use wakelab_store::{Mesh, Snapshots};

use crate::analysis::{field, mesh};

/// A mode's velocity at each node of the mesh.
pub struct Shape {
    pub u: Vec<f64>,
    pub v: Vec<f64>,
}

/// A state is `u` and then `v` at the chosen nodes. Each value is multiplied by the root of its
/// cell's area, so that the state's squared length is `∫|u|² dA`.
pub struct StateLayout {
    nodes: Vec<usize>,
    /// The root of the cell's area, for each of `nodes`.
    scales: Vec<f64>,
    nodes_in_mesh: usize,
}

impl StateLayout {
    /// The states cover the fluid within `radius` of the origin.
    pub fn new(mesh: &Mesh, radius: f64) -> Self {
        let nodes = mesh::fluid_nodes_within(mesh, radius);
        let areas = mesh::cell_areas(mesh);
        let scales = nodes.iter().map(|&node| areas[node].sqrt()).collect();
        Self { nodes, scales, nodes_in_mesh: mesh.node_count() }
    }

    /// The state of each snapshot, as a column. The stream's velocity is taken off, since gusts turn
    /// it in the whole domain, which would outweigh the wake.
    pub fn states(&self, snapshots: &Snapshots) -> Mat<f64> {
        let stream_nodes = mesh::stream_nodes(&snapshots.mesh);
        let mut states = Mat::zeros(2 * self.nodes.len(), snapshots.times.len());
        for instant in 0..snapshots.times.len() {
            for (component, first_row) in [(field::U, 0), (field::V, self.nodes.len())] {
                let velocity = snapshots.field(component, instant);
                let sum: f64 = stream_nodes.iter().map(|&node| f64::from(velocity[node])).sum();
                let stream = sum / stream_nodes.len() as f64;
                for (index, &node) in self.nodes.iter().enumerate() {
                    states[(first_row + index, instant)] =
                        self.scales[index] * (f64::from(velocity[node]) - stream);
                }
            }
        }
        states
    }

    /// The velocity that a state stands for. It is zero at the nodes that the state leaves out.
    pub fn shape(&self, state: &Col<f64>) -> Shape {
        let mut u = vec![0.0; self.nodes_in_mesh];
        let mut v = vec![0.0; self.nodes_in_mesh];
        for (index, &node) in self.nodes.iter().enumerate() {
            u[node] = state[index] / self.scales[index];
            v[node] = state[self.nodes.len() + index] / self.scales[index];
        }
        Shape { u, v }
    }
}
