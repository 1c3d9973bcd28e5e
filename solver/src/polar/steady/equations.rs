//! The time step's own discrete equations, for a flow that is steady or that grows as `e^(λt)`.
//!
//! A state has a column of entries for ω and one for ψ on each ring, from the outside in. The
//! circulation that matches the wall's speed is one more unknown; each ring keeps a copy of it in
//! the spare entry of ψ, so that no equation reaches beyond its neighbours.

use std::collections::VecDeque;

use faer::{Col, Mat};
use num_complex::Complex64;

use super::blocks::{BlockLu, BlockRow};
use super::dual::{Dual, SPARE, mode};
use crate::polar::kernel::wall;
use crate::polar::scheme::Scheme;
use crate::polar::stencil::{GHOST, WALL_NODES, slope_correction};
use crate::polar::wall::evaluate;
use crate::polar::{Boundary, Flow, RADIUS, SPONGE_START};

/// The unknowns that vary. A flow that is its own mirror image has disturbances of two families,
/// each of half the size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    All,
    Symmetric,
    Antisymmetric,
}

/// The columns of ω and of ψ on a ring, which are also those of their equations.
pub fn columns(rings: usize, ring: usize) -> [usize; 2] {
    [0, 1].map(|field| 2 * (rings - 1 - ring) + field)
}

pub struct Equations {
    /// At rest, with the boundary's values imposed.
    pub flow: Flow,
    pub family: Family,
    /// Those of the family.
    pub entries: Vec<usize>,
}

/// The fields on each ring.
struct Terms<'a> {
    equations: &'a Equations,
    scheme: &'a Scheme,
    vorticity: Vec<Dual>,
    streamfunction: Vec<Dual>,
}

impl Equations {
    pub fn new(mut flow: Flow, boundary: &Boundary, family: Family) -> Self {
        flow.impose(boundary);
        // Vorticity changes its sign in a mirror, so a symmetric flow has sines alone.
        let is_sine = |entry: usize| entry % 2 == 1 && entry != SPARE;
        let belongs = |&entry: &usize| {
            family == Family::All || is_sine(entry) == (family == Family::Symmetric)
        };
        Self { entries: (0..2 * flow.grid().modes()).filter(belongs).collect(), flow, family }
    }

    /// Potential flow.
    pub fn at_rest(&self) -> Mat<f64> {
        Mat::zeros(2 * self.flow.grid().modes(), 2 * self.flow.grid().rings)
    }

    /// A whole state from the family's entries.
    pub fn widen(&self, narrow: &Mat<f64>) -> Mat<f64> {
        let mut state = self.at_rest();
        self.entries
            .iter()
            .enumerate()
            .for_each(|(at, &entry)| state.row_mut(entry).copy_from(narrow.row(at)));
        state
    }

    fn terms(&self, state: &Mat<f64>, varying: &[usize]) -> Terms<'_> {
        let rings = self.flow.grid().rings;
        let [vorticity, streamfunction] = [0, 1].map(|field| {
            let unknown =
                |column: usize| Dual::unknown(state.col(column).to_owned(), column, varying);
            (0..rings).map(|ring| unknown(columns(rings, ring)[field])).collect()
        });
        Terms { equations: self, scheme: &self.flow.scheme, vorticity, streamfunction }
    }

    /// What is left of each equation, in the family's entries.
    pub fn residual(&self, state: &Mat<f64>) -> Mat<f64> {
        let mut residual = Mat::zeros(self.entries.len(), state.ncols());
        self.terms(state, &[]).each_equation(0.0, |column, equation| {
            self.entries
                .iter()
                .enumerate()
                .for_each(|(at, &entry)| residual[(at, column)] = equation.value[entry]);
        });
        residual
    }

    /// The factors of `J + λ·B`, where `J` is the Jacobian and `B` is [`Self::inertia`].
    pub fn factorise(&self, state: &Mat<f64>, growth: f64) -> BlockLu {
        let (mut rows, size) = (vec![BlockRow::new(); state.ncols()], self.entries.len());
        self.terms(state, &self.entries).each_equation(growth, |column, equation| {
            let narrow = |(block, slope): (usize, Mat<f64>)| {
                (block, Mat::from_fn(size, size, |at, by| slope[(self.entries[at], by)]))
            };
            rows[column] = equation.slopes.into_iter().map(narrow).collect();
        });
        BlockLu::new(rows)
    }

    /// `B` or its transpose, times a vector of the family. It reads and writes only the columns of ω.
    pub fn inertia(&self, vector: &Mat<f64>, transposed: bool) -> Mat<f64> {
        let (scheme, rings) = (&self.flow.scheme, self.flow.grid().rings);
        let mut product = Mat::zeros(vector.nrows(), vector.ncols());
        for ring in 0..rings - 1 {
            let (first, weights) = match ring {
                0 => (0, &scheme.wall_correction[..]),
                _ => (ring - 1, &scheme.numerov[ring][..]),
            };
            for (other, weight) in (first..).zip(weights) {
                let weight = -weight * scheme.radii[other].powi(2) / scheme.viscosity;
                let [to, from] = if transposed { [other, ring] } else { [ring, other] }
                    .map(|at| columns(rings, at)[0]);
                for (at, &entry) in self.entries.iter().enumerate() {
                    if entry != SPARE && (ring > 0 || entry == 0) {
                        product[(at, to)] += weight * vector[(at, from)];
                    }
                }
            }
        }
        product
    }

    /// The entries of `U = r·u_r` and `V = r·u_θ` on each ring.
    pub fn velocities(&self, state: &Mat<f64>) -> Vec<[Col<f64>; 2]> {
        let terms = self.terms(state, &[]);
        (0..self.flow.grid().rings)
            .map(|ring| [terms.radial(ring).value, terms.angular(ring).value])
            .collect()
    }

    /// The greatest radius at which the wake flows back towards the body.
    pub fn bubble(&self, state: &Mat<f64>) -> f64 {
        let flows_back = |[radial, _]: &[Col<f64>; 2]| {
            let modes: Vec<Complex64> = (0..radial.nrows() / 2).map(|k| mode(radial, k)).collect();
            (-30..=30).any(|degrees| evaluate(&modes, f64::from(degrees).to_radians()) < 0.0)
        };
        let radii = &self.flow.scheme.radii;

        let physical =
            radii.partition_point(|&radius| radius < SPONGE_START * radii[radii.len() - 1]);
        radii[self.velocities(state)[..physical].iter().rposition(flows_back).unwrap_or(0)]
    }

    /// A flow that has been in this state for as long as its time step remembers.
    pub fn to_flow(&self, state: &Mat<f64>, boundary: &Boundary) -> Flow {
        let (velocities, rings) = (self.velocities(state), self.flow.grid().rings);
        let vorticity: Vec<Col<f64>> =
            (0..rings).map(|ring| state.col(columns(rings, ring)[0]).to_owned()).collect();
        let mut flow = self.flow.clone();
        flow.hold(boundary, &|ring, k| {
            let [radial, angular] = velocities[ring].each_ref().map(|entries| mode(entries, k));
            let turned = Complex64::i() * radial;
            [mode(&vorticity[ring], k), angular - turned, angular + turned]
        });
        flow
    }
}

