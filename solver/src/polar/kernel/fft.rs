//! The product of two Fourier series, by batched transforms in place, one ring in each lane.
//!
//! Neither the modes nor the samples lie in their natural order. The caller puts each mode where
//! it belongs, and a pointwise product does not care, so nothing is ever reordered. A pass whose
//! radix shares no factor with the later ones needs no twiddles (Good 1958); the others are those
//! of Cooley and Tukey.

use std::cell::Cell;
use std::f64::consts::TAU;

use bytemuck::{cast_slice, cast_slice_mut};

use crate::simd::butterfly::{Complex, RADICES, butterfly, times};
use crate::simd::lanes::{CACHE_LINE, InstructionSet, Kernel, Lanes, Real, prefetch};

/// The vectors that are recorded for each angle: the complex factor, and the real one.
pub const SAMPLE_VECTORS: usize = 3;

/// What [`Product::multiply_with`] does with the factors' samples.
pub enum Tape<'a, T> {
    /// It multiplies, and keeps them.
    Record(&'a mut [T]),
    /// It takes the transpose at them. The complex series holds the weights on the product, and both
    /// series get those on their factor, with the real and the imaginary parts exchanged.
    Rewind(&'a [T]),
}

/// One transform's passes, and the part of the buffer that it works on.
pub struct Layout {
    radices: Vec<usize>,
    offset: usize,
}

/// Every pass from the two series to their product's.
pub struct Product<T> {
    passes: Vec<Pass<T>>,
    /// The same for the transpose, where the real series comes last.
    passes_back: Vec<Pass<T>>,
    /// For each position of the complex series, the real number that holds the factor's value.
    places: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Plain,
    TwiddleAfter,
    TwiddleBefore,
    /// The last pass out, the product and the first pass back.
    Multiply,
}

struct Pass<T> {
    role: Role,
    radix: usize,
    stride: usize,
    /// The first position of each butterfly.
    starts: Vec<u32>,
    /// `radix` factors for each butterfly, if it has any.
    twiddles: Vec<[T; 2]>,
}

/// Calls `$function::<V, radix, …>` for a radix that is known only at run time.
macro_rules! with_radix {
    ($radix:expr, $function:ident $(::<$($extra:literal),*>)? ($($argument:expr),*)) => {
        match $radix {
            2 => $function::<V, 2, $($($extra),*)?>($($argument),*),
            3 => $function::<V, 3, $($($extra),*)?>($($argument),*),
            4 => $function::<V, 4, $($($extra),*)?>($($argument),*),
            5 => $function::<V, 5, $($($extra),*)?>($($argument),*),
            6 => $function::<V, 6, $($($extra),*)?>($($argument),*),
            8 => $function::<V, 8, $($($extra),*)?>($($argument),*),
            _ => $function::<V, 9, $($($extra),*)?>($($argument),*),
        }
    };
}

/// The first pass's radix and stride, and whether it needs twiddles.
fn first_pass(radices: &[usize]) -> Option<(usize, usize, bool)> {
    let (&radix, later) = radices.split_first()?;
    let stride: usize = later.iter().product();
    let divides_both = |prime| radix.is_multiple_of(prime) && stride.is_multiple_of(prime);
    Some((radix, stride, [2, 3, 5].into_iter().any(divides_both)))
}

/// The fewest radices whose product is `len`, with the fewest twiddles, and then even in size.
pub fn factorise(len: usize) -> Option<Vec<usize>> {
    fn at_most(len: usize, largest: usize) -> Option<Vec<usize>> {
        if len == 1 {
            return Some(Vec::new());
        }
        (RADICES.into_iter())
            .filter(|&radix| radix <= largest && len.is_multiple_of(radix))
            .filter_map(|radix| Some([vec![radix], at_most(len / radix, radix)?].concat()))
            .min_by_key(|radices| {
                let passes = (0..radices.len()).filter_map(|pass| first_pass(&radices[pass..]));
                let twiddled = passes.filter(|&(.., has_twiddles)| has_twiddles).count();
                (radices.len(), twiddled, radices.iter().sum::<usize>())
            })
    }
    (len > 1).then(|| at_most(len, usize::MAX)).flatten()
}

fn position_of_mode(radices: &[usize], k: usize) -> usize {
    first_pass(radices).map_or(0, |(radix, stride, has_twiddles)| {
        let digit = if has_twiddles { k / stride } else { k % radix };
        digit * stride + position_of_mode(&radices[1..], k % stride)
    })
}

fn sample_at(radices: &[usize], position: usize) -> usize {
    first_pass(radices).map_or(0, |(radix, stride, has_twiddles)| {
        let digit = position / stride * if has_twiddles { 1 } else { stride };
        (digit + radix * sample_at(&radices[1..], position % stride)) % (radix * stride)
    })
}

impl Layout {
    /// A transform of length `len`, whose positions start at `offset`.
    pub fn new(len: usize, offset: usize) -> Self {
        let mut radices = factorise(len).expect("`Grid::new` checks the number of angles");
        // The last pass is fused with the product, and 4 has the shortest chain of operations.
        radices.sort_by_key(|&radix| radix == 4);
        Self { radices, offset }
    }

    pub fn len(&self) -> usize {
        self.radices.iter().product()
    }

    /// Where the coefficient of mode `k` lies.
    pub fn position_of_mode(&self, k: usize) -> u32 {
        (self.offset + position_of_mode(&self.radices, k)) as u32
    }

    /// The butterflies of pass `number`: those with no twiddles, and the rest in the role `twiddled`.
    fn pass<T: Real>(&self, number: usize, twiddled: Role) -> impl Iterator<Item = Pass<T>> {
        let (radix, stride, has_twiddles) = first_pass(&self.radices[number..]).expect("a pass");
        let mut parts = [Role::Plain, twiddled].map(|role| Pass {
            role,
            radix,
            stride,
            starts: Vec::new(),
            twiddles: Vec::new(),
        });
        for group in (0..self.len()).step_by(radix * stride) {
            for k in 0..stride {
                let part = &mut parts[usize::from(has_twiddles && k > 0)];
                let start = self.offset + group + position_of_mode(&self.radices[number + 1..], k);
                part.starts.push(start as u32);
                part.twiddles.extend((0..radix).filter(|_| part.role != Role::Plain).map(|q| {
                    let (sin, cos) = (TAU * (k * q) as f64 / (radix * stride) as f64).sin_cos();
                    [cos, sin].map(T::from_f64)
                }));
            }
        }
        parts.into_iter().filter(|part| !part.starts.is_empty())
    }
}

impl<T: Real> Product<T> {
    /// `complex` starts the buffer. `real` is half as long, and yields even samples + i·odd samples.
    pub fn new(complex: &Layout, real: &Layout) -> Self {
        let last = complex.radices.len() - 1;
        let of_complex = || {
            let middle = complex.pass(last, Role::Plain);
            ((0..last).flat_map(|pass| complex.pass(pass, Role::TwiddleAfter)))
                .chain(middle.map(|pass| Pass { role: Role::Multiply, ..pass }))
                .chain((0..last).rev().flat_map(|pass| complex.pass(pass, Role::TwiddleBefore)))
        };
        let real_out = (0..real.radices.len()).flat_map(|pass| real.pass(pass, Role::TwiddleAfter));
        let real_back =
            (0..real.radices.len()).rev().flat_map(|pass| real.pass(pass, Role::TwiddleBefore));

        let mut place_of_sample = vec![0; complex.len()];
        for place in 0..complex.len() {
            place_of_sample[2 * sample_at(&real.radices, place / 2) + place % 2] =
                (2 * (real.offset - complex.len()) + place) as u32;
        }
        let place = |position| place_of_sample[sample_at(&complex.radices, position)];
        Self {
            passes: real_out.chain(of_complex()).collect(),
            passes_back: of_complex().chain(real_back).collect(),
            places: (0..complex.len()).map(place).collect(),
        }
    }

    /// Replaces the complex series by `len` times the product's, with the real and the imaginary
    /// parts exchanged. That exchange reverses a transform's sense, so the same butterflies go back.
    #[inline(always)]
    pub fn multiply<V: Lanes<Real = T>>(&self, data: &mut [Complex<V>]) {
        for pass in &self.passes {
            match pass.role {
                Role::Multiply => {
                    with_radix!(pass.radix, there_and_back::<false>(data, &self.places, &mut []))
                }
                _ => pass.run(data, &mut None),
            }
        }
    }

    /// As [`Self::multiply`], for the adjoint.
    #[inline(always)]
    pub fn multiply_with<V: Lanes<Real = T>>(
        &self,
        set: InstructionSet,
        data: &mut [Complex<V>],
        tape: Tape<T>,
    ) {
        Taped { product: self, data: cast_slice_mut(data), tape }.run_on(set);
    }
}

struct Taped<'a, 'b, T> {
    product: &'a Product<T>,
    data: &'a mut [T],
    tape: Tape<'b, T>,
}

impl<T: Real> Taped<'_, '_, T> {
    /// A kernel of its own, so that recording and its transpose share one copy of the butterflies.
    #[inline(never)]
    fn run_on(self, set: InstructionSet) {
        T::dispatch(set, self);
    }
}

impl<T: Real> Kernel<T> for Taped<'_, '_, T> {
    #[inline(always)]
    fn run<V: Lanes<Real = T>>(mut self) {
        let (product, data) = (self.product, cast_slice_mut::<T, Complex<V>>(self.data));
        let (passes, samples) = match &self.tape {
            Tape::Record(samples) => (&product.passes, &**samples),
            Tape::Rewind(samples) => (&product.passes_back, *samples),
        };
        // The samples come from far caches, so the next block's are fetched while this one is worked on.
        let (mut ahead, places) = (Some(samples.as_ptr_range().end.cast()), &product.places);
        for pass in passes {
            match (pass.role, &mut self.tape) {
                (Role::Multiply, Tape::Record(samples)) => {
                    let samples = cast_slice_mut(samples);
                    with_radix!(pass.radix, there_and_back::<true>(data, places, samples))
                }
                (Role::Multiply, Tape::Rewind(samples)) => {
                    with_radix!(pass.radix, transposed(data, places, cast_slice(samples)))
                }
                _ => pass.run(data, &mut ahead),
            }
        }
    }
}

impl<T: Real> Pass<T> {
    /// Any pass but the one that multiplies. It prefetches from `ahead` on.
    #[inline(always)]
    fn run<V: Lanes<Real = T>>(&self, data: &mut [Complex<V>], ahead: &mut Option<*const u8>) {
        match self.role {
            Role::TwiddleAfter => with_radix!(self.radix, sweep::<false, true>(self, data, ahead)),
            Role::TwiddleBefore => with_radix!(self.radix, sweep::<true, false>(self, data, ahead)),
            _ => with_radix!(self.radix, sweep::<false, false>(self, data, ahead)),
        }
    }
}

#[inline(always)]
fn sweep<V: Lanes, const R: usize, const BEFORE: bool, const AFTER: bool>(
    pass: &Pass<V::Real>,
    data: &mut [Complex<V>],
    ahead: &mut Option<*const u8>,
) {
    // Overlapping views of one length, so that one check of bounds serves a whole butterfly.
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

#[inline(always)]
fn there_and_back<V: Lanes, const R: usize, const RECORDED: bool>(
    data: &mut [Complex<V>],
    places: &[u32],
    samples: &mut [[V; SAMPLE_VECTORS]],
) {
    let (complex, real) = data.split_at_mut(places.len());
    let (real, mut samples) = (real.as_flattened(), samples.as_chunks_mut::<R>().0.iter_mut());
    for (group, places) in complex.as_chunks_mut::<R>().0.iter_mut().zip(places.as_chunks::<R>().0)
    {
        let places = checked(places, 0, real.len());
        let kept = RECORDED.then(|| samples.next().expect("there is room for every sample"));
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

/// Checks the bounds before a butterfly: a branch within it would spill its registers.
#[inline(always)]
fn checked<const R: usize>(places: &[u32; R], flip: u32, len: usize) -> [usize; R] {
    let mut indices = [0; R];
    for q in 0..R {
        indices[q] = (places[q] ^ flip) as usize;
        assert!(indices[q] < len);
    }
    indices
}

#[inline(always)]
fn transposed<V: Lanes, const R: usize>(
    data: &mut [Complex<V>],
    places: &[u32],
    samples: &[[V; SAMPLE_VECTORS]],
) {
    let (complex, real) = data.split_at_mut(places.len());
    let real = real.as_flattened_mut();
    let groups = complex.as_chunks_mut::<R>().0.iter_mut().zip(places.as_chunks::<R>().0);
    for ((group, places), samples) in groups.zip(samples.as_chunks::<R>().0) {
        let places = checked(places, 1, real.len());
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
