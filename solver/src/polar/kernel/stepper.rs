//! The state of a flow as the kernels lay it out, and the ways to step, read and write it.

use std::sync::Arc;

use num_complex::Complex64;
use rayon::prelude::*;

use super::advection::{Advect, Block, Samples};
use super::column::{Column, ModeState, Quantity, vector_and_lane};
use super::fft::SAMPLE_VECTORS;
use super::pairs::{add_to_pairs, pair, set_pair};
use super::reverse::{ReverseStepper, Reversed};
use super::sweeps::{self, Advance};
use super::tables::Tables;
use crate::accuracy::Precision;
use crate::polar::scheme::Scheme;
use crate::simd::buffer::Buffer;
use crate::simd::instruction_set::InstructionSet;
use crate::simd::lanes::{MAX_WIDTH, Real};

/// A stepper of either precision.
pub trait Stepper: Send + Sync {
    /// Takes the first half of a step, which finds the new vorticity and velocity.
    fn advance(&mut self);
    /// Takes the second half, which finds their fluxes. `samples` gets what the adjoint needs.
    fn advect(&mut self, samples: Option<&mut Samples>);
    /// A buffer for the samples of one step.
    fn room_for_samples(&self) -> Samples;
    /// The transpose of this stepper, with every cotangent zero.
    fn reversed(&self) -> Box<dyn ReverseStepper>;
    /// Between the halves, adds `factor` times `profile` to a mode of the vorticity or the velocity.
    fn add(&mut self, quantity: Quantity, mode: usize, factor: Complex64, profile: &[f64]);
    /// One mode of `quantity` on one ring.
    fn get(&self, quantity: Quantity, ring: usize, mode: usize) -> Complex64;
    /// As [`Self::get`], on as many rings from the wall out as `values` holds.
    fn read(&self, quantity: Quantity, mode: usize, values: &mut [Complex64]);
    /// Replaces the present vorticity, `Positive` and `Negative`, given by ring and mode.
    fn set(&mut self, values: &dyn Fn(usize, usize) -> [Complex64; 3]);
    /// One mode of a value on the wall. `vector` is one of [`wall`](super::column::wall).
    fn get_wall(&self, vector: usize, mode: usize) -> Complex64;
    /// Replaces what [`Self::get_wall`] reads.
    fn set_wall(&mut self, vector: usize, mode: usize, value: Complex64);
    /// Splits each half of a step over this many threads.
    fn set_threads(&mut self, threads: usize);
    /// The state of each mode.
    fn save(&self) -> Vec<ModeState>;
    /// Puts back what [`Self::save`] gave on the same grid.
    fn restore(&mut self, modes: &[ModeState]);
    /// A copy of the state that shares the tables.
    fn duplicate(&self) -> Box<dyn Stepper>;
}

/// A stepper whose fluid is at rest. This processor must have the instructions `set`.
pub fn stepper_at_rest(
    scheme: &Scheme,
    precision: Precision,
    set: InstructionSet,
) -> Box<dyn Stepper> {
    match precision {
        Precision::Single => Box::new(Vectorised::<f32>::at_rest(scheme, set)),
        Precision::Double => Box::new(Vectorised::<f64>::at_rest(scheme, set)),
    }
}

#[derive(Clone)]
struct Vectorised<T> {
    set: InstructionSet,
    /// The number of lanes in a vector.
    width: usize,
    tables: Arc<Tables<T>>,
    columns: Vec<Column<T>>,
    blocks: Vec<Block<T>>,
    /// A buffer for each thread.
    scratch: Vec<Buffer<T>>,
}

impl<T: Real> Vectorised<T> {
    fn at_rest(scheme: &Scheme, set: InstructionSet) -> Self {
        let width = set.width::<T>();
        let tables = Tables::new(scheme, width);
        let columns = tables.columns.len();
        let padded_rings = scheme.discretisation.grid.rings.next_multiple_of(MAX_WIDTH);
        let flux = Buffer::zeros(columns * width * width);
        let scratch_vectors =
            tables.transforms.scratch_vectors().max(sweeps::scratch_vectors(padded_rings));
        Self {
            set,
            width,
            tables: Arc::new(tables),
            columns: vec![Column::at_rest(padded_rings, width); columns],
            blocks: vec![Block { radial: flux.clone(), angular: flux }; padded_rings / width],
            scratch: vec![Buffer::zeros(scratch_vectors * width)],
        }
    }

    /// The column of `mode`, and the lane of its real part.
    fn locate(&self, mode: usize) -> (usize, usize) {
        vector_and_lane(2 * mode, self.width)
    }

    fn rings(&self) -> usize {
        self.tables.shared.rings.len()
    }

    fn modes(&self) -> usize {
        self.tables.transforms.modes
    }
}

/// Gives each scratch buffer, and so each thread, an equal run of `items`. `work` also gets the
/// index of its run's first item.
fn split_over_threads<I: Send, S: Send>(
    items: &mut [I],
    scratch: &mut [S],
    work: impl Fn(&mut [I], usize, &mut S) + Sync,
) {
    if let [only] = scratch {
        work(items, 0, only);
        return;
    }
    let length = items.len().div_ceil(scratch.len());
    let runs = items.par_chunks_mut(length).zip(scratch).enumerate();
    runs.for_each(|(index, (run, scratch))| work(run, index * length, scratch));
}

