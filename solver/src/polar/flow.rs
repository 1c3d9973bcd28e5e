//! A flow's state, and the boundary conditions on it.

use std::sync::Arc;

use num_complex::Complex64;

use super::body::Body;
use super::discretisation::Discretisation;
use super::grid::{Grid, RADIUS};
use super::kernel::{Quantity, Stepper, stepper_at_rest, wall};
use super::scheme::{BDF3, Scheme};
use super::slot::Slot;
use super::stream_response::LazyStreamResponse;
use crate::boundary::Boundary;
use crate::error::Error;
use crate::simd::instruction_set::InstructionSet;

/// Two-dimensional incompressible flow past a cylinder of unit diameter.
///
/// A new flow is at rest, so its first step in a stream is an impulsive start. A clone shares the
/// coefficients and copies the state.
pub struct Flow {
    pub(crate) scheme: Arc<Scheme>,
    pub(crate) stepper: Box<dyn Stepper>,
    pub(crate) stream_response: LazyStreamResponse,
    pub(crate) reynolds: f64,
    pub(crate) slots: Arc<[Slot]>,
    /// The modes of each slot's profile.
    pub(crate) profiles: Arc<[Vec<Complex64>]>,
    /// The modes of the wall-normal velocity; only mode 0 if there is no slot.
    pub(crate) blowing: Vec<Complex64>,
    /// The surface speed, now and for three steps back.
    pub(crate) surface_speed: [f64; 4],
    /// The stream's velocity `u + iv` in the body's frame, now and for three steps back.
    pub(crate) stream: [Complex64; 4],
    pub(crate) body: Body,
    pub(crate) steps: u64,
}

impl Clone for Flow {
    fn clone(&self) -> Self {
        Self {
            scheme: self.scheme.clone(),
            stepper: self.stepper.duplicate(),
            stream_response: self.stream_response.clone(),
            slots: self.slots.clone(),
            profiles: self.profiles.clone(),
            blowing: self.blowing.clone(),
            ..*self
        }
    }
}

impl Flow {
    /// A flow at rest, on this processor's fastest instructions.
    pub fn new(
        reynolds: f64,
        discretisation: Discretisation,
        slots: &[Slot],
    ) -> Result<Self, Error> {
        Self::with_instructions(reynolds, discretisation, slots, InstructionSet::fastest())
    }

    /// A flow at rest, on the given instructions. All sets give the same numbers.
    pub fn with_instructions(
        reynolds: f64,
        discretisation: Discretisation,
        slots: &[Slot],
        set: InstructionSet,
    ) -> Result<Self, Error> {
        discretisation.grid.check()?;
        for (name, value) in [("reynolds", reynolds), ("time_step", discretisation.time_step)] {
            if !(value > 0.0 && value.is_finite()) {
                return Err(Error::NotPositive { name, value });
            }
        }
        if !InstructionSet::available().contains(&set) {
            return Err(Error::Instructions(set));
        }
        let scheme = Scheme::new(reynolds, discretisation);
        let modes = discretisation.grid.modes();
        Ok(Self {
            stepper: stepper_at_rest(&scheme, discretisation.precision, set),
            stream_response: LazyStreamResponse::default(),
            scheme: Arc::new(scheme),
            reynolds,
            slots: slots.into(),
            profiles: slots.iter().map(|slot| slot.coefficients(modes)).collect(),
            blowing: vec![Complex64::ZERO; if slots.is_empty() { 1 } else { modes }],
            surface_speed: [0.0; 4],
            stream: [Complex64::ZERO; 4],
            body: Body::default(),
            steps: 0,
        })
    }

    /// Splits each step over this many of rayon's threads, which pays on large grids only. The
    /// numbers do not change.
    pub fn set_threads(&mut self, threads: usize) {
        self.stepper.set_threads(threads);
    }

    /// Gives the stepper the conditions at the end of the next step, and moves their histories on.
    pub(crate) fn impose(&mut self, boundary: &Boundary) {
        self.surface_speed.rotate_right(1);
        self.surface_speed[0] = boundary.surface_speed;
        self.stream.rotate_right(1);
        self.stream[0] = Complex64::from_polar(boundary.stream_speed, boundary.stream_angle)
            - self.body.velocity[0];
        self.blowing.fill(Complex64::ZERO);
        self.blowing[0].re = boundary.transpiration;
        for (profile, &rate) in self.profiles.iter().zip(boundary.slot_rates) {
            for (total, coefficient) in self.blowing.iter_mut().zip(profile) {
                *total += rate * coefficient;
            }
        }

        // `∂ψ/∂θ = R·u_r` on the wall, so each mode of ψ is that of `R·u_r` over `ik`.
        for (k, velocity) in self.blowing.iter().enumerate().skip(1) {
            let streamfunction = Complex64::new(velocity.im, -velocity.re) * (RADIUS / k as f64);
            self.stepper.set_wall(wall::STREAMFUNCTION, k, streamfunction);
        }
        let stream = -0.5 * Complex64::i() * self.stream[0].conj();
        let spin_up = self.rate(self.surface_speed.map(Complex64::from));
        self.stepper.set_wall(wall::STREAM, 1, stream);
        self.stepper.set_wall(wall::SLOPE, 1, -2.0 * RADIUS * stream);
        self.stepper.set_wall(
            wall::SLOPE,
            0,
            RADIUS * Complex64::new(-boundary.surface_speed, self.blowing[0].re),
        );
        self.stepper.set_wall(wall::SPIN_UP, 0, RADIUS * spin_up);
    }

    /// The present rate of change of something known now and for three steps back.
    pub(crate) fn rate(&self, history: [Complex64; 4]) -> Complex64 {
        BDF3.iter().zip(history).map(|(weight, value)| weight * value).sum::<Complex64>()
            / self.time_step()
    }

    /// Mode `k` of the wall-normal velocity, with or without slots.
    pub(crate) fn blowing_mode(&self, k: usize) -> Complex64 {
        self.blowing.get(k).copied().unwrap_or_default()
    }

    /// Mode `k` of the wall's vorticity.
    pub(crate) fn wall_vorticity(&self, k: usize) -> Complex64 {
        self.stepper.get(Quantity::Vorticity, 0, k)
    }

    /// The body's centre, from its position of rest.
    pub fn body_position(&self) -> [f64; 2] {
        [self.body.position[0].re, self.body.position[0].im]
    }

    /// The body's velocity.
    pub fn body_velocity(&self) -> [f64; 2] {
        [self.body.velocity[0].re, self.body.velocity[0].im]
    }

    /// The time since the flow was at rest.
    pub fn time(&self) -> f64 {
        self.steps as f64 * self.time_step()
    }

    /// The length of a step.
    pub fn time_step(&self) -> f64 {
        self.scheme.discretisation.time_step
    }

    /// The grid.
    pub fn grid(&self) -> &Grid {
        &self.scheme.discretisation.grid
    }
}
