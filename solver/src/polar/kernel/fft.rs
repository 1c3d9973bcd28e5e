//! The product of two Fourier series, by batched transforms in place, one ring in each lane.
//!
//! The caller puts each mode where its [`Layout`] wants it. The samples then lie out of order, which
//! a pointwise product does not mind.
//!
//! The loops over `q` are indexed, with a length that is known at compile time, so that they unroll
//! and a butterfly stays in registers.

use std::cell::Cell;
use std::f64::consts::TAU;

use bytemuck::{cast_slice, cast_slice_mut};

use crate::simd::butterfly::{Complex, butterfly, times};
use crate::simd::fft_layout::{Layout, PassShape};
use crate::simd::instruction_set::InstructionSet;
use crate::simd::lanes::{CACHE_LINE, Kernel, Lanes, Real, prefetch};

/// The vectors that are recorded for each angle: the complex factor, and the real one.
pub const SAMPLE_VECTORS: usize = 3;

/// Which way [`Product::multiply_for_adjoint`] goes.
pub enum Direction<'a, T> {
    /// It multiplies, and records the factors' samples here.
    Forward(&'a mut [T]),
    /// It takes the transpose at these samples. The complex series holds the product's cotangent,
    /// and each series gets its factor's, with the real and the imaginary parts exchanged.
    Backward(&'a [T]),
}

/// Every pass from the two series to their product's.
pub struct Product<T> {
    passes: Vec<Pass<T>>,
    /// The passes of the transpose, in which the real series comes last.
    passes_back: Vec<Pass<T>>,
    /// For each position of the complex series, the real number that holds the factor's value.
    places: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq)]
enum PassKind {
    /// Butterflies alone.
    Plain,
    /// Butterflies and then twiddles, on the way to the samples.
    TwiddleAfter,
    /// Twiddles and then butterflies, on the way back to the modes.
    TwiddleBefore,
    /// The last pass out, the product and the first pass back.
    Multiply,
}

struct Pass<T> {
    kind: PassKind,
    radix: usize,
    stride: usize,
    /// The first position of each butterfly.
    starts: Vec<u32>,
    /// `radix` factors for each butterfly, if it has any.
    twiddles: Vec<[T; 2]>,
}

/// Turns `function[flags](arguments)` into `function::<V, radix, flags>(arguments)`, for a radix that
/// is known only at run time. Every radix in the list costs a copy of the function for each vector
/// type, so a list has only those that can occur.
macro_rules! with_radix {
    ($radix:expr, [$($known:literal)*] or $other:literal, $function:ident $flags:tt $arguments:tt) => {
        match $radix {
            $($known => with_radix!(@call $function $known $flags $arguments),)*
            _ => with_radix!(@call $function $other $flags $arguments),
        }
    };
    (@call $function:ident $radix:literal [$($flag:literal),*] $arguments:tt) => {
        $function::<V, $radix, $($flag),*> $arguments
    };
}

/// [`with_radix`] for any pass.
macro_rules! with_any_radix {
    ($radix:expr, $($call:tt)*) => { with_radix!($radix, [2 3 4 5 6 8] or 9, $($call)*) };
}

/// [`with_radix`] for the pass that multiplies, which is the last. The radices fall, but for 4, and
/// the length is even, so the last is never 9.
macro_rules! with_last_radix {
    ($radix:expr, $($call:tt)*) => { with_radix!($radix, [2 3 4 5 6] or 8, $($call)*) };
}

/// Appends pass `number` of `layout` to `passes`: first its butterflies that have no twiddles, and
/// then the others, as a pass of the kind `twiddled_kind`.
fn push_pass<T: Real>(
    passes: &mut Vec<Pass<T>>,
    layout: &Layout,
    number: usize,
    twiddled_kind: PassKind,
) {
    let PassShape { radix, stride, has_twiddles } = layout.shape(number);
    let empty = |kind| Pass { kind, radix, stride, starts: Vec::new(), twiddles: Vec::new() };
    let mut plain = empty(PassKind::Plain);
    let mut twiddled = empty(twiddled_kind);
    for group in (0..layout.len()).step_by(radix * stride) {
        for k in 0..stride {
            let start = (layout.offset + group + layout.start_in_group(number, k)) as u32;
            if !has_twiddles || k == 0 {
                plain.starts.push(start);
                continue;
            }
            twiddled.starts.push(start);
            for q in 0..radix {
                let (sin, cos) = (TAU * (k * q) as f64 / (radix * stride) as f64).sin_cos();
                twiddled.twiddles.push([T::from_f64(cos), T::from_f64(sin)]);
            }
        }
    }
    passes.push(plain);
    if !twiddled.starts.is_empty() {
        passes.push(twiddled);
    }
}

