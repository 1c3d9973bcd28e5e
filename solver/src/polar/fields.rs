//! Velocity, vorticity and pressure on the grid.

use ndarray::Array2;
use num_complex::Complex64;
use wakelab_numerics::inverse_transform;

use super::flow::Flow;
use super::grid::RADIUS;
use super::kernel::Quantity;
use super::stencil::{GHOST, IntervalQuadrature, central_difference};

/// A field's coefficients, by mode and then ring.
pub(crate) type Modes = Vec<Vec<Complex64>>;

/// The flow on the grid, indexed by ring and angle. The grid moves with the body, but velocities are
/// the laboratory's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fields {
    /// The velocity along x.
    pub u: Array2<f64>,
    /// The velocity along y.
    pub v: Array2<f64>,
    /// The vorticity; positive is counter-clockwise.
    pub vorticity: Array2<f64>,
    /// The pressure coefficient, `(p − p∞)/(½ρU²)`.
    pub pressure: Array2<f64>,
}

/// The modes of the velocity's two polar components.
pub(crate) struct VelocityModes {
    pub radial: Modes,
    pub angular: Modes,
}

/// `(u, v)` from the radial and the angular velocity, where `turn` is `exp(iθ)`.
pub(crate) fn cartesian(radial: f64, angular: f64, turn: Complex64) -> [f64; 2] {
    let (sin, cos) = (turn.im, turn.re);
    [radial * cos - angular * sin, radial * sin + angular * cos]
}

impl Flow {
    /// Every field on the grid.
    pub fn fields(&self) -> Fields {
        let on_grid = |modes: Modes| self.synthesise(|ring, k| modes[k][ring]);
        let velocity = self.velocity_modes();
        let radial = on_grid(velocity.radial);
        let angular = on_grid(velocity.angular);
        let [u, v] = self.cartesian_fields(&radial, &angular);
        let [body_u, body_v] = self.body_velocity();
        Fields {
            u: u + body_u,
            v: v + body_v,
            vorticity: on_grid(self.modes(Quantity::Vorticity)),
            pressure: 2.0 * on_grid(self.head_modes()) - radial.pow2() - angular.pow2(),
        }
    }

    /// [`cartesian`] at each point of the grid.
    pub(crate) fn cartesian_fields(
        &self,
        radial: &Array2<f64>,
        angular: &Array2<f64>,
    ) -> [Array2<f64>; 2] {
        let component = |axis: usize| {
            Array2::from_shape_fn(radial.dim(), |(ring, angle)| {
                let at = (ring, angle);
                cartesian(radial[at], angular[at], self.scheme.turns[angle])[axis]
            })
        };
        [component(0), component(1)]
    }

    /// The velocity along the stream's mean direction on the wake's axis, on each ring.
    pub fn axial_velocity(&self) -> Vec<f64> {
        let mut velocity = vec![0.0; self.grid().rings];
        let mut values = vec![Complex64::ZERO; self.grid().rings];
        // On the axis only the real part of each mode of the radial velocity counts.
        let mut add = |quantity, k, factor: f64| {
            self.stepper.read(quantity, k, &mut values);
            for (sum, value) in velocity.iter_mut().zip(&values) {
                *sum += factor * value.im;
            }
        };
        add(Quantity::Positive, 0, -1.0);
        for k in 1..self.grid().modes() {
            add(Quantity::Positive, k, -1.0);
            add(Quantity::Negative, k, 1.0);
        }
        velocity.iter().zip(&self.scheme.radii).map(|(sum, radius)| sum / radius).collect()
    }

    /// Mode `k` of `quantity` on each ring.
    fn along_radius(&self, quantity: Quantity, k: usize) -> Vec<Complex64> {
        let mut values = vec![Complex64::ZERO; self.grid().rings];
        self.stepper.read(quantity, k, &mut values);
        values
    }

    /// Every mode of `quantity` on each ring.
    pub(crate) fn modes(&self, quantity: Quantity) -> Modes {
        (0..self.grid().modes()).map(|k| self.along_radius(quantity, k)).collect()
    }

