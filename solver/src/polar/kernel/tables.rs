//! The scheme's coefficients, rounded and laid out as the kernels read them.

use super::advection::Transforms;
use crate::polar::grid::RADIUS;
use crate::polar::scheme::Scheme;
use crate::polar::stencil::{WALL_NODES, slope_correction};
use crate::simd::buffer::Buffer;
use crate::simd::lanes::{Lanes, Real};

/// A ring whose influence on the wall is below this changes nothing, and its products would be
/// subnormal, which is slow.
const NEGLIGIBLE: f64 = 1e-17;

/// All that a step reads and does not change. A flow, its clones and its adjoint share one copy.
pub struct Tables<T> {
    pub shared: RingTables<T>,
    pub columns: Vec<ColumnTables<T>>,
    pub transforms: Transforms<T>,
}

impl<T: Real> Tables<T> {
    /// The tables for vectors of `width` lanes.
    pub fn new(scheme: &Scheme, width: usize) -> Self {
        let grid = scheme.discretisation.grid;
        let first_modes = (0..grid.modes()).step_by(width / 2);
        Self {
            shared: RingTables::new(scheme),
            columns: first_modes.map(|first| ColumnTables::new(scheme, first, width)).collect(),
            transforms: Transforms::new(grid.angles, grid.modes()),
        }
    }
}

/// What all modes share on one ring. [`Scheme`] explains the fields that it has too.
#[derive(Clone, Copy)]
pub struct Ring<T> {
    pub flux_difference: [T; 3],
    pub damping: T,
    pub numerov: [T; 3],
    pub radius_squared: T,
    pub quadrature: T,
    /// One over the step in ξ to the next ring.
    pub secant: T,
    /// The correction that makes the secant a slope.
    pub slope_correction: [T; 3],
    /// The potential flow's part in the coefficients of `V − iU` for wavenumbers 1 and −1.
    pub potential: [T; 2],
}

/// What all modes share.
pub struct RingTables<T> {
    pub rings: Vec<Ring<T>>,
    pub wall_correction: [T; WALL_NODES],
    pub reynolds: T,
}

impl<T: Real> RingTables<T> {
    fn new(scheme: &Scheme) -> Self {
        let xi = &scheme.xi;
        let last = xi.len() - 1;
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
    /// For each ring, the `inertia` and the `from_eliminated` of [`Scheme::mode`].
    pub inertia_and_influence: Buffer<T>,
    /// For each ring, the `scale` and the `carry` of diffusion's tridiagonal factors.
    pub diffusion: Buffer<T>,
    /// The same for Poisson's equation.
    pub poisson: Buffer<T>,
    /// For each ring, the `pass_on` of both equations.
    pub pass_on: Buffer<T>,
    pub wall_gradient: Buffer<T>,
    /// The four vectors of [`ModeConstants`].
    constants: Buffer<T>,
}

/// What each lane's mode has on every ring.
pub struct ModeConstants<V> {
    pub wavenumber: V,
    /// 1 in mode 0, and 0 elsewhere. A product with it stands for a branch, which lanes cannot take.
    pub is_mean: V,
    pub from_condition: V,
    pub from_streamfunction: V,
}

impl<T: Real> ColumnTables<T> {
    fn new(scheme: &Scheme, first_mode: usize, width: usize) -> Self {
        let by_ring = || Buffer::zeros(scheme.xi.len() * width);
        let mut tables = Self {
            inertia_and_influence: by_ring(),
            diffusion: by_ring(),
            poisson: by_ring(),
            pass_on: by_ring(),
            wall_gradient: Buffer::zeros(WALL_NODES * width),
            constants: Buffer::zeros(4 * width),
        };
        let end = scheme.discretisation.grid.modes().min(first_mode + width / 2);
        for k in first_mode..end {
            let lane = 2 * (k - first_mode);
            let fill = |table: &mut Buffer<T>, even: &[f64], odd: &[f64]| {
                for (index, vector) in table.chunks_mut(width).enumerate() {
                    vector[lane] = T::from_f64(even[index]);
                    vector[lane + 1] = T::from_f64(odd[index]);
                }
            };
            let mut mode = scheme.mode(k);
            for influence in &mut mode.from_eliminated {
                if influence.abs() < NEGLIGIBLE {
                    *influence = 0.0;
                }
            }
            let poisson = &scheme.poisson[k];
            let constants =
                [k as f64, f64::from(k == 0), mode.from_condition, mode.from_streamfunction];
            fill(&mut tables.inertia_and_influence, &mode.inertia, &mode.from_eliminated);
            fill(&mut tables.diffusion, &mode.diffusion.scale, &mode.diffusion.carry);
            fill(&mut tables.poisson, &poisson.scale, &poisson.carry);
            fill(&mut tables.pass_on, &mode.diffusion.pass_on, &poisson.pass_on);
            fill(&mut tables.wall_gradient, &mode.wall_gradient, &mode.wall_gradient);
            fill(&mut tables.constants, &constants, &constants);
        }
        tables
    }

    #[inline(always)]
    pub fn constants<V: Lanes<Real = T>>(&self) -> ModeConstants<V> {
        let [wavenumber, is_mean, from_condition, from_streamfunction] =
            self.constants.view::<[V; 4]>()[0];
        ModeConstants { wavenumber, is_mean, from_condition, from_streamfunction }
    }
}
