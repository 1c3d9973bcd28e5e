//! One time step, written for reading. Tests hold the vector kernels and the steady equations to it.
//!
//! With `U = r·u_r = ∂ψ/∂θ + aR` and `V = r·u_θ = −∂ψ/∂ξ`, and a prime for `∂/∂ξ`, mode `k` obeys
//!
//! ```text
//! r²·∂ω/∂t = −(Uω)′ − ik·Vω + ν·(ω″ − k²ω) − damping,        ψ″ − k²ψ = −r²ω
//! ```
//!
//! The step is SBDF3 (Ascher, Ruuth and Wetton 1995). The wall has two conditions on ψ and none on ω,
//! so ω there is found by superposition: the influence-matrix method of Kleiser and Schumann (1980),
//! whose matrix is one number for each mode. `scheme.rs` holds the weights of the differences.
//!
//! The module is public so that those tests can reach it from outside the crate. It is far too slow
//! for a run; read its source.

use num_complex::Complex64;

use super::flow::Flow;
use super::grid::RADIUS;
use super::kernel::Quantity;
use super::scheme::{BDF3, Scheme};
use super::slot::Slot;
use super::stencil::{GHOST, SIXTH_DIFFERENCE, slope_correction};
use super::tridiagonal::Tridiagonal;
use crate::boundary::Boundary;

/// `f(t) ≈ Σ EXTRAPOLATION[i]·f(t − (i + 1)·dt)`, to third order.
const EXTRAPOLATION: [f64; 3] = [3.0, -3.0, 1.0];
const I: Complex64 = Complex64::I;

/// One Fourier mode on each ring.
pub type Profile = Vec<Complex64>;
/// A profile for each mode `k ≥ 0`. The field is real, so mode `−k` is the conjugate.
pub type Field = Vec<Profile>;

/// The flow at one instant.
#[derive(Clone, Default)]
struct Level {
    vorticity: Field,
    /// `U·ω`.
    radial_flux: Field,
    /// `V·ω`.
    angular_flux: Field,
    surface_speed: f64,
}

/// A flow past a fixed body, which is stepped without the vector kernels.
pub struct PlainFlow<'a> {
    scheme: &'a Scheme,
    slots: &'a [Slot],
    /// The last three instants, newest first.
    past: [Level; 3],
}

/// The vorticity that the kernels hold.
pub fn vorticity_of(flow: &Flow) -> Field {
    flow.modes(Quantity::Vorticity)
}

impl<'a> PlainFlow<'a> {
    /// A flow that has always had the vorticity of `flow`, under `boundary`.
    pub fn held(flow: &'a Flow, boundary: &Boundary) -> Self {
        let mut plain = Self { scheme: &flow.scheme, slots: &flow.slots, past: Default::default() };
        let level = plain.advect(vorticity_of(flow), boundary);
        plain.past.fill(level);
        plain
    }

    /// The present vorticity.
    pub fn vorticity(&self) -> &Field {
        &self.past[0].vorticity
    }

    /// Moves one time step on. `boundary` holds the conditions at the end of the step.
    pub fn step(&mut self, boundary: &Boundary) {
        let advance = |k| self.diffuse(k, &self.forcing(k), boundary);
        let vorticity = (0..self.past[0].vorticity.len()).map(advance).collect();
        let level = self.advect(vorticity, boundary);
        self.past.rotate_right(1);
        self.past[0] = level;
    }

    /// The `g` of `ω″ = q·ω − g`: the past in the time derivative, and the extrapolated advection.
    fn forcing(&self, k: usize) -> Profile {
        let on_ring = |j| {
            let from_level = |(age, level): (usize, &Level)| {
                EXTRAPOLATION[age] * self.explicit_terms(level, k, j)
                    - BDF3[age + 1] * self.scheme.inertia(j, k) * level.vorticity[k][j]
            };
            self.past.iter().enumerate().map(from_level).sum()
        };
        self.on_rings(on_ring)
    }

