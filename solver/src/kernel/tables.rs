//! The scheme's coefficients, rounded and laid out as the radial sweeps read them.

use super::buffer::Buffer;
use super::lanes::Real;
use crate::RADIUS;
use crate::scheme::{Mode, Scheme};
use crate::stencil::{WALL_NODES, slope_correction};

/// Wall weights below this change nothing, and their products would be subnormal, which is slow.
const NEGLIGIBLE: f64 = 1e-17;

/// What all modes share on one ring.
#[derive(Clone, Copy)]
pub struct Ring<T> {
    pub flux_difference: [T; 3],
    pub damping: T,
    pub numerov: [T; 3],
    pub radius_squared: T,
    pub quadrature: T,
    /// One over the step in ξ to the next ring, and the correction that makes the secant a slope.
    pub secant: T,
    pub slope_correction: [T; 3],
    /// The potential flow's part in the coefficients of `V − iU` for wavenumbers 1 and −1.
    pub potential: [T; 2],
}

pub struct RingTables<T> {
    pub rings: Vec<Ring<T>>,
    pub wall_correction: [T; WALL_NODES],
    pub reynolds: T,
}

impl<T: Real> RingTables<T> {
    pub fn new(scheme: &Scheme) -> Self {
        let (xi, last) = (&scheme.xi, scheme.xi.len() - 1);
        let ring = |j: usize| {
            let radius = scheme.radii[j];
            let inside = j > 0 && j < last;
            let correction =
                if inside { slope_correction(&xi[j - 1..], xi[j], xi[j + 1]) } else { [0.0; 3] };
            Ring {
                flux_difference: scheme.flux_difference(j).map(T::from_f64),
                damping: T::from_f64(scheme.radial_damping(j)),
                numerov: scheme.numerov[j].map(T::from_f64),
                radius_squared: T::from_f64(radius * radius),
                quadrature: T::from_f64(scheme.quadrature[j]),
                secant: T::from_f64(if j < last { 1.0 / (xi[j + 1] - xi[j]) } else { 0.0 }),
                slope_correction: correction.map(T::from_f64),
                potential: [-2.0 * RADIUS * RADIUS / radius, -2.0 * radius].map(T::from_f64),
            }
        };
        Self {
            rings: (0..=last).map(ring).collect(),
            wall_correction: scheme.wall_correction.map(T::from_f64),
            reynolds: T::from_f64(1.0 / scheme.viscosity),
        }
    }
}

/// The factors of a [`crate::tridiagonal::Tridiagonal`], a vector for each ring.
pub struct Factors<T> {
    pub scale: Buffer<T>,
    pub carry: Buffer<T>,
    pub pass_on: Buffer<T>,
}

/// The coefficients of one column. Lanes `2m` and `2m + 1` hold the real and the imaginary part
/// of its `m`th mode; lanes past the last mode are zero.
pub struct ColumnTables<T> {
    pub inertia: Buffer<T>,
    pub diffusion: Factors<T>,
    pub poisson: Factors<T>,
    pub from_eliminated: Buffer<T>,
    pub wall_gradient: Buffer<T>,
    /// Four vectors: the wavenumber, 1 in mode 0 and 0 elsewhere, `from_condition`, and
    /// `from_streamfunction`.
    pub constants: Buffer<T>,
}

impl<T: Real> ColumnTables<T> {
    pub fn new(scheme: &Scheme, first_mode: usize, width: usize) -> Self {
        let end = (first_mode + width / 2).min(scheme.discretisation.grid.modes());
        let modes: Vec<(usize, Mode)> = (first_mode..end).map(|k| (k, scheme.mode(k))).collect();
        let table = |values: &dyn Fn(usize, &Mode) -> Vec<f64>| {
            let by_mode: Vec<Vec<f64>> = modes.iter().map(|(k, mode)| values(*k, mode)).collect();
            let mut buffer = Buffer::zeros(by_mode[0].len() * width);
            for (pair, values) in by_mode.iter().enumerate() {
                for (index, &value) in values.iter().enumerate() {
                    buffer[index * width + 2 * pair..][..2].fill(T::from_f64(value));
                }
            }
            buffer
        };
        let factors = |of: fn(&Mode) -> &crate::tridiagonal::Tridiagonal| Factors {
            scale: table(&|_, mode| of(mode).scale.clone()),
            carry: table(&|_, mode| of(mode).carry.clone()),
            pass_on: table(&|_, mode| of(mode).pass_on.clone()),
        };
        let flush = |&weight: &f64| if weight.abs() < NEGLIGIBLE { 0.0 } else { weight };
        Self {
            inertia: table(&|_, mode| mode.inertia.clone()),
            diffusion: factors(|mode| &mode.diffusion),
            poisson: factors(|mode| &mode.poisson),
            from_eliminated: table(&|_, mode| mode.from_eliminated.iter().map(flush).collect()),
            wall_gradient: table(&|_, mode| mode.wall_gradient.to_vec()),
            constants: table(&|k, mode| {
                vec![k as f64, f64::from(k == 0), mode.from_condition, mode.from_streamfunction]
            }),
        }
    }
}
