//! The transpose of [`kernel::advection`](crate::polar::kernel::advection), function for function.

use super::column::ColumnCotangent;
use crate::polar::kernel::advection::{Samples, Transforms};
use crate::polar::kernel::fft::{Direction, SAMPLE_VECTORS};
use crate::simd::buffer::Buffer;
use crate::simd::butterfly::{Complex, times};
use crate::simd::instruction_set::InstructionSet;
use crate::simd::lanes::{Kernel, Lanes, MAX_WIDTH, Real};

/// Takes the fluxes' cotangents back, and adds them to those of the vorticity and the velocity.
pub struct AdvectBack<'a, T> {
    pub set: InstructionSet,
    pub transforms: &'a Transforms<T>,
    pub samples: &'a Samples,
    pub columns: &'a mut [ColumnCotangent<T>],
    pub scratch: &'a mut Buffer<T>,
}

impl<T: Real> Kernel<T> for AdvectBack<'_, T> {
    #[inline(always)]
    fn run<V: Lanes<Real = T>>(self) {
        let transforms = self.transforms;
        let scratch = &mut self.scratch.view_mut::<V>()[..transforms.scratch_vectors()];
        let (series, vorticity) = scratch.as_chunks_mut().0.split_at_mut(transforms.series_len());
        let blocks =
            self.samples.view::<T>().chunks_exact(SAMPLE_VECTORS * transforms.angles * V::WIDTH);
        for (block, samples) in blocks.enumerate() {
            let ring = block * V::WIDTH;
            split_fluxes(transforms, self.columns, ring, series);
            transforms.product.multiply_for_adjoint(self.set, series, Direction::Backward(samples));
            // Nothing reads the spare position going forward, so it has no cotangent.
            series[series.len() - 1] = [V::zeroed(); 2];
            fold(transforms, series, vorticity);
            gather(transforms, series, vorticity, ring, self.columns);
        }
    }
}

/// Joins the cotangents of the two fluxes, from `ring` on, into that of the complex product.
#[inline(always)]
fn split_fluxes<V: Lanes>(
    transforms: &Transforms<V::Real>,
    columns: &[ColumnCotangent<V::Real>],
    ring: usize,
    product: &mut [Complex<V>],
) {
    let positions = transforms.positions.chunks_exact(V::WIDTH / 2);
    let wavenumbers = transforms.wavenumbers.chunks_exact(V::WIDTH / 2);
    let mut mean = [V::zeroed(); 2];
    for (index, ((column, positions), wavenumbers)) in
        columns.iter().zip(positions).zip(wavenumbers).enumerate()
    {
        let radial = V::transpose(&column.radial_flux.view::<V>()[ring..]);
        let angular = V::transpose(&column.angular_flux.view::<V>()[ring..]);
        for pair in 0..V::WIDTH / 2 {
            let (re, im) = (2 * pair, 2 * pair + 1);
            let wavenumber = V::splat(wavenumbers[pair]);
            let real = wavenumber * angular[im];
            let imaginary = wavenumber * angular[re];
            product[positions[pair][0] as usize] = [real + radial[im], -(radial[re] + imaginary)];
            product[positions[pair][1] as usize] = [real - radial[im], imaginary - radial[re]];
        }
        if index == 0 {
            mean = [angular[0] + angular[0], -(radial[0] + radial[0])];
        }
    }
    product[0] = mean;
    for &position in &transforms.unused {
        product[position as usize] = [V::zeroed(); 2];
    }
}

/// Unfolds the cotangent of the half transform into those of the modes of ω. Here and in
/// [`gather`], the series has its real and imaginary parts exchanged.
#[inline(always)]
fn fold<V: Lanes>(
    transforms: &Transforms<V::Real>,
    folded: &[Complex<V>],
    modes: &mut [Complex<V>],
) {
    let half = transforms.angles / 2;
    let scale = V::splat(transforms.scale);
    for (k, fold) in transforms.folds.iter().enumerate() {
        let [b_im, b_re] = folded[fold.positions[1] as usize];
        // The middle mode is its own mirror image, and was written twice.
        let is_middle = 2 * k == half;
        let [a_im, a_re] =
            if is_middle { [V::zeroed(); 2] } else { folded[fold.positions[0] as usize] };
        let sum = [scale * (a_re + b_re), scale * (a_im - b_im)];
        let [re, im] =
            times([a_re - b_re, a_im + b_im], [V::splat(fold.turn[0]), -V::splat(fold.turn[1])]);
        modes[half - k] = [sum[0] - re, im - sum[1]];
        modes[k] = if is_middle { [sum[0] + sum[0], im + im] } else { [sum[0] + re, sum[1] + im] };
    }
    modes[transforms.modes..].fill([V::zeroed(); 2]);
}

/// Turns the cotangents from a ring in each lane to a row in each lane, and adds them to `columns`.
#[inline(always)]
fn gather<V: Lanes>(
    transforms: &Transforms<V::Real>,
    velocity: &[Complex<V>],
    vorticity: &[Complex<V>],
    ring: usize,
    columns: &mut [ColumnCotangent<V::Real>],
) {
    let rows = vorticity.as_flattened().chunks_exact(V::WIDTH);
    let positions = transforms.positions.chunks_exact(V::WIDTH / 2);
    for ((column, rows), positions) in columns.iter_mut().zip(rows).zip(positions) {
        add_transposed(rows, &mut column.vorticity.view_mut()[ring..]);
        let mut tile = [V::zeroed(); MAX_WIDTH];
        for pair in 0..V::WIDTH / 2 {
            [tile[2 * pair + 1], tile[2 * pair]] = velocity[positions[pair][0] as usize];
        }
        add_transposed(&tile, &mut column.positive.view_mut()[ring..]);
        for pair in 0..V::WIDTH / 2 {
            let [im, re] = velocity[positions[pair][1] as usize];
            [tile[2 * pair], tile[2 * pair + 1]] = [re, -im];
        }
        add_transposed(&tile, &mut column.negative.view_mut()[ring..]);
    }
}

#[inline(always)]
fn add_transposed<V: Lanes>(rows: &[V], sums: &mut [V]) {
    let tile = V::transpose(rows);
    let sums = &mut sums[..V::WIDTH];
    for lane in 0..V::WIDTH {
        sums[lane] = sums[lane] + tile[lane];
    }
}
