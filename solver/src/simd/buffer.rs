//! Storage that is aligned for the widest vectors.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};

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

    /// The numbers as vectors. The view runs on to the end of the last cache line.
    #[inline(always)]
    pub fn view<V: Pod>(&self) -> &[V] {
        cast_slice(&self.lines)
    }

    /// As [`Self::view`], for writing.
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
