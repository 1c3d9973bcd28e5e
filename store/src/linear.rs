//! `linear-model.h5` and `linear-model.json`: a linear model, and how well it fits.

use std::path::Path;

use serde::{Deserialize, Serialize};
use wakelab_controller::{LinearModel, Response};

use crate::Result;
use crate::hdf5::{self, Header};

const CONTENT: &str = "linear-model";
/// The matrices' units depend on those of the sensors and the actuators.
const UNITS: &str = "see the case";

/// A pole of a linear model: a disturbance grows as `exp((growth_rate + i·angular_frequency)·t)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pole {
    /// The growth rate, in U/D. It is positive if the pole is unstable.
    pub growth_rate: f64,
    /// The angular frequency, in U/D. It is never negative.
    pub angular_frequency: f64,
}

/// `linear-model.json`: the solver's responses, beside which the model is judged.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LinearFit {
    /// The response to an impulse of each actuator. The model is fitted to these.
    pub impulses: Vec<Response>,
    /// The response to a random input, which the fit never saw.
    pub test: Response,
    /// For a stable flow, the response to each actuator when it is held for long. The fit never saw these.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub held: Vec<Response>,
}

impl LinearFit {
    /// Whether the responses are whole, and have the model's sensors and actuators.
    pub fn suits(&self, model: &LinearModel) -> bool {
        self.impulses.len() == model.action.len()
            && self.impulses.iter().all(|impulse| is_whole(impulse, model))
            && is_whole(&self.test, model)
            && self.held.iter().all(|held| is_whole(held, model))
    }

    /// The model's greatest error under an input that it was not fitted on, as a fraction.
    pub fn error_of(&self, model: &LinearModel) -> f64 {
        let mut error = self.test.error_of(model);
        for held in &self.held {
            error = error.max(held.error_of(model)).max(held.final_error_of(model));
        }
        error
    }
}

fn is_whole(Response { inputs, outputs }: &Response, model: &LinearModel) -> bool {
    const FEWEST_SAMPLES: usize = 3;
    inputs.len() >= FEWEST_SAMPLES
        && inputs.len() == outputs.len()
        && inputs.iter().all(|row| row.len() == model.action.len())
        && outputs.iter().all(|row| row.len() == model.readings.len())
}

/// Writes the model, with the text of its case.
pub fn write_model(path: &Path, model: &LinearModel, case: &str) -> Result<()> {
    // The reading comes before the action, so nothing passes straight through.
    let d = vec![vec![0.0; model.action.len()]; model.readings.len()];
    hdf5::write(path, Header { content: CONTENT, policy: "", case }, |file| {
        for (name, rows) in [("A", &model.a), ("B", &model.b), ("C", &model.c), ("D", &d)] {
            hdf5::write_numbers(file, name, &[rows.len(), rows[0].len()], &rows.concat(), UNITS)?;
        }
        for (name, values, units) in [
            ("interval", &[model.interval][..], "D/U"),
            ("steady_action", &model.action, UNITS),
            ("steady_reading", &model.readings, UNITS),
        ] {
            hdf5::write_numbers(file, name, &[values.len()], values, units)?;
        }
        // `interval` is a list of one, and control libraries take only a plain number.
        hdf5::write_numbers(file, "dt", &[], &[model.interval], "D/U")?;
        Ok(())
    })
}

/// Reads a model.
pub fn read_model(path: &Path) -> Result<LinearModel> {
    hdf5::read(path, CONTENT, |file| {
        let action = hdf5::read_numbers(file, "steady_action")?;
        let readings = hdf5::read_numbers(file, "steady_reading")?;
        let a = hdf5::read_numbers(file, "A")?;
        let b = hdf5::read_numbers(file, "B")?;
        let c = hdf5::read_numbers(file, "C")?;
        let interval = hdf5::read_numbers(file, "interval")?.first().copied().unwrap_or_default();
        let order = a.len().isqrt();
        let model = LinearModel {
            a: into_rows(&a, order),
            b: into_rows(&b, action.len()),
            c: into_rows(&c, order),
            interval,
            action,
            readings,
        };
        if !model.fits(model.readings.len(), model.action.len()) {
            return Err("its matrices do not match".into());
        }
        Ok(model)
    })
}

/// A damaged file may give a `width` of zero.
fn into_rows(values: &[f64], width: usize) -> Vec<Vec<f64>> {
    values.chunks(width.max(1)).map(Vec::from).collect()
}
