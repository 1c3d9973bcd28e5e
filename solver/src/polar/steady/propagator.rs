//! One implicit time step of the equations for small disturbances of a steady flow.
//!
//! The step maps each eigenvalue λ to `μ = (1 + (1 − θ)·h·λ)/(1 − θ·h·λ)`, so the least stable modes
//! have the outermost μ, whatever their frequency. It takes a single real factorisation. The map is
//! inverted exactly, so the step's length causes no error.

use faer::{Col, ColRef, Mat};
use num_complex::Complex64;

use super::blocks::BlockLu;
use super::continuation::SteadyFlow;
use super::equations::{Equations, Operator};
use super::unknowns::Family;
use crate::error::Error;

/// The step `h`.
const STEP: f64 = 1.0;
/// θ, whose excess over ½ keeps the stiffest modes from leading.
const IMPLICIT: f64 = 0.55;
/// The growth rate at which the Jacobian is factorised.
const SHIFT: f64 = 1.0 / (IMPLICIT * STEP);

/// The λ that the step maps to `mu`.
pub fn eigenvalue_of(mu: Complex64) -> Complex64 {
    (mu - 1.0) / (STEP * (IMPLICIT * mu + 1.0 - IMPLICIT))
}

/// One implicit time step, and its transpose, for small disturbances of one family. Its vectors hold
/// the family's entries of the vorticity, ring after ring.
pub struct Propagator {
    pub(super) equations: Equations,
    factors: BlockLu,
}

impl SteadyFlow<'_> {
    /// The step whose outer eigenvalues give [`Self::eigenmodes`].
    pub fn propagator(&self, family: Family) -> Result<Propagator, Error> {
        let equations = self.problem.equations(family)?;
        let factors = equations.factorise(&self.state, SHIFT);
        Ok(Propagator { equations, factors })
    }
}

impl Propagator {
    /// The length of a vector.
    pub fn dimension(&self) -> usize {
        self.equations.entries.len() * self.equations.flow.grid().rings
    }

    /// Applies the step, or its transpose.
    pub fn step(&self, operator: Operator, vector: ColRef<f64>) -> Col<f64> {
        let size = self.equations.entries.len();
        let mut solved = self.solve(operator, vector);
        if operator == Operator::Adjoint {
            solved = self.equations.inertia(&solved, operator);
        }
        Col::from_fn(vector.nrows(), |at| {
            let vorticity = solved[(at % size, 2 * (at / size))];
            (SHIFT * vorticity - (1.0 - IMPLICIT) * vector[at]) / IMPLICIT
        })
    }

    /// For an eigenvector's vorticity, this is a multiple of all its unknowns. For the adjoint's, it
    /// is a multiple of the multipliers of all its equations.
    pub(super) fn solve(&self, operator: Operator, vector: ColRef<f64>) -> Mat<f64> {
        let size = self.equations.entries.len();
        // The columns of ω and of ψ alternate.
        let entry = |at, column: usize| {
            if column.is_multiple_of(2) { vector[column / 2 * size + at] } else { 0.0 }
        };
        let padded = Mat::from_fn(size, 2 * vector.nrows() / size, entry);
        match operator {
            Operator::Direct => self.factors.solve(self.equations.inertia(&padded, operator)),
            Operator::Adjoint => self.factors.solve_transposed(padded),
        }
    }
}
