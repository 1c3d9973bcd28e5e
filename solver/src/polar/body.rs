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
use serde::{Deserialize, Serialize};

use crate::motion::DISPLACED;
use crate::polar::kernel::{Quantity, Stepper, Vectorised, wall};
use crate::polar::scheme::{BDF3, Scheme};
use crate::polar::wall::FORCE_SCALE;
use crate::polar::{Flow, RADIUS};
use crate::{InstructionSet, Motion, Spring};

/// The body's path, now and for three steps back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Body {
    pub position: [Complex64; 4],
    pub velocity: [Complex64; 4],
    pub acceleration: Complex64,
}

/// What a unit of [`wall::STREAM`] adds to mode 1 within one step.
pub(crate) struct StreamResponse {
    pub profiles: [(Quantity, Vec<f64>); 3],
    pub at_wall: [(usize, f64); 2],
}

/// A real 2 × 2 matrix on x + iy, as the images of 1 and of i.
#[derive(Clone, Copy, Default)]
pub(crate) struct Jacobian([Complex64; 2]);

impl Jacobian {
    pub fn transposed(self) -> Self {
        let [x, y] = self.0;
        Self([Complex64::new(x.re, y.re), Complex64::new(x.im, y.im)])
    }

    /// The solution among the `free` directions.
    pub fn solve(self, given: Complex64, free: [bool; 2]) -> Complex64 {
        let [x, y] = self.0;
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

impl StreamResponse {
    fn new(scheme: &Scheme) -> Self {
        let mut stepper = Vectorised::<f64>::at_rest(scheme, InstructionSet::fastest());
        stepper.set_wall(wall::STREAM, 1, Complex64::ONE);
        stepper.set_wall(wall::SLOPE, 1, (-2.0 * RADIUS).into());
        stepper.advance();
        let profile = |quantity| {
            (quantity, (0..scheme.xi.len()).map(|ring| stepper.get(quantity, ring, 1).re).collect())
        };
        Self {
            profiles: [Quantity::Vorticity, Quantity::Positive, Quantity::Negative].map(profile),
            at_wall: [wall::GRADIENT, wall::RAY_INTEGRAL]
                .map(|vector| (vector, stepper.get_wall(vector, 1).re)),
        }
    }

    pub fn of(scheme: &Scheme) -> &Self {
        scheme.stream_response.get_or_init(|| Self::new(scheme))
    }
}

/// The change of [`wall::STREAM`] when the body's velocity changes. The map is its own transpose.
pub(crate) fn stream_change(velocity: Complex64) -> Complex64 {
    0.5 * Complex64::i() * velocity.conj()
}

/// The part of `F′` that is linear in mode 1 of `∂ω/∂ξ`, `U·ω` and ω on the wall.
fn wall_force(viscosity: f64, [gradient, flux, vorticity]: [Complex64; 3]) -> Complex64 {
    FORCE_SCALE * Complex64::i() * (viscosity * (vorticity - gradient) + flux).conj()
}

impl Flow {
    /// The body's centre, from its position of rest.
    pub fn body_position(&self) -> [f64; 2] {
        [self.body.position[0].re, self.body.position[0].im]
    }

    /// The body's velocity.
    pub fn body_velocity(&self) -> [f64; 2] {
        [self.body.velocity[0].re, self.body.velocity[0].im]
    }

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

    /// Mode `k` of the wall's vorticity.
    pub(crate) fn wall_vorticity(&self, k: usize) -> Complex64 {
        self.stepper.get(Quantity::Vorticity, 0, k)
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
        let (response, per_step) = (StreamResponse::of(&self.scheme), BDF3[0] / self.time_step());
        let own = (spring.mass() - DISPLACED) * per_step
            + spring.damping()
            + spring.stiffness() / per_step;
        let second = self.blowing.get(2).copied().unwrap_or_default();
        Jacobian([Complex64::ONE, Complex64::i()].map(|velocity| {
            let [gradient, vorticity] = [response.at_wall[0].1, response.profiles[0].1[0]]
                .map(|unit| unit * stream_change(velocity));
            let flux = RADIUS * (self.blowing[0] * vorticity + second * vorticity.conj());
            own * velocity - 0.5 * wall_force(self.scheme.viscosity, [gradient, flux, vorticity])
        }))
    }

    /// Corrects the new velocity, and the flow with it, so that the body's equation holds.
    pub(crate) fn couple(&mut self, spring: &Spring, [along, across]: [f64; 2]) {
        let on_wall =
            [self.stepper.get_wall(wall::GRADIENT, 1), self.wall_flux(), self.wall_vorticity(1)];
        let (squared, swirl) = self.carried_momentum();
        let force = wall_force(self.scheme.viscosity, on_wall)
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

        let (response, factor) = (StreamResponse::of(&self.scheme), stream_change(change));
        for (quantity, profile) in &response.profiles {
            self.stepper.add(*quantity, 1, factor, profile);
        }
        for (vector, unit) in response.at_wall {
            self.stepper.set_wall(vector, 1, self.stepper.get_wall(vector, 1) + unit * factor);
        }
    }
}
