//! The `[controllers.NAME]` sections.

use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use wakelab_controller::{
    AdjointDescent, Learner, Lqg, Pid, Policy, PolicyIteration, PolicySearch, QLearning,
};

use super::own::Own;
use super::sections::OneOrMany;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Controller {
    /// Always the same action.
    Constant {
        /// One number, or one for each actuator.
        action: OneOrMany<f64>,
    },
    /// The open loop mean + amplitude·sin(2π·frequency·t).
    Sine {
        /// One number, or one for each actuator.
        mean: OneOrMany<f64>,
        /// One number, or one for each actuator.
        amplitude: OneOrMany<f64>,
        /// Cycles in a unit of time.
        #[schemars(range(min = 0, max = 1000))]
        frequency: f64,
    },
    /// action = p·e + i·∫e dt + d·de/dt, where e = reading(t − delay) − setpoint.
    Pid {
        /// The sensor that it reads, counted from 0.
        #[schemars(range(min = 0, max = 255))]
        sensor: usize,
        /// One number, or one for each actuator.
        p: OneOrMany<f64>,
        /// One number, or one for each actuator.
        i: OneOrMany<f64>,
        /// One number, or one for each actuator.
        d: OneOrMany<f64>,
        /// A time. Between samples the reading is interpolated.
        #[schemars(range(min = 0, max = 100))]
        delay: f64,
        /// The reading that calls for no action.
        #[schemars(range(min = -1e9, max = 1e9))]
        setpoint: f64,
    },
    /// A Kalman filter and optimal feedback, designed on the case's linear model.
    Lqg(Lqg),
    /// A controller that a Python or a Rust program gives to the run.
    Own {
        /// How many samples of its sensors it is given.
        #[schemars(range(min = 1, max = 10_000))]
        #[serde(skip_serializing_if = "Option::is_none")]
        history: Option<usize>,
        #[serde(skip)]
        given: Option<Own>,
    },
    /// A policy that an earlier run learned.
    Saved {
        /// Its `policy.json`, from the case file's folder.
        path: PathBuf,
        /// The run's own copy, which is read in its place.
        #[serde(skip)]
        copy: Option<PathBuf>,
    },
    /// The paper's method.
    QLearning(QLearning),
    /// A table by phase, improved from measured responses.
    PolicyIteration(PolicyIteration),
    /// A search over a table or a linear filter, on whole episodes.
    PolicySearch(PolicySearch),
    /// A network or a filter, trained by gradients through the simulation.
    Adjoint(AdjointDescent),
}

/// How a controller comes by its policy.
pub enum Method<'a> {
    /// The case spells the policy out.
    Given(Policy),
    /// The policy is read from this file.
    Saved(&'a Path),
    /// The policy is trained on the plant.
    Learned(&'a dyn Learner),
    /// The policy is designed on a linear model.
    Designed(&'a Lqg),
    /// A program brings the controller. There is none until it has.
    Own(Option<&'a Own>),
}

impl Controller {
    /// The value of its `kind` in a case.
    pub fn kind(&self) -> String {
        serde_json::json!(self)["kind"].as_str().unwrap_or_default().into()
    }

    /// How it comes by its policy, in a case with this many actuators.
    pub fn method(&self, channels: usize) -> Method<'_> {
        let per_channel = |values: &OneOrMany<f64>| {
            (0..channels).map(|index| values.for_channel(index)).collect()
        };
        match self {
            Self::Constant { action } => {
                Method::Given(Policy::Constant { action: per_channel(action) })
            }
            Self::Sine { mean, amplitude, frequency } => Method::Given(Policy::Sine {
                mean: per_channel(mean),
                amplitude: per_channel(amplitude),
                frequency: *frequency,
            }),
            Self::Pid { sensor, p, i, d, delay, setpoint } => {
                let mut gains = Vec::new();
                for index in 0..channels {
                    gains.push([p.for_channel(index), i.for_channel(index), d.for_channel(index)]);
                }
                let pid = Pid { sensor: *sensor, gains, delay: *delay, setpoint: *setpoint };
                Method::Given(Policy::Pid(pid))
            }
            Self::Lqg(design) => Method::Designed(design),
            Self::Own { given, .. } => Method::Own(given.as_ref()),
            Self::Saved { path, copy } => Method::Saved(copy.as_ref().unwrap_or(path)),
            Self::QLearning(learner) => Method::Learned(learner),
            Self::PolicyIteration(learner) => Method::Learned(learner),
            Self::PolicySearch(learner) => Method::Learned(learner),
            Self::Adjoint(learner) => Method::Learned(learner),
        }
    }

    pub fn learner(&self) -> Option<&dyn Learner> {
        // A learner is the same for any number of actuators.
        match self.method(0) {
            Method::Learned(learner) => Some(learner),
            _ => None,
        }
    }
}
