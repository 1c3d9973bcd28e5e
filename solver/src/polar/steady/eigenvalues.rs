//! The least stable disturbances of a steady flow, which solve `(J + λ·B)·x = 0`.
//!
//! One implicit time step maps each λ to `μ = (1 + (1 − θ)·h·λ)/(1 − θ·h·λ)`, so the least stable
//! modes have the outermost μ, whatever their frequency. Arnoldi's method finds those, with a single
//! real factorisation. The map is inverted exactly, so the step's length causes no error.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use faer::{Col, ColRef, Mat};
use num_complex::Complex64;

use super::arnoldi::{Arnoldi, Ritz};
use super::blocks::BlockLu;
use super::equations::{Equations, Family};
use super::{Eigenmode, SteadyFlow, Watcher};
use crate::Error;

/// The step `h`, and θ, whose excess over ½ keeps the stiffest modes from leading.
const STEP: f64 = 1.0;
const IMPLICIT: f64 = 0.55;
const SHIFT: f64 = 1.0 / (IMPLICIT * STEP);
/// Arnoldi's steps in each round. Isolated modes take one round, and the far wake's take more.
const ROUNDS: [usize; 3] = [200, 200, 120];
/// The steps that show whether a family has a growing mode.
const CHECK: usize = 120;
/// The residual of a converged mode.
const TOLERANCE: f64 = 1e-9;
/// The greatest gap between an eigenvalue and that of the adjoint problem.
const MISMATCH: f64 = 1e-4;
/// A Ritz value further out than this stands for the constraints, whose λ is infinite.
const FINITE: f64 = 8.0;
/// Modes that die faster than this are the grid's own.
const FASTEST_DECAY: f64 = -0.75;

fn eigenvalue(ritz: &Ritz) -> Complex64 {
    (ritz.value - 1.0) / (STEP * (IMPLICIT * ritz.value + 1.0 - IMPLICIT))
}

/// The implicit step, or its transpose, on the vorticity of one family.
#[derive(Clone, Copy)]
struct Propagator<'a> {
    equations: &'a Equations,
    factors: &'a BlockLu,
    transposed: bool,
}

impl Propagator<'_> {
    /// For an eigenvector's vorticity, a multiple of all its unknowns; or of the multipliers of all
    /// its equations, if transposed.
    fn solve(&self, vector: ColRef<f64>) -> Mat<f64> {
        let size = self.equations.entries.len();
        let entry = |at, column: usize| {
            if column.is_multiple_of(2) { vector[column / 2 * size + at] } else { 0.0 }
        };
        let padded = Mat::from_fn(size, 2 * vector.nrows() / size, entry);
        match self.transposed {
            true => self.factors.solve_transposed(padded),
            false => self.factors.solve(self.equations.inertia(&padded, false)),
        }
    }

    fn step(&self, vector: ColRef<f64>) -> Col<f64> {
        let (solved, size) = (self.solve(vector), self.equations.entries.len());
        let solved = if self.transposed { self.equations.inertia(&solved, true) } else { solved };
        Col::from_fn(vector.nrows(), |at| {
            (SHIFT * solved[(at % size, 2 * (at / size))] - (1.0 - IMPLICIT) * vector[at])
                / IMPLICIT
        })
    }

    /// Any vector will do that is not special; this one needs no seed.
    fn start(&self) -> Col<f64> {
        let size = self.equations.entries.len() * self.equations.flow.grid().rings;
        self.step(Col::from_fn(size, |at| ((at * at) as f64).sin()).as_ref())
    }

    /// The Ritz values after `steps` more, least stable first.
    fn search(
        &self,
        arnoldi: &mut Arnoldi,
        steps: usize,
        go_on: &dyn Fn() -> bool,
    ) -> Result<Vec<Ritz>, Error> {
        for _ in 0..steps {
            go_on().then(|| arnoldi.extend(|vector| self.step(vector))).ok_or(Error::Stopped)?;
        }
        let mut values = arnoldi.ritz_values();
        values
            .retain(|ritz| eigenvalue(ritz).norm() < FINITE && eigenvalue(ritz).re > FASTEST_DECAY);
        values.sort_by(|a, b| eigenvalue(b).re.total_cmp(&eigenvalue(a).re));
        Ok(values)
    }
}

