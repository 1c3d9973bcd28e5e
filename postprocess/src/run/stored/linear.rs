//! A stored linear model, and the LQG designs that rest on it.

use std::path::Path;

use serde::Deserialize;
use wakelab_controller::{Channel, LinearModel, Margins, Policy};
use wakelab_store::{Error, LinearFit, Pole, Result, RunFolder, read_json, read_model};

pub struct StoredModel {
    pub model: LinearModel,
    pub fit: LinearFit,
    pub poles: Vec<Pole>,
}

impl StoredModel {
    /// Reads the run's model, if it has one.
    pub fn read(folder: &RunFolder) -> Result<Option<Self>> {
        if !folder.linear_fit().exists() {
            return Ok(None);
        }
        let model = read_model(&folder.linear_model())?;
        let fit: LinearFit = read_json(&folder.linear_fit())?;
        let mismatch = || Error::damaged(&folder.linear_fit(), "it does not match the model");
        if !fit.suits(&model) {
            return Err(mismatch());
        }
        let values = model.poles().ok_or_else(mismatch)?;
        let mut poles = Vec::new();
        for value in values {
            let mut pole = Pole::default();
            pole.growth_rate = value.re;
            pole.angular_frequency = value.im;
            poles.push(pole);
        }
        Ok(Some(Self { model, fit, poles }))
    }
}

/// The part of an `lqg` controller's `policy.json` that a report needs.
#[derive(Deserialize)]
pub struct StoredDesign {
    pub channels: Vec<Channel>,
    policy: Policy,
}

impl StoredDesign {
    pub fn read(path: &Path) -> Result<Self> {
        let design: Self = read_json(path)?;
        for channel in &design.channels {
            if channel.min >= channel.max || channel.step.is_some_and(|step| step <= 0.0) {
                return Err(Error::damaged(path, "an actuator has no actions"));
            }
        }
        Ok(design)
    }

    /// The stability margins of the design's loop round `plant`.
    pub fn margins(&self, plant: &LinearModel) -> Option<Margins> {
        let Policy::Regulator(regulator) = &self.policy else { return None };
        regulator.margins(plant)
    }
}
