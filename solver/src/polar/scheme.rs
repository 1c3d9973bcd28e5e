//! The coefficients of one time step, in double precision, for each ring and each mode.
//!
//! With `U = r·u_r` and `V = r·u_θ`, each Fourier mode `k` obeys
//!
//! ```text
//! r²·∂ω/∂t = −∂(Uω)/∂ξ − ∂(Vω)/∂θ + ν·(∂²ω/∂ξ² − k²ω) − damping,     ∂²ψ/∂ξ² − k²ψ = −r²ω
//! ```
//!
//! SBDF3 (Ascher, Ruuth and Wetton 1995) treats diffusion implicitly and advection explicitly. That
//! leaves `ω″ = q·ω − g`, where the forcing `g` holds the last three steps.

use num_complex::Complex64;
use wakelab_numerics::smoothstep;

use super::discretisation::Discretisation;
use super::grid::{RADIUS, SPONGE_START};
use super::stencil::{
    IntervalQuadrature, WALL_NODES, central_difference, interval_quadrature, quadrature,
    slope_correction,
};
use super::tridiagonal::{Tridiagonal, numerov_weights};

/// Backward differences of third order: `dt·f′ = Σ BDF3[i]·f(t − i·dt)`.
pub const BDF3: [f64; 4] = [11.0 / 6.0, -3.0, 1.5, -1.0 / 3.0];

/// The sponge's greatest rate, in units of U over the outer radius.
const SPONGE_RATE: f64 = 30.0;
/// The radial damping, relative to that of a fifth-order upwind difference.
const RADIAL_DAMPING: Damping = Damping { strength: 0.5, onset: 0.5 };
/// The finest mode's damping rate, relative to its rate of advection.
const ANGULAR_DAMPING: Damping = Damping { strength: 4.0, onset: 6.0 };
/// The fraction of the angular damping that is left where the wake is resolved.
const STREET_DAMPING: f64 = 0.15;
/// The greatest Courant number in θ. SBDF3 allows 0.63, which radial advection must share.
const ANGULAR_COURANT: f64 = 0.3;

/// Artificial dissipation, which is off at the wall.
struct Damping {
    strength: f64,
    /// The distance from the wall over which it comes on, in D.
    onset: f64,
}

impl Damping {
    /// Rises from 0 at the wall to 1.
    fn ramp(&self, radius: f64) -> f64 {
        smoothstep((radius - RADIUS) / self.onset)
    }
}

/// What all modes share.
pub struct Scheme {
    pub discretisation: Discretisation,
    pub viscosity: f64,
    /// `ξ = ln(r/R)` on each ring.
    pub xi: Vec<f64>,
    pub radii: Vec<f64>,
    /// `dξ/dj` on each ring `j`.
    pub spacings: Vec<f64>,
    /// Numerov's weights on each ring.
    pub numerov: Vec<[f64; 3]>,
    /// The weights of an integral over ξ, from the wall to the last ring.
    pub quadrature: Vec<f64>,
    /// The weights of an integral over only the rings that vorticity reaches upstream of the body.
    pub boundary_layer_quadrature: Vec<f64>,
    /// The integral from each ring to the next.
    pub interval_quadrature: Vec<IntervalQuadrature>,
    /// The weights of `f″` that make the first secant the wall's slope.
    pub wall_correction: [f64; WALL_NODES],
    /// Poisson's equation for each mode.
    pub poisson: Vec<Tridiagonal>,
    /// `exp(iθ)` at each angle.
    pub turns: Vec<Complex64>,
}

/// What one mode has to itself.
pub struct Mode {
    /// The factor of ω in the forcing.
    pub inertia: Vec<f64>,
    pub diffusion: Tridiagonal,
    /// The wall's vorticity is `from_condition·(wall condition) + from_streamfunction·ψ(wall) +
    /// Σ from_eliminated[j]·e[j]`, with `e` from the diffusion problem. The condition is `∂ψ/∂ξ`,
    /// for no slip; in mode 0 it is `∂ω/∂ξ`, for a single-valued pressure.
    pub from_condition: f64,
    pub from_streamfunction: f64,
    pub from_eliminated: Vec<f64>,
    /// `∂ω/∂ξ` at the wall is `Σ wall_gradient[j]·ω[j] + Σ wall_correction[j]·g[j]`.
    pub wall_gradient: [f64; WALL_NODES],
}

/// The derivatives of what one mode's wall condition fixes.
struct WallCondition {
    /// The derivative by the vorticity on each ring.
    by_vorticity: Vec<f64>,
    /// The derivative by ψ on the wall.
    by_streamfunction: f64,
}

impl Scheme {
    pub fn new(reynolds: f64, discretisation: Discretisation) -> Self {
        let xi = discretisation.grid.log_radii();
        // Upstream, vorticity decays within a few √ν at high Reynolds numbers and a few ν at low.
        let reach = (1.0 + (0.2 + 4.0 / reynolds.sqrt() + 10.0 / reynolds) / RADIUS).ln();
        let near = xi.partition_point(|&xi| xi < reach).max(WALL_NODES);
        let grid = discretisation.grid;
        let numerov = numerov_weights(&xi);
        Self {
            poisson: (0..grid.modes()).map(|k| Tridiagonal::poisson(&xi, &numerov, k)).collect(),
            turns: grid.thetas().into_iter().map(Complex64::cis).collect(),
            interval_quadrature: (0..xi.len() - 1).map(|j| interval_quadrature(&xi, j)).collect(),
            boundary_layer_quadrature: quadrature(&xi[..near]),
            discretisation,
            viscosity: 1.0 / reynolds,
            radii: grid.radii(),
            spacings: grid.spacings(),
            numerov,
            quadrature: quadrature(&xi),
            wall_correction: slope_correction(&xi, xi[0], xi[1]),
            xi,
        }
    }

