//! How wrong the actuators may be before a regulator's loop on its model turns unstable.

use std::f64::consts::PI;

use faer::{Mat, Scale};
use num_complex::Complex64;
use wakelab_numerics::dense;

use super::model::LinearModel;
use super::regulator::Regulator;
use crate::rows::to_matrix;

/// The gains that are looked at lie within this factor of 1.
const WIDEST_GAIN: f64 = 100.0;
/// The search for a margin goes outwards in this many steps.
const STEPS: u32 = 24;
/// The step that crosses the margin is then halved this often.
const HALVINGS: u32 = 9;

/// The errors of all actuators together that leave the loop stable.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Margins {
    /// The least and the greatest factor on the action, within 0.01 and 100.
    pub gains: [f64; 2],
    /// The greatest shift of the action's phase, in degrees.
    pub phase: f64,
}

impl Regulator {
    /// Its margins on the model that it was designed on. There are none if that loop is not stable.
    pub fn margins(&self, plant: &LinearModel) -> Option<Margins> {
        if !self.fits(plant.readings.len(), plant.action.len()) {
            return None;
        }
        let closed = LinearLoop::new(plant, self);
        if !closed.is_stable(Complex64::ONE) {
            return None;
        }
        let share_of_half_turn = closed.stable_share(|share| Complex64::cis(share * PI));
        Some(Margins {
            gains: [closed.gain_margin(1.0 / WIDEST_GAIN), closed.gain_margin(WIDEST_GAIN)],
            phase: 180.0 * share_of_half_turn,
        })
    }
}

/// A plant's model under a regulator. Its state is the plant's state and then the estimate. In each
/// interval that is multiplied by `fixed + factor·through_actuators`, where the actuators deliver
/// `factor` times the action.
struct LinearLoop {
    fixed: Mat<f64>,
    through_actuators: Mat<f64>,
}

fn times(a: &Mat<f64>, b: &Mat<f64>) -> Mat<f64> {
    dense::product(a.as_ref(), b.as_ref())
}

impl LinearLoop {
    /// With hats on the regulator's own model, and `f` for the factor, the loop is
    ///
    /// `x′ = A·x − f·B·K·x̂` and `x̂′ = L·C·x′ + (I − L·Ĉ)·(Â − B̂·K)·x̂`.
    fn new(plant: &LinearModel, regulator: &Regulator) -> Self {
        let own = &regulator.model;
        let (n, m) = (plant.order(), own.order());
        let a = to_matrix(&plant.a);
        let l = to_matrix(&regulator.observer);
        let k = to_matrix(&regulator.feedback);
        let l_c = times(&l, &to_matrix(&plant.c));
        let minus_b_k = Scale(-1.0) * times(&to_matrix(&plant.b), &k);
        let correction = Mat::<f64>::identity(m, m) - times(&l, &to_matrix(&own.c));
        let prediction = to_matrix(&own.a) - times(&to_matrix(&own.b), &k);

        let mut fixed = Mat::zeros(n + m, n + m);
        fixed.submatrix_mut(0, 0, n, n).copy_from(&a);
        fixed.submatrix_mut(n, 0, m, n).copy_from(times(&l_c, &a));
        fixed.submatrix_mut(n, n, m, m).copy_from(times(&correction, &prediction));
        let mut through_actuators = Mat::zeros(n + m, n + m);
        through_actuators.submatrix_mut(0, n, n, m).copy_from(&minus_b_k);
        through_actuators.submatrix_mut(n, n, m, m).copy_from(times(&l_c, &minus_b_k));
        Self { fixed, through_actuators }
    }

    fn is_stable(&self, factor: Complex64) -> bool {
        // The real matrix [[re, −im], [im, re]] has the complex one's eigenvalues and their conjugates.
        let size = self.fixed.nrows();
        let blocks = if factor.im == 0.0 { 1 } else { 2 };
        let real = Mat::from_fn(blocks * size, blocks * size, |row, column| {
            let at = (row % size, column % size);
            let entry = self.fixed[at] + factor * self.through_actuators[at];
            match (row / size, column / size) {
                (0, 1) => -entry.im,
                (1, 0) => entry.im,
                _ => entry.re,
            }
        });
        match dense::eigen(real.as_ref()) {
            Some(eigen) => eigen.values.iter().all(|z| z.norm() < 1.0),
            None => false,
        }
    }

    /// The gain between 1 and `limit` at which the loop turns unstable, or `limit` if it never does.
    fn gain_margin(&self, limit: f64) -> f64 {
        let share = self.stable_share(|share| Complex64::from(limit.powf(share)));
        limit.powf(share)
    }

    /// How far from 0 towards 1 the argument of `factor` can go with the loop stable.
    fn stable_share(&self, factor: impl Fn(f64) -> Complex64) -> f64 {
        let mut reached = 0.0;
        let mut step = 1.0 / f64::from(STEPS);
        for _ in 0..STEPS {
            if !self.is_stable(factor(reached + step)) {
                for _ in 0..HALVINGS {
                    step /= 2.0;
                    if self.is_stable(factor(reached + step)) {
                        reached += step;
                    }
                }
                return reached;
            }
            reached += step;
        }
        1.0
    }
}
