//! How one step answers a change of the stream, which is what a free body's new velocity makes.

use std::sync::{Arc, OnceLock};

use num_complex::Complex64;

use super::grid::RADIUS;
use super::kernel::{Quantity, stepper_at_rest, wall};
use super::scheme::Scheme;
use crate::accuracy::Precision;
use crate::simd::instruction_set::InstructionSet;

/// What a unit of [`wall::STREAM`] adds to mode 1 within one step.
pub struct StreamResponse {
    pub vorticity: Vec<f64>,
    positive: Vec<f64>,
    negative: Vec<f64>,
    /// What it adds to [`wall::GRADIENT`].
    pub gradient: f64,
    /// What it adds to [`wall::RAY_INTEGRAL`].
    ray_integral: f64,
}

impl StreamResponse {
    fn new(scheme: &Scheme) -> Self {
        let mut stepper = stepper_at_rest(scheme, Precision::Double, InstructionSet::fastest());
        stepper.set_wall(wall::STREAM, 1, Complex64::ONE);
        stepper.set_wall(wall::SLOPE, 1, (-2.0 * RADIUS).into());
        stepper.advance();
        let rings = scheme.xi.len();
        let profile = |quantity| (0..rings).map(|ring| stepper.get(quantity, ring, 1).re).collect();
        Self {
            vorticity: profile(Quantity::Vorticity),
            positive: profile(Quantity::Positive),
            negative: profile(Quantity::Negative),
            gradient: stepper.get_wall(wall::GRADIENT, 1).re,
            ray_integral: stepper.get_wall(wall::RAY_INTEGRAL, 1).re,
        }
    }

    /// Each quantity that changes, with its change on each ring.
    pub fn profiles(&self) -> [(Quantity, &[f64]); 3] {
        [
            (Quantity::Vorticity, &self.vorticity),
            (Quantity::Positive, &self.positive),
            (Quantity::Negative, &self.negative),
        ]
    }

    /// Each vector of [`wall`] that changes, with its change.
    pub fn at_wall(&self) -> [(usize, f64); 2] {
        [(wall::GRADIENT, self.gradient), (wall::RAY_INTEGRAL, self.ray_integral)]
    }
}

/// A response that is found when a free body first needs it. Clones share it.
#[derive(Clone, Default)]
pub struct LazyStreamResponse(Arc<OnceLock<StreamResponse>>);

impl LazyStreamResponse {
    /// `scheme` must be the same in every call.
    pub fn get(&self, scheme: &Scheme) -> &StreamResponse {
        self.0.get_or_init(|| StreamResponse::new(scheme))
    }
}

/// The change of [`wall::STREAM`] when the body's velocity changes. The map is its own transpose.
pub fn stream_change(velocity: Complex64) -> Complex64 {
    0.5 * Complex64::i() * velocity.conj()
}