/// Appends the passes that take the complex series to its samples, multiply, and go back.
fn push_round_trip<T: Real>(passes: &mut Vec<Pass<T>>, complex: &Layout) {
    let last = complex.passes() - 1;
    for number in 0..last {
        push_pass(passes, complex, number, PassKind::TwiddleAfter);
    }
    let radix = complex.shape(last).radix;
    assert!(radix != 9, "`with_last_radix` has no copy for 9");
    let (starts, twiddles) = (Vec::new(), Vec::new());
    passes.push(Pass { kind: PassKind::Multiply, radix, stride: 1, starts, twiddles });
    for number in (0..last).rev() {
        push_pass(passes, complex, number, PassKind::TwiddleBefore);
    }
}

impl<T: Real> Product<T> {
    /// `complex` starts the buffer. `real` is half as long, and yields even samples + i·odd samples.
    pub fn new(complex: &Layout, real: &Layout) -> Self {
        let mut passes = Vec::new();
        for number in 0..real.passes() {
            push_pass(&mut passes, real, number, PassKind::TwiddleAfter);
        }
        push_round_trip(&mut passes, complex);

        let mut passes_back = Vec::new();
        push_round_trip(&mut passes_back, complex);
        for number in (0..real.passes()).rev() {
            push_pass(&mut passes_back, real, number, PassKind::TwiddleBefore);
        }

        let mut place_of_sample = vec![0; complex.len()];
        for place in 0..complex.len() {
            let sample = 2 * real.sample_at(place / 2) + place % 2;
            place_of_sample[sample] = (2 * (real.offset - complex.len()) + place) as u32;
        }
        let places = (0..complex.len())
            .map(|position| place_of_sample[complex.sample_at(position)])
            .collect();
        Self { passes, passes_back, places }
    }

    /// Replaces the complex series by `len` times the product's, with the real and the imaginary
    /// parts exchanged. That exchange reverses a transform's sense, so the same butterflies go back.
    #[inline(always)]
    pub fn multiply<V: Lanes<Real = T>>(&self, data: &mut [Complex<V>]) {
        for pass in &self.passes {
            match pass.kind {
                PassKind::Multiply => {
                    with_last_radix!(pass.radix, multiply_pass[false](data, &self.places, &mut []))
                }
                _ => pass.run(data, &mut None),
            }
        }
    }

    /// As [`Self::multiply`], for the adjoint.
    #[inline(always)]
    pub fn multiply_for_adjoint<V: Lanes<Real = T>>(
        &self,
        set: InstructionSet,
        data: &mut [Complex<V>],
        direction: Direction<T>,
    ) {
        AdjointProduct { product: self, data: cast_slice_mut(data), direction }.run_on(set);
    }
}

/// The product, or its transpose, as the adjoint needs it.
struct AdjointProduct<'a, 'b, T> {
    product: &'a Product<T>,
    data: &'a mut [T],
    direction: Direction<'b, T>,
}

impl<T: Real> AdjointProduct<'_, '_, T> {
    /// A kernel of its own, so that recording and its transpose share one copy of the butterflies.
    #[inline(never)]
    fn run_on(self, set: InstructionSet) {
        T::dispatch(set, self);
    }
}

impl<T: Real> Kernel<T> for AdjointProduct<'_, '_, T> {
    #[inline(always)]
    fn run<V: Lanes<Real = T>>(mut self) {
        let product = self.product;
        let data = cast_slice_mut::<T, Complex<V>>(self.data);
        let (passes, samples) = match &self.direction {
            Direction::Forward(samples) => (&product.passes, &**samples),
            Direction::Backward(samples) => (&product.passes_back, *samples),
        };
        // The samples come from far caches, so the next block's are fetched while this one is worked on.
        let mut ahead = Some(samples.as_ptr_range().end.cast());
        let places = &product.places;
        for pass in passes {
            match (pass.kind, &mut self.direction) {
                (PassKind::Multiply, Direction::Forward(samples)) => {
                    let samples = cast_slice_mut(samples);
                    with_last_radix!(pass.radix, multiply_pass[true](data, places, samples))
                }
                (PassKind::Multiply, Direction::Backward(samples)) => {
                    with_last_radix!(pass.radix, multiply_pass_transposed[](data, places, cast_slice(samples)))
                }
                _ => pass.run(data, &mut ahead),
            }
        }
    }
}

impl<T: Real> Pass<T> {
    /// Runs any pass but the one that multiplies, and prefetches from the address `ahead` on.
    #[inline(always)]
    fn run<V: Lanes<Real = T>>(&self, data: &mut [Complex<V>], ahead: &mut Option<*const u8>) {
        match self.kind {
            PassKind::TwiddleAfter => {
                with_any_radix!(self.radix, butterfly_pass[false, true](self, data, ahead))
            }
            PassKind::TwiddleBefore => {
                with_any_radix!(self.radix, butterfly_pass[true, false](self, data, ahead))
            }
            _ => with_any_radix!(self.radix, butterfly_pass[false, false](self, data, ahead)),
        }
    }
}

