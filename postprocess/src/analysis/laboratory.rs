//! Snapshots of a moving body, on a mesh that stands still in the laboratory.

use wakelab_store::Snapshots;

use crate::analysis::field;
use crate::analysis::mesh::{self, Bodies};

/// A node must lie this far inside a wall, in D, to count as covered. So one on the wall does not,
/// whatever the round-off.
const LEAST_DEPTH: f64 = 1e-9;

/// Moves each instant from the body's own mesh to the same mesh about `centre`. A node that the body
/// covers gets the body's velocity, no vorticity, and the pressure of the nearest wall.
///
/// The snapshots of a fixed body stay as they are.
pub fn hold_still(batch: &mut Snapshots, centre: [f64; 2]) {
    let bodies = Bodies::of(&batch.mesh);
    let nodes = batch.mesh.node_count();
    let motion = std::mem::take(&mut batch.body);
    for (instant, [body_x, body_y, body_u, body_v]) in motion.into_iter().enumerate() {
        let moving: [Vec<f32>; 4] = std::array::from_fn(|index| batch.field(index, instant).into());
        for node in 0..nodes {
            let [x, y] = batch.mesh.position(node);
            let on_moving_mesh = [centre[0] + x - body_x, centre[1] + y - body_y];
            let stencil = mesh::stencil(&batch.mesh, on_moving_mesh);
            let mut values = moving.each_ref().map(|field| stencil.apply(field));
            if bodies.covering(on_moving_mesh, LEAST_DEPTH).is_some() {
                values[field::U] = body_u;
                values[field::V] = body_v;
                values[field::VORTICITY] = 0.0;
            }
            for (stored, value) in batch.fields.iter_mut().zip(values) {
                stored[instant * nodes + node] = value as f32;
            }
        }
    }
}
