//! Complex numbers that lie as two neighbouring reals, in either precision.

use num_complex::Complex64;

use crate::simd::lanes::Real;

/// The complex number whose real part is at `index`.
pub fn pair<T: Real>(numbers: &[T], index: usize) -> Complex64 {
    let pair = &numbers[index..][..2];
    Complex64::new(pair[0].into(), pair[1].into())
}

/// Writes `value` with its real part at `index`.
pub fn set_pair<T: Real>(numbers: &mut [T], index: usize, value: Complex64) {
    let pair = &mut numbers[index..][..2];
    pair[0] = T::from_f64(value.re);
    pair[1] = T::from_f64(value.im);
}

/// Adds `factor` times each value of `profile` to the pairs at 0, `stride`, `2·stride` and so on.
pub fn add_to_pairs<T: Real>(numbers: &mut [T], stride: usize, factor: Complex64, profile: &[f64]) {
    for (index, value) in profile.iter().enumerate() {
        let pair = &mut numbers[index * stride..][..2];
        pair[0] = T::from_f64(pair[0].into() + factor.re * value);
        pair[1] = T::from_f64(pair[1].into() + factor.im * value);
    }
}
