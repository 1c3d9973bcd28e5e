//! A cylinder that moves. The flow is solved in its frame, where the stream is `U − dz/dt`.
//!
//! With `z = x + iy` from the position of rest, and forces as coefficients of ½ρU²D,
//!
//! ```text
//! m·(z″ + 2ζω·z′ + ω²·z) = (F + f)/2,        F = F′ + 2·πR²·z″
//! ```
//!
//! `F′` is the wall's stress in that frame, and `f` an outside force. The body takes the flow's own
//! BDF3. `F′` is linear in the new velocity, so the two are solved together, which holds at any mass.

use num_complex::Complex64;

use super::body::Body;
use super::flow::Flow;
use super::grid::RADIUS;
use super::kernel::wall;
use super::scheme::BDF3;
use super::stream_response::stream_change;
use super::wall::{CarriedMomentum, FORCE_SCALE};
use crate::motion::{DISPLACED, Motion, Spring};

/// A real 2 × 2 matrix that acts on `x + iy`.
#[derive(Clone, Copy, Default)]
pub struct Jacobian {
    /// The first column, which is the image of 1.
    by_x: Complex64,
    /// The second column, which is the image of i.
    by_y: Complex64,
}

impl Jacobian {
    pub fn transposed(self) -> Self {
        let Self { by_x: x, by_y: y } = self;
        Self { by_x: Complex64::new(x.re, y.re), by_y: Complex64::new(x.im, y.im) }
    }

    /// The vector that is mapped to `given`, when only the `free` directions count.
    pub fn solve(self, given: Complex64, free: [bool; 2]) -> Complex64 {
        let Self { by_x: x, by_y: y } = self;
        match free {
            [false, false] => Complex64::ZERO,
            [true, false] => (given.re / x.re).into(),
            [false, true] => Complex64::new(0.0, given.im / y.im),
            [true, true] => {
                Complex64::new(y.im * given.re - y.re * given.im, x.re * given.im - x.im * given.re)
                    / (x.re * y.im - y.re * x.im)
            }
        }
    }
}

/// The part of `F′` that is linear in mode 1 of `∂ω/∂ξ`, `U·ω` and ω on the wall.
fn wall_force(
    viscosity: f64,
    gradient: Complex64,
    flux: Complex64,
    vorticity: Complex64,
) -> Complex64 {
    FORCE_SCALE * Complex64::i() * (viscosity * (vorticity - gradient) + flux).conj()
}

impl Flow {
    /// Begins a step of the body's path. A free body keeps its velocity until [`Self::couple`].
    pub(crate) fn move_body(&mut self, motion: &Motion) {
        let velocity = match *motion {
            Motion::Fixed => return,
            Motion::Given([u, v]) => Complex64::new(u, v),
            Motion::Free(..) => self.body.velocity[0],
        };
        self.body.position.rotate_right(1);
        self.body.velocity.rotate_right(1);
        self.set_body_velocity(velocity);
    }

    fn set_body_velocity(&mut self, velocity: Complex64) {
        let past: Complex64 = (1..4).map(|age| BDF3[age] * self.body.position[age]).sum();
        self.body.position[0] = (self.time_step() * velocity - past) / BDF3[0];
        self.body.velocity[0] = velocity;
        self.body.acceleration = self.rate(self.body.velocity);
    }

    /// Mode 1 of `U·ω` on the wall, before the transforms have found it.
    fn wall_flux(&self) -> Complex64 {
        let mut flux = Complex64::ZERO;
        for (k, &blowing) in self.blowing.iter().enumerate() {
            if k > 0 {
                flux += blowing * self.wall_vorticity(k - 1).conj();
            }
            if k + 1 < self.grid().modes() {
                flux += blowing.conj() * self.wall_vorticity(k + 1);
            }
        }
        RADIUS * flux
    }

    /// The derivative of the body's equation by its new velocity.
    pub(crate) fn jacobian(&self, spring: &Spring) -> Jacobian {
        let response = self.stream_response.get(&self.scheme);
        let per_step = BDF3[0] / self.time_step();
        let of_body = (spring.mass() - DISPLACED) * per_step
            + spring.damping()
            + spring.stiffness() / per_step;
        // Modes 0 and 2 of the blowing turn mode 1 of the vorticity into mode 1 of the flux.
        let second_mode = self.blowing_mode(2);
        let column = |velocity: Complex64| {
            let gradient = response.gradient * stream_change(velocity);
            let vorticity = response.vorticity[0] * stream_change(velocity);
            let flux = RADIUS * (self.blowing[0] * vorticity + second_mode * vorticity.conj());
            of_body * velocity - 0.5 * wall_force(self.scheme.viscosity, gradient, flux, vorticity)
        };
        Jacobian { by_x: column(Complex64::ONE), by_y: column(Complex64::i()) }
    }

    /// Corrects the new velocity, and the flow with it, so that the body's equation holds under this
    /// outside force.
    pub(crate) fn couple(&mut self, spring: &Spring, [along, across]: [f64; 2]) {
        let gradient = self.stepper.get_wall(wall::GRADIENT, 1);
        let CarriedMomentum { squared, swirl } = self.carried_momentum();
        let force =
            wall_force(self.scheme.viscosity, gradient, self.wall_flux(), self.wall_vorticity(1))
                - FORCE_SCALE * (0.5 * squared.conj() + Complex64::i() * swirl.conj())
                + Complex64::new(along, across);
        let Body { position, velocity, acceleration } = self.body;
        let residual = (spring.mass() - DISPLACED) * acceleration
            + spring.damping() * velocity[0]
            + spring.stiffness() * position[0]
            - 0.5 * force;
        let change = -self.jacobian(spring).solve(residual, spring.free);
        self.set_body_velocity(velocity[0] + change);
        self.stream[0] -= change;

        let response = self.stream_response.get(&self.scheme);
        let factor = stream_change(change);
        for (quantity, profile) in response.profiles() {
            self.stepper.add(quantity, 1, factor, profile);
        }
        for (vector, unit) in response.at_wall() {
            self.stepper.set_wall(vector, 1, self.stepper.get_wall(vector, 1) + unit * factor);
        }
    }
}
