//! The hot path: one time step, vectorised, with no allocation.
//!
//! A step has two halves. The radial sweeps run along [`column::Column`]s, with a row of modes in
//! each lane. The transforms run on [`advection::Block`]s, with a ring in each lane. Each half
//! transposes what the other wrote as it reads it, so each splits over threads without locks.

mod advection;
mod column;
mod fft;
mod reverse;
mod sweeps;
mod tables;

use std::sync::Arc;

use num_complex::Complex64;
use rayon::prelude::*;

use crate::polar::scheme::Scheme;
use crate::polar::state::ModeState;
use crate::simd::buffer::Buffer;
use crate::simd::lanes::{InstructionSet, MAX_WIDTH, Real};
use advection::{Advect, Block, Transforms};
pub use column::wall;
use column::{Column, GHOSTS};
pub use fft::factorise;
pub use reverse::ReverseStepper;
use sweeps::Advance;
use tables::{ColumnTables, RingTables};

/// What the stepper holds for each ring and mode.
#[derive(Clone, Copy)]
pub enum Quantity {
    Vorticity,
    /// The coefficient of `V − iU` for wavenumber `k`.
    Positive,
    /// The conjugate of that for `−k`.
    Negative,
    /// `U·ω`.
    RadialFlux,
    /// `∂(V·ω)/∂θ`; in mode 0, the mean of `V·ω`.
    AngularFlux,
}

/// The velocity and the vorticity on the grid after one step, as the transforms laid them out. It
/// holds numbers of the stepper's own precision.
pub type Samples = Buffer<f32>;

/// A stepper of either precision.
pub trait Stepper: Send + Sync {
    /// The first half of a step: the new vorticity and velocity.
    fn advance(&mut self);
    /// The second half: their fluxes. `samples` keeps what the adjoint needs.
    fn advect(&mut self, samples: Option<&mut Samples>);
    fn room_for_samples(&self) -> Samples;
    fn reversed(&self) -> Box<dyn ReverseStepper>;
    /// Between the halves, adds `factor` times `profile` to a mode of the vorticity or the velocity.
    fn add(&mut self, quantity: Quantity, mode: usize, factor: Complex64, profile: &[f64]);
    fn get(&self, quantity: Quantity, ring: usize, mode: usize) -> Complex64;
    /// As [`Self::get`], on as many rings from the wall out as `values` holds.
    fn read(&self, quantity: Quantity, mode: usize, values: &mut [Complex64]);
    /// Replaces the present vorticity, `Positive` and `Negative`, given by ring and mode.
    fn set(&mut self, values: &dyn Fn(usize, usize) -> [Complex64; 3]);
    /// `vector` is one of [`wall`].
    fn get_wall(&self, vector: usize, mode: usize) -> Complex64;
    fn set_wall(&mut self, vector: usize, mode: usize, value: Complex64);
    fn set_threads(&mut self, threads: usize);
    fn save(&self) -> Vec<ModeState>;
    /// `modes` must fit the grid.
    fn restore(&mut self, modes: &[ModeState]);
    fn duplicate(&self) -> Box<dyn Stepper>;
}

struct Tables<T> {
    shared: RingTables<T>,
    columns: Vec<ColumnTables<T>>,
    transforms: Transforms<T>,
}

#[derive(Clone)]
pub struct Vectorised<T> {
    set: InstructionSet,
    width: usize,
    rows: usize,
    tables: Arc<Tables<T>>,
    columns: Vec<Column<T>>,
    blocks: Vec<Block<T>>,
    /// One for each thread.
    scratch: Vec<Buffer<T>>,
}

