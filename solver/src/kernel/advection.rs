//! The fluxes of vorticity, formed on the grid for a block of rings, one ring in each lane.
//!
//! With `U = r·u_r` and `V = r·u_θ`, one complex transform carries `V − iU` to the grid and its
//! product with ω back. The real ω needs a transform of half the length.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::buffer::Buffer;
use super::butterfly::{Complex, times};
use super::column::Column;
use super::fft::Fft;
use super::lanes::{Kernel, Lanes, MAX_WIDTH, Real};

/// The fluxes on as many rings as a vector has lanes, as a vector for each row of modes.
#[derive(Clone)]
pub struct Block<T> {
    /// `U·ω`.
    pub radial: Buffer<T>,
    /// `∂(V·ω)/∂θ`. That is zero in mode 0, whose row holds the mean of `V·ω` for the pressure.
    pub angular: Buffer<T>,
}

pub struct Transforms<T> {
    angles: usize,
    modes: usize,
    full: Fft<T>,
    half: Fft<T>,
    /// What mode `k` of ω adds to entry `k` of the half-length transform, and what its conjugate
    /// adds to entry `angles/2 − k`.
    folding: Vec<[[T; 2]; 2]>,
    /// For each position of the full transform, the place of ω among the half transform's reals.
    places: Vec<u32>,
    wavenumbers: Vec<T>,
}

impl<T: Real> Transforms<T> {
    pub fn new(angles: usize, modes: usize) -> Self {
        let (full, half) = (Fft::new(angles), Fft::new(angles / 2));
        // Both the transform back and the split into two real fluxes are left unscaled.
        let scale = 0.5 / angles as f64;
        let folding = (0..modes).map(|k| {
            let turn = Complex64::i() * Complex64::cis(TAU * k as f64 / angles as f64);
            [1.0 + turn, 1.0 - turn.conj()]
                .map(|z| [z.re, z.im].map(|part| T::from_f64(scale * part)))
        });
        let mut places = vec![0; angles];
        for sample in 0..angles {
            places[full.position(sample)] = (2 * half.position(sample / 2) + sample % 2) as u32;
        }
        let wavenumbers = (0..modes).map(|k| T::from_f64(k as f64)).collect();
        Self { angles, modes, full, half, folding: folding.collect(), places, wavenumbers }
    }

    /// The vectors of scratch space that [`Advect`] needs.
    pub fn scratch_vectors(&self) -> usize {
        3 * self.angles
    }
}

/// Brings the fluxes of `blocks`, the first of which is block `first`, up to date.
pub struct Advect<'a, T> {
    pub transforms: &'a Transforms<T>,
    pub columns: &'a [Column<T>],
    pub blocks: &'a mut [Block<T>],
    pub first: usize,
    pub scratch: &'a mut Buffer<T>,
}

impl<T: Real> Kernel<T> for Advect<'_, T> {
    #[inline(always)]
    fn run<V: Lanes<Real = T>>(self) {
        let transforms = self.transforms;
        let scratch = &mut self.scratch.view_mut::<V>()[..transforms.scratch_vectors()];
        let (velocity, vorticity) = scratch.as_chunks_mut().0.split_at_mut(transforms.angles);
        for (index, block) in self.blocks.iter_mut().enumerate() {
            let ring = (self.first + index) * V::WIDTH;
            gather_vorticity(transforms, self.columns, ring, vorticity);
            transforms.half.to_grid(vorticity);
            gather_velocity(transforms, self.columns, ring, velocity);
            transforms.full.multiply(velocity, vorticity.as_flattened(), &transforms.places);
            split_fluxes(transforms, velocity, block);
        }
    }
}

/// Folds the modes of ω so that the half transform yields even samples + i·odd samples.
#[inline(always)]
fn gather_vorticity<V: Lanes>(
    transforms: &Transforms<V::Real>,
    columns: &[Column<V::Real>],
    ring: usize,
    folded: &mut [Complex<V>],
) {
    let (half, modes) = (folded.len(), transforms.modes);
    for (index, column) in columns.iter().enumerate() {
        let tile = V::transpose(&column.vorticity::<V>()[ring..]);
        for pair in 0..V::WIDTH / 2 {
            let k = index * (V::WIDTH / 2) + pair;
            if k >= modes {
                break;
            }
            let (re, im) = (tile[2 * pair], tile[2 * pair + 1]);
            let [own, mirrored] = transforms.folding[k];
            let own = times([re, im], [V::splat(own[0]), V::splat(own[1])]);
            let mirrored = times([re, -im], [V::splat(mirrored[0]), V::splat(mirrored[1])]);
            // Entries above the middle already hold the mirror image of a lower mode.
            if 2 * k < half {
                folded[k] = own;
                if k > 0 {
                    folded[half - k] = mirrored;
                }
            } else if 2 * k == half {
                folded[k] = [own[0] + mirrored[0], own[1] + mirrored[1]];
            } else {
                folded[k] = [folded[k][0] + own[0], folded[k][1] + own[1]];
                folded[half - k] =
                    [folded[half - k][0] + mirrored[0], folded[half - k][1] + mirrored[1]];
            }
        }
    }
}

#[inline(always)]
fn gather_velocity<V: Lanes>(
    transforms: &Transforms<V::Real>,
    columns: &[Column<V::Real>],
    ring: usize,
    velocity: &mut [Complex<V>],
) {
    let (angles, modes) = (velocity.len(), transforms.modes);
    for (index, column) in columns.iter().enumerate() {
        let first = index * (V::WIDTH / 2);
        let tile: [V; MAX_WIDTH] = V::transpose(&column.positive.view::<V>()[ring..]);
        velocity[first..][..V::WIDTH / 2].as_flattened_mut().copy_from_slice(&tile[..V::WIDTH]);
    }
    velocity[modes..=angles - modes].fill([V::zeroed(); 2]);
    for (index, column) in columns.iter().enumerate() {
        let tile = V::transpose(&column.negative.view::<V>()[ring..]);
        for pair in 0..V::WIDTH / 2 {
            let k = index * (V::WIDTH / 2) + pair;
            if k > 0 && k < modes {
                velocity[angles - k] = [tile[2 * pair], -tile[2 * pair + 1]];
            }
        }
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
    let [re, im] = product[0];
    radial[0] = [-(im + im), V::zeroed()];
    angular[0] = [re + re, V::zeroed()];
    for k in 1..modes {
        let (own, mirrored) = (product[k], product[product.len() - k]);
        let wavenumber = V::splat(transforms.wavenumbers[k]);
        radial[k] = [-(own[1] + mirrored[1]), own[0] - mirrored[0]];
        angular[k] = [wavenumber * (mirrored[1] - own[1]), wavenumber * (own[0] + mirrored[0])];
    }
}
