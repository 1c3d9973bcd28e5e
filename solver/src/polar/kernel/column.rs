//! The state of as many rows of modes as a vector has lanes, on every ring.

use crate::simd::buffer::Buffer;
use crate::simd::lanes::{Lanes, Real};

/// The zero rings on either side of the vorticity, so that stencils need no special case.
pub const GHOSTS: usize = 3;

/// The vectors of [`Column::wall`].
pub mod wall {
    /// Given: ψ.
    pub const STREAMFUNCTION: usize = 0;
    /// Given: `∂ψ/∂ξ` without the potential flow. Mode 0's imaginary lane carries the net flux.
    pub const SLOPE: usize = 1;
    /// Given: the potential flow's ψ over `r − R²/r`.
    pub const STREAM: usize = 2;
    /// Given: `R` times the surface's acceleration.
    pub const SPIN_UP: usize = 3;
    /// Found: `∂ω/∂ξ`.
    pub const GRADIENT: usize = 4;
    /// Kept: `U·ω` one and two steps ago.
    pub const PAST_FLUX: usize = 5;
    /// Kept: `k·∫ψ dξ` out to infinity, now and for three steps back.
    pub const RAY_INTEGRAL: usize = 7;
    pub const VECTORS: usize = 11;
}

/// Each buffer has a vector for each ring, padded to whole blocks.
#[derive(Clone)]
pub struct Column<T> {
    pub padded_vorticity: Buffer<T>,
    /// The coefficients of `V − iU` for wavenumbers `k`.
    pub positive: Buffer<T>,
    /// The conjugates of those for `−k`.
    pub negative: Buffer<T>,
    /// Two vectors a ring: what past steps add to the next forcing, and to the one after it.
    pub history: Buffer<T>,
    pub wall: Buffer<T>,
}

impl<T: Real> Column<T> {
    pub fn at_rest(padded_rings: usize, width: usize) -> Self {
        let vectors = |count: usize| Buffer::zeros(count * width);
        Self {
            padded_vorticity: vectors(padded_rings + 2 * GHOSTS),
            positive: vectors(padded_rings),
            negative: vectors(padded_rings),
            history: vectors(2 * padded_rings),
            wall: vectors(wall::VECTORS),
        }
    }

    pub fn buffers(&self) -> [&Buffer<T>; 4] {
        [&self.padded_vorticity, &self.positive, &self.negative, &self.history]
    }

    pub fn buffers_mut(&mut self) -> [&mut Buffer<T>; 4] {
        [&mut self.padded_vorticity, &mut self.positive, &mut self.negative, &mut self.history]
    }

    /// The buffer and the vector of each entry of a [`RingState`](crate::polar::state::RingState).
    pub fn places(ring: usize) -> [(usize, usize); 5] {
        [(0, ring + GHOSTS), (1, ring), (2, ring), (3, 2 * ring), (3, 2 * ring + 1)]
    }

    #[inline(always)]
    pub fn vorticity<V: Lanes<Real = T>>(&self) -> &[V] {
        &self.padded_vorticity.view()[GHOSTS..]
    }
}
