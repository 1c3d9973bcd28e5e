//! Stresses on the wall, and the force that they add up to.
//!
//! The head `H = p + |u|²/2` on the wall follows from the tangential momentum balance,
//! `∂H/∂θ = ν·∂ω/∂ξ − U·ω`, up to a constant.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use crate::Forces;
use crate::polar::kernel::{Quantity, wall};
use crate::polar::{Flow, RADIUS};

/// From mode 1 of a stress over ρU² to a force coefficient: `∮ f·e^{iθ} dθ = 2π·conj(f₁)`.
pub(crate) const FORCE_SCALE: f64 = 2.0 * TAU * RADIUS;

/// Wall quantities at one instant, as functions of θ in radians from the downstream axis.
/// Pressures and stresses are coefficients of ½ρU², and pressure counts from the free stream's.
pub struct Wall {
    pub(crate) head: Vec<Complex64>,
    pub(crate) shear: Vec<Complex64>,
    pub(crate) blowing: Vec<Complex64>,
    pub(crate) surface_speed: f64,
}

/// The value at `theta` of the real function with these modes.
pub(crate) fn evaluate(modes: &[Complex64], theta: f64) -> f64 {
    let turn = Complex64::cis(theta);
    let sum = modes[1..].iter().rev().fold(Complex64::ZERO, |sum, mode| (sum + mode) * turn);
    modes[0].re + 2.0 * sum.re
}

/// [`evaluate`] at each `exp(iθ)` of `turns`, side by side.
fn evaluate_all(modes: &[Complex64], turns: &[Complex64]) -> Vec<f64> {
    // Clenshaw's recurrence, whose factor is real.
    let cosines: Vec<f64> = turns.iter().map(|turn| 2.0 * turn.re).collect();
    let [mut last, mut before] = [(); 2].map(|()| vec![Complex64::ZERO; turns.len()]);
    for mode in modes[1..].iter().rev() {
        for ((before, last), cosine) in before.iter_mut().zip(&last).zip(&cosines) {
            *before = mode + cosine * last - *before;
        }
        std::mem::swap(&mut last, &mut before);
    }
    let sums = last.iter().zip(before).zip(turns);
    sums.map(|((last, before), turn)| modes[0].re + 2.0 * (last * turn - before).re).collect()
}

/// The mean around the ring of the product of two real functions.
fn mean_product(a: &[Complex64], b: &[Complex64]) -> f64 {
    2.0 * a.iter().zip(b).map(|(a, b)| (a * b.conj()).re).sum::<f64>() - a[0].re * b[0].re
}

impl Wall {
    /// The pressure coefficient.
    pub fn pressure(&self, theta: f64) -> f64 {
        let (head, blowing) = (evaluate(&self.head, theta), evaluate(&self.blowing, theta));
        2.0 * head - blowing.powi(2) - self.surface_speed.powi(2)
    }

    /// The pressure coefficient's mean around the wall.
    pub fn mean_pressure(&self) -> f64 {
        2.0 * self.head[0].re
            - mean_product(&self.blowing, &self.blowing)
            - self.surface_speed.powi(2)
    }

    /// The shear stress that the fluid puts on the wall; positive is counter-clockwise.
    pub fn shear(&self, theta: f64) -> f64 {
        evaluate(&self.shear, theta)
    }
}

impl Flow {
    /// The force on the body. This allocates nothing, so it can be read at every step.
    pub fn forces(&self) -> Forces {
        let (blowing, spin) = (&self.blowing, self.surface_speed[0]);
        let (blowing_squared, swirl) = self.carried_momentum();
        // drag + i·lift is the force in the stream's frame.
        let frame = FORCE_SCALE * self.stream_direction().conj();
        let pressure = -frame * (self.wall_head(1) - 0.5 * blowing_squared).conj();
        let friction = self.scheme.viscosity * self.stepper.get(Quantity::Vorticity, 0, 1);
        let viscous = frame * Complex64::i() * friction.conj();
        let carried = -frame * (blowing_squared.conj() + Complex64::i() * swirl.conj());
        let total = pressure + viscous + carried;
        Forces {
            drag: total.re,
            pressure_drag: pressure.re,
            viscous_drag: viscous.re,
            lift: total.im,
            torque: 2.0 * TAU * RADIUS * RADIUS * (self.mean_shear() - spin * blowing[0].re),
        }
    }

    /// Mode 1 of `u_r²` and of `u_r·u_θ` on the wall.
    pub(crate) fn carried_momentum(&self) -> (Complex64, Complex64) {
        let squared = self.blowing.windows(2).map(|pair| 2.0 * pair[1] * pair[0].conj()).sum();
        (squared, self.surface_speed[0] * self.blowing.get(1).unwrap_or(&Complex64::ZERO))
    }

    /// The mean shear stress on the wall, over ρU²; positive is counter-clockwise.
    fn mean_shear(&self) -> f64 {
        let vorticity = self.stepper.get(Quantity::Vorticity, 0, 0).re;
        self.scheme.viscosity * (vorticity - 2.0 * self.surface_speed[0] / RADIUS)
    }

    /// The pressure and the shear around the wall.
    pub fn wall(&self) -> Wall {
        let shear = |k: usize| {
            let stretching = match k {
                0 => Complex64::from(-self.surface_speed[0]),
                _ => {
                    Complex64::new(0.0, k as f64) * self.blowing.get(k).unwrap_or(&Complex64::ZERO)
                }
            };
            let vorticity = self.stepper.get(Quantity::Vorticity, 0, k);
            2.0 * self.scheme.viscosity * (vorticity + 2.0 * stretching / RADIUS)
        };
        Wall {
            head: self.wall_heads(),
            shear: (0..self.grid().modes()).map(shear).collect(),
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
            let [head, blowing] = [&self.wall_heads(), &self.blowing]
                .map(|modes| evaluate_all(modes, &self.scheme.turns));
            let pumping =
                |(head, blowing): (&f64, f64)| ((head - 0.5 * spin * spin) * blowing).max(0.0);
            power += head.iter().zip(blowing).map(pumping).sum::<f64>() / head.len() as f64;
        }
        2.0 * TAU * RADIUS * power
    }

    /// The stream in the laboratory's frame, now and for three steps back.
    pub(crate) fn true_stream(&self) -> [Complex64; 4] {
        std::array::from_fn(|age| self.stream[age] + self.body.velocity[age])
    }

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
        let mut head: Vec<Complex64> =
            (0..modes).map(|k| if k == 0 { Complex64::ZERO } else { self.wall_head(k) }).collect();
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
        let (flux, vorticity) = (integral(Quantity::AngularFlux), integral(Quantity::Vorticity));
        if k == 0 {
            return flux;
        }
        let unsteady = self
            .rate(std::array::from_fn(|age| self.stepper.get_wall(wall::RAY_INTEGRAL + age, k)));
        -Complex64::i()
            * (flux / k as f64 + self.scheme.viscosity * k as f64 * vorticity + unsteady)
    }
}
