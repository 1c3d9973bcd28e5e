//! The steady equations as a whole: their residual, their Jacobian, and the flow of a state.

use faer::{Col, Mat};
use num_complex::Complex64;

use super::blocks::{BlockLu, BlockRow};
use super::dual::{SPARE, mode};
use super::terms::Terms;
use super::unknowns::{Family, vorticity_column};
use crate::boundary::Boundary;
use crate::polar::flow::Flow;
use crate::polar::grid::SPONGE_START;
use crate::polar::series::evaluate;

/// Flow back towards the body is looked for within this many degrees of the wake's axis.
const WAKE_HALF_ANGLE: i32 = 30;

/// A linear operator itself, or its transpose.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    /// The operator.
    Direct,
    /// Its transpose.
    Adjoint,
}

pub struct Equations {
    /// A flow at rest, with the boundary's values imposed.
    pub flow: Flow,
    pub family: Family,
    /// The entries of a column that belong to the family.
    pub entries: Vec<usize>,
}

/// The entries of the velocity on one ring.
pub struct RingVelocity {
    /// `U = r·u_r`.
    pub radial: Col<f64>,
    /// `V = r·u_θ`.
    pub angular: Col<f64>,
}

impl Equations {
    pub fn new(mut flow: Flow, boundary: &Boundary, family: Family) -> Self {
        flow.impose(boundary);
        Self { entries: family.entries(flow.grid().modes()), flow, family }
    }

    /// The state of potential flow, in which every unknown is zero.
    pub fn at_rest(&self) -> Mat<f64> {
        Mat::zeros(2 * self.flow.grid().modes(), 2 * self.flow.grid().rings)
    }

    /// A whole state from the family's entries.
    pub fn widen(&self, narrow: &Mat<f64>) -> Mat<f64> {
        let mut state = self.at_rest();
        for (at, &entry) in self.entries.iter().enumerate() {
            state.row_mut(entry).copy_from(narrow.row(at));
        }
        state
    }

    /// What is left of each equation, in the family's entries.
    pub fn residual(&self, state: &Mat<f64>) -> Mat<f64> {
        let mut residual = Mat::zeros(self.entries.len(), state.ncols());
        Terms::new(&self.flow, state, &[]).each_equation(0.0, &mut |column, equation| {
            for (at, &entry) in self.entries.iter().enumerate() {
                residual[(at, column)] = equation.value[entry];
            }
        });
        residual
    }

    /// The factors of `J + growth·B`, where `J` is the Jacobian and `B` is [`Self::inertia`].
    pub fn factorise(&self, state: &Mat<f64>, growth: f64) -> BlockLu {
        let size = self.entries.len();
        let mut rows = vec![BlockRow::new(); state.ncols()];
        Terms::new(&self.flow, state, &self.entries).each_equation(
            growth,
            &mut |column, equation| {
                for (block, slope) in equation.slopes {
                    let narrow = Mat::from_fn(size, size, |at, by| slope[(self.entries[at], by)]);
                    rows[column].insert(block, narrow);
                }
            },
        );
        BlockLu::new(rows)
    }

    /// `B` or its transpose, times a vector of the family. It reads and writes only the columns of ω.
    pub fn inertia(&self, vector: &Mat<f64>, operator: Operator) -> Mat<f64> {
        let scheme = &self.flow.scheme;
        let rings = self.flow.grid().rings;
        let mut product = Mat::zeros(vector.nrows(), vector.ncols());
        for ring in 0..rings - 1 {
            let (first, weights) = match ring {
                0 => (0, &scheme.wall_correction[..]),
                _ => (ring - 1, &scheme.numerov[ring][..]),
            };
            for (other, weight) in (first..).zip(weights) {
                let factor = -weight * scheme.radii[other].powi(2) / scheme.viscosity;
                let equation = vorticity_column(rings, ring);
                let unknown = vorticity_column(rings, other);
                let (to, from) = match operator {
                    Operator::Direct => (equation, unknown),
                    Operator::Adjoint => (unknown, equation),
                };
                for (at, &entry) in self.entries.iter().enumerate() {
                    // On the wall, only mode 0's condition has a time derivative.
                    if entry != SPARE && (ring > 0 || entry == 0) {
                        product[(at, to)] += factor * vector[(at, from)];
                    }
                }
            }
        }
        product
    }

    /// The entries of ω on each ring of a whole state.
    pub fn vorticities(&self, state: &Mat<f64>) -> Vec<Col<f64>> {
        let rings = self.flow.grid().rings;
        (0..rings).map(|ring| state.col(vorticity_column(rings, ring)).to_owned()).collect()
    }

    /// The velocity on each ring of a whole state.
    pub fn velocities(&self, state: &Mat<f64>) -> Vec<RingVelocity> {
        let terms = Terms::new(&self.flow, state, &[]);
        let on_ring = |ring| RingVelocity {
            radial: terms.radial(ring).value,
            angular: terms.angular(ring).value,
        };
        (0..self.flow.grid().rings).map(on_ring).collect()
    }

    /// The greatest radius, short of the sponge, at which the wake flows back towards the body.
    pub fn bubble(&self, state: &Mat<f64>) -> f64 {
        let radii = &self.flow.scheme.radii;
        let sponge = SPONGE_START * radii[radii.len() - 1];
        let short_of_sponge = radii.partition_point(|&radius| radius < sponge);
        let velocities = self.velocities(state);
        let last_ring = velocities[..short_of_sponge].iter().rposition(flows_back);
        radii[last_ring.unwrap_or(0)]
    }

    /// A flow that has been in this state for as long as its time step remembers.
    pub fn to_flow(&self, state: &Mat<f64>, boundary: &Boundary) -> Flow {
        let velocities = self.velocities(state);
        let vorticities = self.vorticities(state);
        let mut flow = self.flow.clone();
        flow.hold(boundary, &|ring, k| {
            let angular = mode(&velocities[ring].angular, k);
            let turned = Complex64::i() * mode(&velocities[ring].radial, k);
            [mode(&vorticities[ring], k), angular - turned, angular + turned]
        });
        flow
    }
}

/// Whether the fluid moves inward anywhere behind the body on this ring.
fn flows_back(velocity: &RingVelocity) -> bool {
    let radial = &velocity.radial;
    let modes: Vec<Complex64> = (0..radial.nrows() / 2).map(|k| mode(radial, k)).collect();
    (-WAKE_HALF_ANGLE..=WAKE_HALF_ANGLE)
        .any(|degrees| evaluate(&modes, f64::from(degrees).to_radians()) < 0.0)
}
