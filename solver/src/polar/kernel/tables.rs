//! The scheme's coefficients, rounded and laid out as the radial sweeps read them.

use crate::polar::RADIUS;
use crate::polar::scheme::Scheme;
use crate::polar::stencil::{WALL_NODES, slope_correction};
use crate::simd::buffer::Buffer;
use crate::simd::lanes::Real;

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

/// The places of the two equations in [`ColumnTables::pass_on`].
pub const DIFFUSION: usize = 0;
pub const POISSON: usize = 1;

/// The coefficients of one column. Lanes `2m` and `2m + 1` serve the real and the imaginary part
/// of its `m`th mode; lanes past the last mode are zero. Both parts have the same coefficients, so
/// a table by ring keeps two of them in a pair of lanes, which halves what a step reads.
pub struct ColumnTables<T> {
    /// By ring: `inertia` and `from_eliminated`.
    pub weights: Buffer<T>,
    /// By ring: the `scale` and the `carry` of each [`crate::polar::tridiagonal::Tridiagonal`].
    pub diffusion: Buffer<T>,
    pub poisson: Buffer<T>,
    /// By ring, for both equations.
    pub pass_on: Buffer<T>,
    pub wall_gradient: Buffer<T>,
    /// Four vectors: the wavenumber, 1 in mode 0 and 0 elsewhere, `from_condition`, and
    /// `from_streamfunction`.
    pub constants: Buffer<T>,
}

impl<T: Real> ColumnTables<T> {
    pub fn new(scheme: &Scheme, first_mode: usize, width: usize) -> Self {
        let by_ring = || Buffer::zeros(scheme.xi.len() * width);
        let mut tables = Self {
            weights: by_ring(),
            diffusion: by_ring(),
            poisson: by_ring(),
            pass_on: by_ring(),
            wall_gradient: Buffer::zeros(WALL_NODES * width),
            constants: Buffer::zeros(4 * width),
        };
        for (pair, k) in
            (first_mode..scheme.discretisation.grid.modes()).take(width / 2).enumerate()
        {
            let fill = |table: &mut Buffer<T>, even: &[f64], odd: &[f64]| {
                for ((vector, &even), &odd) in table.chunks_mut(width).zip(even).zip(odd) {
                    [vector[2 * pair], vector[2 * pair + 1]] = [even, odd].map(T::from_f64);
                }
            };
            let (mode, poisson) = (scheme.mode(k), &scheme.poisson[k]);
            let flush = |&weight: &f64| if weight.abs() < NEGLIGIBLE { 0.0 } else { weight };
            let from_eliminated: Vec<f64> = mode.from_eliminated.iter().map(flush).collect();
            let constants =
                [k as f64, f64::from(k == 0), mode.from_condition, mode.from_streamfunction];
            fill(&mut tables.weights, &mode.inertia, &from_eliminated);
            fill(&mut tables.diffusion, &mode.diffusion.scale, &mode.diffusion.carry);
            fill(&mut tables.poisson, &poisson.scale, &poisson.carry);
            fill(&mut tables.pass_on, &mode.diffusion.pass_on, &poisson.pass_on);
            fill(&mut tables.wall_gradient, &mode.wall_gradient, &mode.wall_gradient);
            fill(&mut tables.constants, &constants, &constants);
        }
        tables
    }
}
