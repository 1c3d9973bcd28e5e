//! Every question whose answer depends on the kind of mesh.
//!
//! The rest of the crate asks here, and never looks inside a [`Mesh`]. So a new kind needs a file
//! beside `polar.rs` and an arm in each `match` below, and nothing else.

mod bodies;
mod polar;
mod stencil;

use wakelab_store::Mesh;

use crate::analysis::region::Region;
pub use bodies::{Bodies, WallPoint};
pub use stencil::Stencil;

/// The interpolation from the nodes to `point`. Inside a body, it gives the value on the wall.
pub fn stencil(mesh: &Mesh, point: [f64; 2]) -> Stencil {
    match mesh {
        Mesh::Polar(polar) => polar::stencil(polar, point),
    }
}

/// The value at `point` of a field that has these `values` at the nodes.
pub fn interpolate(mesh: &Mesh, values: &[f64], point: [f64; 2]) -> f64 {
    stencil(mesh, point).apply(values)
}

/// The area of the fluid that each node stands for, in D².
pub fn cell_areas(mesh: &Mesh) -> Vec<f64> {
    match mesh {
        Mesh::Polar(polar) => polar::cell_areas(polar),
    }
}

/// The nodes in the fluid that lie within `distance` of the origin. There is at least one, and each
/// has a cell with some area.
pub fn fluid_nodes_within(mesh: &Mesh, distance: f64) -> Vec<usize> {
    match mesh {
        Mesh::Polar(polar) => polar::nodes_within(polar, distance).collect(),
    }
}

/// The nodes whose mean velocity is that of the oncoming stream.
pub fn stream_nodes(mesh: &Mesh) -> Vec<usize> {
    match mesh {
        Mesh::Polar(polar) => polar::outer_ring(polar).collect(),
    }
}

/// The part of the plane that the flow fills. No picture or streamline goes beyond it.
pub fn extent(mesh: &Mesh) -> Region {
    match mesh {
        // The stream is open, and beyond the last ring it is taken to be as it is there.
        Mesh::Polar(_) => Region::WHOLE_PLANE,
    }
}

/// For each body, the velocity at points that are evenly spaced round its wall. `u` and `v` are the
/// velocity at the nodes.
pub fn wall_velocity(mesh: &Mesh, u: &[f32], v: &[f32]) -> Vec<Vec<WallPoint>> {
    match mesh {
        Mesh::Polar(polar) => {
            let mut wall = Vec::new();
            for node in polar::wall_ring(polar) {
                let velocity = [f64::from(u[node]), f64::from(v[node])];
                wall.push(WallPoint { position: mesh.position(node), velocity });
            }
            vec![wall]
        }
    }
}
