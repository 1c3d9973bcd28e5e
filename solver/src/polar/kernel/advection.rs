//! The fluxes of vorticity, formed on the grid for a block of rings, one ring in each lane.
//!
//! With `U = r·u_r` and `V = r·u_θ`, one complex transform carries `V − iU` to the grid and its
//! product with ω back. The real ω needs a transform of half the length.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::column::Column;
use super::fft::{Direction, Product, SAMPLE_VECTORS};
use crate::simd::buffer::Buffer;
use crate::simd::butterfly::{Complex, times};
use crate::simd::fft_layout::Layout;
use crate::simd::instruction_set::InstructionSet;
use crate::simd::lanes::{Kernel, Lanes, MAX_WIDTH, Real};

/// The velocity and the vorticity on the grid after one step, as the transforms laid them out. It
/// holds numbers of the stepper's own precision, whatever its type says.
pub type Samples = Buffer<f32>;

/// The fluxes on as many rings as a vector has lanes, as a vector for each row of modes.
#[derive(Clone)]
pub struct Block<T> {
    /// `U·ω`.
    pub radial: Buffer<T>,
    /// `∂(V·ω)/∂θ`. That is zero in mode 0, whose row holds the mean of `V·ω` for the pressure.
    pub angular: Buffer<T>,
}

/// What the transforms need that depends on the number of angles alone.
pub struct Transforms<T> {
    pub angles: usize,
    pub product: Product<T>,
    /// The positions of wavenumbers `k` and `−k` of the velocity, padded to whole columns.
    pub positions: Vec<[u32; 2]>,
    /// The positions of the wavenumbers that dealiasing leaves out.
    pub unused: Vec<u32>,
    pub folds: Vec<Fold<T>>,
    /// The factor that ω takes as it is folded, so that nothing later need be scaled.
    pub scale: T,
    pub modes: usize,
    /// Each mode's `k`, padded to whole columns.
    pub wavenumbers: Vec<T>,
}

/// How modes `k` and `angles/2 − k` of ω give those two entries of the half-length transform.
pub struct Fold<T> {
    /// The complex factor of the modes' difference.
    pub turn: [T; 2],
    pub positions: [u32; 2],
}

impl<T: Real> Transforms<T> {
    pub fn new(angles: usize, modes: usize) -> Self {
        let full = Layout::new(angles, 0);
        let half = Layout::new(angles / 2, angles);
        // What has no place of its own goes to one position after both transforms.
        let spare = (angles + angles / 2) as u32;
        let own_and_mirrored = |layout: &Layout, k: usize| {
            let mirrored = if k > 0 { layout.position_of_mode(layout.len() - k) } else { spare };
            [layout.position_of_mode(k), mirrored]
        };
        let padded_modes = modes.next_multiple_of(MAX_WIDTH / 2);
        let mut positions: Vec<_> = (0..modes).map(|k| own_and_mirrored(&full, k)).collect();
        positions.resize(padded_modes, [spare; 2]);

        // Both the transform back and the split into two real fluxes are left unscaled.
        let scale = 0.5 / angles as f64;
        let mut folds = Vec::new();
        for k in 0..=angles / 4 {
            let turn = scale * Complex64::i() * Complex64::cis(TAU * k as f64 / angles as f64);
            folds.push(Fold {
                turn: [T::from_f64(turn.re), T::from_f64(turn.im)],
                positions: own_and_mirrored(&half, k),
            });
        }
        Self {
            angles,
            product: Product::new(&full, &half),
            positions,
            unused: (modes..=angles - modes).map(|k| full.position_of_mode(k)).collect(),
            folds,
            scale: T::from_f64(scale),
            modes,
            wavenumbers: (0..padded_modes).map(|k| T::from_f64(k as f64)).collect(),
        }
    }

    /// The complex positions that the full transform, the half one and the spare position take.
    #[inline(always)]
    pub fn series_len(&self) -> usize {
        3 * self.angles / 2 + 1
    }

    /// The vectors of scratch space that [`Advect`] needs: the series, and then the modes of ω up
    /// to `angles/2`, with room for a last column that reaches past them.
    pub fn scratch_vectors(&self) -> usize {
        4 * self.angles + 4 + MAX_WIDTH
    }
}

/// Brings the fluxes of `blocks`, the first of which is block `first`, up to date.
pub struct Advect<'a, T> {
    pub set: InstructionSet,
    pub transforms: &'a Transforms<T>,
    pub columns: &'a [Column<T>],
    pub blocks: &'a mut [Block<T>],
    pub first: usize,
    pub scratch: &'a mut Buffer<T>,
    /// Room for the samples if the step is recorded, and otherwise empty.
    pub samples: &'a mut [T],
}

