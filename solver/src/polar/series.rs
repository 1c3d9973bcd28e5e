//! Real functions of θ, given by their Fourier modes `k ≥ 0`. Mode `−k` is the conjugate of mode `k`.

use num_complex::Complex64;

/// The value at `theta`, by Horner's rule.
pub fn evaluate(modes: &[Complex64], theta: f64) -> f64 {
    let turn = Complex64::cis(theta);
    let mut sum = Complex64::ZERO;
    for mode in modes[1..].iter().rev() {
        sum = (sum + mode) * turn;
    }
    modes[0].re + 2.0 * sum.re
}

/// The transpose of [`evaluate`]: the cotangents of `count` modes, for that of the value at `theta`.
pub fn evaluate_transposed(count: usize, theta: f64, cotangent: f64) -> Vec<Complex64> {
    let turn = Complex64::cis(-theta);
    let mut modes = vec![Complex64::from(cotangent); count];
    let mut term = 2.0 * cotangent * turn;
    for mode in &mut modes[1..] {
        *mode = term;
        term *= turn;
    }
    modes
}

/// [`evaluate`] at each `exp(iθ)` of `turns`. It uses Clenshaw's recurrence, whose factor is real,
/// for all the angles side by side, so that the compiler can vectorise it.
pub fn evaluate_all(modes: &[Complex64], turns: &[Complex64]) -> Vec<f64> {
    let factors: Vec<f64> = turns.iter().map(|turn| 2.0 * turn.re).collect();
    let mut last = vec![Complex64::ZERO; turns.len()];
    let mut before = vec![Complex64::ZERO; turns.len()];
    for mode in modes[1..].iter().rev() {
        for ((before, last), factor) in before.iter_mut().zip(&last).zip(&factors) {
            *before = mode + factor * last - *before;
        }
        std::mem::swap(&mut last, &mut before);
    }
    (0..turns.len()).map(|at| modes[0].re + 2.0 * (last[at] * turns[at] - before[at]).re).collect()
}

/// The mean of the square around the ring.
pub fn mean_square(modes: &[Complex64]) -> f64 {
    2.0 * modes.iter().map(|mode| mode.norm_sqr()).sum::<f64>() - modes[0].re * modes[0].re
}

/// The modes of the square, of which there are nearly twice as many.
pub fn square(modes: &[Complex64]) -> Vec<Complex64> {
    let mut squared = vec![Complex64::ZERO; 2 * modes.len() - 1];
    for (k, first) in modes.iter().enumerate() {
        for (l, second) in modes.iter().enumerate() {
            squared[k + l] += first * second;
            if 0 < l && l <= k {
                squared[k - l] += 2.0 * first * second.conj();
            }
        }
    }
    squared
}
