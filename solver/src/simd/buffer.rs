//! Storage that is aligned for the widest vectors.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};

use num_complex::Complex64;

use super::lanes::Real;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct CacheLine([u8; 64]);

/// Real numbers that a kernel views as vectors, or as structs of vectors.
#[derive(Clone)]
pub struct Buffer<T> {
    lines: Vec<CacheLine>,
    len: usize,
    real: PhantomData<T>,
}

impl<T: Real> Buffer<T> {
    pub fn zeros(len: usize) -> Self {
        let lines = (len * size_of::<T>()).div_ceil(size_of::<CacheLine>());
        Self { lines: vec![CacheLine::zeroed(); lines], len, real: PhantomData }
    }

    /// The complex number whose real part is at `index`.
    pub fn pair(&self, index: usize) -> Complex64 {
        let pair = &self[index..][..2];
        Complex64::new(pair[0].into(), pair[1].into())
    }

    /// Adds `factor` times each of `profile` to the pairs from `first` on, `stride` apart.
    pub fn add_pairs(&mut self, first: usize, stride: usize, factor: Complex64, profile: &[f64]) {
        let numbers = &mut self[first..];
        for (index, value) in profile.iter().enumerate() {
            let pair = &mut numbers[index * stride..][..2];
            pair[0] = T::from_f64(pair[0].into() + factor.re * value);
            pair[1] = T::from_f64(pair[1].into() + factor.im * value);
        }
    }

    /// A view runs on to the end of the last cache line.
    #[inline(always)]
    pub fn view<V: Pod>(&self) -> &[V] {
        cast_slice(&self.lines)
    }

    #[inline(always)]
    pub fn view_mut<V: Pod>(&mut self) -> &mut [V] {
        cast_slice_mut(&mut self.lines)
    }
}

impl<T: Real> Deref for Buffer<T> {
    type Target = [T];
    #[inline(always)]
    fn deref(&self) -> &[T] {
        &cast_slice(&self.lines)[..self.len]
    }
}

impl<T: Real> DerefMut for Buffer<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut cast_slice_mut(&mut self.lines)[..self.len]
    }
}
