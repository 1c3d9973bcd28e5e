//! Functions of θ that carry their own derivatives, so that one statement of the equations gives
//! both their residual and their Jacobian.

use std::collections::BTreeMap;

use faer::{Col, Mat, Scale, unzip, zip};
use num_complex::Complex64;

/// A real function of θ has two slots for each mode `k`: `2k` for the real part and `2k + 1` for the
/// imaginary. Mode 0 is real, which leaves this slot spare.
pub const SPARE: usize = 1;

/// Mode `k` of the function with these slots; zero past the last.
pub fn mode(slots: &Col<f64>, k: usize) -> Complex64 {
    match k {
        0 => slots[0].into(),
        _ if 2 * k < slots.nrows() => Complex64::new(slots[2 * k], slots[2 * k + 1]),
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

    /// The unknown block `block`, of which only `slots` vary.
    pub fn unknown(value: Col<f64>, block: usize, slots: &[usize]) -> Self {
        let slope =
            Mat::from_fn(value.nrows(), slots.len(), |slot, at| f64::from(slots[at] == slot));
        Self { value, slopes: [(block, slope)].into_iter().filter(|_| !slots.is_empty()).collect() }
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

    /// Each slot takes a weight times one of the present slots.
    pub fn map_slots(&self, source: impl Fn(usize) -> (f64, usize)) -> Self {
        let sources: Vec<(f64, usize)> = (0..self.value.nrows()).map(source).collect();
        let map = |slope: &Mat<f64>| {
            let entry = |slot: usize, column| sources[slot].0 * slope[(sources[slot].1, column)];
            Mat::from_fn(slope.nrows(), slope.ncols(), entry)
        };
        Self {
            value: Col::from_fn(sources.len(), |slot| {
                sources[slot].0 * self.value[sources[slot].1]
            }),
            slopes: self.slopes.iter().map(|(&block, slope)| (block, map(slope))).collect(),
        }
    }

    /// Each mode times its factor. The spare slot becomes zero.
    pub fn by_mode(&self, factor: impl Fn(usize) -> f64) -> Self {
        self.map_slots(|slot| (if slot == SPARE { 0.0 } else { factor(slot / 2) }, slot))
    }

    /// Slot `from` alone, in the slot `to`.
    pub fn moved(&self, from: usize, to: usize) -> Self {
        self.map_slots(|slot| (f64::from(slot == to), from))
    }

    /// `∂/∂θ`.
    pub fn along_ring(&self) -> Self {
        self.map_slots(|slot| {
            ((slot / 2) as f64 * if slot % 2 == 0 { -1.0 } else { 1.0 }, slot ^ 1)
        })
    }

    pub fn times(&self, other: &Self) -> Self {
        let through = |matrix: &Mat<f64>, factor: &Self| Self {
            value: matrix * &factor.value,
            slopes: factor.slopes.iter().map(|(&block, slope)| (block, matrix * slope)).collect(),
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
