//! A plant's measured response to small inputs, and how well a model follows it.

use serde::{Deserialize, Serialize};

use super::model::LinearModel;
use crate::estimate::plain_mean;
use crate::rows::Rows;

/// A sensor that responds by less than this to a whole range of action gives only round-off.
pub const NO_RESPONSE: f64 = 1e-5;

/// How a plant at its steady state responded to small inputs. Inputs and outputs are both scaled up.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Response {
    /// The inputs, by interval and then channel.
    pub inputs: Rows,
    /// The readings after each input, by interval and then sensor.
    pub outputs: Rows,
}

/// The rms of a series with its growth taken out: value `k` is first divided by `growth` to the `k`.
pub fn damped_rms(series: &[f64], growth: f64) -> f64 {
    let mut squares = Vec::new();
    for (k, value) in series.iter().enumerate() {
        squares.push((value / growth.powi(k as i32)).powi(2));
    }
    plain_mean(&squares).sqrt()
}

fn rms(series: &[f64]) -> f64 {
    damped_rms(series, 1.0)
}

impl Response {
    pub(super) fn of_sensor(&self, sensor: usize) -> Vec<f64> {
        self.outputs.iter().map(|readings| readings[sensor]).collect()
    }

    /// The factor by which it grows in each interval, from its middle third to its last; 1 if it
    /// does not grow.
    pub(super) fn growth(&self) -> f64 {
        let third = self.outputs.len() / 3;
        let mut newest_first = self.outputs.clone();
        newest_first.reverse();
        let last = rms(&newest_first[..third].concat());
        let middle = rms(&newest_first[third..2 * third].concat());
        let growth = (last / middle).powf(1.0 / third as f64);
        // The ratio is infinite if the response begins in the last third, and NaN if there is none.
        if growth > 1.0 { growth.min(f64::MAX) } else { 1.0 }
    }

    /// The rms of the model's error over that of the response, for the worst sensor that responds. It
    /// is measured twice, with and without the response's growth, and the greater counts.
    pub fn error_of(&self, model: &LinearModel) -> f64 {
        let predicted = model.respond(&self.inputs);
        let growth = self.growth();
        let mut worst = 0.0_f64;
        for sensor in 0..model.c.len() {
            let measured = self.of_sensor(sensor);
            let responds = damped_rms(&measured, growth) > NO_RESPONSE;
            if !responds {
                continue;
            }
            let errors: Vec<f64> =
                measured.iter().zip(&predicted).map(|(y, model)| y - model[sensor]).collect();
            for damping in [1.0, growth] {
                let error = damped_rms(&errors, damping) / damped_rms(&measured, damping);
                if error.is_nan() {
                    return f64::INFINITY;
                }
                worst = worst.max(error);
            }
        }
        worst
    }

    /// The model's error at the end of the response to a held input. It is a share of the size of the
    /// response, for the worst sensor that responds.
    pub fn final_error_of(&self, model: &LinearModel) -> f64 {
        let last = self.outputs.len() - 1;
        let predicted = model.respond(&self.inputs);
        let mut worst = 0.0_f64;
        for (sensor, predicted) in predicted[last].iter().enumerate() {
            let reached = self.outputs[last][sensor];
            let size = rms(&self.of_sensor(sensor));
            if size > NO_RESPONSE {
                // A reading that returns to nearly zero is measured against its size on the way.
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
