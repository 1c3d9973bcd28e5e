//! The transpose of the modes of the velocity and of the head.

use num_complex::Complex64;

use super::flow::Adjoint;
use crate::polar::fields::{Modes, VelocityModes};
use crate::polar::kernel::Quantity;
use crate::polar::stencil::{GHOST, central_difference};

impl Adjoint {
    /// Adds the cotangents of mode `k` on each ring.
    pub(super) fn pull_back_along_radius(
        &mut self,
        quantity: Quantity,
        k: usize,
        cotangents: &[Complex64],
    ) {
        for (ring, &cotangent) in cotangents.iter().enumerate() {
            if cotangent != Complex64::ZERO {
                self.stepper.add(quantity, k, ring, cotangent, &[1.0]);
            }
        }
    }

    pub(super) fn pull_back_velocity_modes(&mut self, velocity: &VelocityModes) {
        let rings = self.scheme.radii.len();
        let mut positive = vec![Complex64::ZERO; rings];
        let mut negative = vec![Complex64::ZERO; rings];
        for k in 0..velocity.radial.len() {
            for (ring, radius) in self.scheme.radii.iter().enumerate() {
                let radial = 0.5 / radius * velocity.radial[k][ring];
                let angular = 0.5 / radius * velocity.angular[k][ring];
                if k == 0 {
                    positive[ring] = angular - Complex64::new(0.0, 2.0 * radial.re);
                    negative[ring] = angular;
                } else {
                    positive[ring] = angular - Complex64::i() * radial;
                    negative[ring] = angular + Complex64::i() * radial;
                }
            }
            self.pull_back_along_radius(Quantity::Positive, k, &positive);
            self.pull_back_along_radius(Quantity::Negative, k, &negative);
        }
    }

    pub(super) fn pull_back_head_modes(&mut self, head: &Modes) {
        let mut at_wall = Vec::new();
        for (k, cotangents) in head.iter().enumerate() {
            at_wall.push(self.pull_back_head_mode(k, cotangents));
        }
        self.pull_back_wall_heads(&at_wall);
    }

    /// Returns the cotangent of this mode of the head on the wall.
    fn pull_back_head_mode(&mut self, k: usize, head: &[Complex64]) -> Complex64 {
        if k == 0 {
            let flux = self.pull_back_integrate_outward(head);
            self.pull_back_along_radius(Quantity::AngularFlux, 0, &flux);
            return head.iter().sum();
        }
        // Poisson's matrix is real, so the real and the imaginary parts go back apart.
        let poisson = &self.scheme.poisson[k];
        let eliminated_re = poisson.substitute_transposed(head.iter().map(|z| z.re).collect());
        let eliminated_im = poisson.substitute_transposed(head.iter().map(|z| z.im).collect());
        let source_re = poisson.eliminate_transposed(&self.scheme.numerov, &eliminated_re);
        let source_im = poisson.eliminate_transposed(&self.scheme.numerov, &eliminated_im);

        let over_i = |ring: usize| Complex64::new(source_im[ring], -source_re[ring]);
        let radial: Vec<_> = (0..head.len()).map(|ring| over_i(ring) * k as f64).collect();
        let slope: Vec<_> = (0..head.len()).map(|ring| over_i(ring) / k as f64).collect();
        self.pull_back_along_radius(Quantity::RadialFlux, k, &radial);
        self.pull_back_along_radius(Quantity::AngularFlux, k, &self.pull_back_slope(&slope));
        Complex64::new(eliminated_re[0], eliminated_im[0])
    }

    /// Returns the cotangent of the slope on each ring.
    fn pull_back_integrate_outward(&self, values: &[Complex64]) -> Vec<Complex64> {
        let mut slope = vec![Complex64::ZERO; values.len()];
        // An interval's gain is part of every value beyond it.
        let mut beyond = Complex64::ZERO;
        for (interval, quadrature) in self.scheme.interval_quadrature.iter().enumerate().rev() {
            beyond += values[interval + 1];
            for (sum, weight) in slope[quadrature.first..].iter_mut().zip(quadrature.weights) {
                *sum += weight * beyond;
            }
        }
        slope
    }

    /// Returns the cotangent of the value on each ring.
    fn pull_back_slope(&self, slopes: &[Complex64]) -> Vec<Complex64> {
        let mut padded = vec![Complex64::ZERO; slopes.len() + 6];
        for (ring, (slope, spacing)) in slopes.iter().zip(&self.scheme.spacings).enumerate() {
            for (distance, weight) in (1..).zip(central_difference(ring)) {
                padded[ring + 3 + distance] += weight / spacing * slope;
                padded[ring + 3 - distance] -= weight / spacing * slope;
            }
        }
        for ghost in [1, 2] {
            let cotangent = padded[ghost];
            for (sum, weight) in padded[ghost + 1..].iter_mut().zip(GHOST) {
                *sum += weight * cotangent;
            }
        }
        padded[3..slopes.len() + 3].to_vec()
    }
}
