//! The exact discrete adjoint of the time step.
//!
//! A *weight* is the derivative of one real objective by something that the flow holds; that on a
//! complex `z` is `∂J/∂Re z + i·∂J/∂Im z`. So `w = a·z` passes back `conj(a)·w̄`, and `w = a·conj(z)`
//! passes back `a·conj(w̄)`. Each file here is the transpose of the one with its name a level up.

mod body;
mod fields;
mod probes;
mod wall;

use std::sync::Arc;

use num_complex::Complex64;

use crate::Motion;
use crate::polar::body::{Body, Jacobian};
use crate::polar::kernel::{Quantity, ReverseStepper, Samples, wall as at_wall};
use crate::polar::scheme::{BDF3, Scheme};
use crate::polar::{Boundary, Flow, RADIUS};
pub use probes::ProbeCotangent;
pub use wall::WallCotangent;

/// Goes back through the steps that were recorded in it, the last one first.
///
/// Its weights are those on the flow after the last recorded step. They stay when it runs out of
/// steps, so the steps before can be recorded next.
pub struct Adjoint {
    scheme: Arc<Scheme>,
    profiles: Arc<[Vec<Complex64>]>,
    stepper: Box<dyn ReverseStepper>,
    /// The first `depth` are in use, and the others keep their memory.
    records: Vec<Record>,
    depth: usize,
    blowing: Vec<Complex64>,
    surface_speed: [f64; 4],
    body: Body,
    slot_rates: Vec<f64>,
}

/// What one step's transpose needs.
pub(crate) struct Record {
    pub samples: Samples,
    motion: Motion,
    position: [f64; 2],
    blowing: Vec<Complex64>,
    surface_speed: f64,
    /// The stream in the body's frame, and the direction of the true one.
    stream: Complex64,
    direction: Complex64,
    /// For a free body.
    jacobian: Jacobian,
    wall_vorticity: Vec<Complex64>,
}

impl Flow {
    /// An adjoint for this flow and its clones, with no weights and no steps.
    pub fn adjoint(&self) -> Adjoint {
        Adjoint {
            scheme: self.scheme.clone(),
            profiles: self.profiles.clone(),
            stepper: self.stepper.reversed(),
            records: Vec::new(),
            depth: 0,
            blowing: vec![Complex64::ZERO; self.blowing.len()],
            surface_speed: [0.0; 4],
            body: Body::default(),
            slot_rates: vec![0.0; self.slots.len()],
        }
    }
}

impl Adjoint {
    /// Notes the step that `flow` is about to end, whose samples are still to be filled in.
    pub(crate) fn record(&mut self, flow: &Flow, motion: &Motion) -> &mut Record {
        if self.depth == self.records.len() {
            self.records.push(Record {
                samples: flow.stepper.room_for_samples(),
                motion: Motion::Fixed,
                position: [0.0; 2],
                blowing: Vec::new(),
                surface_speed: 0.0,
                stream: Complex64::ZERO,
                direction: Complex64::ZERO,
                jacobian: Jacobian::default(),
                wall_vorticity: Vec::new(),
            });
        }
        self.depth += 1;
        let record = &mut self.records[self.depth - 1];
        record.blowing.clone_from(&flow.blowing);
        (record.motion, record.surface_speed) = (*motion, flow.surface_speed[0]);
        record.position = flow.body_position();
        (record.stream, record.direction) = (flow.stream[0], flow.stream_direction());
        if let Motion::Free(spring, _) = motion {
            let modes = flow.grid().modes().min(flow.blowing.len() + 1);
            record.jacobian = flow.jacobian(spring);
            record.wall_vorticity.clear();
            record.wall_vorticity.extend((0..modes).map(|k| flow.wall_vorticity(k)));
        }
        record
    }

    /// Multiplies every weight by `factor`. Weights should stay within about 1e±10, since single
    /// precision loses those that are far smaller or larger.
    pub fn scale(&mut self, factor: f64) {
        self.stepper.scale(factor);
        self.surface_speed = self.surface_speed.map(|weight| factor * weight);
        let Body { position, velocity, acceleration } = &mut self.body;
        for weight in self.blowing.iter_mut().chain(position).chain(velocity).chain([acceleration])
        {
            *weight *= factor;
        }
    }

    /// Adds a weight on one mode on the wall's ring.
    fn add_on_wall(&mut self, quantity: Quantity, k: usize, weight: Complex64) {
        self.stepper.add(quantity, k, 0, weight, &[1.0]);
    }

    /// Goes back through the last recorded step, which there must be. Returns the weights on what
    /// the wall did, and on the outside force on a free body. Those on the stream are not found.
    pub fn step_back(&mut self) -> (Boundary<'_>, [f64; 2]) {
        self.stepper.advect(&self.records[self.depth - 1].samples);
        let force = self.couple();
        self.stepper.advance();
        self.depth -= 1;

        for (k, weight) in self.blowing.iter_mut().enumerate().skip(1) {
            let streamfunction = self.stepper.get_wall(at_wall::STREAMFUNCTION, k);
            *weight += Complex64::i() * streamfunction * (RADIUS / k as f64);
        }
        let slope = RADIUS * self.stepper.get_wall(at_wall::SLOPE, 0);
        let spin_up = RADIUS * self.stepper.get_wall(at_wall::SPIN_UP, 0).re;
        self.blowing[0].re += slope.im;
        for (weight, factor) in self.surface_speed.iter_mut().zip(BDF3) {
            *weight += factor * spin_up / self.scheme.discretisation.time_step;
        }
        for (rate, profile) in self.slot_rates.iter_mut().zip(&*self.profiles) {
            *rate = profile.iter().zip(&self.blowing).map(|(a, b)| (a.conj() * b).re).sum();
        }
        let transpiration = self.blowing[0].re;
        self.blowing.fill(Complex64::ZERO);
        let boundary = Boundary {
            transpiration,
            surface_speed: shift(&mut self.surface_speed) - slope.re,
            slot_rates: &self.slot_rates,
            stream_speed: 0.0,
            stream_angle: 0.0,
        };
        (boundary, [force.re, force.im])
    }
}

/// Takes the present weight out of a history, which then counts from one step earlier.
fn shift<T: Default>(history: &mut [T; 4]) -> T {
    history.rotate_left(1);
    std::mem::take(&mut history[3])
}
