//! A linear model: its summary, its doubts and its table of poles.

use std::path::Path;

use serde::{Deserialize, Serialize};
use wakelab_controller::{Channel, LinearModel, Margins, Policy};
use wakelab_store::{Eigenvalue, Error, LinearFit, Pole, Result, RunFolder, read_json, read_model};

use crate::Summary;
use crate::draw::text_table::fixed;

/// A pole stands for an eigenmode if they are this close, in U/D.
const SAME_MODE: f64 = 0.01;
const LARGE_ERROR: f64 = 0.02;
const MOST_LISTED: usize = 8;

/// The size of a linear model, and its error.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ModelSummary {
    /// The number of states.
    pub order: usize,
    /// The rms error of its response to a small random input that it was not fitted on, over the rms
    /// of the solver's, for the worst sensor. For a stable flow, it also covers an action that is held.
    pub error: f64,
}

pub struct StoredModel {
    pub model: LinearModel,
    pub fit: LinearFit,
    pub poles: Vec<Pole>,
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
        if design
            .channels
            .iter()
            .any(|one| one.min >= one.max || one.step.is_some_and(|step| step <= 0.0))
        {
            return Err(Error::damaged(path, "an actuator has no actions"));
        }
        Ok(design)
    }

    pub fn margins(&self, plant: &LinearModel) -> Option<Margins> {
        let Policy::Regulator(regulator) = &self.policy else { return None };
        regulator.margins(plant)
    }
}

impl StoredModel {
    pub fn read(folder: &RunFolder) -> Result<Option<Self>> {
        if !folder.linear_fit().exists() {
            return Ok(None);
        }
        let (model, fit) =
            (read_model(&folder.linear_model())?, read_json::<LinearFit>(&folder.linear_fit())?);
        let poles = model.poles().filter(|_| fit.suits(&model));
        let poles = poles
            .ok_or_else(|| Error::damaged(&folder.linear_fit(), "it does not match the model"))?;
        let pole = |value: faer::c64| {
            let mut pole = Pole::default();
            (pole.growth_rate, pole.angular_frequency) = (value.re, value.im);
            pole
        };
        Ok(Some(Self { model, fit, poles: poles.into_iter().map(pole).collect() }))
    }

    pub fn summary(&self) -> ModelSummary {
        ModelSummary { order: self.model.order(), error: self.fit.error_of(&self.model) }
    }
}

/// A warning for each unstable mode of the flow that the model lacks.
pub fn doubts(poles: &[Pole], eigenvalues: &[Eigenvalue]) -> Vec<String> {
    let is_missing = |mode: &&Eigenvalue| {
        let distance = |pole: &Pole| {
            (pole.growth_rate - mode.growth_rate)
                .hypot(pole.angular_frequency - mode.angular_frequency)
        };
        !poles.is_empty()
            && mode.growth_rate > 0.0
            && poles.iter().all(|pole| distance(pole) > SAME_MODE)
    };
    let warning = |mode: &Eigenvalue| {
        format!(
            "The linear model lacks the flow's unstable mode {:.3} + {:.3}i: the actuators hardly drive it, or \
             the sensors hardly see it. No design on this model can stop that mode.",
            mode.growth_rate, mode.angular_frequency
        )
    };
    eigenvalues.iter().filter(is_missing).map(warning).collect()
}

/// A warning if the model is far out, which only a held action can have shown.
pub fn doubt_of_error(model: ModelSummary) -> Option<String> {
    (model.error > LARGE_ERROR).then(|| {
        format!(
            "Under an action that is held, the linear model misses the solver by {:.1}%, so its gains at low \
             frequencies are doubtful.",
            100.0 * model.error
        )
    })
}

/// A sentence on each LQG design's margins.
pub fn margins(summary: &Summary) -> Vec<String> {
    let mut sentences = Vec::new();
    for (name, policy) in &summary.policies {
        if let (Some([least, greatest]), Some(phase)) = (policy.gain_margins, policy.phase_margin) {
            sentences.push(format!(
                "On that model, {name}'s loop is stable for actuator gains of {least:.2} to {greatest:.2}, or a \
                 phase error of up to {phase:.0}°."
            ));
        }
    }
    sentences
}

pub fn verdict(ModelSummary { order, error }: ModelSummary) -> String {
    format!(
        "The linear model has order {order}. Under small inputs that it was not fitted on, it misses the solver by {:.2}%.",
        100.0 * error
    )
}

/// A header and a row for each of the least stable poles.
pub fn table(poles: &[Pole]) -> Vec<Vec<String>> {
    let row = |(number, pole): (usize, &Pole)| {
        vec![number.to_string(), fixed(pole.growth_rate, 4), fixed(pole.angular_frequency, 4)]
    };
    let header = ["Pole", "Growth rate", "Angular frequency"].map(String::from).into();
    std::iter::once(header).chain((1..).zip(poles).take(MOST_LISTED).map(row)).collect()
}
