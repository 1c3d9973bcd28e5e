//! The shorter sections of a case. The doc comments and ranges here become the JSON Schema.

use std::ops::Deref;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use wakelab_solver::Resolution;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum OneOrMany<T> {
    One(T),
    Many(#[schemars(length(min = 1, max = 64))] Vec<T>),
}

impl<T> Deref for OneOrMany<T> {
    type Target = [T];
    fn deref(&self) -> &[T] {
        match self {
            Self::One(one) => std::slice::from_ref(one),
            Self::Many(many) => many,
        }
    }
}

impl OneOrMany<f64> {
    /// The number for the actuator with this index. A single number serves them all.
    pub fn for_channel(&self, index: usize) -> f64 {
        self[index.min(self.len() - 1)]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Control {
    /// The time from one sample and action to the next.
    #[schemars(range(min = 0.001, max = 10))]
    pub interval: f64,
    /// The time for which a controller watches before it acts.
    #[schemars(range(min = 0, max = 100_000))]
    pub start: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Cost {
    /// Which drag is lowered.
    pub drag: Drag,
    /// The performance is drag_weight · drag + vibration_weight · (distance from rest)².
    #[schemars(range(min = 0, max = 1e9))]
    pub drag_weight: f64,
    /// The cost of the square of a moving body's distance from its position of rest.
    #[schemars(range(min = 0, max = 1e9))]
    pub vibration_weight: f64,
    /// The cost of the action's square: one number, or one for each actuator.
    pub penalty: OneOrMany<f64>,
    /// The cost of the size of the mean lift. Policy search, the adjoint learner, ORA and η heed it.
    #[schemars(range(min = 0, max = 1e9))]
    pub lift_penalty: f64,
}

impl Cost {
    /// A flow's performance, in a few words.
    pub fn describe(&self) -> String {
        let drag = match self.drag {
            Drag::Total => "total drag",
            Drag::Pressure => "pressure drag",
            Drag::Wake => "wake drag",
        };
        let mut terms = Vec::new();
        for (weight, name) in
            [(self.drag_weight, drag), (self.vibration_weight, "(distance from rest)²")]
        {
            if weight == 1.0 {
                terms.push(name.to_owned());
            } else if weight != 0.0 {
                terms.push(format!("{weight} · {name}"));
            }
        }
        terms.join(" + ")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Drag {
    /// The whole force on the body.
    Total,
    /// The part that pressure makes.
    Pressure,
    /// The total, without the momentum of the fluid that the wall swallows.
    Wake,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Training {
    /// The resolution of the flow that learners train on.
    pub resolution: Resolution,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Evaluation {
    /// What the controllers are compared with; may be empty.
    #[schemars(length(max = 2))]
    pub baselines: Vec<Baseline>,
    /// The time under a policy before averaging starts.
    #[schemars(range(min = 0, max = 100_000))]
    pub settle: f64,
    /// The time over which results are averaged.
    #[schemars(range(min = 0.001, max = 100_000))]
    pub average: f64,
    /// Lorenz: the number of random starts.
    #[schemars(range(min = 1, max = 100_000))]
    pub starts: usize,
    /// The seeds over which the report draws η against the learning effort; 0 for no such figure.
    #[schemars(range(min = 0, max = 100))]
    pub learning_curves: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Baseline {
    /// No control.
    Null,
    /// The best constant action.
    Ora,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Output {
    /// Whether fields are stored and drawn.
    pub snapshots: bool,
    /// The time between snapshots, rounded to whole control intervals, or to slices of a long one.
    #[schemars(range(min = 0.001, max = 100_000))]
    pub snapshot_interval: f64,
    /// Snapshots cover the last part of the averaging time, up to this long.
    #[schemars(range(min = 0.001, max = 100_000))]
    pub snapshot_span: f64,
    /// The seconds between checkpoints.
    #[schemars(range(min = 0, max = 86_400))]
    pub checkpoint_seconds: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Analysis {
    /// The baselines and the controllers.
    Control,
    /// The steady flow and its eigenmodes.
    Stability,
    /// Those, and a linear model from the actuators to the sensors.
    Linear,
}
