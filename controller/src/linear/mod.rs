//! Small linear models of a plant near a steady state, and controllers that are designed on them.

mod era;
mod lqg;
mod margins;

use faer::Mat;
use num_complex::Complex64;
use serde::{Deserialize, Serialize};
use wakelab_numerics::dense;

use crate::embedding::dot;
pub use era::{Response, fit};
pub use lqg::{Lqg, Regulator};
pub use margins::Margins;

/// A matrix, by row.
pub type Rows = Vec<Vec<f64>>;

/// `x′ = A·x + B·u` and `y = C·x`, from one control interval to the next.
///
/// `u` is the action and `y` the reading before it, both as departures from the steady state.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs, reason = "the equations name the matrices")]
pub struct LinearModel {
    pub a: Rows,
    pub b: Rows,
    pub c: Rows,
    /// The time from one sample to the next.
    pub interval: f64,
    /// The steady state's action.
    pub action: Vec<f64>,
    /// Its readings.
    pub readings: Vec<f64>,
}

fn matrix(rows: &[Vec<f64>]) -> Mat<f64> {
    Mat::from_fn(rows.len(), rows[0].len(), |row, column| rows[row][column])
}

fn rows(matrix: faer::MatRef<f64>) -> Rows {
    matrix.row_iter().map(|row| row.iter().copied().collect()).collect()
}

fn has_shape(rows: &[Vec<f64>], height: usize, width: usize) -> bool {
    rows.len() == height && rows.iter().all(|row| row.len() == width)
}

impl LinearModel {
    /// The number of states.
    pub fn order(&self) -> usize {
        self.a.len()
    }

    /// Whether it is whole, and has this many sensors and channels.
    pub fn fits(&self, sensors: usize, channels: usize) -> bool {
        let order = self.order();
        [order, sensors, channels].iter().all(|&count| count > 0)
            && self.interval > 0.0
            && (self.readings.len(), self.action.len()) == (sensors, channels)
            && has_shape(&self.a, order, order)
            && has_shape(&self.b, order, channels)
            && has_shape(&self.c, sensors, order)
    }

    fn advance(&self, state: &[f64], input: &[f64], next: &mut [f64]) {
        for ((next, a), b) in next.iter_mut().zip(&self.a).zip(&self.b) {
            *next = dot(a, state) + dot(b, input);
        }
    }

    /// The model behind actuators that keep these fractions of their last action in each interval.
    /// Each that keeps any adds a state.
    pub fn behind_lags(mut self, kept: &[f64]) -> Self {
        for (channel, &kept) in kept.iter().enumerate().filter(|(_, kept)| **kept > 0.0) {
            for (a, b) in self.a.iter_mut().zip(&mut self.b) {
                a.push(kept * b[channel]);
                b[channel] *= 1.0 - kept;
            }
            let (mut a, mut b) = (vec![0.0; self.order()], vec![0.0; self.action.len()]);
            a.push(kept);
            b[channel] = 1.0 - kept;
            self.a.push(a);
            self.b.push(b);
            self.c.iter_mut().for_each(|c| c.push(0.0));
        }
        self
    }

    /// The readings after each of `inputs`, from the steady state.
    pub fn respond(&self, inputs: &[Vec<f64>]) -> Rows {
        let [mut state, mut next] = [(); 2].map(|()| vec![0.0; self.order()]);
        let step = |input: &Vec<f64>| {
            self.advance(&state, input, &mut next);
            std::mem::swap(&mut state, &mut next);
            self.c.iter().map(|c| dot(c, &state)).collect()
        };
        inputs.iter().map(step).collect()
    }

    /// `growth rate + i·angular frequency`: one of each conjugate pair, least stable first.
    pub fn poles(&self) -> Option<Vec<Complex64>> {
        let values = dense::eigen(matrix(&self.a).as_ref())?.values;
        let pole = |z: &Complex64| {
            Complex64::new(z.norm().max(f64::EPSILON).ln(), z.arg().abs()) / self.interval
        };
        let mut poles: Vec<_> = values.iter().filter(|z| z.im >= 0.0).map(pole).collect();
        poles.sort_by(|a, b| b.re.total_cmp(&a.re));
        Some(poles)
    }

    /// `C·(z − A)⁻¹·B` at this angular frequency, by sensor and then channel.
    pub fn transfer(&self, angular_frequency: f64) -> Vec<Vec<Complex64>> {
        let z = Complex64::cis(angular_frequency * self.interval);
        let shifted = Mat::from_fn(self.order(), self.order(), |row, column| {
            f64::from(row == column) * z - self.a[row][column]
        });
        let states = dense::solve_complex(shifted.as_ref(), matrix(&self.b).as_ref());
        let of_sensor = |c: &Vec<f64>| {
            states
                .col_iter()
                .map(|state| c.iter().zip(state.iter()).map(|(c, x)| c * x).sum())
                .collect()
        };
        self.c.iter().map(of_sensor).collect()
    }
}
