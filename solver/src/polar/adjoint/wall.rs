//! Weights on the forces, and on the wall's pressure and shear.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::Adjoint;
use crate::ForceCotangent;
use crate::polar::RADIUS;
use crate::polar::kernel::{Quantity, wall};
use crate::polar::scheme::BDF3;
use crate::polar::wall::{FORCE_SCALE, evaluate};

/// Weights on the methods of [`Wall`](crate::polar::Wall) with these names.
#[derive(Clone, Debug, Default)]
pub struct WallCotangent {
    /// Each θ, with its weight.
    pub pressure: Vec<(f64, f64)>,
    /// The weight on the mean.
    pub mean_pressure: f64,
    /// Each θ, with its weight.
    pub shear: Vec<(f64, f64)>,
}

/// The weights on the modes of a real function, for a weight on its value at `theta`.
pub(super) fn spread(theta: f64, weight: f64) -> impl Iterator<Item = Complex64> {
    let turn = Complex64::cis(-theta);
    let higher = std::iter::successors(Some(2.0 * weight * turn), move |last| Some(last * turn));
    std::iter::once(weight.into()).chain(higher)
}

fn add_spread(modes: &mut [Complex64], theta: f64, weight: f64) {
    modes.iter_mut().zip(spread(theta, weight)).for_each(|(mode, weight)| *mode += weight);
}

impl Adjoint {
    /// Adds weights on the forces after the last recorded step.
    pub fn weigh_forces(&mut self, weights: ForceCotangent) {
        let frame = FORCE_SCALE * self.records[self.depth - 1].direction.conj();
        let total = frame * Complex64::new(weights.drag, -weights.lift);
        let pressure = total + frame * weights.pressure_drag;
        self.weigh_wall_head(1, -pressure);
        self.add_on_wall(Quantity::Vorticity, 1, self.scheme.viscosity * Complex64::i() * total);
        self.weigh_carried_momentum(0.5 * pressure - total, -Complex64::i() * total);
    }

    pub(super) fn weigh_carried_momentum(&mut self, squared: Complex64, swirl: Complex64) {
        let record = &self.records[self.depth - 1];
        for (k, pair) in record.blowing.windows(2).enumerate() {
            self.blowing[k] += 2.0 * pair[1] * squared.conj();
            self.blowing[k + 1] += 2.0 * pair[0] * squared;
        }
        if let Some(first) = record.blowing.get(1) {
            self.surface_speed[0] += (first.conj() * swirl).re;
            self.blowing[1] += record.surface_speed * swirl;
        }
    }

    /// Adds weights on the wall's stresses after the last recorded step.
    pub fn weigh_wall(&mut self, weights: &WallCotangent) {
        let (record, modes) = (&self.records[self.depth - 1], self.scheme.poisson.len());
        let mut head = vec![Complex64::ZERO; modes];
        let mut level = weights.mean_pressure;
        head[0].re = 2.0 * level;
        for (k, (weight, blowing)) in self.blowing.iter_mut().zip(&record.blowing).enumerate() {
            *weight -= if k == 0 { 2.0 } else { 4.0 } * level * blowing;
        }
        for &(theta, weight) in &weights.pressure {
            add_spread(&mut head, theta, 2.0 * weight);
            add_spread(&mut self.blowing, theta, -2.0 * evaluate(&record.blowing, theta) * weight);
            level += weight;
        }
        self.surface_speed[0] -= 2.0 * record.surface_speed * level;
        if !weights.pressure.is_empty() || weights.mean_pressure != 0.0 {
            self.weigh_wall_heads(head);
        }

        for &(theta, weight) in &weights.shear {
            for (k, weight) in (0..modes).zip(spread(theta, 2.0 * self.scheme.viscosity * weight)) {
                self.add_on_wall(Quantity::Vorticity, k, weight);
                let stretching = 2.0 * weight / RADIUS;
                if k == 0 {
                    self.surface_speed[0] -= stretching.re;
                } else if let Some(blowing) = self.blowing.get_mut(k) {
                    *blowing += Complex64::new(0.0, -(k as f64)) * stretching;
                }
            }
        }
    }

    fn weigh_wall_head(&mut self, k: usize, weight: Complex64) {
        let slope = Complex64::i() * weight / k as f64;
        self.stepper.add_wall(wall::GRADIENT, k, self.scheme.viscosity * slope);
        self.add_on_wall(Quantity::RadialFlux, k, -slope);
        if k == 1 {
            self.body.acceleration -= 0.5 * RADIUS * weight.conj();
        }
    }

    pub(super) fn weigh_wall_heads(&mut self, head: Vec<Complex64>) {
        let (record, level) = (&self.records[self.depth - 1], head[0].re);
        self.body.velocity[0] -= level * record.stream;
        self.body.acceleration -= level * RADIUS * record.direction;
        let along_ray = spread(record.direction.arg() + PI, -level);
        for (k, (weight, along_ray)) in head.into_iter().zip(along_ray).enumerate() {
            self.weigh_head_rise(k, along_ray);
            if k > 0 {
                self.weigh_wall_head(k, weight + along_ray);
            }
        }
    }

    fn weigh_head_rise(&mut self, k: usize, weight: Complex64) {
        let (scheme, stepper) = (&self.scheme, &mut self.stepper);
        let quadrature = &scheme.boundary_layer_quadrature;
        if k == 0 {
            return stepper.add(Quantity::AngularFlux, 0, 0, weight, quadrature);
        }
        let (inner, wavenumber) = (Complex64::i() * weight, k as f64);
        stepper.add(Quantity::AngularFlux, k, 0, inner / wavenumber, quadrature);
        stepper.add(Quantity::Vorticity, k, 0, scheme.viscosity * wavenumber * inner, quadrature);
        for (age, factor) in BDF3.into_iter().enumerate() {
            let weight = factor / scheme.discretisation.time_step * inner;
            stepper.add_wall(wall::RAY_INTEGRAL + age, k, weight);
        }
    }
}