/// Runs the butterflies of one pass, with their twiddles `BEFORE` them, `AFTER` them, or neither.
#[inline(always)]
fn butterfly_pass<V: Lanes, const R: usize, const BEFORE: bool, const AFTER: bool>(
    pass: &Pass<V::Real>,
    data: &mut [Complex<V>],
    ahead: &mut Option<*const u8>,
) {
    // The legs are overlapping views of one length, so one check of bounds serves a whole butterfly.
    let data = Cell::from_mut(data).as_slice_of_cells();
    let mut legs = [&data[..data.len() - (R - 1) * pass.stride]; R];
    for q in 1..R {
        legs[q] = &data[q * pass.stride..][..legs[0].len()];
    }
    let twiddles = pass.twiddles.as_chunks::<R>().0;
    for (index, &start) in pass.starts.iter().enumerate() {
        if let Some(address) = ahead {
            for _ in 0..(R * size_of::<V>()).div_ceil(CACHE_LINE) {
                prefetch(*address);
                *address = address.wrapping_add(CACHE_LINE);
            }
        }
        let mut x = [[V::zeroed(); 2]; R];
        for q in 0..R {
            x[q] = legs[q][start as usize].get();
        }
        if BEFORE {
            twiddle(&mut x, &twiddles[index]);
        }
        butterfly(&mut x);
        if AFTER {
            twiddle(&mut x, &twiddles[index]);
        }
        for q in 0..R {
            legs[q][start as usize].set(x[q]);
        }
    }
}

#[inline(always)]
fn twiddle<V: Lanes, const R: usize>(x: &mut [Complex<V>; R], factors: &[[V::Real; 2]; R]) {
    for q in 1..R {
        x[q] = times(x[q], [V::splat(factors[q][0]), V::splat(factors[q][1])]);
    }
}

/// The last butterflies to the samples, the product, and the first butterflies back. They are fused
/// so that the samples never leave the registers, unless they are `RECORDED`.
#[inline(always)]
fn multiply_pass<V: Lanes, const R: usize, const RECORDED: bool>(
    data: &mut [Complex<V>],
    places: &[u32],
    samples: &mut [[V; SAMPLE_VECTORS]],
) {
    let (complex, real) = data.split_at_mut(places.len());
    let real = real.as_flattened();
    let mut samples = samples.as_chunks_mut::<R>().0.iter_mut();
    for (group, places) in complex.as_chunks_mut::<R>().0.iter_mut().zip(places.as_chunks::<R>().0)
    {
        let places = checked_indices(places, 0, real.len());
        // The room is taken here, since a branch within the butterfly would spill its registers.
        let kept = if RECORDED {
            Some(samples.next().expect("there is room for every sample"))
        } else {
            None
        };
        let mut x = *group;
        butterfly(&mut x);
        if let Some(kept) = kept {
            for q in 0..R {
                [kept[q][0], kept[q][1]] = x[q];
                kept[q][2] = real[places[q]];
            }
        }
        for q in 0..R {
            x[q] = [x[q][1] * real[places[q]], x[q][0] * real[places[q]]];
        }
        butterfly(&mut x);
        *group = x;
    }
}

/// Checks the bounds before a butterfly: a branch within it would spill its registers. A `flip` of
/// 1 exchanges each real part with its imaginary part.
#[inline(always)]
fn checked_indices<const R: usize>(places: &[u32; R], flip: u32, len: usize) -> [usize; R] {
    let mut indices = [0; R];
    for q in 0..R {
        indices[q] = (places[q] ^ flip) as usize;
        assert!(indices[q] < len);
    }
    indices
}

/// The transpose of [`multiply_pass`], at the recorded `samples`.
#[inline(always)]
fn multiply_pass_transposed<V: Lanes, const R: usize>(
    data: &mut [Complex<V>],
    places: &[u32],
    samples: &[[V; SAMPLE_VECTORS]],
) {
    let (complex, real) = data.split_at_mut(places.len());
    let real = real.as_flattened_mut();
    let groups = complex.as_chunks_mut::<R>().0.iter_mut().zip(places.as_chunks::<R>().0);
    for ((group, places), samples) in groups.zip(samples.as_chunks::<R>().0) {
        let places = checked_indices(places, 1, real.len());
        let mut x = *group;
        butterfly(&mut x);
        for q in 0..R {
            real[places[q]] = (x[q][0] * samples[q][0]).plus_product(x[q][1], samples[q][1]);
            x[q] = [x[q][1] * samples[q][2], x[q][0] * samples[q][2]];
        }
        butterfly(&mut x);
        *group = x;
    }
}
