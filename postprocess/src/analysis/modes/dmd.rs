//! Dynamic mode decomposition (Schmid 2010), in the space of the leading POD modes.
//!
//! The map from one snapshot to the next is fitted with a constant term, since the mean of a record
//! with a part period is not the centre of its oscillation.

use std::f64::consts::TAU;

use faer::{Col, Mat};
use serde::Serialize;
use wakelab_numerics::dense;

use super::pod::Pod;

const MOST_MODES: usize = 24;

/// A mode, together with its complex conjugate if it oscillates.
#[derive(Serialize)]
pub struct DynamicMode {
    /// The frequency, in cycles for each D/U.
    pub frequency: f64,
    /// The growth rate, in U/D.
    pub growth_rate: f64,
    /// The mean of `∫|u|² dA`. Modes are not orthogonal, so these need not add up to the whole.
    pub energy: f64,
    /// The real part of the shape, as an amount of each POD mode.
    #[serde(skip)]
    pub real: Col<f64>,
    /// The imaginary part of the shape, likewise.
    #[serde(skip)]
    pub imaginary: Col<f64>,
}

/// The modes of snapshots that are `interval` apart, the most energetic first.
pub fn decompose(pod: &Pod, interval: f64) -> Vec<DynamicMode> {
    let count = pod.coefficients.ncols();
    // With as many unknowns as snapshots, any record would fit.
    let rank = pod.energies.len().min(MOST_MODES).min((count - 2) / 2);
    let states = pod.coefficients.subrows(0, rank);

    // Fit `next = map · state + constant`. A column of ones gives the constant, as the fit's last row.
    let before = Mat::from_fn(count - 1, rank + 1, |instant, column| {
        if column < rank { states[(column, instant)] } else { 1.0 }
    });
    let after = states.subcols(1, count - 1).transpose();
    let fit = dense::least_squares(before.as_ref(), after);
    let map = fit.subrows(0, rank).transpose();
    let Some(eigen) = dense::eigen(map) else { return Vec::new() };

    // Find how much of each eigenvector there is in each state, and last in the constant.
    let states_and_constant = Mat::from_fn(rank, count + 1, |row, instant| {
        if instant < count { states[(row, instant)] } else { fit[(rank, row)] }
    });
    let amounts = dense::solve_complex(eigen.vectors.as_ref(), states_and_constant.as_ref());

    let mut modes = Vec::new();
    for index in 0..rank {
        // The mode is multiplied by this from one snapshot to the next.
        let factor = eigen.values[index];
        let is_conjugate = factor.im < 0.0;
        if is_conjugate {
            continue;
        }
        let oscillates = factor.im > 0.0;
        let series = amounts.row(index).subcols(0, count);
        // An oscillation turns about the map's fixed point. Any other mode hardly moves, and has no
        // centre of its own.
        let centre = if oscillates {
            amounts[(index, count)] / (1.0 - factor)
        } else {
            series.sum() / count as f64
        };
        let squares: f64 = series.iter().map(|amount| (amount - centre).norm_sqr()).sum();
        let mean_square = squares / count as f64;
        let vector = eigen.vectors.col(index);
        let length = vector.norm_l2();
        let with_conjugate = if oscillates { 2.0 } else { 1.0 };
        let mode = DynamicMode {
            frequency: factor.arg().abs() / (TAU * interval),
            growth_rate: factor.norm().ln() / interval,
            energy: with_conjugate * mean_square * length * length,
            real: Col::from_fn(rank, |row| vector[row].re / length),
            imaginary: Col::from_fn(rank, |row| vector[row].im / length),
        };
        if mode.energy.is_finite() && mode.growth_rate.is_finite() {
            modes.push(mode);
        }
    }
    modes.sort_by(|a, b| b.energy.total_cmp(&a.energy));
    modes
}