impl<T: Real> Vectorised<T> {
    pub fn at_rest(scheme: &Scheme, set: InstructionSet) -> Self {
        let (grid, width) = (scheme.discretisation.grid, set.width::<T>());
        let rows = 2 * grid.modes();
        let (columns, rings) = (rows.div_ceil(width), grid.rings.next_multiple_of(MAX_WIDTH));
        let tables = Tables {
            shared: RingTables::new(scheme),
            columns: (0..columns)
                .map(|index| ColumnTables::new(scheme, index * width / 2, width))
                .collect(),
            transforms: Transforms::new(grid.angles, grid.modes()),
        };
        let flux = Buffer::zeros(columns * width * width);
        let scratch = tables.transforms.scratch_vectors().max(sweeps::scratch_vectors(rings));
        Self {
            set,
            width,
            rows,
            tables: Arc::new(tables),
            columns: vec![Column::at_rest(rings, width); columns],
            blocks: vec![Block { radial: flux.clone(), angular: flux }; rings / width],
            scratch: vec![Buffer::zeros(scratch * width)],
        }
    }

    /// The column of `row`, and its lane there. The width is a power of two.
    fn locate(&self, row: usize) -> (usize, usize) {
        (row >> self.width.trailing_zeros(), row & (self.width - 1))
    }
}

/// Gives each scratch buffer, and so each thread, an equal run of `items`.
fn share_out<I: Send, S: Send>(
    items: &mut [I],
    scratch: &mut [S],
    work: impl Fn(&mut [I], usize, &mut S) + Sync,
) {
    if let [only] = scratch {
        return work(items, 0, only);
    }
    let share = items.len().div_ceil(scratch.len());
    (items.par_chunks_mut(share).zip(scratch).enumerate())
        .for_each(|(part, (items, scratch))| work(items, part * share, scratch));
}

impl<T: Real> Stepper for Vectorised<T> {
    fn advance(&mut self) {
        let (set, blocks) = (self.set, &self.blocks);
        let Tables { shared, columns: tables, .. } = &*self.tables;
        share_out(&mut self.columns, &mut self.scratch, |columns, first, scratch| {
            T::dispatch(set, Advance { shared, tables, blocks, columns, first, scratch });
        });
    }

    fn advect(&mut self, samples: Option<&mut Samples>) {
        let (set, columns, transforms) = (self.set, &self.columns, &self.tables.transforms);
        let advect = |blocks: &mut [Block<T>],
                      first,
                      scratch: &mut Buffer<T>,
                      samples: &mut [T]| {
            T::dispatch(set, Advect { set, transforms, columns, blocks, first, scratch, samples });
        };
        match samples {
            Some(samples) => advect(&mut self.blocks, 0, &mut self.scratch[0], samples.view_mut()),
            None => share_out(&mut self.blocks, &mut self.scratch, |blocks, first, scratch| {
                advect(blocks, first, scratch, &mut []);
            }),
        }
    }

    fn room_for_samples(&self) -> Samples {
        let points = self.blocks.len() * self.width * self.tables.transforms.angles;
        Buffer::zeros(fft::SAMPLE_VECTORS * points * size_of::<T>() / size_of::<f32>())
    }

    fn reversed(&self) -> Box<dyn ReverseStepper> {
        Box::new(reverse::Reversed::of(self))
    }

    fn add(&mut self, quantity: Quantity, mode: usize, factor: Complex64, profile: &[f64]) {
        let (width, (column, lane)) = (self.width, self.locate(2 * mode));
        let (buffer, vector) = Column::<T>::places(0)[quantity as usize];
        let buffers = self.columns[column].buffers_mut();
        buffers[buffer].add_pairs(vector * width + lane, width, factor, profile);
    }

    fn get(&self, quantity: Quantity, ring: usize, mode: usize) -> Complex64 {
        let (column, lane) = self.locate(2 * mode);
        let in_column = |buffer: &Buffer<T>, ring: usize| buffer.pair(ring * self.width + lane);
        let (block, lane) = self.locate(ring);
        let in_block = |buffer: &[T]| {
            let index = 2 * mode * self.width + lane;
            Complex64::new(buffer[index].into(), buffer[index + self.width].into())
        };
        match quantity {
            Quantity::Vorticity => in_column(&self.columns[column].padded_vorticity, ring + GHOSTS),
            Quantity::Positive => in_column(&self.columns[column].positive, ring),
            Quantity::Negative => in_column(&self.columns[column].negative, ring),
            Quantity::RadialFlux => in_block(&self.blocks[block].radial),
            Quantity::AngularFlux => in_block(&self.blocks[block].angular),
        }
    }

