//! The transpose of a free body's coupling with the flow.

use num_complex::Complex64;

use super::flow::{Adjoint, take_newest};
use crate::motion::{DISPLACED, Motion};
use crate::polar::grid::RADIUS;
use crate::polar::kernel::{Quantity, wall};
use crate::polar::scheme::BDF3;
use crate::polar::stream_response::stream_change;
use crate::polar::wall::{CarriedMomentum, FORCE_SCALE};

impl Adjoint {
    /// Moves the path's cotangents one step back, and returns that of the outside force.
    ///
    /// The new velocity solves the body's equation `r = 0`. So the multiplier `μ` with
    /// `(∂r/∂v)ᵀ·μ = v̄` passes `−μ·∂r/∂q` to everything else `q` that the equation holds.
    pub(super) fn pull_back_couple(&mut self) -> Complex64 {
        let record = self.records.last();
        let Motion::Free(spring, _) = record.motion else { return Complex64::ZERO };
        let time_step = self.scheme.discretisation.time_step;

        let response = self.stream_response.get(&self.scheme);
        let mut stream = Complex64::ZERO;
        for (quantity, profile) in response.profiles() {
            stream += self.stepper.project(quantity, 1, profile);
        }
        for (vector, unit) in response.at_wall() {
            stream += unit * self.stepper.get_wall(vector, 1);
        }

        let body = &mut self.body;
        let acceleration = std::mem::take(&mut body.acceleration);
        let position = take_newest(&mut body.position);
        let velocity = take_newest(&mut body.velocity)
            + stream_change(stream)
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
        self.pull_back_wall_flux(flux);
        self.add_on_wall(Quantity::Vorticity, 1, self.scheme.viscosity * flux);
        self.stepper.add_wall(wall::GRADIENT, 1, -self.scheme.viscosity * flux);
        self.pull_back_carried_momentum(CarriedMomentum {
            squared: -0.5 * FORCE_SCALE * force.conj(),
            swirl: -flux,
        });
        force
    }

    fn pull_back_wall_flux(&mut self, flux: Complex64) {
        let record = self.records.last();
        let cotangent = RADIUS * flux;
        for (k, blowing) in record.blowing.iter().enumerate() {
            if k > 0 {
                self.blowing[k] += record.wall_vorticity[k - 1] * cotangent;
                self.stepper.add(Quantity::Vorticity, k - 1, 0, blowing * cotangent.conj(), &[1.0]);
            }
            if let Some(vorticity) = record.wall_vorticity.get(k + 1) {
                self.blowing[k] += vorticity * cotangent.conj();
                self.stepper.add(Quantity::Vorticity, k + 1, 0, blowing * cotangent, &[1.0]);
            }
        }
    }
}
