//! `linear-model.h5` and `linear-model.json`: a linear model, and how well it fits.

use std::path::Path;

use serde::{Deserialize, Serialize};
use wakelab_controller::{LinearModel, Response};

use crate::{Result, hdf5};

const CONTENT: &str = "linear-model";
const UNITS: &str = "see the case";

/// A pole of a linear model: a disturbance grows as `exp((growth_rate + i·angular_frequency)·t)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pole {
    /// In U/D; positive if it is unstable.
    pub growth_rate: f64,
    /// In U/D, and never negative.
    pub angular_frequency: f64,
}

/// `linear-model.json`: the solver's responses, beside which the model is judged.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LinearFit {
    /// For each actuator. The model is fitted to these.
    pub impulses: Vec<Response>,
    /// To a random input, which the fit never saw.
    pub test: Response,
    /// For each actuator of a stable flow: to an action that is held for long. The fit never saw these.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub held: Vec<Response>,
}

impl LinearFit {
    /// Whether the responses are whole, and have the model's sensors and actuators.
    pub fn suits(&self, model: &LinearModel) -> bool {
        let is_whole = |Response { inputs, outputs }: &Response| {
            inputs.len() >= 3
                && inputs.len() == outputs.len()
                && inputs.iter().all(|row| row.len() == model.action.len())
                && outputs.iter().all(|row| row.len() == model.readings.len())
        };
        self.impulses.len() == model.action.len()
            && self.impulses.iter().chain([&self.test]).chain(&self.held).all(is_whole)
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

/// Writes the model, with the text of its case.
pub fn write_model(path: &Path, model: &LinearModel, case: &str) -> Result<()> {
    // The reading comes before the action, so nothing passes straight through.
    let d = vec![vec![0.0; model.action.len()]; model.readings.len()];
    hdf5::write(path, hdf5::Header { content: CONTENT, policy: "", case }, |file| {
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
        let numbers = |name| file.dataset(name)?.read_raw::<f64>();
        let (action, readings, a) =
            (numbers("steady_action")?, numbers("steady_reading")?, numbers("A")?);
        let rows =
            |values: &[f64], width: usize| values.chunks(width.max(1)).map(Vec::from).collect();
        let model = LinearModel {
            b: rows(&numbers("B")?, action.len()),
            c: rows(&numbers("C")?, a.len().isqrt()),
            a: rows(&a, a.len().isqrt()),
            interval: numbers("interval")?.first().copied().unwrap_or_default(),
            action,
            readings,
        };
        match model.fits(model.readings.len(), model.action.len()) {
            true => Ok(model),
            false => Err("its matrices do not match".into()),
        }
    })
}
