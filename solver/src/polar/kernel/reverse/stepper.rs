//! The cotangent of a flow's state as the kernels lay it out, and the ways to take it back.

use std::sync::Arc;

use num_complex::Complex64;

use super::advection::AdvectBack;
use super::column::ColumnCotangent;
use super::sweeps::{self, AdvanceBack, FluxStencil};
use crate::polar::kernel::advection::Samples;
use crate::polar::kernel::column::{Quantity, vector_and_lane};
use crate::polar::kernel::pairs::{add_to_pairs, pair};
use crate::polar::kernel::tables::Tables;
use crate::simd::buffer::Buffer;
use crate::simd::instruction_set::InstructionSet;
use crate::simd::lanes::{MAX_WIDTH, Real};

/// A [`Reversed`] of either precision.
pub trait ReverseStepper: Send + Sync {
    /// Takes the fluxes' cotangents back to their factors, whose `samples` the step recorded.
    fn advect(&mut self, samples: &Samples);
    /// Takes every cotangent back to the state before the step, and to what the wall was given.
    fn advance(&mut self);
    /// Adds `factor` times `profile` to a mode's cotangents, from ring `first` out.
    fn add(
        &mut self,
        quantity: Quantity,
        mode: usize,
        first: usize,
        factor: Complex64,
        profile: &[f64],
    );
    /// The sum over the rings of a mode's cotangents times `profile`.
    fn project(&self, quantity: Quantity, mode: usize, profile: &[f64]) -> Complex64;
    /// The cotangent of one mode of a value on the wall. `vector` is one of
    /// [`wall`](crate::polar::kernel::wall).
    fn get_wall(&self, vector: usize, mode: usize) -> Complex64;
    /// Adds to what [`Self::get_wall`] reads.
    fn add_wall(&mut self, vector: usize, mode: usize, cotangent: Complex64);
    /// Multiplies every cotangent by `factor`.
    fn scale(&mut self, factor: f64);
}

/// The transpose of a stepper of the precision `T`.
pub struct Reversed<T> {
    set: InstructionSet,
    /// The number of lanes in a vector.
    width: usize,
    tables: Arc<Tables<T>>,
    flux_stencils: Vec<FluxStencil<T>>,
    columns: Vec<ColumnCotangent<T>>,
    scratch: Buffer<T>,
}

impl<T: Real> Reversed<T> {
    /// The transpose of the stepper with these instructions and tables. Every cotangent is zero.
    pub fn new(set: InstructionSet, tables: Arc<Tables<T>>) -> Self {
        let width = set.width::<T>();
        let padded_rings = tables.shared.rings.len().next_multiple_of(MAX_WIDTH);
        let scratch_vectors =
            tables.transforms.scratch_vectors().max(sweeps::scratch_vectors(padded_rings));
        Self {
            set,
            width,
            flux_stencils: sweeps::flux_stencils(&tables.shared.rings),
            columns: vec![ColumnCotangent::zeros(padded_rings, width); tables.columns.len()],
            scratch: Buffer::zeros(scratch_vectors * width),
            tables,
        }
    }

    /// The column of `mode`, and the lane of its real part.
    fn locate(&self, mode: usize) -> (usize, usize) {
        vector_and_lane(2 * mode, self.width)
    }
}

impl<T: Real> ReverseStepper for Reversed<T> {
    fn advect(&mut self, samples: &Samples) {
        let Self { set, tables, columns, scratch, .. } = self;
        let transforms = &tables.transforms;
        T::dispatch(*set, AdvectBack { set: *set, transforms, samples, columns, scratch });
    }

    fn advance(&mut self) {
        let Self { set, tables, flux_stencils, columns, scratch, .. } = self;
        let Tables { shared, columns: tables, .. } = &**tables;
        T::dispatch(*set, AdvanceBack { shared, flux_stencils, tables, columns, scratch });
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
        let field = self.columns[column].field_mut(quantity);
        add_to_pairs(&mut field[first * self.width + lane..], self.width, factor, profile);
    }

    fn project(&self, quantity: Quantity, mode: usize, profile: &[f64]) -> Complex64 {
        let (column, lane) = self.locate(mode);
        let field = self.columns[column].field(quantity);
        let mut sum = Complex64::ZERO;
        for (ring, value) in profile.iter().enumerate() {
            sum += value * pair(field, ring * self.width + lane);
        }
        sum
    }

    fn get_wall(&self, vector: usize, mode: usize) -> Complex64 {
        let (column, lane) = self.locate(mode);
        pair(&self.columns[column].wall, vector * self.width + lane)
    }

    fn add_wall(&mut self, vector: usize, mode: usize, cotangent: Complex64) {
        let (column, lane) = self.locate(mode);
        let wall = &mut self.columns[column].wall;
        add_to_pairs(&mut wall[vector * self.width + lane..], self.width, cotangent, &[1.0]);
    }

    fn scale(&mut self, factor: f64) {
        for column in &mut self.columns {
            column.scale(factor);
        }
    }
}
