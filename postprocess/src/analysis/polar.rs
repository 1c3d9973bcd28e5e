//! Fields on the polar grid, and their values between its points.

use std::f64::consts::TAU;

use ndarray::Array3;
use wakelab_numerics::lagrange;
use wakelab_store::{Mesh, PolarMesh};

/// The places of the flow's fields, in the order of [`wakelab_store::FIELDS`].
pub mod field {
    pub const U: usize = 0;
    pub const V: usize = 1;
    pub const VORTICITY: usize = 2;
    pub const PRESSURE: usize = 3;
}

pub fn polar(mesh: &Mesh) -> &PolarMesh {
    match mesh {
        Mesh::Polar(polar) => polar,
    }
}

pub struct PolarFields {
    pub radii: Vec<f64>,
    /// By field, ring and angle.
    pub values: Array3<f64>,
}

/// Cubic interpolation to one point, in the radius and the angle. Inside the body, the wall's value.
pub struct Stencil {
    first_ring: usize,
    angles: [u16; 4],
    on_rings: [f32; 4],
    on_angles: [f32; 4],
}

impl Stencil {
    pub fn new(radii: &[f64], angles: usize, [x, y]: [f64; 2]) -> Self {
        let radius = x.hypot(y).max(radii[0]).min(radii[radii.len() - 1]);
        let first_ring =
            radii.partition_point(|&ring| ring <= radius).saturating_sub(2).min(radii.len() - 4);
        let position = (y.atan2(x) / TAU + 1.0) * angles as f64;
        Self {
            first_ring,
            angles: std::array::from_fn(|i| ((position as usize + angles + i - 1) % angles) as u16),
            on_rings: lagrange(&radii[first_ring..], radius).map(|weight| weight as f32),
            on_angles: lagrange(&[-1.0, 0.0, 1.0, 2.0], position.fract())
                .map(|weight| weight as f32),
        }
    }

    /// `value` gives the field on a ring and an angle.
    pub fn apply(&self, value: impl Fn(usize, usize) -> f64) -> f64 {
        let on_ring = |ring: usize| -> f64 {
            (0..4).map(|i| f64::from(self.on_angles[i]) * value(ring, self.angles[i].into())).sum()
        };
        (0..4).map(|i| f64::from(self.on_rings[i]) * on_ring(self.first_ring + i)).sum()
    }
}

impl PolarFields {
    /// One field, by ring and then angle.
    pub fn new(radii: &[f64], values: impl IntoIterator<Item = f64>) -> Self {
        let values: Vec<f64> = values.into_iter().collect();
        Self::with_angles(radii, values.len() / radii.len(), values)
    }

    /// Several fields, one after the other.
    pub fn with_angles(radii: &[f64], angles: usize, values: Vec<f64>) -> Self {
        let shape = (values.len() / (radii.len() * angles), radii.len(), angles);
        Self {
            radii: radii.into(),
            values: Array3::from_shape_vec(shape, values).expect("each field is whole"),
        }
    }

    pub fn at(&self, field: usize, x: f64, y: f64) -> f64 {
        Stencil::new(&self.radii, self.values.dim().2, [x, y])
            .apply(|ring, angle| self.values[(field, ring, angle)])
    }
}
