//! The state of as many rows of modes as a vector has lanes, on every ring.
//!
//! Row `2k` is the real part of mode `k`, and row `2k + 1` its imaginary part.

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::pairs::{pair, set_pair};
use crate::simd::buffer::Buffer;
use crate::simd::lanes::{Lanes, Real};

/// The zero rings on either side of the vorticity, so that stencils need no special case.
pub const GHOSTS: usize = 3;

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

/// The index of each vector of [`Column::wall`].
pub mod wall {
    /// ψ, which the boundary sets.
    pub const STREAMFUNCTION: usize = 0;
    /// `∂ψ/∂ξ` without the potential flow, which the boundary sets. Mode 0's imaginary lane carries
    /// the net flux.
    pub const SLOPE: usize = 1;
    /// The potential flow's ψ over `r − R²/r`, which the boundary sets.
    pub const STREAM: usize = 2;
    /// `R` times the surface's acceleration, which the boundary sets.
    pub const SPIN_UP: usize = 3;
    /// `∂ω/∂ξ`, which the step finds.
    pub const GRADIENT: usize = 4;
    /// The first of two vectors: `U·ω` one and two steps ago.
    pub const PAST_FLUX: usize = 5;
    /// The first of four vectors: `k·∫ψ dξ` out to infinity, now and for three steps back.
    pub const RAY_INTEGRAL: usize = 7;
    /// The number of vectors.
    pub const VECTORS: usize = 11;
}

/// One Fourier mode as it is saved, whatever the width of the vectors.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ModeState {
    pub rings: Vec<RingState>,
    /// The values that [`wall`] lists.
    pub wall: [Complex64; wall::VECTORS],
}

/// On one ring: ω; the coefficient of `V − iU` for `k`, and the conjugate of that for `−k`; and what
/// past steps add to the next forcing, and to the one after it.
pub type RingState = [Complex64; 5];

/// The vector that holds item `index`, and its lane there. `width` is a power of two, so a shift and
/// a mask stand in for a slow division.
#[inline]
pub fn vector_and_lane(index: usize, width: usize) -> (usize, usize) {
    (index >> width.trailing_zeros(), index & (width - 1))
}

/// Each buffer has a vector for each ring, padded to whole blocks.
#[derive(Clone)]
pub struct Column<T> {
    width: usize,
    /// The vorticity, with [`GHOSTS`] rings on either side.
    pub padded_vorticity: Buffer<T>,
    /// The coefficients of `V − iU` for wavenumbers `k`.
    pub positive: Buffer<T>,
    /// The conjugates of those for `−k`.
    pub negative: Buffer<T>,
    /// Two vectors a ring: what past steps add to the next forcing, and to the one after it.
    pub history: Buffer<T>,
    /// The vectors that [`wall`] lists.
    pub wall: Buffer<T>,
}

const FLUXES_ARE_IN_BLOCKS: &str = "the fluxes are kept in blocks, not in columns";

impl<T: Real> Column<T> {
    pub fn at_rest(padded_rings: usize, width: usize) -> Self {
        let vectors = |count: usize| Buffer::zeros(count * width);
        Self {
            width,
            padded_vorticity: vectors(padded_rings + 2 * GHOSTS),
            positive: vectors(padded_rings),
            negative: vectors(padded_rings),
            history: vectors(2 * padded_rings),
            wall: vectors(wall::VECTORS),
        }
    }

    /// The vorticity as vectors, from the wall out.
    #[inline(always)]
    pub fn vorticity<V: Lanes<Real = T>>(&self) -> &[V] {
        &self.padded_vorticity.view()[GHOSTS..]
    }

    /// The numbers of the vorticity or of the velocity, from the wall out.
    pub fn field(&self, quantity: Quantity) -> &[T] {
        match quantity {
            Quantity::Vorticity => &self.padded_vorticity[GHOSTS * self.width..],
            Quantity::Positive => &self.positive,
            Quantity::Negative => &self.negative,
            Quantity::RadialFlux | Quantity::AngularFlux => unreachable!("{FLUXES_ARE_IN_BLOCKS}"),
        }
    }

    /// As [`Self::field`], for writing.
    pub fn field_mut(&mut self, quantity: Quantity) -> &mut [T] {
        match quantity {
            Quantity::Vorticity => &mut self.padded_vorticity[GHOSTS * self.width..],
            Quantity::Positive => &mut self.positive,
            Quantity::Negative => &mut self.negative,
            Quantity::RadialFlux | Quantity::AngularFlux => unreachable!("{FLUXES_ARE_IN_BLOCKS}"),
        }
    }

    /// The mode whose real part is in `lane`, on this many rings.
    pub fn save(&self, lane: usize, rings: usize) -> ModeState {
        let read = |numbers: &[T], vector: usize| pair(numbers, vector * self.width + lane);
        let on_ring = |ring: usize| {
            [
                read(&self.padded_vorticity, GHOSTS + ring),
                read(&self.positive, ring),
                read(&self.negative, ring),
                read(&self.history, 2 * ring),
                read(&self.history, 2 * ring + 1),
            ]
        };
        ModeState {
            rings: (0..rings).map(on_ring).collect(),
            wall: std::array::from_fn(|vector| read(&self.wall, vector)),
        }
    }

    /// Puts back what [`Self::save`] gave.
    pub fn restore(&mut self, lane: usize, state: &ModeState) {
        let width = self.width;
        let write = |numbers: &mut [T], vector: usize, value: Complex64| {
            set_pair(numbers, vector * width + lane, value);
        };
        for (ring, &[vorticity, positive, negative, next, after_next]) in
            state.rings.iter().enumerate()
        {
            write(&mut self.padded_vorticity, GHOSTS + ring, vorticity);
            write(&mut self.positive, ring, positive);
            write(&mut self.negative, ring, negative);
            write(&mut self.history, 2 * ring, next);
            write(&mut self.history, 2 * ring + 1, after_next);
        }
        for (vector, &value) in state.wall.iter().enumerate() {
            write(&mut self.wall, vector, value);
        }
    }
}
