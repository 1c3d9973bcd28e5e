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
    for l in 0..modes {
        for k in 0..modes {
            let direct = if k >= l { coefficients[k - l] } else { coefficients[l - k].conj() };
            let mirrored = coefficients[k + l];
            let [of_real, of_imaginary] = match l {
                0 => [direct, Complex64::ZERO],
                _ => [direct + mirrored, Complex64::i() * (direct - mirrored)],
            };
            for (column, entry) in [(2 * l, of_real), (2 * l + 1, of_imaginary)] {
                (matrix[(2 * k, column)], matrix[(2 * k + 1, column)]) = (entry.re, entry.im);
            }
        }
    }
    matrix
}

#[derive(Clone)]
pub struct Dual {
    pub value: Col<f64>,
    /// The derivative by each block of unknowns that the value depends on.
    pub slopes: BTreeMap<usize, Mat<f64>>,
}

impl Dual {
    pub fn constant(value: Col<f64>) -> Self {
        Self { value, slopes: BTreeMap::new() }
    }

    /// The unknown block `block`, of which only `entries` vary.
    pub fn unknown(value: Col<f64>, block: usize, entries: &[usize]) -> Self {
        let slope =
            Mat::from_fn(value.nrows(), entries.len(), |entry, at| f64::from(entries[at] == entry));
        Self {
            value,
            slopes: [(block, slope)].into_iter().filter(|_| !entries.is_empty()).collect(),
        }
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
                None => drop(self.slopes.insert(*block, Scale(weight) * slope)),
            }
        }
    }

    pub fn plus(mut self, weight: f64, other: &Self) -> Self {
        self.add(weight, other);
        self
    }

    /// Each entry takes a weight times one of the present entries.
    pub fn map_entries(&self, source: impl Fn(usize) -> (f64, usize)) -> Self {
        let sources: Vec<(f64, usize)> = (0..self.value.nrows()).map(source).collect();
        let map = |slope: &Mat<f64>| {
            let element =
                |entry: usize, column| sources[entry].0 * slope[(sources[entry].1, column)];
            Mat::from_fn(slope.nrows(), slope.ncols(), element)
        };
        Self {
            value: Col::from_fn(sources.len(), |entry| {
                sources[entry].0 * self.value[sources[entry].1]
            }),
            slopes: self.slopes.iter().map(|(&block, slope)| (block, map(slope))).collect(),
        }
    }

    /// Each mode times its factor. The spare entry becomes zero.
    pub fn by_mode(&self, factor: impl Fn(usize) -> f64) -> Self {
        self.map_entries(|entry| (if entry == SPARE { 0.0 } else { factor(entry / 2) }, entry))
    }

    /// Entry `from` alone, in the entry `to`.
    pub fn moved(&self, from: usize, to: usize) -> Self {
        self.map_entries(|entry| (f64::from(entry == to), from))
    }

    /// `∂/∂θ`.
    pub fn along_ring(&self) -> Self {
        self.map_entries(|entry| {
            ((entry / 2) as f64 * if entry % 2 == 0 { -1.0 } else { 1.0 }, entry ^ 1)
        })
    }

    pub fn times(&self, other: &Self) -> Self {
        let through = |matrix: &Mat<f64>, factor: &Self| Self {
            value: dense::apply(matrix.as_ref(), factor.value.as_ref()),
            slopes: factor
                .slopes
                .iter()
                .map(|(&block, slope)| (block, dense::product(matrix.as_ref(), slope.as_ref())))
                .collect(),
        };
        let mut product = through(&multiplier(&self.value), other);
        if !self.slopes.is_empty() {
            let mut second = through(&multiplier(&other.value), self);
            second.value.fill(0.0);
            product.add(1.0, &second);
        }
        product
    }
}
