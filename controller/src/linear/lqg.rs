//! Linear-quadratic-Gaussian control: a Kalman filter, and the best feedback of its estimate.
//!
//! The filter is told the action that was applied, and not the one that was wanted. So it stays true
//! while the actuator saturates, as it does in developed shedding. The disturbance enters as the action
//! does, and the sensors are taken to be nearly clean. On a plant with no zeros outside the unit circle,
//! that recovers the margins of full-state feedback (Doyle and Stein 1979). A wake has such zeros, so its
//! margins stay narrow; [`Regulator::margins`] measures them.
//!
//! A steady reading differs from grid to grid, and the feedback would answer that error by a steady
//! action. So the filter also estimates a slowly wandering offset of each reading that is not zero.

use faer::{Mat, MatRef, Scale};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use wakelab_numerics::dense::{product, solve};

use super::model::LinearModel;
use super::regulator::Regulator;
use crate::rows::{Rows, to_matrix, to_rows};
use crate::{Channel, Error, Result};

/// The most iterations on Riccati's equation. Each doubles the horizon that its solution covers.
const MOST_DOUBLINGS: usize = 60;
/// That solution has converged once an iteration changes it by less than this share.
const CONVERGED: f64 = 1e-13;
/// About the time in which the filter finds an offset. It is longer than a shedding period, or the
/// filter would take the shedding for an offset.
const OFFSET_TIME: f64 = 10.0;
/// A smaller steady reading is zero by symmetry, on any grid.
const ZERO_READING: f64 = 1e-6;

/// The weights of the design. Each action counts in halves of its range, and each reading in its own unit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct Lqg {
    /// The design lowers the sum of reading² + action_weight · action².
    #[schemars(range(min = 1e-8, max = 1e8))]
    pub action_weight: f64,
    /// The variance of the sensors' noise, over that of a disturbance which enters as the action does.
    #[schemars(range(min = 1e-8, max = 1e8))]
    pub noise_ratio: f64,
}

impl Default for Lqg {
    fn default() -> Self {
        Self { action_weight: 0.03, noise_ratio: 5e-4 }
    }
}

impl Lqg {
    /// The regulator for this model, and for actions within these ranges.
    pub fn design(&self, model: &LinearModel, channels: &[Channel]) -> Result<Regulator> {
        let half_ranges: Vec<f64> = channels.iter().map(|channel| 0.5 * channel.span()).collect();
        let a = to_matrix(&model.a);
        let b = Mat::from_fn(model.order(), channels.len(), |state, channel| {
            model.b[state][channel] * half_ranges[channel]
        });
        let c = to_matrix(&model.c);
        let gain = optimal_gain(a.as_ref(), b.as_ref(), c.as_ref(), self.action_weight)?;
        let mut feedback = to_rows(product(gain.as_ref(), a.as_ref()).as_ref());

        let offset_sensors: Vec<usize> = (0..model.readings.len())
            .filter(|&sensor| model.readings[sensor].abs() > ZERO_READING)
            .collect();
        let widened = with_offsets(model, &offset_sensors);
        let disturbances = self.disturbances(model, b.as_ref(), &offset_sensors);
        let observer = self.kalman_gain(&widened, disturbances.as_ref())?;

        // The feedback returns to the actions' own units, and takes no notice of the offsets.
        for (gains, half_range) in feedback.iter_mut().zip(half_ranges) {
            for gain in gains.iter_mut() {
                *gain *= half_range;
            }
            gains.resize(widened.order(), 0.0);
        }
        Ok(Regulator { model: widened, observer, feedback })
    }