impl SteadyFlow<'_> {
    /// Up to `count` isolated modes, least stable first; if there is none, the least stable mode
    /// of the far wake. A mode counts only if its direct and its adjoint problem have both
    /// converged, to the same eigenvalue.
    pub fn eigenmodes(&self, count: usize, watch: Watcher) -> Result<Vec<Eigenmode>, Error> {
        let families = match self.problem.is_symmetric() {
            true => &[Family::Antisymmetric, Family::Symmetric][..],
            false => &[Family::All],
        };
        let (mut modes, steps) = (Vec::new(), AtomicUsize::new(0));
        let expected = 2 * (ROUNDS[0] + (families.len() - 1) * CHECK);
        let go_on = || watch((steps.fetch_add(1, Relaxed) as f64 / expected as f64).min(1.0));
        for &family in families {
            modes.extend(self.modes_of(family, count, !modes.is_empty(), &go_on)?);
        }
        modes.sort_by(|a, b| {
            b.is_isolated.cmp(&a.is_isolated).then(b.eigenvalue.re.total_cmp(&a.eigenvalue.re))
        });
        let isolated = modes.iter().filter(|mode| mode.is_isolated).count();
        modes.truncate(isolated.min(count).max(1));
        if modes.is_empty() { Err(Error::NoEigenvalue) } else { Ok(modes) }
    }

    /// If other families `have_some`, this one is searched only until it can hide no growing mode.
    fn modes_of(
        &self,
        family: Family,
        count: usize,
        have_some: bool,
        go_on: &(dyn Fn() -> bool + Sync),
    ) -> Result<Vec<Eigenmode>, Error> {
        let equations = &self.problem.equations(family)?;
        let (factors, bubble) =
            (&equations.factorise(&self.state, SHIFT), equations.bubble(&self.state));
        let [direct, adjoint] =
            [false, true].map(|transposed| Propagator { equations, factors, transposed });
        let [mut forward, mut backward] =
            [direct, adjoint].map(|side| Arnoldi::new(side.start(), ROUNDS.iter().sum()));
        for (round, steps) in ROUNDS.into_iter().enumerate() {
            let steps = if have_some && round == 0 { CHECK } else { steps };
            let found = rayon::join(
                || direct.search(&mut forward, steps, go_on),
                || adjoint.search(&mut backward, steps, go_on),
            );
            let (values, adjoints) = (found.0?, found.1?);
            let partner = |ritz: &Ritz| {
                let gap = |other: &&Ritz| (eigenvalue(other) - eigenvalue(ritz)).norm();
                let nearest = adjoints.iter().min_by(|a, b| gap(a).total_cmp(&gap(b)));
                nearest.filter(|other| {
                    gap(other) < MISMATCH && ritz.residual.max(other.residual) < TOLERANCE
                })
            };
            if values.iter().any(|ritz| eigenvalue(ritz).re > 0.0 && partner(ritz).is_none()) {
                continue;
            }
            // The far wake's modes come first by their growth only if all before them have converged.
            let leads = |ritz: &Ritz| std::ptr::eq(ritz, &values[0]);
            let mode = |ritz: &Ritz| {
                let weights =
                    backward.vector(partner(ritz)?).map(|part| adjoint.solve(part.as_ref()));
                let unknowns = forward.vector(ritz).map(|part| direct.solve(part.as_ref()));
                let mode = Eigenmode::new(equations, eigenvalue(ritz), &unknowns, &weights, bubble);
                (mode.is_isolated || leads(ritz)).then_some(mode)
            };
            let modes: Vec<Eigenmode> = values.iter().filter_map(mode).take(count + 1).collect();
            if have_some || !modes.is_empty() || round + 1 == ROUNDS.len() {
                return Ok(modes);
            }
        }
        Err(Error::NoEigenvalue)
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::polar::{Actuation, Boundary, Grid, SteadyProblem};

    #[test]
    fn the_adjoint_passes_the_dot_product_test() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for (surface_speed, family) in
            [(0.0, Family::Antisymmetric), (0.0, Family::Symmetric), (0.7, Family::All)]
        {
            let problem = SteadyProblem {
                reynolds: 50.0,
                grid: Grid {
                    rings: 32,
                    angles: 36,
                    outer_radius: 30.0,
                    wall_slope: 0.9,
                    wake: None,
                },
                angles_per_length: 0.0,
                slots: &[],
                boundary: Boundary { transpiration: -0.03, surface_speed, ..Boundary::default() },
                actuation: Actuation::default(),
            };
            let (steady, equations) =
                (problem.solve(&|_| true).unwrap(), &problem.equations(family).unwrap());
            let factors = &equations.factorise(&steady.state, SHIFT);
            let [direct, adjoint] =
                [false, true].map(|transposed| Propagator { equations, factors, transposed });
            let [x, y] = [(); 2]
                .map(|()| Col::from_fn(direct.start().nrows(), |_| rng.random_range(-1.0..1.0)));
            let (forward, backward) =
                (y.transpose() * direct.step(x.as_ref()), x.transpose() * adjoint.step(y.as_ref()));
            assert!(
                (forward / backward - 1.0).abs() < 1e-9,
                "{family:?}: {forward} and {backward}"
            );
        }
    }
}
