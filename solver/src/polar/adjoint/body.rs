//! Weights on the body's path, and through its coupling with the flow.

use num_complex::Complex64;

use super::{Adjoint, shift};
use crate::Motion;
use crate::motion::DISPLACED;
use crate::polar::RADIUS;
use crate::polar::body::{StreamResponse, stream_change};
use crate::polar::kernel::{Quantity, wall};
use crate::polar::scheme::BDF3;
use crate::polar::wall::FORCE_SCALE;

impl Adjoint {
    /// The body's position after the last recorded step.
    pub fn body_position(&self) -> [f64; 2] {
        self.records[self.depth - 1].position
    }

    /// Adds weights on [`Flow::body_position`](crate::polar::Flow::body_position) and on its velocity.
    pub fn weigh_body(&mut self, [x, y]: [f64; 2], [u, v]: [f64; 2]) {
        self.body.position[0] += Complex64::new(x, y);
        self.body.velocity[0] += Complex64::new(u, v);
    }

    /// Moves the weights on the path one step back, and returns that on the outside force.
    ///
    /// The new velocity solves the body's equation `r = 0`. So the weight `μ` with `(∂r/∂v)ᵀ·μ = v̄`
    /// passes `−μ·∂r/∂q` to everything else `q` that the equation holds.
    pub(super) fn couple(&mut self) -> Complex64 {
        let (record, time_step) =
            (&self.records[self.depth - 1], self.scheme.discretisation.time_step);
        let Motion::Free(spring, _) = record.motion else { return Complex64::ZERO };
        let (response, body) = (StreamResponse::of(&self.scheme), &mut self.body);
        let in_fields = response.profiles.iter();
        let in_fields = in_fields.map(|(quantity, unit)| self.stepper.project(*quantity, 1, unit));
        let on_wall =
            response.at_wall.map(|(vector, unit)| unit * self.stepper.get_wall(vector, 1));
        let acceleration = std::mem::take(&mut body.acceleration);
        let position = shift(&mut body.position);
        let velocity = shift(&mut body.velocity)
            + stream_change(in_fields.chain(on_wall).sum())
            + acceleration * BDF3[0] / time_step
            + position * time_step / BDF3[0];

        let multiplier = record.jacobian.transposed().solve(velocity, spring.free);
        let acceleration = acceleration - (spring.mass() - DISPLACED) * multiplier;
        let position = position - spring.stiffness() * multiplier;
        for age in 0..3 {
            body.velocity[age] += acceleration * BDF3[age + 1] / time_step;
            body.position[age] -= position * BDF3[age + 1] / BDF3[0];
        }

        let force = 0.5 * multiplier;
        let flux = FORCE_SCALE * Complex64::i() * force.conj();
        self.weigh_wall_flux(flux);
        self.add_on_wall(Quantity::Vorticity, 1, self.scheme.viscosity * flux);
        self.stepper.add_wall(wall::GRADIENT, 1, -self.scheme.viscosity * flux);
        self.weigh_carried_momentum(-0.5 * FORCE_SCALE * force.conj(), -flux);
        force
    }

    fn weigh_wall_flux(&mut self, weight: Complex64) {
        let (record, weight) = (&self.records[self.depth - 1], RADIUS * weight);
        let mut on_vorticity =
            |k, weight| self.stepper.add(Quantity::Vorticity, k, 0, weight, &[1.0]);
        for (k, blowing) in record.blowing.iter().enumerate() {
            if k > 0 {
                self.blowing[k] += record.wall_vorticity[k - 1] * weight;
                on_vorticity(k - 1, blowing * weight.conj());
            }
            if let Some(vorticity) = record.wall_vorticity.get(k + 1) {
                self.blowing[k] += vorticity * weight.conj();
                on_vorticity(k + 1, blowing * weight);
            }
        }
    }
}
