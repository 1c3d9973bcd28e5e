//! The time step's own discrete equations, for a flow that is steady or that grows as `e^(λt)`.
//!
//! Each term is a [`Dual`], so it brings its derivatives. `a.plus(w, &b)` is `a + w·b`.

use std::collections::VecDeque;

use faer::{Col, Mat};

use super::dual::{Dual, SPARE};
use super::unknowns::{streamfunction_column, vorticity_column};
use crate::polar::flow::Flow;
use crate::polar::grid::RADIUS;
use crate::polar::kernel::wall;
use crate::polar::scheme::Scheme;
use crate::polar::stencil::{GHOST, SIXTH_DIFFERENCE, WALL_NODES, slope_correction};

/// The rings that pad the radial flux at either end, so that its differences need no special case.
const PADDING: usize = 3;

/// The unknowns on each ring, from which every term follows.
pub struct Terms<'a> {
    /// This has the boundary's values.
    flow: &'a Flow,
    scheme: &'a Scheme,
    vorticity: Vec<Dual>,
    streamfunction: Vec<Dual>,
}

/// What the unknowns on one ring must meet.
struct RingEquations {
    /// The residual of the equation for ω.
    vorticity: Dual,
    /// The residual of the equation for ψ.
    streamfunction: Dual,
    /// The value, in the spare entry, that the ring's copy of the circulation must have.
    circulation: Dual,
}

impl<'a> Terms<'a> {
    /// The terms at `state`, with their derivatives by the entries that are `varying`.
    pub fn new(flow: &'a Flow, state: &Mat<f64>, varying: &[usize]) -> Self {
        let rings = flow.grid().rings;
        let unknown = |column: usize| Dual::unknown(state.col(column).to_owned(), column, varying);
        Self {
            flow,
            scheme: &flow.scheme,
            vorticity: (0..rings).map(|ring| unknown(vorticity_column(rings, ring))).collect(),
            streamfunction: (0..rings)
                .map(|ring| unknown(streamfunction_column(rings, ring)))
                .collect(),
        }
    }

    fn zero(&self) -> Dual {
        Dual::constant(Col::zeros(2 * self.flow.grid().modes()))
    }

    /// What the boundary gives. `vector` is one of [`wall`].
    fn on_wall(&self, vector: usize) -> Dual {
        let mut given = self.zero();
        for k in 0..self.flow.grid().modes() {
            let value = self.flow.stepper.get_wall(vector, k);
            given.value[2 * k] = value.re;
            given.value[2 * k + 1] = value.im;
        }
        given.value[SPARE] = 0.0;
        given
    }

    /// The change of `field` from `ring` to the next, over that of ξ.
    fn secant(&self, field: &[Dual], ring: usize) -> Dual {
        let step = self.scheme.xi[ring + 1] - self.scheme.xi[ring];
        field[ring + 1].scaled(1.0 / step).plus(-1.0 / step, &field[ring].without_spare())
    }

    /// The change of the secant of `field` at `ring`.
    fn second_difference(&self, field: &[Dual], ring: usize) -> Dual {
        self.secant(field, ring).plus(-1.0, &self.secant(field, ring - 1))
    }

    /// `−∂²ψ/∂ξ²`, as Poisson's equation requires it.
    fn concavity(&self, ring: usize) -> Dual {
        let angular = self.streamfunction[ring].by_mode(|k| -((k * k) as f64));
        angular.plus(1.0, &self.vorticity[ring].scaled(self.scheme.radii[ring].powi(2)))
    }

    /// `∂ψ/∂ξ` from the secant outward of `ring`, and the concavity from the ring `first` on.
    fn slope(&self, ring: usize, first: usize, weights: &[f64]) -> Dual {
        let mut slope = self.secant(&self.streamfunction, ring);
        for (offset, &weight) in weights.iter().enumerate() {
            slope.add(weight, &self.concavity(first + offset));
        }
        slope
    }

    /// `U = r·u_r`.
    pub fn radial(&self, ring: usize) -> Dual {
        let radius = self.scheme.radii[ring];
        let potential = self.on_wall(wall::STREAM).scaled(radius - RADIUS * RADIUS / radius);
        let mut radial = potential.plus(1.0, &self.streamfunction[ring]).along_ring();
        radial.value[0] = RADIUS * self.flow.blowing[0].re;
        radial
    }

    /// `V = r·u_θ`.
    pub fn angular(&self, ring: usize) -> Dual {
        let xi = &self.scheme.xi;
        let vortex = self.streamfunction[ring].moved(SPARE, 0);
        let slope = if ring == 0 {
            self.on_wall(wall::SLOPE)
        } else if ring == xi.len() - 1 {
            vortex.plus(-1.0, &self.streamfunction[ring].by_mode(|k| k as f64))
        } else {
            let weights = slope_correction::<3>(&xi[ring - 1..], xi[ring], xi[ring + 1]);
            vortex.plus(1.0, &self.slope(ring, ring - 1, &weights))
        };
        let radius = self.scheme.radii[ring];
        let potential = self.on_wall(wall::STREAM).scaled(-radius - RADIUS * RADIUS / radius);
        potential.plus(-1.0, &slope)
    }

