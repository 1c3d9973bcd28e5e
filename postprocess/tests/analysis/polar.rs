//! The polar meshes on which fields are made up.

use std::f64::consts::TAU;

use wakelab_store::{Mesh, PolarMesh};

/// Rings from the radius `inner` outwards, each `ratio` times as large as the one before.
pub fn annulus(inner: f64, ratio: f64, rings: usize, angles: usize) -> Mesh {
    Mesh::Polar(PolarMesh {
        radii: (0..rings).map(|ring| inner * ratio.powi(ring as i32)).collect(),
        thetas: (0..angles).map(|angle| TAU * angle as f64 / angles as f64).collect(),
    })
}

/// The values at the nodes of a function of x and y.
pub fn at_nodes(mesh: &Mesh, function: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    let positions = (0..mesh.node_count()).map(|node| mesh.position(node));
    positions.map(|[x, y]| function(x, y)).collect()
}
