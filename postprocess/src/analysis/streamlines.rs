//! Streamlines of a steady or mean flow. They are traced through the velocity, because under net
//! suction the streamfunction has many values and its contours would show a seam.

use std::f64::consts::TAU;

use wakelab_store::Mesh;

use crate::analysis::mesh::{self, Bodies};
use crate::analysis::region::Region;

/// The length of a step along a line, in D.
const STEP: f64 = 0.01;
const MOST_STEPS: usize = 5000;
/// A slower flow is taken to have this speed, so that its direction is not divided by zero.
const LEAST_SPEED: f64 = 1e-12;

/// A flow's velocity at each node of a mesh.
#[derive(Clone, Copy)]
pub struct Velocity<'a> {
    pub mesh: &'a Mesh,
    pub u: &'a [f64],
    pub v: &'a [f64],
}

/// Which way a line is traced.
#[derive(Clone, Copy)]
pub enum Sense {
    WithFlow,
    AgainstFlow,
}

impl Velocity<'_> {
    /// The unit vector along the streamline through `point`.
    fn direction(&self, point: [f64; 2], sense: Sense) -> [f64; 2] {
        let stencil = mesh::stencil(self.mesh, point);
        let u = stencil.apply(self.u);
        let v = stencil.apply(self.v);
        let sign = match sense {
            Sense::WithFlow => 1.0,
            Sense::AgainstFlow => -1.0,
        };
        let scale = sign / u.hypot(v).max(LEAST_SPEED);
        [scale * u, scale * v]
    }
}

/// Traces the line from `start` by the midpoint rule. It ends on a body's wall, on leaving `bounds`
/// or the flow, or after one turn round an eddy.
pub fn trace(velocity: Velocity, start: [f64; 2], sense: Sense, bounds: Region) -> Vec<[f64; 2]> {
    let bodies = Bodies::of(velocity.mesh);
    let bounds = bounds.within(mesh::extent(velocity.mesh));
    let mut line = vec![start];
    let mut here = start;
    let mut last_direction = velocity.direction(start, sense);
    let mut turned = 0.0_f64;
    while line.len() < MOST_STEPS && turned.abs() < TAU {
        let midpoint = moved(here, 0.5 * STEP, velocity.direction(here, sense));
        let direction = velocity.direction(midpoint, sense);
        turned += angle_between(last_direction, direction);
        last_direction = direction;
        here = moved(here, STEP, direction);
        if let Some(body) = bodies.covering(here, 0.0) {
            line.push(body.nearest_point(here));
            break;
        }
        line.push(here);
        if !bounds.contains(here) {
            break;
        }
    }
    line
}

fn moved(point: [f64; 2], distance: f64, direction: [f64; 2]) -> [f64; 2] {
    [point[0] + distance * direction[0], point[1] + distance * direction[1]]
}

/// The angle from `a` to `b`, in radians counter-clockwise.
fn angle_between(a: [f64; 2], b: [f64; 2]) -> f64 {
    let cross = a[0] * b[1] - a[1] * b[0];
    let dot = a[0] * b[0] + a[1] * b[1];
    cross.atan2(dot)
}