impl<T: Real> Stepper for Vectorised<T> {
    fn advance(&mut self) {
        let set = self.set;
        let blocks = &self.blocks;
        let Tables { shared, columns: tables, .. } = &*self.tables;
        split_over_threads(&mut self.columns, &mut self.scratch, |columns, first, scratch| {
            T::dispatch(set, Advance { shared, tables, blocks, columns, first, scratch });
        });
    }

    fn advect(&mut self, samples: Option<&mut Samples>) {
        let set = self.set;
        let columns = &self.columns;
        let transforms = &self.tables.transforms;
        let advect = |blocks: &mut [Block<T>],
                      first,
                      scratch: &mut Buffer<T>,
                      samples: &mut [T]| {
            T::dispatch(set, Advect { set, transforms, columns, blocks, first, scratch, samples });
        };
        if let Some(samples) = samples {
            // A recorded step runs on one thread.
            advect(&mut self.blocks, 0, &mut self.scratch[0], samples.view_mut());
        } else {
            split_over_threads(&mut self.blocks, &mut self.scratch, |blocks, first, scratch| {
                advect(blocks, first, scratch, &mut []);
            });
        }
    }

    fn room_for_samples(&self) -> Samples {
        let points = self.blocks.len() * self.width * self.tables.transforms.angles;
        Buffer::zeros(SAMPLE_VECTORS * points * size_of::<T>() / size_of::<f32>())
    }

    fn reversed(&self) -> Box<dyn ReverseStepper> {
        Box::new(Reversed::new(self.set, self.tables.clone()))
    }

    fn add(&mut self, quantity: Quantity, mode: usize, factor: Complex64, profile: &[f64]) {
        let (column, lane) = self.locate(mode);
        let field = self.columns[column].field_mut(quantity);
        add_to_pairs(&mut field[lane..], self.width, factor, profile);
    }

    fn get(&self, quantity: Quantity, ring: usize, mode: usize) -> Complex64 {
        let (block, lane) = vector_and_lane(ring, self.width);
        let flux = match quantity {
            Quantity::RadialFlux => &self.blocks[block].radial,
            Quantity::AngularFlux => &self.blocks[block].angular,
            Quantity::Vorticity | Quantity::Positive | Quantity::Negative => {
                let (column, lane) = self.locate(mode);
                return pair(self.columns[column].field(quantity), ring * self.width + lane);
            }
        };
        let index = 2 * mode * self.width + lane;
        Complex64::new(flux[index].into(), flux[index + self.width].into())
    }

    fn read(&self, quantity: Quantity, mode: usize, values: &mut [Complex64]) {
        let width = self.width;
        if let Quantity::RadialFlux | Quantity::AngularFlux = quantity {
            for (values, block) in values.chunks_mut(width).zip(&self.blocks) {
                let flux = match quantity {
                    Quantity::RadialFlux => &block.radial,
                    _ => &block.angular,
                };
                let (re, im) = flux[2 * mode * width..].split_at(width);
                for ((value, &re), &im) in values.iter_mut().zip(re).zip(im) {
                    *value = Complex64::new(re.into(), im.into());
                }
            }
            return;
        }
        let (column, lane) = self.locate(mode);
        let field = self.columns[column].field(quantity);
        for (ring, value) in values.iter_mut().enumerate() {
            *value = pair(field, ring * width + lane);
        }
    }

    fn set(&mut self, values: &dyn Fn(usize, usize) -> [Complex64; 3]) {
        let rings = self.rings();
        for mode in 0..self.modes() {
            let (column, lane) = self.locate(mode);
            let column = &mut self.columns[column];
            for ring in 0..rings {
                let index = ring * self.width + lane;
                let [vorticity, positive, negative] = values(ring, mode);
                set_pair(column.field_mut(Quantity::Vorticity), index, vorticity);
                set_pair(column.field_mut(Quantity::Positive), index, positive);
                set_pair(column.field_mut(Quantity::Negative), index, negative);
            }
        }
        self.advect(None);
    }

    fn get_wall(&self, vector: usize, mode: usize) -> Complex64 {
        let (column, lane) = self.locate(mode);
        pair(&self.columns[column].wall, vector * self.width + lane)
    }

    fn set_wall(&mut self, vector: usize, mode: usize, value: Complex64) {
        let (column, lane) = self.locate(mode);
        set_pair(&mut self.columns[column].wall, vector * self.width + lane, value);
    }

    fn set_threads(&mut self, threads: usize) {
        self.scratch.resize(threads.max(1), self.scratch[0].clone());
    }

    fn save(&self) -> Vec<ModeState> {
        let mut modes = Vec::with_capacity(self.modes());
        for mode in 0..self.modes() {
            let (column, lane) = self.locate(mode);
            modes.push(self.columns[column].save(lane, self.rings()));
        }
        modes
    }

    fn restore(&mut self, modes: &[ModeState]) {
        for (mode, state) in modes.iter().enumerate() {
            let (column, lane) = self.locate(mode);
            self.columns[column].restore(lane, state);
        }
        // The fluxes are not saved, since they follow from the rest.
        self.advect(None);
    }

    fn duplicate(&self) -> Box<dyn Stepper> {
        Box::new(self.clone())
    }
}