    /// `(−(Uω)′ − ik·Vω + radial damping)/ν` on ring `j`.
    fn explicit_terms(&self, level: &Level, k: usize, j: usize) -> Complex64 {
        let flux = |offset| continued(&level.radial_flux[k], j as isize + offset);
        let vorticity = |offset| continued(&level.vorticity[k], j as isize + offset);
        let radial: Complex64 =
            (1..).zip(self.scheme.flux_difference(j)).map(|(d, w)| w * (flux(d) - flux(-d))).sum();
        let angular = -I * k as f64 * level.angular_flux[k][j] / self.scheme.viscosity;
        let sixth_difference: Complex64 =
            (-3..).zip(SIXTH_DIFFERENCE).map(|(d, w)| w * vorticity(d)).sum();
        radial + angular + self.scheme.radial_damping(j) * sixth_difference
    }

    /// Solves `ω″ = q·ω − g`, with the wall value that meets the wall's condition.
    fn diffuse(&self, k: usize, g: &[Complex64], boundary: &Boundary) -> Profile {
        let scheme = self.scheme;
        let q = scheme.implicit_rates(k);
        let problem = Tridiagonal::new(&scheme.xi, &scheme.numerov, &q, 0.0);
        let solve = |at_wall| problem.solve(&scheme.numerov, g, at_wall);
        let mismatch = |vorticity: Profile| match k {
            // No slip: the slope of ψ cancels that of the potential flow.
            1.. => {
                let (_, slope) = self.streamfunction(k, &vorticity, boundary);
                slope[0] + potential(k, RADIUS, boundary).slope
            }
            // The wall's pressure is single-valued: ν·ω′ = R·du_θ/dt + U·ω.
            0 => {
                let curvature = self.on_rings(|j| q[j] * vorticity[j] - g[j]);
                scheme.viscosity * self.slope(&vorticity, &curvature, 0) - self.wall_drive(boundary)
            }
        };
        // The mismatch is linear in the wall's vorticity.
        let at_zero = mismatch(solve(Complex64::ZERO));
        let at_one = mismatch(solve(Complex64::ONE));
        solve(at_zero / (at_zero - at_one))
    }

    /// `R·du_θ/dt + U·ω` in mode 0 on the wall.
    fn wall_drive(&self, boundary: &Boundary) -> Complex64 {
        let per_step = RADIUS / self.scheme.discretisation.time_step;
        let from_level = |(age, level): (usize, &Level)| {
            per_step * BDF3[age + 1] * level.surface_speed
                + EXTRAPOLATION[age] * level.radial_flux[0][0]
        };
        per_step * BDF3[0] * boundary.surface_speed
            + self.past.iter().enumerate().map(from_level).sum::<Complex64>()
    }

    /// ψ and ψ′ of all but the potential flow. The slots set ψ on the wall, and it decays as `r^−k`.
    fn streamfunction(
        &self,
        k: usize,
        vorticity: &[Complex64],
        boundary: &Boundary,
    ) -> (Profile, Profile) {
        let scheme = self.scheme;
        let wavenumber = k as f64;
        let at_wall =
            if k > 0 { RADIUS * self.blowing(k, boundary) / (I * wavenumber) } else { 0.0.into() };
        let source = self.on_rings(|j| scheme.radii[j].powi(2) * vorticity[j]);
        let psi = Tridiagonal::poisson(&scheme.xi, &scheme.numerov, k).solve(
            &scheme.numerov,
            &source,
            at_wall,
        );
        let curvature = self.on_rings(|j| wavenumber.powi(2) * psi[j] - source[j]);
        let slope = self.on_rings(|j| {
            if j + 1 < psi.len() { self.slope(&psi, &curvature, j) } else { -wavenumber * psi[j] }
        });
        (psi, slope)
    }

