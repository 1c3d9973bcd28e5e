//! The cotangent of a flow's state, and of the boundary conditions on it.

use std::sync::Arc;

use num_complex::Complex64;

use super::record::Records;
use crate::boundary::Boundary;
use crate::motion::Motion;
use crate::polar::body::Body;
use crate::polar::flow::Flow;
use crate::polar::grid::RADIUS;
use crate::polar::kernel::{Quantity, ReverseStepper, Samples, wall};
use crate::polar::scheme::{BDF3, Scheme};
use crate::polar::stream_response::LazyStreamResponse;

/// Goes back through the steps that were recorded in it, the last one first.
///
/// It holds the cotangents of the flow after the last recorded step. They stay when it runs out of
/// steps, so the steps before can be recorded next.
pub struct Adjoint {
    pub(super) scheme: Arc<Scheme>,
    pub(super) stream_response: LazyStreamResponse,
    /// The modes of each slot's profile.
    profiles: Arc<[Vec<Complex64>]>,
    pub(super) records: Records,
    // These hold the cotangents of the flow's fields with the same names.
    pub(super) stepper: Box<dyn ReverseStepper>,
    pub(super) blowing: Vec<Complex64>,
    pub(super) surface_speed: [f64; 4],
    pub(super) body: Body,
    /// The cotangents of the slots' flow rates, which [`Self::step_back`] lends to its caller.
    slot_rates: Vec<f64>,
}

impl Flow {
    /// An adjoint for this flow and its clones, with no steps, and with every cotangent zero.
    pub fn adjoint(&self) -> Adjoint {
        Adjoint {
            scheme: self.scheme.clone(),
            stream_response: self.stream_response.clone(),
            profiles: self.profiles.clone(),
            records: Records::default(),
            stepper: self.stepper.reversed(),
            blowing: vec![Complex64::ZERO; self.blowing.len()],
            surface_speed: [0.0; 4],
            body: Body::default(),
            slot_rates: vec![0.0; self.slots.len()],
        }
    }
}

impl Adjoint {
    /// Notes the step that `flow` is about to end, and returns the room for its samples.
    pub(crate) fn record(&mut self, flow: &Flow, motion: &Motion) -> &mut Samples {
        &mut self.records.push(flow, motion).samples
    }

    /// Multiplies every cotangent by `factor`. They should stay within about 1e±10, since single
    /// precision loses those that are far smaller or larger.
    pub fn scale(&mut self, factor: f64) {
        self.stepper.scale(factor);
        for cotangent in &mut self.blowing {
            *cotangent *= factor;
        }
        for age in 0..4 {
            self.surface_speed[age] *= factor;
            self.body.position[age] *= factor;
            self.body.velocity[age] *= factor;
        }
        self.body.acceleration *= factor;
    }

    /// The body's position after the last recorded step.
    pub fn body_position(&self) -> [f64; 2] {
        self.records.last().position
    }

    /// Adds cotangents of [`Flow::body_position`] and of [`Flow::body_velocity`].
    pub fn add_body_cotangent(&mut self, [x, y]: [f64; 2], [u, v]: [f64; 2]) {
        self.body.position[0] += Complex64::new(x, y);
        self.body.velocity[0] += Complex64::new(u, v);
    }

    /// Adds to the cotangent of mode `k` of `quantity` on the wall's ring.
    pub(super) fn add_on_wall(&mut self, quantity: Quantity, k: usize, cotangent: Complex64) {
        self.stepper.add(quantity, k, 0, cotangent, &[1.0]);
    }

    /// Returns the cotangent of the boundary, and moves the surface speed's history back.
    pub(super) fn pull_back_impose(&mut self) -> Boundary<'_> {
        for (k, cotangent) in self.blowing.iter_mut().enumerate().skip(1) {
            let streamfunction = self.stepper.get_wall(wall::STREAMFUNCTION, k);
            *cotangent += Complex64::i() * streamfunction * (RADIUS / k as f64);
        }
        let slope = RADIUS * self.stepper.get_wall(wall::SLOPE, 0);
        let spin_up = RADIUS * self.stepper.get_wall(wall::SPIN_UP, 0).re;
        self.blowing[0].re += slope.im;
        for (cotangent, factor) in self.surface_speed.iter_mut().zip(BDF3) {
            *cotangent += factor * spin_up / self.scheme.discretisation.time_step;
        }
        for (rate, profile) in self.slot_rates.iter_mut().zip(&*self.profiles) {
            *rate = profile.iter().zip(&self.blowing).map(|(a, b)| (a.conj() * b).re).sum();
        }
        let transpiration = self.blowing[0].re;
        self.blowing.fill(Complex64::ZERO);
        Boundary {
            transpiration,
            surface_speed: take_newest(&mut self.surface_speed) - slope.re,
            slot_rates: &self.slot_rates,
            stream_speed: 0.0,
            stream_angle: 0.0,
        }
    }
}

/// Takes the present cotangent out of a history, which then counts from one step earlier.
pub fn take_newest<T: Default>(history: &mut [T; 4]) -> T {
    history.rotate_left(1);
    std::mem::take(&mut history[3])
}
