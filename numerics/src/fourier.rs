//! Plans for the Fourier transform of real samples.

use std::sync::Arc;

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

/// The transform from `length` samples to their modes. It does not scale them.
pub fn forward_transform(length: usize) -> Arc<dyn RealToComplex<f64>> {
    RealFftPlanner::new().plan_fft_forward(length)
}

/// The transform from modes to `length` samples. It does not scale them.
pub fn inverse_transform(length: usize) -> Arc<dyn ComplexToReal<f64>> {
    RealFftPlanner::new().plan_fft_inverse(length)
}
