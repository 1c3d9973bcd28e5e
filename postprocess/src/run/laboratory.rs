//! Snapshots of a moving body, on a grid that stands still.

use wakelab_store::Snapshots;

use crate::analysis::measures::RADIUS;
use crate::analysis::polar::{Stencil, field};

/// Moves each instant from the body's own grid to the same grid about `centre`. A point that the body
/// covers gets the body's velocity, no vorticity, and the pressure of the nearest wall.
pub fn hold_still(batch: &mut Snapshots, centre: [f64; 2]) {
    let (angles, points) = (
        crate::analysis::polar::polar(&batch.mesh).thetas.len(),
        crate::analysis::polar::polar(&batch.mesh).radii.len()
            * crate::analysis::polar::polar(&batch.mesh).thetas.len(),
    );
    for (instant, [x, y, u, v]) in std::mem::take(&mut batch.body).into_iter().enumerate() {
        let before: [Vec<f32>; 4] = std::array::from_fn(|index| batch.field(index, instant).into());
        for point in 0..points {
            let (radius, (sin, cos)) = (
                crate::analysis::polar::polar(&batch.mesh).radii[point / angles],
                crate::analysis::polar::polar(&batch.mesh).thetas[point % angles].sin_cos(),
            );
            let offset = [centre[0] + radius * cos - x, centre[1] + radius * sin - y];
            let stencil =
                Stencil::new(&crate::analysis::polar::polar(&batch.mesh).radii, angles, offset);
            let mut values = before
                .each_ref()
                .map(|values| stencil.apply(|ring, angle| values[ring * angles + angle].into()));
            if offset[0].hypot(offset[1]) < RADIUS - 1e-9 {
                (values[field::U], values[field::V], values[field::VORTICITY]) = (u, v, 0.0);
            }
            for (stored, value) in batch.fields.iter_mut().zip(values) {
                stored[instant * points + point] = value as f32;
            }
        }
    }
}
