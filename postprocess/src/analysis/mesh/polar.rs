//! The answers for a mesh of rings round one circular body.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use wakelab_numerics::lagrange;
use wakelab_store::PolarMesh;

use super::stencil::Stencil;

/// Cubic interpolation in the radius and the angle. A point off the mesh takes the nearest ring's value.
pub fn stencil(mesh: &PolarMesh, [x, y]: [f64; 2]) -> Stencil {
    let radii = &mesh.radii;
    let radius = x.hypot(y).max(radii[0]).min(radii[radii.len() - 1]);
    let rings_within = radii.partition_point(|&ring| ring <= radius);
    let first_ring = rings_within.saturating_sub(2).min(radii.len() - 4);
    let ring_weights = lagrange(&radii[first_ring..], radius);

    // The angle is counted in steps of the mesh. A whole turn is added to keep it positive.
    let angles = mesh.thetas.len();
    let steps = (y.atan2(x) / TAU + 1.0) * angles as f64;
    let first_angle = steps as usize + angles - 1;
    let angle_weights = lagrange(&[-1.0, 0.0, 1.0, 2.0], steps.fract());

    Stencil {
        first_row: first_ring as u32,
        row_length: angles as u32,
        columns: [0, 1, 2, 3].map(|i| ((first_angle + i) % angles) as u32),
        row_weights: ring_weights.map(|weight| weight as f32),
        column_weights: angle_weights.map(|weight| weight as f32),
    }
}

/// A node's cell reaches halfway to the rings on either side, where there are any.
pub fn cell_areas(mesh: &PolarMesh) -> Vec<f64> {
    let radii = &mesh.radii;
    let angles = mesh.thetas.len();
    let mut areas = Vec::new();
    for ring in 0..radii.len() {
        let inner = 0.5 * (radii[ring.saturating_sub(1)] + radii[ring]);
        let outer = 0.5 * (radii[ring] + radii[(ring + 1).min(radii.len() - 1)]);
        let area = PI * (outer.powi(2) - inner.powi(2)) / angles as f64;
        areas.extend(std::iter::repeat_n(area, angles));
    }
    areas
}

/// The nodes of the rings within `radius`. The wall's are always among them.
pub fn nodes_within(mesh: &PolarMesh, radius: f64) -> Range<usize> {
    let rings = mesh.radii.partition_point(|&ring| ring <= radius).max(1);
    0..rings * mesh.thetas.len()
}

pub fn wall_ring(mesh: &PolarMesh) -> Range<usize> {
    0..mesh.thetas.len()
}

pub fn outer_ring(mesh: &PolarMesh) -> Range<usize> {
    let nodes = mesh.radii.len() * mesh.thetas.len();
    nodes - mesh.thetas.len()..nodes
}
