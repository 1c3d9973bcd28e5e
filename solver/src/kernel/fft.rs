//! Batched Fourier transforms in place, one ring in each lane.
//!
//! The way to the grid leaves the samples in digit-reversed order, and the way back expects them
//! so. A pointwise product does not care, so nothing is ever reordered.

use std::f64::consts::TAU;

use super::butterfly::{Complex, RADICES, butterfly, times};
use super::lanes::{Lanes, Real};

pub struct Fft<T> {
    passes: Vec<Pass<T>>,
}

struct Pass<T> {
    radix: usize,
    stride: usize,
    /// `exp(2πi·jq/(radix·stride))` at `j·radix + q`.
    twiddles: Vec<[T; 2]>,
}

/// Calls `$function::<V, radix, …>` for a radix that is known only at run time.
macro_rules! with_radix {
    ($radix:expr, $function:ident $(::<$extra:literal>)? ($($argument:expr),*)) => {
        match $radix {
            2 => $function::<V, 2, $($extra)?>($($argument),*),
            3 => $function::<V, 3, $($extra)?>($($argument),*),
            4 => $function::<V, 4, $($extra)?>($($argument),*),
            5 => $function::<V, 5, $($extra)?>($($argument),*),
            6 => $function::<V, 6, $($extra)?>($($argument),*),
            8 => $function::<V, 8, $($extra)?>($($argument),*),
            _ => $function::<V, 9, $($extra)?>($($argument),*),
        }
    };
}

/// The fewest radices whose product is `len`, as even in size as they can be.
pub fn factorise(len: usize) -> Option<Vec<usize>> {
    fn at_most(len: usize, largest: usize) -> Option<Vec<usize>> {
        if len == 1 {
            return Some(Vec::new());
        }
        (RADICES.into_iter())
            .filter(|&radix| radix <= largest && len.is_multiple_of(radix))
            .filter_map(|radix| Some([vec![radix], at_most(len / radix, radix)?].concat()))
            .min_by_key(|radices| (radices.len(), radices.iter().sum::<usize>()))
    }
    (len > 1).then(|| at_most(len, usize::MAX)).flatten()
}

impl<T: Real> Fft<T> {
    pub fn new(len: usize) -> Self {
        let mut span = len;
        let radices = factorise(len).expect("`Grid::new` checks the number of angles");
        let passes = radices.into_iter().map(|radix| {
            let twiddles = (0..span)
                .map(|index| {
                    (TAU * ((index / radix) * (index % radix)) as f64 / span as f64).sin_cos()
                })
                .map(|(sin, cos)| [T::from_f64(cos), T::from_f64(sin)])
                .collect();
            span /= radix;
            Pass { radix, stride: span, twiddles }
        });
        Self { passes: passes.collect() }
    }

    /// Where [`Self::to_grid`] leaves the value at the angle numbered `sample`.
    pub fn position(&self, mut sample: usize) -> usize {
        let digits = self.passes.iter().map(|pass| {
            let digit = sample % pass.radix;
            sample /= pass.radix;
            digit * pass.stride
        });
        digits.sum()
    }

    /// Turns coefficients into values.
    #[inline(always)]
    pub fn to_grid<V: Lanes<Real = T>>(&self, data: &mut [Complex<V>]) {
        for pass in &self.passes {
            with_radix!(pass.radix, sweep::<false>(pass, data));
        }
    }

    /// Replaces the coefficients of a function by `len` times those of its product with a real
    /// function, whose value for position `p` is `factor[places[p]]`.
    #[inline(always)]
    pub fn multiply<V: Lanes<Real = T>>(
        &self,
        data: &mut [Complex<V>],
        factor: &[V],
        places: &[u32],
    ) {
        let (last, outer) = self.passes.split_last().expect("a transform has a pass");
        for pass in outer {
            with_radix!(pass.radix, sweep::<false>(pass, data));
        }
        with_radix!(last.radix, there_and_back(data, factor, places));
        for pass in outer.iter().rev() {
            with_radix!(pass.radix, sweep::<true>(pass, data));
        }
    }
}

/// One pass of butterflies. Exchanging real and imaginary parts reverses a transform's sense.
#[inline(always)]
fn sweep<V: Lanes, const R: usize, const BACK: bool>(
    pass: &Pass<V::Real>,
    data: &mut [Complex<V>],
) {
    let stride = pass.stride;
    for group in data.chunks_exact_mut(R * stride) {
        for (j, twiddles) in pass.twiddles.as_chunks::<R>().0[..stride].iter().enumerate() {
            let mut x = [[V::zeroed(); 2]; R];
            for q in 0..R {
                let [re, im] = group[j + q * stride];
                x[q] = if BACK { [im, re] } else { [re, im] };
            }
            if !BACK {
                butterfly(&mut x);
            }
            if j > 0 {
                for q in 1..R {
                    x[q] = times(x[q], [V::splat(twiddles[q][0]), V::splat(twiddles[q][1])]);
                }
            }
            if BACK {
                butterfly(&mut x);
            }
            for (q, [re, im]) in x.into_iter().enumerate() {
                group[j + q * stride] = if BACK { [im, re] } else { [re, im] };
            }
        }
    }
}

/// The last pass out, the product and the first pass back, without leaving the registers.
#[inline(always)]
fn there_and_back<V: Lanes, const R: usize>(data: &mut [Complex<V>], factor: &[V], places: &[u32]) {
    for (group, places) in data.as_chunks_mut::<R>().0.iter_mut().zip(places.as_chunks::<R>().0) {
        let mut x = *group;
        butterfly(&mut x);
        for q in 0..R {
            let scale = factor[places[q] as usize];
            x[q] = [x[q][1] * scale, x[q][0] * scale];
        }
        butterfly(&mut x);
        for q in 0..R {
            group[q] = [x[q][1], x[q][0]];
        }
    }
}
