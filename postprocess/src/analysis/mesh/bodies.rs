//! Where a mesh's bodies are, from their outlines alone.

use wakelab_store::{Mesh, Outline};

/// A point of a body's wall, and the fluid's velocity there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WallPoint {
    pub position: [f64; 2],
    pub velocity: [f64; 2],
}

impl WallPoint {
    pub fn speed(&self) -> f64 {
        self.velocity[0].hypot(self.velocity[1])
    }
}

/// All the bodies in a flow.
#[derive(Clone, Debug)]
pub struct Bodies {
    pub outlines: Vec<Outline>,
}

impl Bodies {
    pub fn of(mesh: &Mesh) -> Self {
        Self { outlines: mesh.outlines() }
    }

    /// The body that has `point` at least `depth` inside its wall, if any has.
    pub fn covering(&self, point: [f64; 2], depth: f64) -> Option<&Outline> {
        self.outlines.iter().find(|outline| outline.signed_distance(point) <= -depth)
    }

    /// The x of the middle of the body that is farthest upstream. Pictures start ahead of it.
    pub fn foremost_middle(&self) -> f64 {
        let mut foremost = f64::INFINITY;
        for outline in &self.outlines {
            let [front, rear] = outline.front_and_rear();
            foremost = foremost.min(0.5 * (front + rear));
        }
        foremost
    }

    /// The x of the rear of the last body. The recirculation is measured from there.
    pub fn rear(&self) -> f64 {
        let mut last_rear = f64::NEG_INFINITY;
        for outline in &self.outlines {
            let [_, rear] = outline.front_and_rear();
            last_rear = last_rear.max(rear);
        }
        last_rear
    }
}
