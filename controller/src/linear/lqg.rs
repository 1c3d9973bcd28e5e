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

use super::{LinearModel, Rows, has_shape, matrix, rows};
use crate::embedding::dot;
use crate::{Channel, Error, Problem, Result};

/// Each doubles the horizon of Riccati's equation.
const MOST_DOUBLINGS: usize = 60;
/// About the time in which the filter finds an offset: over a shedding period, or it would take the
/// shedding for one.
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

/// A model with the gains of its observer and of its feedback.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Regulator {
    /// What the estimate `x` follows.
    pub model: LinearModel,
    /// `L`: each reading adds `L·(y − C·x)` to the estimate.
    pub observer: Rows,
    /// `K`: the action is then `u = −K·x`.
    pub feedback: Rows,
}

/// `(R + BᵀXB)⁻¹·BᵀX` with `R = weight·I`, for the stabilising `X` of the discrete Riccati equation
/// with `Q = CᵀC`. It is found by doubling (Anderson 1978).
fn optimal_gain(a: MatRef<f64>, b: MatRef<f64>, c: MatRef<f64>, weight: f64) -> Option<Mat<f64>> {
    let identity = |size| Mat::<f64>::identity(size, size);
    let (mut a, mut x) = (a.to_owned(), product(c.transpose(), c));
    let mut g = Scale(1.0 / weight) * product(b, b.transpose());
    for _ in 0..MOST_DOUBLINGS {
        let coupled = identity(a.nrows()) + product(g.as_ref(), x.as_ref());
        let [on_a, on_g] = [&a, &g].map(|right| solve(coupled.as_ref(), right.as_ref()));
        let change = product(a.transpose(), product(x.as_ref(), on_a.as_ref()).as_ref());
        g += product(product(a.as_ref(), on_g.as_ref()).as_ref(), a.transpose());
        a = product(a.as_ref(), on_a.as_ref());
        x += &change;
        if change.norm_l2() <= 1e-13 * x.norm_l2() {
            let seen = product(b.transpose(), x.as_ref());
            let stiffness = Scale(weight) * identity(b.ncols()) + product(seen.as_ref(), b);
            return Some(solve(stiffness.as_ref(), seen.as_ref()))
                .filter(|gain| gain.is_all_finite());
        }
    }
    None
}

/// `model` with one more state for the offset of each of `sensors`, which no action moves.
fn with_offsets(model: &LinearModel, sensors: &[usize]) -> LinearModel {
    let (mut model, order) = (model.clone(), model.order() + sensors.len());
    model.a.iter_mut().chain(&mut model.c).for_each(|row| row.resize(order, 0.0));
    for &sensor in sensors {
        let state = model.order();
        model.a.push((0..order).map(|other| f64::from(other == state)).collect());
        model.b.push(vec![0.0; model.action.len()]);
        model.c[sensor][state] = 1.0;
    }
    model
}

impl Lqg {
    /// The regulator for this model, and for actions within these ranges.
    pub fn design(&self, model: &LinearModel, channels: &[Channel]) -> Result<Regulator> {
        let half = |channel: usize| 0.5 * (channels[channel].max - channels[channel].min);
        let (a, c) = (matrix(&model.a), matrix(&model.c));
        let b = Mat::from_fn(model.order(), channels.len(), |n, channel| {
            model.b[n][channel] * half(channel)
        });
        let feedback = optimal_gain(a.as_ref(), b.as_ref(), c.as_ref(), self.action_weight);
        let mut feedback =
            rows(product(feedback.ok_or(Error::NoDesign)?.as_ref(), a.as_ref()).as_ref());
        let (model, observer) = self.filter(model, b.as_ref()).ok_or(Error::NoDesign)?;
        for (channel, row) in feedback.iter_mut().enumerate() {
            row.iter_mut().for_each(|gain| *gain *= half(channel));
            row.resize(model.order(), 0.0);
        }
        Ok(Regulator { model, observer, feedback })
    }

    /// The model with its offsets, and its Kalman gain for disturbances that enter through `b`.
    fn filter(&self, model: &LinearModel, b: MatRef<f64>) -> Option<(LinearModel, Rows)> {
        let has_offset = |&sensor: &usize| model.readings[sensor].abs() > ZERO_READING;
        let sensors: Vec<usize> = (0..model.readings.len()).filter(has_offset).collect();
        let steady = LinearModel { b: rows(b), ..model.clone() }.transfer(0.0);
        let widened = with_offsets(model, &sensors);
        let mut disturbances = Mat::zeros(widened.order(), b.ncols() + sensors.len());
        disturbances.submatrix_mut(0, 0, b.nrows(), b.ncols()).copy_from(b);
        for (index, &sensor) in sensors.iter().enumerate() {
            // The filter follows an offset at the ratio of its steps to the reading's other slow noise.
            let slow_noise =
                steady[sensor].iter().fold(self.noise_ratio, |sum, gain| sum + gain.norm_sqr());
            disturbances[(b.nrows() + index, b.ncols() + index)] =
                model.interval / OFFSET_TIME * slow_noise.sqrt();
        }
        let (a, c) = (matrix(&widened.a), matrix(&widened.c));
        let gain =
            optimal_gain(a.transpose(), c.transpose(), disturbances.transpose(), self.noise_ratio)?;
        Some((widened, rows(gain.transpose())))
    }
}

impl Regulator {
    pub(crate) fn fits(&self, sensors: usize, channels: usize) -> bool {
        self.model.fits(sensors, channels)
            && has_shape(&self.observer, self.model.order(), sensors)
            && has_shape(&self.feedback, channels, self.model.order())
    }

    /// The numbers that it keeps between samples: the estimate, and room to work in.
    pub(crate) fn memory(&self) -> usize {
        2 * self.model.order() + self.model.action.len()
    }

    /// Moves the estimate on under the last action, and corrects it by the present readings.
    pub(crate) fn sense(&self, memory: &mut [f64], readings: &[f64], action: &[f64]) {
        let (estimate, rest) = memory.split_at_mut(self.model.order());
        let (predicted, input) = rest.split_at_mut(self.model.order());
        for ((input, action), steady) in input.iter_mut().zip(action).zip(&self.model.action) {
            *input = action - steady;
        }
        self.model.advance(estimate, input, predicted);
        estimate.copy_from_slice(predicted);
        for (sensor, (c, steady)) in self.model.c.iter().zip(&self.model.readings).enumerate() {
            let surprise = readings[sensor] - steady - dot(c, predicted);
            estimate.iter_mut().zip(&self.observer).for_each(|(x, l)| *x += l[sensor] * surprise);
        }
    }

    pub(crate) fn act(&self, memory: &[f64], problem: &Problem, action: &mut [f64]) {
        for ((action, steady), gains) in
            action.iter_mut().zip(&self.model.action).zip(&self.feedback)
        {
            *action = steady - dot(gains, memory);
        }
        problem.allow(action);
    }
}
