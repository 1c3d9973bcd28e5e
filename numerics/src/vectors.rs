//! Arithmetic on slices of numbers.

/// The sum of the products of `a` and `b`, added up in order.
#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
