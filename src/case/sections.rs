//! The sections of a case. The doc comments and ranges here become the JSON Schema.

use std::ops::Deref;
use std::path::PathBuf;

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Actuator, Controller, Sensor};

/// A wakelab case. Every key has a default.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "wakelab case")]
pub struct Settings {
    /// The version of the case format.
    #[serde(default, skip_serializing)]
    #[schemars(with = "u32", range(min = 1))]
    format: Option<u32>,
    /// The wakelab that wrote this file. It is ignored.
    #[serde(default, skip_serializing)]
    #[schemars(with = "String")]
    wakelab: Option<String>,
    /// Every random draw comes from this number.
    #[schemars(range(min = 0, max = 9_007_199_254_740_991_u64))]
    pub seed: u64,
    /// What `run` and `sweep` do.
    #[schemars(length(min = 1, max = 2))]
    pub analyses: Vec<Analysis>,
    /// What is controlled.
    pub plant: Plant,
    /// One actuator, or a list of them. Each gives one number of the action.
    pub actuator: OneOrMany<Actuator>,
    /// What the controller reads. An external plant needs none: its first answer tells how many.
    #[schemars(length(min = 1, max = 256))]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sensors: Vec<Sensor>,
    /// When the controller acts.
    pub control: Control,
    /// What the controller lowers.
    pub cost: Cost,
    /// The controllers, under names of your choice.
    #[schemars(with = "std::collections::BTreeMap<String, Controller>")]
    pub controllers: IndexMap<String, Controller>,
    /// Where the learners train.
    pub training: Training,
    /// How policies are judged.
    pub evaluation: Evaluation,
    /// How the steady flow is analysed.
    pub stability: Stability,
    /// What is stored.
    pub output: Output,
    /// For `wakelab sweep`: case keys, each with a list or a range `{ from, to, step }`.
    #[serde(default, skip_serializing_if = "serde_json::Map::is_empty")]
    pub sweep: serde_json::Map<String, serde_json::Value>,
}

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
    /// A single number serves every channel.
    pub fn for_channel(&self, index: usize) -> f64 {
        self[index.min(self.len() - 1)]
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Plant {
    /// Two-dimensional flow past a cylinder.
    Cylinder(Cylinder),
    /// The Lorenz 63 system.
    Lorenz(Lorenz),
    /// A program that wakelab starts, and speaks to in lines of JSON.
    External(External),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct External {
    /// The program and its arguments. There is no shell.
    #[schemars(length(min = 1, max = 1024))]
    pub command: Vec<String>,
    /// Where the program starts, from the case file's folder.
    pub folder: PathBuf,
    /// The seconds that the program may take for one answer.
    #[schemars(range(min = 0.01, max = 1_000_000))]
    pub timeout: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Cylinder {
    /// U·D/ν.
    #[schemars(range(min = 10, max = 1000))]
    pub reynolds: f64,
    /// The grid and the time step on which policies are judged.
    pub resolution: Resolution,
    /// The flow that each run starts from.
    pub start: Start,
    /// Values that replace those of `resolution`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub grid: Option<GridOverrides>,
    /// An inflow angle that wanders smoothly.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gusts: Option<Gusts>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Resolution {
    Draft,
    Standard,
    Fine,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Start {
    /// The uncontrolled wake, once it has settled, at a random phase.
    Developed,
    /// Fluid at rest; the stream starts at once.
    Impulsive,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct GridOverrides {
    /// The number of rings, the wall included.
    #[schemars(range(min = 24, max = 2048))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rings: Option<usize>,
    /// The number of angles: even, with no prime factor above 5.
    #[schemars(range(min = 24, max = 2048))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub angles: Option<usize>,
    /// The radius of the last ring, in D.
    #[schemars(range(min = 20, max = 1000))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outer_radius: Option<f64>,
    /// The slope of the grid's map at the wall. Less draws the rings towards the wall.
    #[schemars(range(min = 0.1, max = 2.8))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wall_slope: Option<f64>,
    /// The longest time step, in D/U. It is shortened to divide `control.interval`.
    #[schemars(range(min = 1e-5, max = 1))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_step: Option<f64>,
    /// The floating-point type of the time step.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub precision: Option<Precision>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Precision {
    Single,
    Double,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Gusts {
    /// The inflow angle is uniform within ± this many degrees.
    #[schemars(range(min = 0, max = 45))]
    pub angle: f64,
    /// The time, in D/U, over which the angle's correlation falls by a factor e.
    #[schemars(range(min = 2, max = 10_000))]
    pub correlation_time: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Lorenz {
    /// The Prandtl number σ.
    #[schemars(range(min = 0.1, max = 30))]
    pub sigma: f64,
    /// The Rayleigh number r; chaos lasts above 24.74.
    #[schemars(range(min = 1, max = 100))]
    pub r: f64,
    /// The shape factor b.
    #[schemars(range(min = 0.1, max = 10))]
    pub b: f64,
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
    /// The cost of the action's square: one number, or one for each actuator.
    pub penalty: OneOrMany<f64>,
    /// The cost of the size of the mean lift. Policy search, ORA and η heed it.
    #[schemars(range(min = 0, max = 1e9))]
    pub lift_penalty: f64,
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
    /// The time between snapshots, rounded to whole control intervals.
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
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Stability {
    /// The most eigenmodes that are reported; 0 for the steady flow alone.
    #[schemars(range(min = 0, max = 20))]
    pub modes: usize,
    /// Which constant controller's action holds, if there are several.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub controller: Option<String>,
    /// The number of rings, in place of the analysis's own choice.
    #[schemars(range(min = 24, max = 256))]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rings: Option<usize>,
    /// The number of angles, likewise. It is rounded up to one with no prime factor above 5.
    #[schemars(range(min = 36, max = 800))]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub angles: Option<usize>,
    /// The radius of the last ring in D, likewise.
    #[schemars(range(min = 20, max = 1000))]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub outer_radius: Option<f64>,
}
