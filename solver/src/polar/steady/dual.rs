//! Functions of θ that carry their own derivatives, so that one statement of the equations gives
//! both their residual and their Jacobian.

use std::collections::BTreeMap;

use faer::{Col, Mat, Scale, unzip, zip};
use num_complex::Complex64;
use wakelab_numerics::dense;

/// A real function of θ has two entries for each mode `k`: `2k` for the real part and `2k + 1` for the
/// imaginary. Mode 0 is real, which leaves this entry spare.
pub const SPARE: usize = 1;

/// Mode `k` of the function with these entries; zero past the last.
pub fn mode(entries: &Col<f64>, k: usize) -> Complex64 {
    match k {
        0 => entries[0].into(),
        _ if 2 * k < entries.nrows() => Complex64::new(entries[2 * k], entries[2 * k + 1]),
        _ => Complex64::ZERO,
    }
}

/// The matrix that multiplies by a function, and keeps the modes that the time step keeps.
fn multiplier(function: &Col<f64>) -> Mat<f64> {
    let modes = function.nrows() / 2;
    let coefficients: Vec<Complex64> = (0..2 * modes).map(|k| mode(function, k)).collect();
    let mut matrix = Mat::zeros(2 * modes, 2 * modes);
    // Mode `l` of the other factor, and its conjugate at `−l`, both reach mode `k` of the product.
    for l in 0..modes {
        for k in 0..modes {
            let direct = if k >= l { coefficients[k - l] } else { coefficients[l - k].conj() };
            let mirrored = coefficients[k + l];
            let [of_real, of_imaginary] = match l {
                0 => [direct, Complex64::ZERO],
                _ => [direct + mirrored, Complex64::i() * (direct - mirrored)],
            };
            matrix[(2 * k, 2 * l)] = of_real.re;
            matrix[(2 * k + 1, 2 * l)] = of_real.im;
            matrix[(2 * k, 2 * l + 1)] = of_imaginary.re;
            matrix[(2 * k + 1, 2 * l + 1)] = of_imaginary.im;
        }
    }
    matrix
}

/// A function of θ, with its derivatives.
#[derive(Clone)]
pub struct Dual {
    pub value: Col<f64>,
    /// The derivative by each block of unknowns that the value depends on.
    pub slopes: BTreeMap<usize, Mat<f64>>,
}

/// Where an entry of a new function comes from.
struct Source {
    factor: f64,
    entry: usize,
}

impl Dual {
    pub fn constant(value: Col<f64>) -> Self {
        Self { value, slopes: BTreeMap::new() }
    }

    /// The unknown block `block`, of which only `entries` vary.
    pub fn unknown(value: Col<f64>, block: usize, entries: &[usize]) -> Self {
        let mut unknown = Self::constant(value);
        if !entries.is_empty() {
            let is_itself = |entry, at: usize| f64::from(entries[at] == entry);
            unknown
                .slopes
                .insert(block, Mat::from_fn(unknown.value.nrows(), entries.len(), is_itself));
        }
        unknown
    }

    /// Adds `weight` times `other`.
    pub fn add(&mut self, weight: f64, other: &Self) {
        if weight == 0.0 {
            return;
        }
        zip!(&mut self.value, &other.value).for_each(|unzip!(sum, term)| *sum += weight * term);
        for (block, slope) in &other.slopes {
            match self.slopes.get_mut(block) {
                Some(own) => zip!(own, slope).for_each(|unzip!(sum, term)| *sum += weight * term),
                None => {
                    self.slopes.insert(*block, Scale(weight) * slope);
                }
            }
        }
    }

    /// `self + weight·other`.
    pub fn plus(mut self, weight: f64, other: &Self) -> Self {
        self.add(weight, other);
        self
    }

    /// The function in which each entry is a multiple of one of this function's entries.
    fn map_entries(&self, source_of: &dyn Fn(usize) -> Source) -> Self {
        let sources: Vec<Source> = (0..self.value.nrows()).map(source_of).collect();
        let mut mapped = Self::constant(Col::from_fn(sources.len(), |at| {
            sources[at].factor * self.value[sources[at].entry]
        }));
        for (&block, slope) in &self.slopes {
            let element = |at: usize, by| sources[at].factor * slope[(sources[at].entry, by)];
            mapped.slopes.insert(block, Mat::from_fn(slope.nrows(), slope.ncols(), element));
        }
        mapped
    }

    /// Each mode times its factor. The spare entry becomes zero.
    pub fn by_mode(&self, factor: impl Fn(usize) -> f64) -> Self {
        self.map_entries(&|entry| {
            let factor = if entry == SPARE { 0.0 } else { factor(entry / 2) };
            Source { factor, entry }
        })
    }

    /// Every mode times `factor`. The spare entry becomes zero.
    pub fn scaled(&self, factor: f64) -> Self {
        self.by_mode(|_| factor)
    }

    /// The modes alone.
    pub fn without_spare(&self) -> Self {
        self.scaled(1.0)
    }

    /// The spare entry alone.
    pub fn spare(&self) -> Self {
        self.moved(SPARE, SPARE)
    }

    /// Entry `from` alone, in the entry `to`.
    pub fn moved(&self, from: usize, to: usize) -> Self {
        self.map_entries(&|entry| Source { factor: f64::from(entry == to), entry: from })
    }

    /// `∂/∂θ`, which multiplies mode `k` by `ik`.
    pub fn along_ring(&self) -> Self {
        self.map_entries(&|entry| {
            let k = (entry / 2) as f64;
            if entry.is_multiple_of(2) {
                Source { factor: -k, entry: entry + 1 }
            } else {
                Source { factor: k, entry: entry - 1 }
            }
        })
    }

    /// The product with a function whose own derivatives are left out.
    fn times_constant(&self, function: &Col<f64>) -> Self {
        let matrix = multiplier(function);
        let mut product = Self::constant(dense::apply(matrix.as_ref(), self.value.as_ref()));
        for (&block, slope) in &self.slopes {
            product.slopes.insert(block, dense::product(matrix.as_ref(), slope.as_ref()));
        }
        product
    }

    /// The product of two functions, with the product rule for its derivatives.
    pub fn times(&self, other: &Self) -> Self {
        let mut product = other.times_constant(&self.value);
        if !self.slopes.is_empty() {
            let mut second = self.times_constant(&other.value);
            second.value.fill(0.0);
            product.add(1.0, &second);
        }
        product
    }
}