impl<T: Real> Kernel<T> for Advect<'_, T> {
    #[inline(always)]
    fn run<V: Lanes<Real = T>>(self) {
        let transforms = self.transforms;
        let scratch = &mut self.scratch.view_mut::<V>()[..transforms.scratch_vectors()];
        let (series, vorticity) = scratch.as_chunks_mut().0.split_at_mut(transforms.series_len());
        vorticity[transforms.modes..].fill([V::zeroed(); 2]);
        let mut samples = self.samples.chunks_mut(SAMPLE_VECTORS * transforms.angles * V::WIDTH);
        for (index, block) in self.blocks.iter_mut().enumerate() {
            gather(transforms, self.columns, (self.first + index) * V::WIDTH, vorticity, series);
            fold(transforms, vorticity, series);
            match samples.next() {
                Some(samples) => transforms.product.multiply_for_adjoint(
                    self.set,
                    series,
                    Direction::Forward(samples),
                ),
                None => transforms.product.multiply(series),
            }
            split_fluxes(transforms, series, block);
        }
    }
}

/// Turns the modes from a row in each lane to a ring in each lane, from `ring` on.
#[inline(always)]
fn gather<V: Lanes>(
    transforms: &Transforms<V::Real>,
    columns: &[Column<V::Real>],
    ring: usize,
    vorticity: &mut [Complex<V>],
    velocity: &mut [Complex<V>],
) {
    let rows = vorticity.as_flattened_mut().chunks_exact_mut(V::WIDTH);
    let positions = transforms.positions.chunks_exact(V::WIDTH / 2);
    for ((column, rows), positions) in columns.iter().zip(rows).zip(positions) {
        rows.copy_from_slice(&V::transpose(&column.vorticity::<V>()[ring..])[..V::WIDTH]);
        let tile = V::transpose(&column.positive.view::<V>()[ring..]);
        for pair in 0..V::WIDTH / 2 {
            velocity[positions[pair][0] as usize] = [tile[2 * pair], tile[2 * pair + 1]];
        }
        let tile = V::transpose(&column.negative.view::<V>()[ring..]);
        for pair in 0..V::WIDTH / 2 {
            velocity[positions[pair][1] as usize] = [tile[2 * pair], -tile[2 * pair + 1]];
        }
    }
    for &position in &transforms.unused {
        velocity[position as usize] = [V::zeroed(); 2];
    }
}

/// Folds the modes of ω so that the half transform yields even samples + i·odd samples.
#[inline(always)]
fn fold<V: Lanes>(
    transforms: &Transforms<V::Real>,
    modes: &[Complex<V>],
    folded: &mut [Complex<V>],
) {
    let modes = &modes[..=transforms.angles / 2];
    let scale = V::splat(transforms.scale);
    for ((fold, low), high) in transforms.folds.iter().zip(modes).zip(modes.iter().rev()) {
        let sum = [low[0] + high[0], low[1] - high[1]];
        let [re, im] = times(
            [low[0] - high[0], low[1] + high[1]],
            [V::splat(fold.turn[0]), V::splat(fold.turn[1])],
        );
        folded[fold.positions[0] as usize] =
            [re.plus_product(scale, sum[0]), im.plus_product(scale, sum[1])];
        folded[fold.positions[1] as usize] =
            [(-re).plus_product(scale, sum[0]), im.minus_product(scale, sum[1])];
    }
}

/// Parts the transform of `V·ω − i·U·ω` into those of its two real functions.
#[inline(always)]
fn split_fluxes<V: Lanes>(
    transforms: &Transforms<V::Real>,
    product: &[Complex<V>],
    block: &mut Block<V::Real>,
) {
    let modes = transforms.modes;
    let radial = &mut block.radial.view_mut::<Complex<V>>()[..modes];
    let angular = &mut block.angular.view_mut::<Complex<V>>()[..modes];
    let positions = &transforms.positions[..modes];
    // The product comes with its real and imaginary parts exchanged.
    let [im, re] = product[0];
    radial[0] = [-(im + im), V::zeroed()];
    angular[0] = [re + re, V::zeroed()];
    for k in 1..modes {
        let [own_im, own_re] = product[positions[k][0] as usize];
        let [mirrored_im, mirrored_re] = product[positions[k][1] as usize];
        let wavenumber = V::splat(transforms.wavenumbers[k]);
        radial[k] = [-(own_im + mirrored_im), own_re - mirrored_re];
        angular[k] = [wavenumber * (mirrored_im - own_im), wavenumber * (own_re + mirrored_re)];
    }
}
