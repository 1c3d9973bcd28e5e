//! The least stable disturbances of a steady flow, which solve `(J + λ·B)·x = 0`.
//!
//! Arnoldi's method finds them as the outer eigenvalues of a [`Propagator`].

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use faer::{Col, Mat};
use num_complex::Complex64;

use super::arnoldi::{Arnoldi, Ritz};
use super::continuation::SteadyFlow;
use super::eigenmode::Eigenmode;
use super::equations::Operator;
use super::problem::Watcher;
use super::propagator::{Propagator, eigenvalue_of};
use super::unknowns::Family;
use crate::error::Error;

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
    eigenvalue_of(ritz.value)
}

/// Arnoldi's method on the direct or on the adjoint problem.
struct Search<'a> {
    propagator: &'a Propagator,
    operator: Operator,
    arnoldi: Arnoldi,
}

impl<'a> Search<'a> {
    fn new(propagator: &'a Propagator, operator: Operator) -> Self {
        // Any vector will do that is not special; this one needs no seed.
        let arbitrary = Col::from_fn(propagator.dimension(), |at| ((at * at) as f64).sin());
        let start = propagator.step(operator, arbitrary.as_ref());
        Self { propagator, operator, arnoldi: Arnoldi::new(start, ROUNDS.iter().sum()) }
    }

    /// The Ritz values after `steps` more, least stable first.
    fn extend(&mut self, steps: usize, go_on: &dyn Fn() -> bool) -> Result<Vec<Ritz>, Error> {
        for _ in 0..steps {
            if !go_on() {
                return Err(Error::Stopped);
            }
            self.arnoldi.extend(|vector| self.propagator.step(self.operator, vector));
        }
        let mut sorted: Vec<Ritz> = Vec::new();
        for ritz in self.arnoldi.ritz_values() {
            let value = eigenvalue(&ritz);
            if value.norm() < FINITE && value.re > FASTEST_DECAY {
                let place = sorted.partition_point(|other| eigenvalue(other).re >= value.re);
                sorted.insert(place, ritz);
            }
        }
        Ok(sorted)
    }

    /// The real and the imaginary part of an eigenvector, as [`Propagator::solve`] gives them.
    fn whole_vector(&self, ritz: &Ritz) -> [Mat<f64>; 2] {
        self.arnoldi.vector(ritz).map(|part| self.propagator.solve(self.operator, part.as_ref()))
    }
}

/// The one of `adjoints` with the eigenvalue of `ritz`, if both have converged.
fn partner<'a>(ritz: &Ritz, adjoints: &'a [Ritz]) -> Option<&'a Ritz> {
    let gap = |other: &Ritz| (eigenvalue(other) - eigenvalue(ritz)).norm();
    let nearest = adjoints.iter().min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
    let has_converged = ritz.residual.max(nearest.residual) < TOLERANCE;
    if gap(nearest) < MISMATCH && has_converged { Some(nearest) } else { None }
}

/// Isolated modes come before the far wake's, and within each kind the less stable ones come first.
fn stays_before(earlier: &Eigenmode, later: &Eigenmode) -> bool {
    if earlier.is_isolated != later.is_isolated {
        return earlier.is_isolated;
    }
    earlier.eigenvalue.re >= later.eigenvalue.re
}

impl SteadyFlow<'_> {
    /// Up to `count` isolated modes, least stable first; if there is none, the least stable mode
    /// of the far wake. A mode counts only if its direct and its adjoint problem have both
    /// converged, to the same eigenvalue.
    pub fn eigenmodes(&self, count: usize, watch: Watcher) -> Result<Vec<Eigenmode>, Error> {
        let families: &[Family] = if self.problem.is_symmetric() {
            &[Family::Antisymmetric, Family::Symmetric]
        } else {
            &[Family::All]
        };
        // The direct and the adjoint problem both count their steps, each on its own thread.
        let steps = AtomicUsize::new(0);
        let expected = 2 * (ROUNDS[0] + (families.len() - 1) * CHECK);
        let go_on = || watch((steps.fetch_add(1, Relaxed) as f64 / expected as f64).min(1.0));

        let mut modes: Vec<Eigenmode> = Vec::new();
        for &family in families {
            let have_some = !modes.is_empty();
            for mode in self.modes_of(family, count, have_some, &go_on)? {
                let place = modes.partition_point(|other| stays_before(other, &mode));
                modes.insert(place, mode);
            }
        }
        if modes.is_empty() {
            return Err(Error::NoEigenvalue);
        }
        let isolated = modes.iter().filter(|mode| mode.is_isolated).count();
        modes.truncate(isolated.min(count).max(1));
        Ok(modes)
    }

    /// If other families `have_some`, this one is searched only until it can hide no growing mode.
    fn modes_of(
        &self,
        family: Family,
        count: usize,
        have_some: bool,
        go_on: &(dyn Fn() -> bool + Sync),
    ) -> Result<Vec<Eigenmode>, Error> {
        let propagator = self.propagator(family)?;
        let equations = &propagator.equations;
        let bubble = equations.bubble(&self.state);
        let mut direct = Search::new(&propagator, Operator::Direct);
        let mut adjoint = Search::new(&propagator, Operator::Adjoint);
        for (round, steps) in ROUNDS.into_iter().enumerate() {
            let steps = if have_some && round == 0 { CHECK } else { steps };
            let (values, adjoints) =
                rayon::join(|| direct.extend(steps, go_on), || adjoint.extend(steps, go_on));
            let values = values?;
            let adjoints = adjoints?;
            let is_in_doubt =
                |ritz| eigenvalue(ritz).re > 0.0 && partner(ritz, &adjoints).is_none();
            if values.iter().any(is_in_doubt) {
                continue;
            }
            let mut modes = Vec::new();
            for (rank, ritz) in values.iter().enumerate() {
                let Some(partner) = partner(ritz, &adjoints) else { continue };
                let multipliers = adjoint.whole_vector(partner);
                let unknowns = direct.whole_vector(ritz);
                let mode =
                    Eigenmode::new(equations, eigenvalue(ritz), &unknowns, &multipliers, bubble);
                // A mode of the far wake counts only if no Ritz value at all is less stable.
                if mode.is_isolated || rank == 0 {
                    modes.push(mode);
                }
                if modes.len() > count {
                    break;
                }
            }
            if have_some || !modes.is_empty() || round + 1 == ROUNDS.len() {
                return Ok(modes);
            }
        }
        Err(Error::NoEigenvalue)
    }
}
