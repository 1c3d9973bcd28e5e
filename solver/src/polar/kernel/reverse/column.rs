//! The cotangents of as many rows of modes as a vector has lanes, on every ring.

use crate::polar::kernel::column::{Quantity, wall};
use crate::simd::buffer::Buffer;
use crate::simd::lanes::Real;

/// The cotangents of one [`Column`](crate::polar::kernel::column::Column), and of its modes' fluxes.
/// The vorticity has no ghost rings here.
#[derive(Clone)]
pub struct ColumnCotangent<T> {
    pub vorticity: Buffer<T>,
    pub positive: Buffer<T>,
    pub negative: Buffer<T>,
    pub radial_flux: Buffer<T>,
    pub angular_flux: Buffer<T>,
    pub history: Buffer<T>,
    pub wall: Buffer<T>,
}

impl<T: Real> ColumnCotangent<T> {
    pub fn zeros(padded_rings: usize, width: usize) -> Self {
        let vectors = |count: usize| Buffer::zeros(count * width);
        Self {
            vorticity: vectors(padded_rings),
            positive: vectors(padded_rings),
            negative: vectors(padded_rings),
            radial_flux: vectors(padded_rings),
            angular_flux: vectors(padded_rings),
            history: vectors(2 * padded_rings),
            wall: vectors(wall::VECTORS),
        }
    }

    pub fn field(&self, quantity: Quantity) -> &[T] {
        match quantity {
            Quantity::Vorticity => &self.vorticity,
            Quantity::Positive => &self.positive,
            Quantity::Negative => &self.negative,
            Quantity::RadialFlux => &self.radial_flux,
            Quantity::AngularFlux => &self.angular_flux,
        }
    }

    pub fn field_mut(&mut self, quantity: Quantity) -> &mut [T] {
        match quantity {
            Quantity::Vorticity => &mut self.vorticity,
            Quantity::Positive => &mut self.positive,
            Quantity::Negative => &mut self.negative,
            Quantity::RadialFlux => &mut self.radial_flux,
            Quantity::AngularFlux => &mut self.angular_flux,
        }
    }

    /// Multiplies every cotangent by `factor`.
    pub fn scale(&mut self, factor: f64) {
        let Self { vorticity, positive, negative, radial_flux, angular_flux, history, wall } = self;
        for buffer in [vorticity, positive, negative, radial_flux, angular_flux, history, wall] {
            for cotangent in buffer.iter_mut() {
                *cotangent = T::from_f64(factor * (*cotangent).into());
            }
        }
    }
}