    /// How unit noises drive the states of [`with_offsets`]. One enters through each column of `b`,
    /// and one more moves each offset.
    fn disturbances(
        &self,
        model: &LinearModel,
        b: MatRef<f64>,
        offset_sensors: &[usize],
    ) -> Mat<f64> {
        let steady_gains = LinearModel { b: to_rows(b), ..model.clone() }.transfer(0.0);
        let offsets = offset_sensors.len();
        let mut disturbances = Mat::zeros(b.nrows() + offsets, b.ncols() + offsets);
        disturbances.submatrix_mut(0, 0, b.nrows(), b.ncols()).copy_from(b);
        for (index, &sensor) in offset_sensors.iter().enumerate() {
            // The filter follows an offset at the ratio of its steps to the reading's other slow noise.
            let mut slow_variance = self.noise_ratio;
            for gain in &steady_gains[sensor] {
                slow_variance += gain.norm_sqr();
            }
            disturbances[(b.nrows() + index, b.ncols() + index)] =
                model.interval / OFFSET_TIME * slow_variance.sqrt();
        }
        disturbances
    }

    /// The Kalman gain is the optimal gain of the transposed system.
    fn kalman_gain(&self, model: &LinearModel, disturbances: MatRef<f64>) -> Result<Rows> {
        let a = to_matrix(&model.a);
        let c = to_matrix(&model.c);
        let gain =
            optimal_gain(a.transpose(), c.transpose(), disturbances.transpose(), self.noise_ratio)?;
        Ok(to_rows(gain.transpose()))
    }
}

/// `model` with one more state for the offset of each of `sensors`, which no action moves.
fn with_offsets(model: &LinearModel, sensors: &[usize]) -> LinearModel {
    let order = model.order() + sensors.len();
    let mut widened = model.clone();
    for row in widened.a.iter_mut().chain(&mut widened.c) {
        row.resize(order, 0.0);
    }
    for (index, &sensor) in sensors.iter().enumerate() {
        let state = model.order() + index;
        let mut a_row = vec![0.0; order];
        a_row[state] = 1.0;
        widened.a.push(a_row);
        widened.b.push(vec![0.0; model.action.len()]);
        widened.c[sensor][state] = 1.0;
    }
    widened
}

/// `(R + BᵀXB)⁻¹·BᵀX` with `R = weight·I`, for the stabilising `X` of the discrete Riccati equation
/// with `Q = CᵀC`.
fn optimal_gain(a: MatRef<f64>, b: MatRef<f64>, c: MatRef<f64>, weight: f64) -> Result<Mat<f64>> {
    let x = solve_riccati(a, b, c, weight)?;
    let bt_x = product(b.transpose(), x.as_ref());
    let r = Scale(weight) * Mat::<f64>::identity(b.ncols(), b.ncols());
    let r_plus_bt_x_b = r + product(bt_x.as_ref(), b);
    let gain = solve(r_plus_bt_x_b.as_ref(), bt_x.as_ref());
    if gain.is_all_finite() { Ok(gain) } else { Err(Error::NoDesign) }
}

/// Finds that `X` by doubling (Anderson 1978). From `X = Q` and `G = B·R⁻¹·Bᵀ`, and with
/// `W = I + G·X`, each iteration adds `Aᵀ·X·W⁻¹·A` to `X` and `A·W⁻¹·G·Aᵀ` to `G`, and turns `A` into
/// `A·W⁻¹·A`.
fn solve_riccati(a: MatRef<f64>, b: MatRef<f64>, c: MatRef<f64>, weight: f64) -> Result<Mat<f64>> {
    let mut a = a.to_owned();
    let mut x = product(c.transpose(), c);
    let mut g = Scale(1.0 / weight) * product(b, b.transpose());
    for _ in 0..MOST_DOUBLINGS {
        let w = Mat::<f64>::identity(a.nrows(), a.nrows()) + product(g.as_ref(), x.as_ref());
        let w_inverse_a = solve(w.as_ref(), a.as_ref());
        let w_inverse_g = solve(w.as_ref(), g.as_ref());
        let change = product(a.transpose(), product(x.as_ref(), w_inverse_a.as_ref()).as_ref());
        g += product(product(a.as_ref(), w_inverse_g.as_ref()).as_ref(), a.transpose());
        a = product(a.as_ref(), w_inverse_a.as_ref());
        x += &change;
        if change.norm_l2() <= CONVERGED * x.norm_l2() {
            return Ok(x);
        }
    }
    Err(Error::NoDesign)
}