    /// `U` and `V` in mode `k`.
    fn velocity(
        &self,
        k: usize,
        vorticity: &[Complex64],
        boundary: &Boundary,
    ) -> (Profile, Profile) {
        let (psi, slope) = self.streamfunction(k, vorticity, boundary);
        if k == 0 {
            // A source gives the net flux, and a point vortex matches the wall's speed.
            let vortex = RADIUS * boundary.surface_speed + slope[0];
            let source = RADIUS * self.blowing(0, boundary);
            return (self.on_rings(|_| source), self.on_rings(|j| vortex - slope[j]));
        }
        let potential = |j: usize| potential(k, self.scheme.radii[j], boundary);
        (
            self.on_rings(|j| I * k as f64 * (psi[j] + potential(j).psi)),
            self.on_rings(|j| -(slope[j] + potential(j).slope)),
        )
    }

    /// The flow that has this vorticity, with its fluxes.
    fn advect(&self, vorticity: Field, boundary: &Boundary) -> Level {
        let (radial, angular): (Field, Field) =
            (0..vorticity.len()).map(|k| self.velocity(k, &vorticity[k], boundary)).unzip();
        Level {
            radial_flux: product(&radial, &vorticity),
            angular_flux: product(&angular, &vorticity),
            vorticity,
            surface_speed: boundary.surface_speed,
        }
    }

    /// Mode `k` of the velocity through the wall.
    fn blowing(&self, k: usize, boundary: &Boundary) -> Complex64 {
        let slots = self.slots.iter().zip(boundary.slot_rates);
        let uniform = if k == 0 { boundary.transpiration } else { 0.0 };
        uniform + slots.map(|(slot, rate)| rate * slot.coefficient(k)).sum::<Complex64>()
    }

    /// `f′` on ring `j`: the secant to the next ring, corrected with `f″` to fourth order.
    fn slope(&self, f: &[Complex64], curvature: &[Complex64], j: usize) -> Complex64 {
        let xi = &self.scheme.xi;
        let (first, weights) = match j {
            0 => (0, self.scheme.wall_correction.to_vec()),
            _ => (j - 1, slope_correction::<3>(&xi[j - 1..], xi[j], xi[j + 1]).to_vec()),
        };
        let correction: Complex64 =
            weights.iter().zip(&curvature[first..]).map(|(w, c)| w * c).sum();
        (f[j + 1] - f[j]) / (xi[j + 1] - xi[j]) - correction
    }

    fn on_rings(&self, value: impl Fn(usize) -> Complex64) -> Profile {
        (0..self.scheme.xi.len()).map(value).collect()
    }
}

/// ψ and ψ′ of the potential flow, in one mode at one radius.
struct Potential {
    psi: Complex64,
    slope: Complex64,
}

/// The potential flow has `ψ = (r − R²/r)·sin(θ − α)` in a stream at the angle α: mode 1 alone.
fn potential(k: usize, radius: f64, boundary: &Boundary) -> Potential {
    let speed = if k == 1 { boundary.stream_speed } else { 0.0 };
    let amplitude = -0.5 * I * Complex64::from_polar(speed, -boundary.stream_angle);
    let image = RADIUS * RADIUS / radius;
    Potential { psi: amplitude * (radius - image), slope: amplitude * (radius + image) }
}

/// The modes of a product, by convolution. The kernels get the same from transforms and the 2/3 rule.
fn product(a: &Field, b: &Field) -> Field {
    let highest = a.len() as isize - 1;
    let mode = |field: &Field, k: isize, j: usize| {
        let value = field[k.unsigned_abs()][j];
        if k < 0 { value.conj() } else { value }
    };
    let entry = |k, j| (k - highest..=highest).map(|m| mode(a, m, j) * mode(b, k - m, j)).sum();
    (0..=highest).map(|k| (0..a[0].len()).map(|j| entry(k, j)).collect()).collect()
}

/// A profile on any ring: extrapolated into the wall, and zero beyond the last ring.
fn continued(profile: &[Complex64], ring: isize) -> Complex64 {
    match usize::try_from(ring) {
        Ok(ring) => profile.get(ring).copied().unwrap_or_default(),
        Err(_) => (1..).zip(GHOST).map(|(d, weight)| weight * continued(profile, ring + d)).sum(),
    }
}
