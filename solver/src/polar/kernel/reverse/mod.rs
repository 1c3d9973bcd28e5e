//! The transpose of the time step, on the same vectors.
//!
//! Each buffer holds the derivative of one objective by the forward buffer of that name. The step is
//! linear but for one product, so only that product's factors come from the forward run.

mod advection;
mod sweeps;

use std::sync::Arc;

use num_complex::Complex64;

use super::column::wall;
use super::{InstructionSet, Quantity, Samples, Tables, Vectorised};
use crate::simd::buffer::Buffer;
use crate::simd::lanes::{MAX_WIDTH, Real};
use advection::AdvectBack;
use sweeps::{AdvanceBack, FluxWeights};

/// A [`Reversed`] of either precision.
pub trait ReverseStepper: Send + Sync {
    /// Takes the weights on the fluxes back to their factors, whose `samples` the step recorded.
    fn advect(&mut self, samples: &Samples);
    /// Takes every weight back to the state before the step, and to what the wall was given.
    fn advance(&mut self);
    /// Adds `factor` times `profile` to a mode's weights, from ring `first` out.
    fn add(
        &mut self,
        quantity: Quantity,
        mode: usize,
        first: usize,
        factor: Complex64,
        profile: &[f64],
    );
    /// The sum over the rings of a mode's weights times `profile`.
    fn project(&self, quantity: Quantity, mode: usize, profile: &[f64]) -> Complex64;
    /// `vector` is one of [`wall`].
    fn get_wall(&self, vector: usize, mode: usize) -> Complex64;
    fn add_wall(&mut self, vector: usize, mode: usize, weight: Complex64);
    /// Multiplies every weight by `factor`.
    fn scale(&mut self, factor: f64);
}

/// The weights on one [`Column`](super::column::Column), and on the fluxes of its modes.
#[derive(Clone)]
struct Weights<T> {
    /// For each [`Quantity`].
    fields: [Buffer<T>; 5],
    history: Buffer<T>,
    wall: Buffer<T>,
}

pub struct Reversed<T> {
    set: InstructionSet,
    width: usize,
    tables: Arc<Tables<T>>,
    flux_weights: Vec<FluxWeights<T>>,
    columns: Vec<Weights<T>>,
    scratch: Buffer<T>,
}

impl<T: Real> Reversed<T> {
    /// With no weight on anything.
    pub fn of(forward: &Vectorised<T>) -> Self {
        let (width, tables) = (forward.width, forward.tables.clone());
        let rings = tables.shared.rings.len().next_multiple_of(MAX_WIDTH);
        let vectors = |count: usize| Buffer::zeros(count * width);
        let column = Weights {
            fields: [(); 5].map(|()| vectors(rings)),
            history: vectors(2 * rings),
            wall: vectors(wall::VECTORS),
        };
        Self {
            set: forward.set,
            width,
            flux_weights: sweeps::flux_weights(&tables.shared.rings),
            columns: vec![column; forward.columns.len()],
            scratch: vectors(
                tables.transforms.scratch_vectors().max(sweeps::scratch_vectors(rings)),
            ),
            tables,
        }
    }

    /// The column of `mode`, and the lane of its real part.
    fn locate(&self, mode: usize) -> (usize, usize) {
        ((2 * mode) >> self.width.trailing_zeros(), (2 * mode) & (self.width - 1))
    }
}

impl<T: Real> ReverseStepper for Reversed<T> {
    fn advect(&mut self, samples: &Samples) {
        let Self { set, tables, columns, scratch, .. } = self;
        let transforms = &tables.transforms;
        T::dispatch(*set, AdvectBack { set: *set, transforms, samples, columns, scratch });
    }

    fn advance(&mut self) {
        let Self { set, tables, flux_weights, columns, scratch, .. } = self;
        let Tables { shared, columns: tables, .. } = &**tables;
        T::dispatch(*set, AdvanceBack { shared, flux_weights, tables, columns, scratch });
    }

    fn add(
        &mut self,
        quantity: Quantity,
        mode: usize,
        first: usize,
        factor: Complex64,
        profile: &[f64],
    ) {
        let (column, lane) = self.locate(mode);
        let field = &mut self.columns[column].fields[quantity as usize];
        field.add_pairs(first * self.width + lane, self.width, factor, profile);
    }

    fn project(&self, quantity: Quantity, mode: usize, profile: &[f64]) -> Complex64 {
        let (column, lane) = self.locate(mode);
        let field = &self.columns[column].fields[quantity as usize];
        profile.iter().enumerate().map(|(j, value)| value * field.pair(j * self.width + lane)).sum()
    }

    fn get_wall(&self, vector: usize, mode: usize) -> Complex64 {
        let (column, lane) = self.locate(mode);
        self.columns[column].wall.pair(vector * self.width + lane)
    }

    fn add_wall(&mut self, vector: usize, mode: usize, weight: Complex64) {
        let (column, lane) = self.locate(mode);
        self.columns[column].wall.add_pairs(vector * self.width + lane, 0, weight, &[1.0]);
    }

    fn scale(&mut self, factor: f64) {
        for Weights { fields, history, wall } in &mut self.columns {
            for buffer in fields.iter_mut().chain([history, wall]) {
                for weight in buffer.iter_mut() {
                    *weight = T::from_f64(factor * (*weight).into());
                }
            }
        }
    }
}
