//! The transpose of the forces, and of the wall's pressure and shear.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::flow::Adjoint;
use crate::forces::ForceCotangent;
use crate::polar::grid::RADIUS;
use crate::polar::kernel::{Quantity, wall};
use crate::polar::scheme::BDF3;
use crate::polar::series::{evaluate, evaluate_transposed};
use crate::polar::wall::{CarriedMomentum, FORCE_SCALE};

/// The derivatives of an objective by what a [`Wall`](crate::polar::Wall) gives.
#[derive(Clone, Debug, Default)]
pub struct WallCotangent {
    /// Each θ at which the pressure is read, with the derivative by that reading.
    pub pressure: Vec<(f64, f64)>,
    /// The derivative by the mean pressure.
    pub mean_pressure: f64,
    /// Each θ at which the shear is read, with the derivative by that reading.
    pub shear: Vec<(f64, f64)>,
}

/// Adds the cotangent of a function's value at `theta` to those of its `modes`.
fn add_at(modes: &mut [Complex64], theta: f64, cotangent: f64) {
    let terms = evaluate_transposed(modes.len(), theta, cotangent);
    for (mode, term) in modes.iter_mut().zip(terms) {
        *mode += term;
    }
}

impl Adjoint {
    /// Adds cotangents of the forces after the last recorded step.
    pub fn add_force_cotangent(&mut self, cotangent: ForceCotangent) {
        let frame = FORCE_SCALE * self.records.last().direction.conj();
        let total = frame * Complex64::new(cotangent.drag, -cotangent.lift);
        let pressure = total + frame * cotangent.pressure_drag;
        self.pull_back_wall_head(1, -pressure);
        self.add_on_wall(Quantity::Vorticity, 1, self.scheme.viscosity * Complex64::i() * total);
        self.pull_back_carried_momentum(CarriedMomentum {
            squared: 0.5 * pressure - total,
            swirl: -Complex64::i() * total,
        });
    }

    pub(super) fn pull_back_carried_momentum(&mut self, cotangent: CarriedMomentum) {
        let CarriedMomentum { squared, swirl } = cotangent;
        let record = self.records.last();
        for (k, pair) in record.blowing.windows(2).enumerate() {
            self.blowing[k] += 2.0 * pair[1] * squared.conj();
            self.blowing[k + 1] += 2.0 * pair[0] * squared;
        }
        if let Some(first) = record.blowing.get(1) {
            self.surface_speed[0] += (first.conj() * swirl).re;
            self.blowing[1] += record.surface_speed * swirl;
        }
    }

    /// Adds cotangents of the wall's stresses after the last recorded step.
    pub fn add_wall_cotangent(&mut self, cotangent: &WallCotangent) {
        self.pull_back_pressure(&cotangent.pressure, cotangent.mean_pressure);
        let modes = self.scheme.discretisation.grid.modes();
        for &(theta, shear) in &cotangent.shear {
            let by_mode = evaluate_transposed(modes, theta, 2.0 * self.scheme.viscosity * shear);
            for (k, strain) in by_mode.into_iter().enumerate() {
                self.add_on_wall(Quantity::Vorticity, k, strain);
                let of_wall = 2.0 * strain / RADIUS;
                if k == 0 {
                    self.surface_speed[0] -= of_wall.re;
                } else if let Some(blowing) = self.blowing.get_mut(k) {
                    *blowing += Complex64::new(0.0, -(k as f64)) * of_wall;
                }
            }
        }
    }

    /// The pressure is twice the head, less the squares of the blowing and of the surface speed.
    fn pull_back_pressure(&mut self, at_angles: &[(f64, f64)], mean: f64) {
        let record = self.records.last();
        let mut head = vec![Complex64::ZERO; self.scheme.discretisation.grid.modes()];
        head[0].re = 2.0 * mean;
        for (k, blowing) in record.blowing.iter().enumerate() {
            // Each mode but the mean counts twice in the mean square, for `k` and for `−k`.
            let factor = if k == 0 { 2.0 } else { 4.0 };
            self.blowing[k] -= factor * mean * blowing;
        }
        let mut total = mean;
        for &(theta, pressure) in at_angles {
            add_at(&mut head, theta, 2.0 * pressure);
            add_at(&mut self.blowing, theta, -2.0 * evaluate(&record.blowing, theta) * pressure);
            total += pressure;
        }
        self.surface_speed[0] -= 2.0 * record.surface_speed * total;
        if !at_angles.is_empty() || mean != 0.0 {
            self.pull_back_wall_heads(&head);
        }
    }

    fn pull_back_wall_head(&mut self, k: usize, head: Complex64) {
        let slope = Complex64::i() * head / k as f64;
        self.stepper.add_wall(wall::GRADIENT, k, self.scheme.viscosity * slope);
        self.add_on_wall(Quantity::RadialFlux, k, -slope);
        if k == 1 {
            self.body.acceleration -= 0.5 * RADIUS * head.conj();
        }
    }

    pub(super) fn pull_back_wall_heads(&mut self, head: &[Complex64]) {
        let record = self.records.last();
        let level = head[0].re;
        self.body.velocity[0] -= level * record.stream;
        self.body.acceleration -= level * RADIUS * record.direction;
        let upstream = record.direction.arg() + PI;
        let along_ray = evaluate_transposed(head.len(), upstream, -level);
        for k in 0..head.len() {
            self.pull_back_head_rise(k, along_ray[k]);
            if k > 0 {
                self.pull_back_wall_head(k, head[k] + along_ray[k]);
            }
        }
    }

    fn pull_back_head_rise(&mut self, k: usize, rise: Complex64) {
        let quadrature = &self.scheme.boundary_layer_quadrature;
        if k == 0 {
            self.stepper.add(Quantity::AngularFlux, 0, 0, rise, quadrature);
            return;
        }
        let wavenumber = k as f64;
        let sum = Complex64::i() * rise;
        let vorticity = self.scheme.viscosity * wavenumber * sum;
        self.stepper.add(Quantity::AngularFlux, k, 0, sum / wavenumber, quadrature);
        self.stepper.add(Quantity::Vorticity, k, 0, vorticity, quadrature);
        for (age, factor) in BDF3.into_iter().enumerate() {
            let integral = factor / self.scheme.discretisation.time_step * sum;
            self.stepper.add_wall(wall::RAY_INTEGRAL + age, k, integral);
        }
    }
}
