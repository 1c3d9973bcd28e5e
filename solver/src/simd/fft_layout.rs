//! The passes of a Fourier transform in place, and where it keeps each mode and each sample.
//!
//! Neither the modes nor the samples lie in their natural order, so nothing is ever reordered. A
//! pass whose radix shares no factor with the later ones needs no twiddles (Good 1958); the others
//! are those of Cooley and Tukey.

use super::butterfly::RADICES;

/// One transform's passes, and the part of a buffer that it works on.
pub struct Layout {
    radices: Vec<usize>,
    /// The transform's first position in the buffer.
    pub offset: usize,
}

/// How one pass groups the positions into butterflies.
#[derive(Clone, Copy)]
pub struct PassShape {
    pub radix: usize,
    /// The distance between the positions of one butterfly.
    pub stride: usize,
    pub has_twiddles: bool,
}

impl PassShape {
    /// The first of the passes with these radices, of which there must be one.
    fn first(radices: &[usize]) -> Self {
        let radix = radices[0];
        let stride: usize = radices[1..].iter().product();
        let divides_both = |prime| radix.is_multiple_of(prime) && stride.is_multiple_of(prime);
        Self { radix, stride, has_twiddles: [2, 3, 5].into_iter().any(divides_both) }
    }
}

/// Whether the butterflies can make up a transform of this length.
pub fn is_transformable(len: usize) -> bool {
    len > 1 && factorise(len, usize::MAX).is_some()
}

/// The cheapest radices, in falling order from `largest` at most, whose product is `len`.
fn factorise(len: usize, largest: usize) -> Option<Vec<usize>> {
    if len == 1 {
        return Some(Vec::new());
    }
    let mut candidates = Vec::new();
    for radix in RADICES {
        if radix <= largest
            && len.is_multiple_of(radix)
            && let Some(mut radices) = factorise(len / radix, radix)
        {
            radices.insert(0, radix);
            candidates.push(radices);
        }
    }
    candidates.into_iter().min_by_key(|radices| cost(radices))
}

/// Fewer passes are cheaper; then fewer passes with twiddles; then radices that are even in size.
fn cost(radices: &[usize]) -> [usize; 3] {
    let has_twiddles = |&pass: &usize| PassShape::first(&radices[pass..]).has_twiddles;
    let twiddled = (0..radices.len()).filter(has_twiddles).count();
    [radices.len(), twiddled, radices.iter().sum()]
}

fn position_of_mode(radices: &[usize], k: usize) -> usize {
    if radices.is_empty() {
        return 0;
    }
    let PassShape { radix, stride, has_twiddles } = PassShape::first(radices);
    let digit = if has_twiddles { k / stride } else { k % radix };
    digit * stride + position_of_mode(&radices[1..], k % stride)
}

fn sample_at(radices: &[usize], position: usize) -> usize {
    if radices.is_empty() {
        return 0;
    }
    let PassShape { radix, stride, has_twiddles } = PassShape::first(radices);
    let digit = position / stride;
    let own = if has_twiddles { digit } else { digit * stride };
    (own + radix * sample_at(&radices[1..], position % stride)) % (radix * stride)
}

impl Layout {
    /// A transform of length `len`, which must be transformable, whose positions start at `offset`.
    pub fn new(len: usize, offset: usize) -> Self {
        let falling = factorise(len, usize::MAX).expect("a grid checks its transform's length");
        // A caller may fuse the last pass with other work, and 4 has the shortest chain of operations.
        let (fours, mut radices): (Vec<usize>, Vec<usize>) =
            falling.into_iter().partition(|&radix| radix == 4);
        radices.extend(fours);
        Self { radices, offset }
    }

    pub fn len(&self) -> usize {
        self.radices.iter().product()
    }

    pub fn passes(&self) -> usize {
        self.radices.len()
    }

    pub fn shape(&self, pass: usize) -> PassShape {
        PassShape::first(&self.radices[pass..])
    }

    /// Where, in each group of `radix · stride` positions of this pass, the butterfly starts whose
    /// twiddles are those of mode `k`.
    pub fn start_in_group(&self, pass: usize, k: usize) -> usize {
        position_of_mode(&self.radices[pass + 1..], k)
    }

    /// Where in the buffer the coefficient of mode `k` lies.
    pub fn position_of_mode(&self, k: usize) -> u32 {
        (self.offset + position_of_mode(&self.radices, k)) as u32
    }

    /// The number of the sample that lies this far past the transform's first position.
    pub fn sample_at(&self, position: usize) -> usize {
        sample_at(&self.radices, position)
    }
}
