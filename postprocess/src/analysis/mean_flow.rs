//! The time mean of a flow's snapshots, and their Reynolds stresses.

use wakelab_controller::smooth_weight;
use wakelab_store::{Mesh, Snapshots};

use crate::analysis::field;

/// A Reynolds stress: the mean product of the fluctuations of two velocities.
pub struct Stress {
    /// Its name in a file.
    pub name: &'static str,
    /// Its name in a figure.
    pub symbol: &'static str,
    velocities: [usize; 2],
}

pub const STRESSES: [Stress; 3] = [
    Stress { name: "uu", symbol: "u′u′", velocities: [field::U, field::U] },
    Stress { name: "vv", symbol: "v′v′", velocities: [field::V, field::V] },
    Stress { name: "uv", symbol: "u′v′", velocities: [field::U, field::V] },
];

/// Each field is averaged itself, since the mean pressure is not the pressure of the mean flow.
pub struct MeanFlow {
    pub mesh: Mesh,
    /// The mean of each of [`wakelab_store::FIELDS`], by node.
    pub fields: [Vec<f64>; 4],
    /// Each of [`STRESSES`], by node.
    pub stresses: [Vec<f64>; 3],
}

/// A mean flow in the making. It takes a batch at a time, so that only one need be in memory.
pub struct RunningMean {
    mesh: Mesh,
    /// The weight of each snapshot. They follow a smooth window, and add up to 1.
    weights: Vec<f64>,
    snapshots_added: usize,
    fields: [Vec<f64>; 4],
    /// For each of [`STRESSES`], the weighted sum of the product of the whole velocities.
    products: [Vec<f64>; 3],
}

impl RunningMean {
    /// `count` is the number of snapshots in all the batches to come.
    pub fn new(mesh: Mesh, count: usize) -> Self {
        let total: f64 = (0..count).map(|index| smooth_weight(index, count)).sum();
        let zeros = vec![0.0; mesh.node_count()];
        Self {
            mesh,
            weights: (0..count).map(|index| smooth_weight(index, count) / total).collect(),
            snapshots_added: 0,
            fields: std::array::from_fn(|_| zeros.clone()),
            products: std::array::from_fn(|_| zeros.clone()),
        }
    }

    /// Adds the next batch in order of time.
    pub fn add(&mut self, batch: &Snapshots) {
        let weights = self.weights.iter().skip(self.snapshots_added).take(batch.times.len());
        for (instant, weight) in weights.enumerate() {
            for (index, sums) in self.fields.iter_mut().enumerate() {
                for (sum, &value) in sums.iter_mut().zip(batch.field(index, instant)) {
                    *sum += weight * f64::from(value);
                }
            }
            for (sums, stress) in self.products.iter_mut().zip(STRESSES) {
                let [first, second] = stress.velocities.map(|index| batch.field(index, instant));
                for node in 0..sums.len() {
                    sums[node] += weight * f64::from(first[node]) * f64::from(second[node]);
                }
            }
        }
        self.snapshots_added += batch.times.len();
    }

    /// A stress is the mean of a product, less the product of the means.
    pub fn finish(self) -> MeanFlow {
        let Self { mesh, fields, products: mut stresses, .. } = self;
        for (values, stress) in stresses.iter_mut().zip(STRESSES) {
            let [first, second] = stress.velocities.map(|index| &fields[index]);
            for node in 0..values.len() {
                values[node] -= first[node] * second[node];
            }
        }
        MeanFlow { mesh, fields, stresses }
    }
}
