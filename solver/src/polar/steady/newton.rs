//! Newton's method, which keeps the Jacobian's factors for as long as they serve.

use faer::{Mat, Scale};

use super::blocks::BlockLu;
use super::equations::Equations;
use crate::error::Error;

/// The most factorisations of the Jacobian for one flow.
const MOST_FACTORISATIONS: usize = 6;
/// The Jacobian is factorised anew once a correction is over this fraction of the one before.
const SLOWEST_CONVERGENCE: f64 = 0.6;

/// A state that meets the equations.
pub struct Solution {
    pub state: Mat<f64>,
    /// How many factorisations it took.
    pub factorisations: usize,
}

/// A state, and what Newton's method would subtract from it.
struct Iterate {
    state: Mat<f64>,
    correction: Mat<f64>,
}

impl Iterate {
    fn new(state: Mat<f64>, equations: &Equations, factors: &BlockLu) -> Self {
        let correction = equations.widen(&factors.solve(equations.residual(&state)));
        Self { state, correction }
    }

    /// Takes the first of these `fractions` of the correction that leaves a clearly smaller one.
    fn improved(
        &self,
        fractions: &[f64],
        equations: &Equations,
        factors: &BlockLu,
    ) -> Option<Self> {
        let size = self.correction.norm_l2();
        for &fraction in fractions {
            let trial =
                Self::new(&self.state - Scale(fraction) * &self.correction, equations, factors);
            if trial.correction.norm_l2() < (1.0 - 0.25 * fraction) * size {
                return Some(trial);
            }
        }
        None
    }
}

/// The solution from `guess`, which may have fewer modes, or none if the method does not converge.
/// It ends when the correction, relative to the state, is within `tolerance`.
pub fn newton(
    equations: &Equations,
    guess: &Mat<f64>,
    tolerance: f64,
    go_on: &dyn Fn() -> bool,
) -> Result<Option<Solution>, Error> {
    let mut state = equations.at_rest();
    let shared = guess.nrows().min(state.nrows());
    state.submatrix_mut(0, 0, shared, guess.ncols()).copy_from(guess.subrows(0, shared));
    for factorisations in 1..=MOST_FACTORISATIONS {
        if !go_on() {
            return Err(Error::Stopped);
        }
        let factors = equations.factorise(&state, 0.0);
        let mut present = Iterate::new(state, equations, &factors);
        let mut factors_are_fresh = true;
        loop {
            let size = present.correction.norm_l2();
            if size <= tolerance * present.state.norm_l2() {
                let state = present.state - present.correction;
                return Ok(Some(Solution { state, factorisations }));
            }
            // Shorter steps are worth trying only with the Jacobian of the present state.
            let fractions: &[f64] = if factors_are_fresh { &[1.0, 0.5, 0.25] } else { &[1.0] };
            match present.improved(fractions, equations, &factors) {
                Some(better) => present = better,
                None if factors_are_fresh => return Ok(None),
                None => break,
            }
            factors_are_fresh = false;
            if present.correction.norm_l2() > SLOWEST_CONVERGENCE * size {
                break;
            }
        }
        state = present.state;
    }
    Ok(None)
}
