//! Stresses on the wall, and the force that they add up to.
//!
//! The head `H = p + |u|²/2` on the wall follows from the tangential momentum balance,
//! `∂H/∂θ = ν·∂ω/∂ξ − U·ω`, up to a constant.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::flow::Flow;
use super::grid::RADIUS;
use super::kernel::{Quantity, wall};
use super::series::{evaluate, evaluate_all, mean_square};
use crate::forces::Forces;

/// The factor that turns mode 1 of a stress over ρU² into a force coefficient, since
/// `∮ f·e^{iθ} dθ = 2π·conj(f₁)`.
pub(crate) const FORCE_SCALE: f64 = 2.0 * TAU * RADIUS;

/// Wall quantities at one instant, as functions of θ in radians from the downstream axis.
/// Pressures and stresses are coefficients of ½ρU², and pressure counts from the free stream's.
pub struct Wall {
    pub(crate) head: Vec<Complex64>,
    pub(crate) shear: Vec<Complex64>,
    pub(crate) blowing: Vec<Complex64>,
    pub(crate) surface_speed: f64,
}

/// The momentum that fluid carries through the wall.
pub(crate) struct CarriedMomentum {
    /// Mode 1 of `u_r²`.
    pub squared: Complex64,
    /// Mode 1 of `u_r·u_θ`.
    pub swirl: Complex64,
}

impl Wall {
    /// The pressure coefficient.
    pub fn pressure(&self, theta: f64) -> f64 {
        let head = evaluate(&self.head, theta);
        let blowing = evaluate(&self.blowing, theta);
        2.0 * head - blowing.powi(2) - self.surface_speed.powi(2)
    }

    /// The pressure coefficient's mean around the wall.
    pub fn mean_pressure(&self) -> f64 {
        2.0 * self.head[0].re - mean_square(&self.blowing) - self.surface_speed.powi(2)
    }

    /// The shear stress that the fluid puts on the wall; positive is counter-clockwise.
    pub fn shear(&self, theta: f64) -> f64 {
        evaluate(&self.shear, theta)
    }
}

impl Flow {
    /// The force on the body. This allocates nothing, so it can be read at every step.
    pub fn forces(&self) -> Forces {
        let CarriedMomentum { squared, swirl } = self.carried_momentum();
        // drag + i·lift is the force in the stream's frame.
        let frame = FORCE_SCALE * self.stream_direction().conj();
        let pressure = -frame * (self.wall_head(1) - 0.5 * squared).conj();
        let friction = self.scheme.viscosity * self.wall_vorticity(1);
        let viscous = frame * Complex64::i() * friction.conj();
        let carried = -frame * (squared.conj() + Complex64::i() * swirl.conj());
        let total = pressure + viscous + carried;
        let carried_torque = self.surface_speed[0] * self.blowing[0].re;
        Forces {
            drag: total.re,
            pressure_drag: pressure.re,
            viscous_drag: viscous.re,
            lift: total.im,
            torque: 2.0 * TAU * RADIUS * RADIUS * (self.mean_shear() - carried_torque),
        }
    }

    pub(crate) fn carried_momentum(&self) -> CarriedMomentum {
        CarriedMomentum {
            squared: self.blowing.windows(2).map(|pair| 2.0 * pair[1] * pair[0].conj()).sum(),
            swirl: self.surface_speed[0] * self.blowing_mode(1),
        }
    }

    /// The mean shear stress on the wall, over ρU²; positive is counter-clockwise.
    fn mean_shear(&self) -> f64 {
        let vorticity = self.wall_vorticity(0).re;
        self.scheme.viscosity * (vorticity - 2.0 * self.surface_speed[0] / RADIUS)
    }

    /// Mode `k` of the shear stress on the wall, as a coefficient of ½ρU².
    fn wall_shear(&self, k: usize) -> Complex64 {
        // The strain differs from the vorticity by `2·(∂u_r/∂θ − u_θ)/R`.
        let of_wall = if k == 0 {
            Complex64::from(-self.surface_speed[0])
        } else {
            Complex64::new(0.0, k as f64) * self.blowing_mode(k)
        };
        2.0 * self.scheme.viscosity * (self.wall_vorticity(k) + 2.0 * of_wall / RADIUS)
    }

