//! Streamlines of the potential flow past a circle.

use wakelab_postprocess::analysis::region::Region;
use wakelab_postprocess::analysis::streamlines::{Sense, Velocity, trace};

use crate::polar::{annulus, at_nodes};

const RADIUS: f64 = 0.5;

/// The line from `start`, in the flow with a sink of strength `suction` at the wall.
fn line_from(start: [f64; 2], suction: f64) -> Vec<[f64; 2]> {
    let mesh = annulus(RADIUS, 1.015, 200, 96);
    let velocity = |x: f64, y: f64| {
        let theta = y.atan2(x);
        let near = RADIUS / x.hypot(y);
        let u = 1.0 - near * near * (2.0 * theta).cos() - suction * near * theta.cos();
        let v = -near * near * (2.0 * theta).sin() - suction * near * theta.sin();
        [u, v]
    };
    let u = at_nodes(&mesh, |x, y| velocity(x, y)[0]);
    let v = at_nodes(&mesh, |x, y| velocity(x, y)[1]);
    let bounds = Region { x: [-3.0, 3.0], y: [-3.0, 3.0] };
    trace(Velocity { mesh: &mesh, u: &u, v: &v }, start, Sense::WithFlow, bounds)
}

fn streamfunction([x, y]: [f64; 2]) -> f64 {
    y * (1.0 - RADIUS * RADIUS / (x * x + y * y))
}

#[test]
fn a_line_keeps_its_streamfunction() {
    let line = line_from([-2.0, 0.2], 0.0);
    for &point in &line {
        assert!((streamfunction(point) - streamfunction(line[0])).abs() < 1e-3);
    }
    assert!(line[line.len() - 1][0] > 3.0);
}

#[test]
fn a_swallowed_line_ends_on_the_wall() {
    let [x, y] = line_from([-2.0, 0.15], 0.2).pop().unwrap();
    assert!((x.hypot(y) - RADIUS).abs() < 1e-12);
}
