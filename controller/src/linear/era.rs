//! The eigensystem realisation algorithm (Juang and Pappa 1985): a model from impulse responses.
//!
//! A response that grows is first damped by its own rate of growth, so that its start counts as much
//! as its end. The model's poles are then moved back.

use faer::{Mat, c64};
use wakelab_numerics::dense::{self, product};

use super::model::LinearModel;
use super::response::{NO_RESPONSE, Response, damped_rms};
use crate::rows::to_rows;

/// The most states of a model.
const HIGHEST_ORDER: usize = 80;
/// The lowest order that follows every impulse response this closely is taken.
const GOOD_FIT: f64 = 1e-3;
/// The limits on the size of the Hankel matrix.
const MOST_ROWS: usize = 3000;
const MOST_COLUMNS: usize = 400;
/// A singular value below this share of the first is round-off.
const ROUND_OFF: f64 = 1e-9;

/// Fills in the matrices of `blank`, from the response to one interval of each channel's whole range.
///
/// A model with a pole that `is_plausible` refuses is passed over. There is no model if no sensor responds.
pub fn fit(
    blank: &LinearModel,
    impulses: &[Response],
    is_plausible: impl Fn(&c64) -> bool,
) -> Option<LinearModel> {
    let damped = DampedImpulses::new(impulses, blank.readings.len());
    let realisation = Realisation::new(damped)?;
    let mut best = None;
    let mut least_error = f64::INFINITY;
    for order in 1..=realisation.highest_order() {
        let model = realisation.model(order, blank);
        let error = impulses.iter().map(|impulse| impulse.error_of(&model)).fold(0.0, f64::max);
        if best.is_some() && error >= least_error {
            continue;
        }
        let Some(poles) = model.poles() else { continue };
        if poles.iter().all(&is_plausible) {
            best = Some(model);
            least_error = error;
            if error < GOOD_FIT {
                break;
            }
        }
    }
    best
}

/// The impulse responses, with what it takes to bring them all to unit size.
struct DampedImpulses<'a> {
    /// The response to each channel.
    impulses: &'a [Response],
    /// The factor by which the fastest response grows in each interval.
    growth: f64,
    /// The size of each sensor's greatest damped response; zero if the sensor does not respond.
    scales: Vec<f64>,
}

impl<'a> DampedImpulses<'a> {
    fn new(impulses: &'a [Response], sensors: usize) -> Self {
        let growth = impulses.iter().map(Response::growth).fold(1.0, f64::max);
        let mut scales = Vec::new();
        for sensor in 0..sensors {
            let mut greatest = 0.0_f64;
            for impulse in impulses {
                greatest = greatest.max(damped_rms(&impulse.of_sensor(sensor), growth));
            }
            scales.push(if greatest > NO_RESPONSE { greatest } else { 0.0 });
        }
        Self { impulses, growth, scales }
    }

    /// The Hankel matrix, whose block (i, j) is the damped response after i + j + `shift` intervals.
    /// A block has a row for each sensor, and a column for each channel.
    fn hankel(&self, shift: usize) -> Mat<f64> {
        let length = self.impulses[0].outputs.len();
        let sensors = self.scales.len();
        let channels = self.impulses.len();
        let block_rows = (length / 2).min(MOST_ROWS / sensors);
        let block_columns = (length - block_rows).min(MOST_COLUMNS / channels);
        Mat::from_fn(block_rows * sensors, block_columns * channels, |row, column| {
            let k = row / sensors + column / channels + shift;
            let sensor = row % sensors;
            let channel = column % channels;
            let value = self.impulses[channel].outputs[k][sensor] / self.growth.powi(k as i32);
            if self.scales[sensor] > 0.0 { value / self.scales[sensor] } else { 0.0 }
        })
    }
}

/// The factors of the Hankel matrix `H = U·Σ·Vᵀ`, from which a model of any order is cut.
struct Realisation<'a> {
    damped: DampedImpulses<'a>,
    /// The diagonal of `Σ`, up to the highest order.
    singular_values: Vec<f64>,
    /// `U·Σ^½`.
    left: Mat<f64>,
    /// `V·Σ^−½`.
    right: Mat<f64>,
    /// `leftᵀ·H′·right`, where `H′` is the Hankel matrix one interval later.
    shifted: Mat<f64>,
}

impl<'a> Realisation<'a> {
    /// There is none if the Hankel matrix is zero or not finite.
    fn new(damped: DampedImpulses<'a>) -> Option<Self> {
        let hankel = damped.hankel(0);
        let svd = dense::singular(hankel.as_ref())?;
        let mut singular_values = Vec::new();
        for &value in svd.values.iter().take(HIGHEST_ORDER) {
            if value > ROUND_OFF * svd.values[0] {
                singular_values.push(value);
            }
        }
        if singular_values.is_empty() {
            return None;
        }
        let right = Mat::from_fn(hankel.ncols(), singular_values.len(), |row, state| {
            svd.vectors[(row, state)] / singular_values[state].sqrt()
        });
        let left = product(hankel.as_ref(), right.as_ref());
        let later = product(damped.hankel(1).as_ref(), right.as_ref());
        let shifted = product(left.transpose(), later.as_ref());
        Some(Self { damped, singular_values, left, right, shifted })
    }

    fn highest_order(&self) -> usize {
        self.singular_values.len()
    }

    /// The model of this order, with the damping and the scales undone.
    fn model(&self, order: usize, blank: &LinearModel) -> LinearModel {
        let DampedImpulses { impulses, growth, scales } = &self.damped;
        let a = Mat::from_fn(order, order, |row, column| {
            growth * self.shifted[(row, column)] / self.singular_values[row]
        });
        let b = Mat::from_fn(order, impulses.len(), |state, channel| {
            let impulse_size = impulses[channel].inputs[0][channel];
            self.singular_values[state] * self.right[(channel, state)] / impulse_size
        });
        let c = Mat::from_fn(scales.len(), order, |sensor, state| {
            scales[sensor] * self.left[(sensor, state)]
        });
        LinearModel {
            a: to_rows(a.as_ref()),
            b: to_rows(b.as_ref()),
            c: to_rows(c.as_ref()),
            ..blank.clone()
        }
    }
}