impl Terms<'_> {
    fn given(&self, value: impl Fn(usize) -> Complex64) -> Dual {
        let number = |entry: usize| match entry {
            SPARE => 0.0,
            _ => [value(entry / 2).re, value(entry / 2).im][entry % 2],
        };
        Dual::constant(Col::from_fn(self.vorticity[0].value.nrows(), number))
    }

    fn zero(&self) -> Dual {
        self.given(|_| Complex64::ZERO)
    }

    fn on_wall(&self, vector: usize) -> Dual {
        self.given(|k| self.equations.flow.stepper.get_wall(vector, k))
    }

    /// The change of `field` from `ring` to the next, over that of ξ.
    fn secant(&self, field: &[Dual], ring: usize) -> Dual {
        let step = self.scheme.xi[ring + 1] - self.scheme.xi[ring];
        field[ring + 1].by_mode(|_| 1.0 / step).plus(-1.0 / step, &field[ring].by_mode(|_| 1.0))
    }

    /// `−∂²ψ/∂ξ²`.
    fn bending(&self, ring: usize) -> Dual {
        let angular = self.streamfunction[ring].by_mode(|k| -((k * k) as f64));
        angular.plus(1.0, &self.vorticity[ring].by_mode(|_| self.scheme.radii[ring].powi(2)))
    }

    /// `∂ψ/∂ξ` from the secant outward of `ring`, and the bending from the ring `first` on.
    fn slope(&self, ring: usize, first: usize, weights: &[f64]) -> Dual {
        let secant = self.secant(&self.streamfunction, ring);
        (first..)
            .zip(weights)
            .fold(secant, |slope, (at, &weight)| slope.plus(weight, &self.bending(at)))
    }

    fn radial(&self, ring: usize) -> Dual {
        let radius = self.scheme.radii[ring];
        let potential = self.on_wall(wall::STREAM).by_mode(|_| radius - RADIUS * RADIUS / radius);
        let mut radial = potential.plus(1.0, &self.streamfunction[ring]).along_ring();
        radial.value[0] = RADIUS * self.equations.flow.blowing[0].re;
        radial
    }

    fn angular(&self, ring: usize) -> Dual {
        let (xi, radius) = (&self.scheme.xi, self.scheme.radii[ring]);
        let vortex = self.streamfunction[ring].moved(SPARE, 0);
        let slope = match ring {
            0 => self.on_wall(wall::SLOPE),
            _ if ring == xi.len() - 1 => {
                vortex.plus(-1.0, &self.streamfunction[ring].by_mode(|k| k as f64))
            }
            _ => {
                let weights = slope_correction::<3>(&xi[ring - 1..], xi[ring], xi[ring + 1]);
                vortex.plus(1.0, &self.slope(ring, ring - 1, &weights))
            }
        };
        self.on_wall(wall::STREAM)
            .by_mode(|_| -radius - RADIUS * RADIUS / radius)
            .plus(-1.0, &slope)
    }

    /// `U·ω` on each ring, after three ghost rings and before three more.
    fn padded_radial_flux(&self) -> Vec<Dual> {
        let ghosts = || std::iter::repeat_n(self.zero(), 3);
        let rings = self
            .vorticity
            .iter()
            .enumerate()
            .map(|(ring, vorticity)| self.radial(ring).times(vorticity));
        let mut flux: Vec<Dual> = ghosts().chain(rings).chain(ghosts()).collect();
        for ghost in [2, 1] {
            let terms = GHOST.iter().zip(&flux[ghost + 1..]);
            flux[ghost] = terms.fold(self.zero(), |sum, (&weight, flux)| sum.plus(weight, flux));
        }
        flux
    }

    /// `−∂²ω/∂ξ²`, as the transport of vorticity requires it.
    fn forcing(&self, ring: usize, flux: &[Dual], growth: f64) -> Dual {
        const SIXTH_DIFFERENCE: [f64; 7] = [1.0, -6.0, 15.0, -20.0, 15.0, -6.0, 1.0];
        let (scheme, vorticity) = (self.scheme, &self.vorticity[ring]);
        let per_rate = scheme.radii[ring].powi(2) / scheme.viscosity;
        let mut forcing = vorticity
            .by_mode(|k| -((k * k) as f64) - per_rate * (growth + scheme.absorption(ring, k)));
        forcing.add(-1.0 / scheme.viscosity, &self.angular(ring).times(vorticity).along_ring());
        for (distance, weight) in (1..).zip(scheme.flux_difference(ring)) {
            forcing.add(weight, &flux[ring + 3 + distance]);
            forcing.add(-weight, &flux[ring + 3 - distance]);
        }
        for (weight, near) in SIXTH_DIFFERENCE.iter().zip(&self.vorticity[ring.saturating_sub(3)..])
        {
            forcing.add(weight * scheme.radial_damping(ring), near);
        }
        forcing
    }

    /// Gives `take` each equation, with its column.
    fn each_equation(&self, growth: f64, mut take: impl FnMut(usize, Dual)) {
        let (scheme, vorticity, streamfunction) =
            (self.scheme, &self.vorticity, &self.streamfunction);
        let (rings, flux) = (vorticity.len(), self.padded_radial_flux());
        let mut take_pair =
            |ring: usize, [of_vorticity, of_streamfunction]: [Dual; 2], vortex: Dual| {
                let [first, second] = columns(rings, ring);
                take(
                    first,
                    of_vorticity.by_mode(|_| 1.0).plus(1.0, &vorticity[ring].moved(SPARE, SPARE)),
                );
                let spare = streamfunction[ring].moved(SPARE, SPARE).plus(-1.0, &vortex);
                take(second, of_streamfunction.by_mode(|_| 1.0).plus(1.0, &spare));
            };
        let inner_vortex = |ring: usize| streamfunction[ring - 1].moved(SPARE, SPARE);
        let mut forcings: VecDeque<Dual> =
            (0..WALL_NODES).map(|ring| self.forcing(ring, &flux, growth)).collect();

        // No slip; but in mode 0 a single-valued pressure, while the circulation cancels the slip.
        let slip = self.slope(0, 0, &scheme.wall_correction).plus(-1.0, &self.on_wall(wall::SLOPE));
        let mut leak = self.secant(vorticity, 0).plus(-1.0 / scheme.viscosity, &flux[3]);
        scheme
            .wall_correction
            .iter()
            .zip(&forcings)
            .for_each(|(&weight, forcing)| leak.add(weight, forcing));
        let condition = slip.by_mode(|k| f64::from(k > 0)).plus(1.0, &leak.moved(0, 0));
        let through_wall = self.on_wall(wall::STREAMFUNCTION).plus(-1.0, &streamfunction[0]);
        take_pair(0, [condition, through_wall], self.zero().plus(-1.0, &slip.moved(0, SPARE)));

        for ring in 1..rings - 1 {
            let [mut transport, mut poisson] = [vorticity, streamfunction]
                .map(|field| self.secant(field, ring).plus(-1.0, &self.secant(field, ring - 1)));
            for (offset, &weight) in scheme.numerov[ring].iter().enumerate() {
                transport.add(weight, &forcings[offset]);
                poisson.add(weight, &self.bending(ring - 1 + offset));
            }
            take_pair(ring, [transport, poisson], inner_vortex(ring));
            forcings.pop_front();
            let next = ring + WALL_NODES - 1;
            forcings.extend((next < rings).then(|| self.forcing(next, &flux, growth)));
        }

        let (last, step) = (rings - 1, scheme.xi[rings - 1] - scheme.xi[rings - 2]);
        let decay = streamfunction[last - 1]
            .by_mode(|k| -(-(k as f64) * step).exp())
            .plus(1.0, &streamfunction[last]);
        take_pair(last, [vorticity[last].clone(), decay], inner_vortex(last));
    }
}