    /// `U·ω` on each ring, with [`PADDING`] at either end.
    fn padded_radial_flux(&self) -> Vec<Dual> {
        let mut flux = vec![self.zero(); self.vorticity.len() + 2 * PADDING];
        for (ring, vorticity) in self.vorticity.iter().enumerate() {
            flux[PADDING + ring] = self.radial(ring).times(vorticity);
        }
        for ghost in [2, 1] {
            let mut sum = self.zero();
            for (weight, outer) in GHOST.into_iter().zip(&flux[ghost + 1..]) {
                sum.add(weight, outer);
            }
            flux[ghost] = sum;
        }
        flux
    }

    /// `−∂²ω/∂ξ²`, as the transport of vorticity requires it.
    fn forcing(&self, ring: usize, flux: &[Dual], growth: f64) -> Dual {
        let scheme = self.scheme;
        let vorticity = &self.vorticity[ring];
        let per_rate = scheme.radii[ring].powi(2) / scheme.viscosity;
        let mut forcing = vorticity
            .by_mode(|k| -((k * k) as f64) - per_rate * (growth + scheme.absorption(ring, k)));
        forcing.add(-1.0 / scheme.viscosity, &self.angular(ring).times(vorticity).along_ring());
        for (distance, weight) in (1..).zip(scheme.flux_difference(ring)) {
            forcing.add(weight, &flux[ring + PADDING + distance]);
            forcing.add(-weight, &flux[ring + PADDING - distance]);
        }
        for (weight, near) in SIXTH_DIFFERENCE.iter().zip(&self.vorticity[ring.saturating_sub(3)..])
        {
            forcing.add(weight * scheme.radial_damping(ring), near);
        }
        forcing
    }

    /// On the wall there is no slip. In mode 0 the pressure is single-valued instead, and the
    /// circulation cancels the slip. `forcings` are those of the first rings.
    fn on_wall_ring(&self, flux: &[Dual], forcings: &VecDeque<Dual>) -> RingEquations {
        let correction = &self.scheme.wall_correction;
        let slip = self.slope(0, 0, correction).plus(-1.0, &self.on_wall(wall::SLOPE));
        let mut pressure_gradient = self.secant(&self.vorticity, 0);
        pressure_gradient.add(-1.0 / self.scheme.viscosity, &flux[PADDING]);
        for (&weight, forcing) in correction.iter().zip(forcings) {
            pressure_gradient.add(weight, forcing);
        }
        RingEquations {
            vorticity: slip.by_mode(|k| f64::from(k > 0)).plus(1.0, &pressure_gradient.moved(0, 0)),
            streamfunction: self.on_wall(wall::STREAMFUNCTION).plus(-1.0, &self.streamfunction[0]),
            circulation: self.zero().plus(-1.0, &slip.moved(0, SPARE)),
        }
    }

    /// Inside, the transport of vorticity and Poisson's equation take Numerov's form. `forcings`
    /// start on the next ring in.
    fn on_inner_ring(&self, ring: usize, forcings: &VecDeque<Dual>) -> RingEquations {
        let mut transport = self.second_difference(&self.vorticity, ring);
        let mut poisson = self.second_difference(&self.streamfunction, ring);
        for (offset, &weight) in self.scheme.numerov[ring].iter().enumerate() {
            transport.add(weight, &forcings[offset]);
            poisson.add(weight, &self.concavity(ring - 1 + offset));
        }
        RingEquations {
            vorticity: transport,
            streamfunction: poisson,
            circulation: self.streamfunction[ring - 1].spare(),
        }
    }

    /// On the last ring ω is zero, and ψ decays as `r^−k`.
    fn on_last_ring(&self) -> RingEquations {
        let last = self.vorticity.len() - 1;
        let step = self.scheme.xi[last] - self.scheme.xi[last - 1];
        let inner = &self.streamfunction[last - 1];
        let minus_decayed = inner.by_mode(|k| -(-(k as f64) * step).exp());
        RingEquations {
            vorticity: self.vorticity[last].clone(),
            streamfunction: minus_decayed.plus(1.0, &self.streamfunction[last]),
            circulation: inner.spare(),
        }
    }

    /// Gives `take` each equation, with its column. The derivatives take much memory, so the
    /// equations come one by one, and only the forcings near the present ring are kept.
    pub fn each_equation(&self, growth: f64, take: &mut dyn FnMut(usize, Dual)) {
        let rings = self.vorticity.len();
        let mut take_ring = |ring: usize, equations: RingEquations| {
            // The spare entry of ω is held at zero, and that of ψ at the circulation.
            let spare = self.vorticity[ring].spare();
            take(
                vorticity_column(rings, ring),
                equations.vorticity.without_spare().plus(1.0, &spare),
            );
            let spare = self.streamfunction[ring].spare().plus(-1.0, &equations.circulation);
            let equation = equations.streamfunction.without_spare().plus(1.0, &spare);
            take(streamfunction_column(rings, ring), equation);
        };
        let flux = self.padded_radial_flux();
        let mut forcings: VecDeque<Dual> =
            (0..WALL_NODES).map(|ring| self.forcing(ring, &flux, growth)).collect();
        take_ring(0, self.on_wall_ring(&flux, &forcings));
        for ring in 1..rings - 1 {
            take_ring(ring, self.on_inner_ring(ring, &forcings));
            forcings.pop_front();
            let next = ring + WALL_NODES - 1;
            if next < rings {
                forcings.push_back(self.forcing(next, &flux, growth));
            }
        }
        take_ring(rings - 1, self.on_last_ring());
    }
}