    fn read(&self, quantity: Quantity, mode: usize, values: &mut [Complex64]) {
        let (width, (column, lane)) = (self.width, self.locate(2 * mode));
        let column = &self.columns[column];
        let in_column = match quantity {
            Quantity::Vorticity => &column.padded_vorticity[GHOSTS * width..],
            Quantity::Positive => &column.positive[..],
            Quantity::Negative => &column.negative[..],
            Quantity::RadialFlux | Quantity::AngularFlux => {
                for (values, Block { radial, angular }) in
                    values.chunks_mut(width).zip(&self.blocks)
                {
                    let flux =
                        if matches!(quantity, Quantity::RadialFlux) { radial } else { angular };
                    let (re, im) = flux[2 * mode * width..].split_at(width);
                    for ((value, &re), &im) in values.iter_mut().zip(re).zip(im) {
                        *value = Complex64::new(re.into(), im.into());
                    }
                }
                return;
            }
        };
        for (ring, value) in values.iter_mut().enumerate() {
            let pair = &in_column[ring * width + lane..][..2];
            *value = Complex64::new(pair[0].into(), pair[1].into());
        }
    }

    fn set(&mut self, values: &dyn Fn(usize, usize) -> [Complex64; 3]) {
        for mode in 0..self.rows / 2 {
            let (column, lane) = self.locate(2 * mode);
            let Column { padded_vorticity, positive, negative, .. } = &mut self.columns[column];
            let mut buffers = [
                &mut padded_vorticity[GHOSTS * self.width..],
                &mut positive[..],
                &mut negative[..],
            ];
            for ring in 0..self.tables.shared.rings.len() {
                for (buffer, value) in buffers.iter_mut().zip(values(ring, mode)) {
                    let pair = [value.re, value.im].map(T::from_f64);
                    buffer[ring * self.width + lane..][..2].copy_from_slice(&pair);
                }
            }
        }
        self.advect(None);
    }

    fn get_wall(&self, vector: usize, mode: usize) -> Complex64 {
        let (column, lane) = self.locate(2 * mode);
        self.columns[column].wall.pair(vector * self.width + lane)
    }

    fn set_wall(&mut self, vector: usize, mode: usize, value: Complex64) {
        let (column, lane) = self.locate(2 * mode);
        let pair = &mut self.columns[column].wall[vector * self.width + lane..];
        [pair[0], pair[1]] = [value.re, value.im].map(T::from_f64);
    }

    fn set_threads(&mut self, threads: usize) {
        self.scratch.resize(threads.max(1), self.scratch[0].clone());
    }

    fn save(&self) -> Vec<ModeState> {
        let mode = |mode: usize| {
            let (column, lane) = self.locate(2 * mode);
            let buffers = self.columns[column].buffers();
            let ring = |ring| {
                Column::<T>::places(ring)
                    .map(|(buffer, vector)| buffers[buffer].pair(vector * self.width + lane))
            };
            ModeState {
                rings: (0..self.tables.shared.rings.len()).map(ring).collect(),
                wall: std::array::from_fn(|vector| self.get_wall(vector, mode)),
            }
        };
        (0..self.rows / 2).map(mode).collect()
    }

    fn restore(&mut self, modes: &[ModeState]) {
        for (mode, state) in modes.iter().enumerate() {
            let (column, lane) = self.locate(2 * mode);
            let buffers = self.columns[column].buffers_mut();
            for (ring, values) in state.rings.iter().enumerate() {
                for ((buffer, vector), value) in Column::<T>::places(ring).into_iter().zip(values) {
                    let pair = &mut buffers[buffer][vector * self.width + lane..];
                    [pair[0], pair[1]] = [value.re, value.im].map(T::from_f64);
                }
            }
            for (vector, &value) in state.wall.iter().enumerate() {
                self.set_wall(vector, mode, value);
            }
        }
        self.advect(None);
    }

    fn duplicate(&self) -> Box<dyn Stepper> {
        Box::new(self.clone())
    }
}
