//! Weights on the modes of the velocity and of the head.

use num_complex::Complex64;

use super::Adjoint;
use crate::polar::fields::Modes;
use crate::polar::kernel::Quantity;
use crate::polar::stencil::{GHOST, central_difference};

impl Adjoint {
    /// Adds the weights of mode `k` on each ring.
    pub(super) fn weigh_profile(&mut self, quantity: Quantity, k: usize, weights: &[Complex64]) {
        for (ring, &weight) in weights.iter().enumerate() {
            if weight != Complex64::ZERO {
                self.stepper.add(quantity, k, ring, weight, &[1.0]);
            }
        }
    }

    pub(super) fn weigh_velocity_modes(&mut self, [mut positive, mut negative]: [Modes; 2]) {
        for (k, (positive, negative)) in positive.iter_mut().zip(&mut negative).enumerate() {
            for ((positive, negative), radius) in
                positive.iter_mut().zip(negative.iter_mut()).zip(&self.scheme.radii)
            {
                let [radial, angular] = [*positive, *negative].map(|weight| 0.5 / radius * weight);
                (*positive, *negative) = match k {
                    0 => (angular - Complex64::new(0.0, 2.0 * radial.re), angular),
                    _ => (angular - Complex64::i() * radial, angular + Complex64::i() * radial),
                };
            }
            self.weigh_profile(Quantity::Positive, k, positive);
            self.weigh_profile(Quantity::Negative, k, negative);
        }
    }

    pub(super) fn weigh_head_modes(&mut self, head: Modes) {
        let (scheme, mut at_wall) = (self.scheme.clone(), Vec::new());
        for (k, weights) in head.into_iter().enumerate() {
            if k == 0 {
                at_wall.push(weights.iter().sum());
                self.weigh_profile(Quantity::AngularFlux, 0, &self.integrate_outward(&weights));
                continue;
            }
            let [re, im] = [|z: &Complex64| z.re, |z: &Complex64| z.im].map(|part| {
                let poisson = &scheme.poisson[k];
                let eliminated = poisson.weights_on_eliminated(weights.iter().map(part).collect());
                (eliminated[0], poisson.weights_on_source(&scheme.numerov, &eliminated))
            });
            at_wall.push(Complex64::new(re.0, im.0));
            let over_i = re.1.iter().zip(&im.1).map(|(&re, &im)| Complex64::new(im, -re));
            let (radial, slope): (Vec<_>, Vec<_>) =
                over_i.map(|weight| (weight * k as f64, weight / k as f64)).unzip();
            self.weigh_profile(Quantity::RadialFlux, k, &radial);
            self.weigh_profile(Quantity::AngularFlux, k, &self.slope(&slope));
        }
        self.weigh_wall_heads(at_wall);
    }

    fn integrate_outward(&self, weights: &[Complex64]) -> Vec<Complex64> {
        let (mut on_slope, mut beyond) = (vec![Complex64::ZERO; weights.len()], Complex64::ZERO);
        for (interval, (first, shares)) in self.scheme.interval_quadrature.iter().enumerate().rev()
        {
            beyond += weights[interval + 1];
            on_slope[*first..]
                .iter_mut()
                .zip(shares)
                .for_each(|(sum, share)| *sum += share * beyond);
        }
        on_slope
    }

    fn slope(&self, weights: &[Complex64]) -> Vec<Complex64> {
        let mut padded = vec![Complex64::ZERO; weights.len() + 6];
        for (ring, (weight, spacing)) in weights.iter().zip(&self.scheme.spacings).enumerate() {
            for (distance, factor) in (1..).zip(central_difference(ring)) {
                padded[ring + 3 + distance] += factor / spacing * weight;
                padded[ring + 3 - distance] -= factor / spacing * weight;
            }
        }
        for ghost in [1, 2] {
            let weight = padded[ghost];
            padded[ghost + 1..]
                .iter_mut()
                .zip(GHOST)
                .for_each(|(sum, share)| *sum += share * weight);
        }
        padded[3..weights.len() + 3].into()
    }
}
