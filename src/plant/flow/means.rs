//! The forces and the body's motion, averaged over one control interval or one slice of it.

use serde::{Deserialize, Serialize};
use wakelab_solver::{Boundary, ForceCotangent};

use super::solver::{Adjoint, Solver};
use crate::case::{Cost, Drag};

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Means {
    pub drag: f64,
    pub pressure_drag: f64,
    pub viscous_drag: f64,
    pub lift: f64,
    /// The net flow rate out through the wall.
    pub outflow: f64,
    pub stream_angle: f64,
    #[serde(default)]
    pub torque: f64,
    /// The square of the body's distance from its position of rest.
    #[serde(default)]
    pub vibration: f64,
}

impl Means {
    /// The values at one instant, on a wall with this `perimeter`.
    pub fn of_instant(flow: &impl Solver, boundary: &Boundary, perimeter: f64) -> Self {
        let forces = flow.forces();
        let [x, y] = flow.body_position();
        Self {
            drag: forces.drag,
            pressure_drag: forces.pressure_drag,
            viscous_drag: forces.viscous_drag,
            lift: forces.lift,
            outflow: perimeter * boundary.transpiration + boundary.slot_rates.iter().sum::<f64>(),
            stream_angle: boundary.stream_angle,
            torque: forces.torque,
            vibration: x * x + y * y,
        }
    }

    /// Adds one instant's `values`, which have this `share` in the means.
    pub fn add(&mut self, share: f64, values: &Self) {
        self.drag += share * values.drag;
        self.pressure_drag += share * values.pressure_drag;
        self.viscous_drag += share * values.viscous_drag;
        self.lift += share * values.lift;
        self.outflow += share * values.outflow;
        self.stream_angle += share * values.stream_angle;
        self.torque += share * values.torque;
        self.vibration += share * values.vibration;
    }

    pub fn performance(&self, cost: &Cost) -> f64 {
        let drag = match cost.drag {
            Drag::Total => self.drag,
            Drag::Pressure => self.pressure_drag,
            Drag::Wake => self.drag + 2.0 * self.outflow,
        };
        cost.drag_weight * drag + cost.vibration_weight * self.vibration
    }
}

/// The cotangents of those [`Means`] that a cost or a sensor can read.
#[derive(Clone, Copy, Default)]
pub struct MeansCotangent {
    pub drag: f64,
    pub pressure_drag: f64,
    pub lift: f64,
    pub outflow: f64,
    pub vibration: f64,
}

impl MeansCotangent {
    /// The transpose of [`Means::performance`].
    pub fn add_performance(&mut self, cost: &Cost, cotangent: f64) {
        let drag_cotangent = cost.drag_weight * cotangent;
        match cost.drag {
            Drag::Total => self.drag += drag_cotangent,
            Drag::Pressure => self.pressure_drag += drag_cotangent,
            Drag::Wake => {
                self.drag += drag_cotangent;
                self.outflow += 2.0 * drag_cotangent;
            }
        }
        self.vibration += cost.vibration_weight * cotangent;
    }

    /// The transpose of [`Means::of_instant`], for the adjoint's last step, which has this `share` in
    /// the means. The outflow is left to the caller, since it depends on the action alone.
    pub fn add_to_last_step<S>(&self, share: f64, adjoint: &mut impl Adjoint<S>) {
        adjoint.add_forces(ForceCotangent {
            drag: share * self.drag,
            pressure_drag: share * self.pressure_drag,
            lift: share * self.lift,
        });
        let [x, y] = adjoint.recorded_position();
        let factor = 2.0 * share * self.vibration;
        adjoint.add_body([factor * x, factor * y], [0.0; 2]);
    }
}
