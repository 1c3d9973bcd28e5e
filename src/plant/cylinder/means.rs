//! The forces and the body's motion, averaged over one control interval or one slice of it.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};
use wakelab_solver::ForceCotangent;
use wakelab_solver::polar::{Adjoint, Boundary, Flow};

use crate::case::{Cost, Drag};

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct IntervalMeans {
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

/// Weights on the [`IntervalMeans`] that a cost or a sensor can hold.
#[derive(Clone, Copy, Default)]
pub struct MeanWeights {
    pub drag: f64,
    pub pressure_drag: f64,
    pub lift: f64,
    pub outflow: f64,
    pub vibration: f64,
}

impl IntervalMeans {
    /// The values at one instant.
    pub fn of_instant(flow: &Flow, boundary: &Boundary) -> Self {
        let (forces, [x, y]) = (flow.forces(), flow.body_position());
        Self {
            drag: forces.drag,
            pressure_drag: forces.pressure_drag,
            viscous_drag: forces.viscous_drag,
            lift: forces.lift,
            outflow: PI * boundary.transpiration + boundary.slot_rates.iter().sum::<f64>(),
            stream_angle: boundary.stream_angle,
            torque: forces.torque,
            vibration: x * x + y * y,
        }
    }

    pub fn add(&mut self, weight: f64, values: &Self) {
        self.drag += weight * values.drag;
        self.pressure_drag += weight * values.pressure_drag;
        self.viscous_drag += weight * values.viscous_drag;
        self.lift += weight * values.lift;
        self.outflow += weight * values.outflow;
        self.stream_angle += weight * values.stream_angle;
        self.torque += weight * values.torque;
        self.vibration += weight * values.vibration;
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

impl MeanWeights {
    /// Adds a weight on [`IntervalMeans::performance`].
    pub fn weigh_performance(&mut self, cost: &Cost, weight: f64) {
        let on_drag = cost.drag_weight * weight;
        match cost.drag {
            Drag::Total => self.drag += on_drag,
            Drag::Pressure => self.pressure_drag += on_drag,
            Drag::Wake => {
                self.drag += on_drag;
                self.outflow += 2.0 * on_drag;
            }
        }
        self.vibration += cost.vibration_weight * weight;
    }

    /// Gives the adjoint's last step its `share` of all but the outflow, which is not the flow's.
    pub fn spread(&self, share: f64, adjoint: &mut Adjoint) {
        adjoint.weigh_forces(ForceCotangent {
            drag: share * self.drag,
            pressure_drag: share * self.pressure_drag,
            lift: share * self.lift,
        });
        let on_position = adjoint.body_position().map(|part| 2.0 * share * self.vibration * part);
        adjoint.weigh_body(on_position, [0.0; 2]);
    }
}
