//! An inflow angle that wanders smoothly, and is uniform over its range.
//!
//! White noise on evenly spaced knots, smoothed by a Gaussian kernel, is a Gaussian process with
//! correlation `exp(−(t/τ)²)`. Its own distribution function makes it uniform.

use std::f64::consts::SQRT_2;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};
use wakelab_controller::stream;
use wakelab_numerics::smoothstep;

use crate::case::Gusts;

/// The knots that the kernel spans; beyond them it is below 1e-8.
const KNOTS: usize = 12;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct GustyStream {
    gusts: Gusts,
    rng: ChaCha8Rng,
    /// The white noise on the knots round the present time.
    noise: [f64; KNOTS],
    knots_passed: u64,
}

impl GustyStream {
    pub fn new(gusts: Gusts, seed: u64) -> Self {
        let mut rng = stream(seed, "gusts");
        Self {
            gusts,
            noise: std::array::from_fn(|_| rng.sample(StandardNormal)),
            rng,
            knots_passed: 0,
        }
    }

    /// The angle in radians, which starts from zero. `time` must not go back.
    pub fn angle(&mut self, time: f64) -> f64 {
        // Knots are half a correlation time apart, and `position` counts them.
        let position = 2.0 * time / self.gusts.correlation_time;
        while self.knots_passed < position as u64 {
            self.noise.rotate_left(1);
            self.noise[KNOTS - 1] = self.rng.sample(StandardNormal);
            self.knots_passed += 1;
        }
        let mut sum = 0.0;
        let mut squares = 0.0;
        for (knot, noise) in self.noise.iter().enumerate() {
            let distance = position.fract() + (KNOTS / 2 - 1) as f64 - knot as f64;
            let weight = (-0.5 * distance * distance).exp();
            sum += weight * noise;
            squares += weight * weight;
        }
        let uniform = libm::erf(sum / (SQRT_2 * squares.sqrt()));
        smoothstep(position) * self.gusts.angle.to_radians() * uniform
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_angle_is_uniform_smooth_and_has_its_correlation_time() {
        let mut gusts = GustyStream::new(Gusts { angle: 20.0, correlation_time: 10.0 }, 1);
        let angles: Vec<f64> =
            (0..400_000).map(|step| gusts.angle(0.5 * f64::from(step)).to_degrees()).collect();
        for bin in 0..8 {
            let range = -20.0 + 5.0 * f64::from(bin)..-15.0 + 5.0 * f64::from(bin);
            let share = angles.iter().filter(|angle| range.contains(angle)).count() as f64
                / angles.len() as f64;
            assert!((share - 0.125).abs() < 0.01, "{range:?} has a share of {share}");
        }
        assert!(angles[20..].windows(3).all(|a| (a[0] - 2.0 * a[1] + a[2]).abs() < 1.5));
        let product =
            |lag: usize| angles.iter().zip(&angles[lag..]).map(|(a, b)| a * b).sum::<f64>();
        // Making a Gaussian pair uniform turns its correlation ρ into (6/π)·asin(ρ/2).
        let expected = 6.0 / std::f64::consts::PI * (0.5 / std::f64::consts::E).asin();
        assert!((product(20) / product(0) - expected).abs() < 0.02);
    }
}