    /// The pressure and the shear around the wall.
    pub fn wall(&self) -> Wall {
        Wall {
            head: self.wall_heads(),
            shear: (0..self.grid().modes()).map(|k| self.wall_shear(k)).collect(),
            blowing: self.blowing.clone(),
            surface_speed: self.surface_speed[0],
        }
    }

    /// The power that the actuator spends, as a coefficient of ½ρU³D: it pumps fluid from or to
    /// rest at the free stream's pressure, and turns the wall against friction. It recovers nothing
    /// where the flow would do the work.
    pub fn power(&self) -> f64 {
        let spin = self.surface_speed[0];
        let mut power = (-spin * self.mean_shear()).max(0.0);
        if self.blowing.iter().any(|&mode| mode != Complex64::ZERO) {
            let heads = evaluate_all(&self.wall_heads(), &self.scheme.turns);
            let speeds = evaluate_all(&self.blowing, &self.scheme.turns);
            let mut pumping = 0.0;
            for (head, speed) in heads.iter().zip(speeds) {
                pumping += ((head - 0.5 * spin * spin) * speed).max(0.0);
            }
            power += pumping / heads.len() as f64;
        }
        2.0 * TAU * RADIUS * power
    }

    /// The stream in the laboratory's frame, now and for three steps back.
    pub(crate) fn true_stream(&self) -> [Complex64; 4] {
        std::array::from_fn(|age| self.stream[age] + self.body.velocity[age])
    }

    /// The unit vector along the stream in the laboratory's frame; along x if there is no stream.
    pub(crate) fn stream_direction(&self) -> Complex64 {
        let stream = self.true_stream()[0];
        let speed = stream.norm_sqr().sqrt();
        if speed > 0.0 { stream / speed } else { Complex64::ONE }
    }

    /// Mode `k ≥ 1` of the head on the wall, without the pressure that the frame's acceleration adds.
    fn wall_head(&self, k: usize) -> Complex64 {
        let slope = self.scheme.viscosity * self.stepper.get_wall(wall::GRADIENT, k)
            - self.stepper.get(Quantity::RadialFlux, 0, k);
        let head = Complex64::new(slope.im, -slope.re) / k as f64;
        if k == 1 { head - 0.5 * RADIUS * self.body.acceleration.conj() } else { head }
    }

    /// Every mode of the head on the wall. The level comes from the radial momentum balance,
    /// `∂H/∂ξ = V·ω − ν·∂ω/∂θ − ∂U/∂t`, along the ray that points upstream, which neither the
    /// wake nor the sponge reaches. The term `da/dt·ln r` of a changing net flux `a` is left out.
    pub(crate) fn wall_heads(&self) -> Vec<Complex64> {
        let modes = self.grid().modes();
        let mut head = vec![Complex64::ZERO];
        head.extend((1..modes).map(|k| self.wall_head(k)));
        let mut scratch = vec![Complex64::ZERO; self.scheme.boundary_layer_quadrature.len()];
        let rise: Vec<Complex64> = (0..modes).map(|k| self.head_rise(k, &mut scratch)).collect();
        let upstream = self.stream_direction().arg() + PI;
        // The potential flow of a body that accelerates has a pressure of its own.
        let pushed = RADIUS * (self.body.acceleration * self.stream_direction().conj()).re;
        let far = 0.5 * self.stream[0].norm_sqr() - pushed;
        head[0].re = far - evaluate(&rise, upstream) - evaluate(&head, upstream);
        head
    }

    /// Mode `k` of what the head gains from the wall outward, on rays that leave the vorticity
    /// behind within the boundary layer.
    fn head_rise(&self, k: usize, scratch: &mut [Complex64]) -> Complex64 {
        let mut integral = |quantity| -> Complex64 {
            self.stepper.read(quantity, k, scratch);
            let weights = &self.scheme.boundary_layer_quadrature;
            weights.iter().zip(&*scratch).map(|(weight, value)| weight * value).sum()
        };
        let flux = integral(Quantity::AngularFlux);
        let vorticity = integral(Quantity::Vorticity);
        if k == 0 {
            return flux;
        }
        let history = std::array::from_fn(|age| self.stepper.get_wall(wall::RAY_INTEGRAL + age, k));
        let unsteady = self.rate(history);
        -Complex64::i()
            * (flux / k as f64 + self.scheme.viscosity * k as f64 * vorticity + unsteady)
    }
}