    /// The velocity in the body's frame.
    pub(crate) fn velocity_modes(&self) -> VelocityModes {
        // These start as the two coefficients of `V − iU`, and are converted in place.
        let mut radial = self.modes(Quantity::Positive);
        let mut angular = self.modes(Quantity::Negative);
        let scales: Vec<f64> = self.scheme.radii.iter().map(|radius| 0.5 / radius).collect();
        for (k, (radial, angular)) in radial.iter_mut().zip(&mut angular).enumerate() {
            for ((radial, angular), scale) in radial.iter_mut().zip(angular).zip(&scales) {
                let positive = *radial;
                let negative = *angular;
                let outward = if k == 0 {
                    Complex64::from(-2.0 * positive.im)
                } else {
                    Complex64::new(negative.im - positive.im, positive.re - negative.re)
                };
                *radial = scale * outward;
                *angular = scale * (positive + negative);
            }
        }
        VelocityModes { radial, angular }
    }

    /// The head `H = p + |u|²/2`, from `∇²H = ∇·(u × ω)` and the wall's values.
    pub(crate) fn head_modes(&self) -> Modes {
        let at_wall = self.wall_heads();
        let mut head: Modes = (0..at_wall.len()).map(|k| self.head_mode(k, at_wall[k])).collect();
        // A stream that turns is pushed by a uniform pressure gradient.
        let push = -0.5 * self.rate(self.true_stream()).conj();
        for (value, radius) in head[1].iter_mut().zip(&self.scheme.radii) {
            *value += push * (radius - RADIUS * RADIUS / radius);
        }
        head
    }

    /// Mode `k` of the head on each ring, given its value on the wall.
    fn head_mode(&self, k: usize, at_wall: Complex64) -> Vec<Complex64> {
        let angular = self.along_radius(Quantity::AngularFlux, k);
        if k == 0 {
            return self.integrate_outward(at_wall, &angular);
        }
        let wavenumber = k as f64;
        let mut source = self.along_radius(Quantity::RadialFlux, k);
        for (source, slope) in source.iter_mut().zip(self.slope(&angular)) {
            let over_i = wavenumber * *source + wavenumber.recip() * slope;
            *source = Complex64::new(-over_i.im, over_i.re);
        }
        self.scheme.poisson[k].solve(&self.scheme.numerov, &source, at_wall)
    }

    /// The function of ξ that has this value on the wall and this slope on each ring.
    fn integrate_outward(&self, at_wall: Complex64, slope: &[Complex64]) -> Vec<Complex64> {
        let mut values = vec![at_wall];
        for (interval, quadrature) in self.scheme.interval_quadrature.iter().enumerate() {
            let IntervalQuadrature { first, weights } = *quadrature;
            let gain: Complex64 =
                weights.iter().zip(&slope[first..]).map(|(weight, slope)| weight * slope).sum();
            values.push(values[interval] + gain);
        }
        values
    }

    /// `∂/∂ξ`, by the time step's own differences.
    pub(crate) fn slope(&self, values: &[Complex64]) -> Vec<Complex64> {
        let mut padded = [&[Complex64::ZERO; 3], values, &[Complex64::ZERO; 3]].concat();
        // Three zeros pad each end. The two ghost rings nearest the wall are then extrapolated.
        for ghost in [2, 1] {
            padded[ghost] =
                GHOST.iter().zip(&padded[ghost + 1..]).map(|(weight, value)| weight * value).sum();
        }
        let slope = |(ring, f): (usize, &[Complex64])| {
            let [near, middle, far] = central_difference(ring);
            (near * (f[4] - f[2]) + middle * (f[5] - f[1]) + far * (f[6] - f[0]))
                * self.scheme.spacings[ring].recip()
        };
        padded.windows(7).enumerate().map(slope).collect()
    }

    /// The values on the grid of the field whose `coefficient` is given by ring and mode.
    pub(crate) fn synthesise(
        &self,
        coefficient: impl Fn(usize, usize) -> Complex64,
    ) -> Array2<f64> {
        let grid = self.grid();
        let transform = inverse_transform(grid.angles);
        let mut modes = transform.make_input_vec();
        let mut scratch = transform.make_scratch_vec();
        let mut values = vec![0.0; grid.rings * grid.angles];
        for (ring, values) in values.chunks_mut(grid.angles).enumerate() {
            for (k, mode) in modes.iter_mut().enumerate() {
                *mode = if k < grid.modes() { coefficient(ring, k) } else { Complex64::ZERO };
            }
            modes[0].im = 0.0;
            transform
                .process_with_scratch(&mut modes, values, &mut scratch)
                .expect("the lengths are the plan's, and the mean is real");
        }
        Array2::from_shape_vec((grid.rings, grid.angles), values)
            .expect("the length is the shape's")
    }
}
