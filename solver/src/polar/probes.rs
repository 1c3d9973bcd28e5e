//! Velocity, vorticity and pressure at single points.

use std::cell::OnceCell;

use num_complex::Complex64;
use wakelab_numerics::lagrange;

use super::fields::{Modes, VelocityModes, cartesian};
use super::flow::Flow;
use super::grid::RADIUS;
use super::kernel::Quantity;
use super::stencil::first_of_four;

/// A flow at one instant, to be read at points between the wall and the last ring. Points and
/// velocities are the laboratory's. Each field is found once, for the first point that needs it.
pub struct Probes<'a> {
    flow: &'a Flow,
    velocity: OnceCell<VelocityModes>,
    vorticity: OnceCell<Modes>,
    head: OnceCell<Modes>,
}

/// A point among the rings.
pub(crate) struct Place {
    /// The first of the four rings between which the point is interpolated.
    pub first_ring: usize,
    /// The weight of each of those rings.
    pub weights: [f64; 4],
    /// `exp(iθ)`.
    pub turn: Complex64,
}

impl Place {
    pub fn new(flow: &Flow, x: f64, y: f64) -> Self {
        let nodes = &flow.scheme.xi;
        let centre = flow.body_position();
        let (x, y) = (x - centre[0], y - centre[1]);
        let radius = (x * x + y * y).sqrt();
        let xi = (radius / RADIUS).ln();
        let interval = nodes.partition_point(|&node| node <= xi).saturating_sub(1);
        let first_ring = first_of_four(interval, nodes.len());
        let weights = lagrange::<4>(&nodes[first_ring..], xi);
        Self { first_ring, weights, turn: Complex64::new(x, y) / radius }
    }

    /// The value of each field here, by Horner's rule. The fields go side by side, so that their
    /// chains of products overlap.
    pub fn read<const N: usize>(&self, fields: [&Modes; N]) -> [f64; N] {
        let here = |mode: &[Complex64]| {
            let [a, b, c, d] = self.weights;
            let near = &mode[self.first_ring..][..4];
            (a * near[0] + b * near[1]) + (c * near[2] + d * near[3])
        };
        let mut sums = [Complex64::ZERO; N];
        for k in (1..fields[0].len()).rev() {
            for (sum, field) in sums.iter_mut().zip(fields) {
                *sum = (*sum + here(&field[k])) * self.turn;
            }
        }
        std::array::from_fn(|field| here(&fields[field][0]).re + 2.0 * sums[field].re)
    }
}

impl Probes<'_> {
    /// The velocity along x and along y.
    pub fn velocity(&self, x: f64, y: f64) -> [f64; 2] {
        let place = Place::new(self.flow, x, y);
        let [radial, angular] = place.read(self.velocity_modes());
        let [u, v] = cartesian(radial, angular, place.turn);
        [u + self.flow.body.velocity[0].re, v + self.flow.body.velocity[0].im]
    }

    /// The vorticity.
    pub fn vorticity(&self, x: f64, y: f64) -> f64 {
        let modes = self.vorticity.get_or_init(|| self.flow.modes(Quantity::Vorticity));
        Place::new(self.flow, x, y).read([modes])[0]
    }

    /// The pressure coefficient.
    pub fn pressure(&self, x: f64, y: f64) -> f64 {
        let head = self.head.get_or_init(|| self.flow.head_modes());
        let [radial, angular] = self.velocity_modes();
        let [head, radial, angular] = Place::new(self.flow, x, y).read([head, radial, angular]);
        2.0 * head - radial * radial - angular * angular
    }

    /// The radial and the angular velocity.
    pub(crate) fn velocity_modes(&self) -> [&Modes; 2] {
        let modes = self.velocity.get_or_init(|| self.flow.velocity_modes());
        [&modes.radial, &modes.angular]
    }
}

impl Flow {
    /// The present flow, to be read at many points.
    pub fn probes(&self) -> Probes<'_> {
        Probes {
            flow: self,
            velocity: OnceCell::new(),
            vorticity: OnceCell::new(),
            head: OnceCell::new(),
        }
    }

    /// [`Probes::velocity`] at one point.
    pub fn velocity_at(&self, x: f64, y: f64) -> [f64; 2] {
        self.probes().velocity(x, y)
    }

    /// [`Probes::vorticity`] at one point.
    pub fn vorticity_at(&self, x: f64, y: f64) -> f64 {
        self.probes().vorticity(x, y)
    }

    /// [`Probes::pressure`] at one point.
    pub fn pressure_at(&self, x: f64, y: f64) -> f64 {
        self.probes().pressure(x, y)
    }
}