    /// The weights of the central differences of `U·ω` in the forcing.
    pub fn flux_difference(&self, ring: usize) -> [f64; 3] {
        let scale = -1.0 / (self.viscosity * self.spacings[ring]);
        central_difference(ring).map(|weight| scale * weight)
    }

    /// The weight of the sixth difference of ω in the forcing. It damps as a fifth-order upwind
    /// difference would, where the wake outruns the grid.
    pub fn radial_damping(&self, ring: usize) -> f64 {
        // Here the seven nodes would reach through the wall.
        if ring < 3 {
            return 0.0;
        }
        let radius = self.radii[ring];
        let ramp = RADIAL_DAMPING.ramp(radius);
        RADIAL_DAMPING.strength * ramp * radius / (60.0 * self.viscosity * self.spacings[ring])
    }

    /// The rate at which the sponge and the angular damping remove vorticity.
    pub fn absorption(&self, ring: usize, k: usize) -> f64 {
        let grid = &self.discretisation.grid;
        let radius = self.radii[ring];
        let depth = (radius / grid.outer_radius - SPONGE_START) / (1.0 - SPONGE_START);
        let sponge = SPONGE_RATE / grid.outer_radius * smoothstep(depth);
        let modes = grid.modes() as f64;
        let ramp = ANGULAR_DAMPING.ramp(radius);
        let in_street = match grid.wake {
            Some(wake) => 1.0 - smoothstep(radius / wake.length - 1.0),
            None => 0.0,
        };
        let strength = ANGULAR_DAMPING.strength * (1.0 - in_street * (1.0 - STREET_DAMPING));
        sponge + strength * ramp * modes / radius * (k as f64 / modes).powi(8)
    }

    /// The finest modes near the wall would limit the time step, though they only follow the slow
    /// ones. Their time derivative is weighted by this factor, which is 1 for all other modes and
    /// for a short enough step, and changes no steady flow.
    fn slowing(&self, ring: usize, k: usize) -> f64 {
        let radius = self.radii[ring];
        let nearness = RADIUS / radius;
        // This estimates the speed along the ring: the stream's, faster past the body, and the actuator's.
        let speed = 1.0 + 0.8 * nearness * nearness + self.discretisation.wall_speed * nearness;
        (k as f64 * speed / radius * self.discretisation.time_step / ANGULAR_COURANT).max(1.0)
    }

    /// `r²/(ν·dt)`, the factor of ω in the time derivative; more for a slowed mode.
    pub fn inertia(&self, ring: usize, k: usize) -> f64 {
        self.radii[ring].powi(2) / self.viscosity * self.slowing(ring, k)
            / self.discretisation.time_step
    }

    /// The `q` of `ω″ = q·ω − g`, on each ring.
    pub fn implicit_rates(&self, k: usize) -> Vec<f64> {
        let absorption = |j: usize| self.radii[j].powi(2) / self.viscosity * self.absorption(j, k);
        (0..self.xi.len())
            .map(|j| (k * k) as f64 + BDF3[0] * self.inertia(j, k) + absorption(j))
            .collect()
    }

    /// The weights of `f` in the wall's `f′`, where `f″ = q·f − g`.
    fn wall_slope(&self, q: &[f64]) -> [f64; WALL_NODES] {
        let mut weights = std::array::from_fn(|j| -self.wall_correction[j] * q[j]);
        weights[0] -= 1.0 / self.xi[1];
        weights[1] += 1.0 / self.xi[1];
        weights
    }

    /// `∂ψ/∂ξ` on the wall in mode `k ≥ 1`, through Poisson's equation.
    fn slip(&self, k: usize) -> WallCondition {
        let poisson = &self.poisson[k];
        let by_streamfunction = self.on_all_rings(&self.wall_slope(&[(k * k) as f64; WALL_NODES]));
        let by_eliminated = poisson.substitute_transposed(by_streamfunction);
        let through_solve = poisson.eliminate_transposed(&self.numerov, &by_eliminated);
        let direct = self.on_all_rings(&self.wall_correction);
        let by_vorticity = |j: usize| (through_solve[j] + direct[j]) * self.radii[j].powi(2);
        WallCondition {
            by_vorticity: (0..self.xi.len()).map(by_vorticity).collect(),
            by_streamfunction: by_eliminated[0],
        }
    }

    /// The values near the wall, and zeros on the other rings.
    fn on_all_rings(&self, near_wall: &[f64]) -> Vec<f64> {
        let mut values = near_wall.to_vec();
        values.resize(self.xi.len(), 0.0);
        values
    }

    /// The coefficients of mode `k`.
    pub fn mode(&self, k: usize) -> Mode {
        let q = self.implicit_rates(k);
        let diffusion = Tridiagonal::new(&self.xi, &self.numerov, &q, 0.0);
        let wall_gradient = self.wall_slope(&q);
        let condition = if k == 0 {
            WallCondition {
                by_vorticity: self.on_all_rings(&wall_gradient),
                by_streamfunction: 0.0,
            }
        } else {
            self.slip(k)
        };
        // Entry 0 is the derivative by the wall's own vorticity, for which the condition is solved.
        let by_eliminated = diffusion.substitute_transposed(condition.by_vorticity);
        let from_condition = 1.0 / by_eliminated[0];
        Mode {
            inertia: (0..self.xi.len()).map(|j| self.inertia(j, k)).collect(),
            diffusion,
            from_condition,
            from_streamfunction: -condition.by_streamfunction * from_condition,
            from_eliminated: by_eliminated.iter().map(|slope| -slope * from_condition).collect(),
            wall_gradient,
        }
    }
}
