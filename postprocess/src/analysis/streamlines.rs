//! Streamlines of a mean flow. They are traced through the velocity, because under net suction the
//! streamfunction has many values and its contours would show a seam.

use crate::analysis::measures::RADIUS;
use crate::analysis::polar::{PolarFields, field};

const STEP: f64 = 0.01;
const MOST_STEPS: usize = 5000;

/// The line from `start`, with the flow if `sense` is 1 and against it if −1. It ends on the wall,
/// on leaving the box `[x, y]`, or after one turn round an eddy.
pub fn trace(
    field: &PolarFields,
    start: [f64; 2],
    sense: f64,
    [across, up]: [[f64; 2]; 2],
) -> Vec<[f64; 2]> {
    let direction = |[x, y]: [f64; 2]| {
        let (u, v) = (field.at(field::U, x, y), field.at(field::V, x, y));
        let scale = sense / u.hypot(v).max(1e-12);
        [scale * u, scale * v]
    };
    let ahead = |from: [f64; 2], by: f64, along: [f64; 2]| {
        [from[0] + by * along[0], from[1] + by * along[1]]
    };
    let (mut line, mut heading, mut turned) = (vec![start], direction(start), 0.0_f64);
    while line.len() < MOST_STEPS && turned.abs() < std::f64::consts::TAU {
        let here = line[line.len() - 1];
        let along = direction(ahead(here, 0.5 * STEP, direction(here)));
        turned += (heading[0] * along[1] - heading[1] * along[0])
            .atan2(heading[0] * along[0] + heading[1] * along[1]);
        heading = along;
        let [x, y] = ahead(here, STEP, along);
        let radius = x.hypot(y);
        line.push([x, y].map(|value| value * (RADIUS / radius).max(1.0)));
        if radius <= RADIUS
            || !(across[0]..=across[1]).contains(&x)
            || !(up[0]..=up[1]).contains(&y)
        {
            break;
        }
    }
    line
}

#[cfg(test)]
mod tests {
    use ndarray::Array3;

    use super::*;

    /// Potential flow past the cylinder, with a sink of strength `suction` at the wall.
    fn potential_flow(suction: f64) -> PolarFields {
        let radii: Vec<f64> = (0..200).map(|ring| RADIUS * 1.015_f64.powi(ring)).collect();
        let values = Array3::from_shape_fn((4, 200, 96), |(field, ring, angle)| {
            let (theta, near) = (std::f64::consts::TAU * angle as f64 / 96.0, RADIUS / radii[ring]);
            let u = 1.0 - near * near * (2.0 * theta).cos() - suction * near * theta.cos();
            [u, -near * near * (2.0 * theta).sin() - suction * near * theta.sin(), 0.0, 0.0][field]
        });
        PolarFields { radii, values }
    }

    #[test]
    fn a_line_keeps_its_streamfunction() {
        let line = trace(&potential_flow(0.0), [-2.0, 0.2], 1.0, [[-3.0, 3.0]; 2]);
        let streamfunction = |[x, y]: [f64; 2]| y * (1.0 - RADIUS * RADIUS / (x * x + y * y));
        assert!(
            line.iter()
                .all(|&point| (streamfunction(point) - streamfunction(line[0])).abs() < 1e-3)
        );
        assert!(line[line.len() - 1][0] > 3.0);
    }

    #[test]
    fn a_swallowed_line_ends_on_the_wall() {
        let [x, y] =
            trace(&potential_flow(0.2), [-2.0, 0.15], 1.0, [[-3.0, 3.0]; 2]).pop().unwrap();
        assert!((x.hypot(y) - RADIUS).abs() < 1e-12);
    }
}
