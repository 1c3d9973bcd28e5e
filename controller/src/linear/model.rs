//! A linear state-space model in discrete time: its response, its poles and its transfer function.

use faer::Mat;
use num_complex::Complex64;
use serde::{Deserialize, Serialize};
use wakelab_numerics::{dense, dot};

use crate::rows::{Rows, has_shape, to_matrix};

/// `x′ = A·x + B·u` and `y = C·x`, from one control interval to the next.
///
/// `u` is the action and `y` the reading before it, both as departures from the steady state.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LinearModel {
    /// `A` moves the state on.
    pub a: Rows,
    /// `B` has a row for each state, and a column for each channel.
    pub b: Rows,
    /// `C` has a row for each sensor, and a column for each state.
    pub c: Rows,
    /// The time from one sample to the next.
    pub interval: f64,
    /// The steady state's action.
    pub action: Vec<f64>,
    /// The steady state's readings.
    pub readings: Vec<f64>,
}

impl LinearModel {
    /// The number of states.
    pub fn order(&self) -> usize {
        self.a.len()
    }

    /// Whether its matrices match each other, and it has this many sensors and channels.
    pub fn fits(&self, sensors: usize, channels: usize) -> bool {
        let order = self.order();
        order > 0
            && sensors > 0
            && channels > 0
            && self.interval > 0.0
            && self.readings.len() == sensors
            && self.action.len() == channels
            && has_shape(&self.a, order, order)
            && has_shape(&self.b, order, channels)
            && has_shape(&self.c, sensors, order)
    }

    /// Writes `A·state + B·input` to `next`.
    pub(super) fn advance(&self, state: &[f64], input: &[f64], next: &mut [f64]) {
        for ((next, a_row), b_row) in next.iter_mut().zip(&self.a).zip(&self.b) {
            *next = dot(a_row, state) + dot(b_row, input);
        }
    }

    /// The model behind actuators that keep these fractions of their last action in each interval.
    /// Each that keeps any adds a state, which is that last action.
    pub fn behind_lags(mut self, kept: &[f64]) -> Self {
        for (channel, &kept) in kept.iter().enumerate() {
            if kept > 0.0 {
                self.add_lag(channel, kept);
            }
        }
        self
    }

    fn add_lag(&mut self, channel: usize, kept: f64) {
        for (a_row, b_row) in self.a.iter_mut().zip(&mut self.b) {
            a_row.push(kept * b_row[channel]);
            b_row[channel] *= 1.0 - kept;
        }
        let mut a_row = vec![0.0; self.order()];
        a_row.push(kept);
        self.a.push(a_row);
        let mut b_row = vec![0.0; self.action.len()];
        b_row[channel] = 1.0 - kept;
        self.b.push(b_row);
        for c_row in &mut self.c {
            c_row.push(0.0);
        }
    }

    /// The readings after each of `inputs`, from the steady state.
    pub fn respond(&self, inputs: &[Vec<f64>]) -> Rows {
        let mut state = vec![0.0; self.order()];
        let mut next = state.clone();
        let mut outputs = Vec::new();
        for input in inputs {
            self.advance(&state, input, &mut next);
            state.copy_from_slice(&next);
            outputs.push(self.c.iter().map(|c_row| dot(c_row, &state)).collect());
        }
        outputs
    }

    /// The poles, as `growth rate + i·angular frequency`: one of each conjugate pair, least stable first.
    pub fn poles(&self) -> Option<Vec<Complex64>> {
        let eigenvalues = dense::eigen(to_matrix(&self.a).as_ref())?.values;
        let mut poles = Vec::new();
        for z in eigenvalues.iter() {
            if z.im >= 0.0 {
                // A pure delay has the eigenvalue zero, whose logarithm is not finite.
                let logarithm = Complex64::new(z.norm().max(f64::EPSILON).ln(), z.arg().abs());
                poles.push(logarithm / self.interval);
            }
        }
        poles.sort_by(|a, b| b.re.total_cmp(&a.re));
        Some(poles)
    }

    /// `C·(z − A)⁻¹·B` at this angular frequency, by sensor and then channel.
    pub fn transfer(&self, angular_frequency: f64) -> Vec<Vec<Complex64>> {
        let z = Complex64::cis(angular_frequency * self.interval);
        let z_minus_a = Mat::from_fn(self.order(), self.order(), |row, column| {
            let identity = if row == column { 1.0 } else { 0.0 };
            identity * z - self.a[row][column]
        });
        // This has a column for each channel: the state's response to that channel alone.
        let states = dense::solve_complex(z_minus_a.as_ref(), to_matrix(&self.b).as_ref());
        let mut transfer = Vec::new();
        for c_row in &self.c {
            let mut of_sensor = Vec::new();
            for state in states.col_iter() {
                of_sensor.push(c_row.iter().zip(state.iter()).map(|(c, x)| c * x).sum());
            }
            transfer.push(of_sensor);
        }
        transfer
    }
}
