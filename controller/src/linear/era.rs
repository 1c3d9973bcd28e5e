//! The eigensystem realisation algorithm (Juang and Pappa 1985): a model from impulse responses.
//!
//! A response that grows is first damped by its own rate of growth, so that its start counts as much
//! as its end. The model's poles are then moved back.

use faer::{Mat, c64};
use serde::{Deserialize, Serialize};
use wakelab_numerics::dense;

use super::{LinearModel, Rows, rows};

const HIGHEST_ORDER: usize = 80;
/// The lowest order that follows every impulse response this closely is taken.
const GOOD_FIT: f64 = 1e-3;
/// The most rows and columns of the Hankel matrix.
const LARGEST_HANKEL: [usize; 2] = [3000, 400];
/// A sensor that responds by less than this to a whole range of action gives only round-off.
const NO_RESPONSE: f64 = 1e-5;

/// What a plant at its steady state made of small inputs, scaled up to these.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Response {
    /// By interval, then channel.
    pub inputs: Rows,
    /// The readings after each, by interval and then sensor.
    pub outputs: Rows,
}

/// The rms of one sensor's `outputs`, each divided by `growth` once more than the last.
fn size(outputs: impl Iterator<Item = f64>, growth: f64) -> f64 {
    let squares: Vec<f64> = (0..).zip(outputs).map(|(k, y)| (y / growth.powi(k)).powi(2)).collect();
    (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
}

impl Response {
    fn of_sensor(&self, sensor: usize) -> impl Iterator<Item = f64> {
        self.outputs.iter().map(move |readings| readings[sensor])
    }

    /// The factor by which it grows in each interval towards its end; 1 if it does not.
    fn growth(&self) -> f64 {
        let third = self.outputs.len() / 3;
        let [last, before] = [0, 1].map(|back| {
            let part = self.outputs.iter().rev().skip(back * third).take(third);
            size(part.flatten().copied(), 1.0)
        });
        let growth = (last / before).powf(1.0 / third as f64);
        if growth > 1.0 { growth.min(f64::MAX) } else { 1.0 }
    }

    /// The rms of the model's error over that of the response, for the worst sensor that responds. It
    /// is the greater of two: as they are, and with the growth taken out.
    pub fn error_of(&self, model: &LinearModel) -> f64 {
        let (predicted, growth) = (model.respond(&self.inputs), self.growth());
        let sensors = 0..model.c.len();
        let live = sensors.filter(|&sensor| size(self.of_sensor(sensor), growth) > NO_RESPONSE);
        let errors = live.flat_map(|sensor| {
            [1.0, growth].map(|growth| {
                let errors =
                    self.of_sensor(sensor).zip(&predicted).map(|(y, model)| y - model[sensor]);
                size(errors, growth) / size(self.of_sensor(sensor), growth)
            })
        });
        errors.map(|error| if error.is_nan() { f64::INFINITY } else { error }).fold(0.0, f64::max)
    }

    /// For an input that is held: the model's error at the end, over the size of the response, for the
    /// worst sensor that responds.
    pub fn final_error_of(&self, model: &LinearModel) -> f64 {
        let (last, predicted) = (self.outputs.len() - 1, model.respond(&self.inputs));
        let mut worst = 0.0_f64;
        for (sensor, predicted) in predicted[last].iter().enumerate() {
            let (reached, size) = (self.outputs[last][sensor], size(self.of_sensor(sensor), 1.0));
            if size > NO_RESPONSE {
                // A reading that returns to nearly zero has no steady gain to be wrong by a share of.
                worst = worst.max((predicted - reached).abs() / reached.abs().max(0.5 * size));
            }
        }
        worst
    }

    /// The response to the same input behind a lag that keeps this fraction of its last action.
    pub fn behind_lag(mut self, kept: f64) -> Self {
        let mut last = vec![0.0; self.outputs[0].len()];
        for readings in &mut self.outputs {
            for (reading, last) in readings.iter_mut().zip(&mut last) {
                *last = kept * *last + (1.0 - kept) * *reading;
                *reading = *last;
            }
        }
        self
    }
}

/// Fills in the matrices of `blank`, from the response to one interval of each channel's whole range.
///
/// Each pole must be one that the plant `may_have`. There is no model if no sensor responds.
pub fn fit(
    blank: &LinearModel,
    impulses: &[Response],
    may_have: impl Fn(&c64) -> bool,
) -> Option<LinearModel> {
    let growth = impulses.iter().map(Response::growth).fold(1.0, f64::max);
    let (length, sensors, channels) =
        (impulses[0].outputs.len(), blank.readings.len(), impulses.len());
    let greatest =
        |sensor| impulses.iter().map(|one| size(one.of_sensor(sensor), growth)).fold(0.0, f64::max);
    let scales: Vec<f64> = (0..sensors)
        .map(greatest)
        .map(|size| if size > NO_RESPONSE { size } else { 0.0 })
        .collect();

    let tall = (length / 2).min(LARGEST_HANKEL[0] / sensors);
    let wide = (length - tall).min(LARGEST_HANKEL[1] / channels);
    let [hankel, shifted] = [0, 1].map(|shift| {
        Mat::from_fn(tall * sensors, wide * channels, |row, column| {
            let (k, sensor) = (row / sensors + column / channels + shift, row % sensors);
            let value = impulses[column % channels].outputs[k][sensor] / growth.powi(k as i32);
            if scales[sensor] > 0.0 { value / scales[sensor] } else { 0.0 }
        })
    });
    let svd = dense::singular(hankel.as_ref())?;
    let rank = svd.values.iter().take_while(|&&value| value > 1e-9 * svd.values[0]).count();
    let rank = Some(rank.min(HIGHEST_ORDER)).filter(|&rank| rank > 0)?;
    // With H = U·Σ·Vᵀ, these are V·Σ^−½, U·Σ^½ and Σ^−½·Uᵀ·H′·V·Σ^−½.
    let right =
        Mat::from_fn(hankel.ncols(), rank, |row, n| svd.vectors[(row, n)] / svd.values[n].sqrt());
    let left = dense::product(hankel.as_ref(), right.as_ref());
    let moved =
        dense::product(left.transpose(), dense::product(shifted.as_ref(), right.as_ref()).as_ref());

    let of_order = |order: usize| {
        let a = Mat::from_fn(order, order, |n, m| growth * moved[(n, m)] / svd.values[n]);
        let b = Mat::from_fn(order, channels, |n, channel| {
            svd.values[n] * right[(channel, n)] / impulses[channel].inputs[0][channel]
        });
        let c = Mat::from_fn(sensors, order, |sensor, n| scales[sensor] * left[(sensor, n)]);
        LinearModel {
            a: rows(a.as_ref()),
            b: rows(b.as_ref()),
            c: rows(c.as_ref()),
            ..blank.clone()
        }
    };
    let mut best: Option<(f64, LinearModel)> = None;
    for model in (1..=rank).map(of_order) {
        let error = impulses.iter().map(|one| one.error_of(&model)).fold(0.0, f64::max);
        let is_better = best.as_ref().is_none_or(|(least, _)| error < *least);
        if is_better && model.poles().is_some_and(|poles| poles.iter().all(&may_have)) {
            best = Some((error, model));
            if error < GOOD_FIT {
                break;
            }
        }
    }
    best.map(|(_, model)| model)
}
