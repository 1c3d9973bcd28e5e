//! The `[plant]` section, and the defaults that each kind of plant gives to the whole case.

use std::path::PathBuf;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use wakelab_solver::{Precision, Resolution};

use super::fault::Fault;
use super::sensor::Component;

/// The greatest `wake_length`.
pub const LONGEST_WAKE: f64 = 64.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum PlantSection {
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
    /// The grid and the time step on which policies are evaluated.
    pub resolution: Resolution,
    /// The flow that each run starts from.
    pub start: Start,
    /// The wake is resolved out to this distance from the centre, in D. By default it covers the
    /// farthest probe behind the body.
    #[schemars(range(min = 0, max = LONGEST_WAKE))]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub wake_length: Option<f64>,
    /// Values that replace those of `resolution`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub grid: Option<GridOverrides>,
    /// An inflow angle that wanders smoothly.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gusts: Option<Gusts>,
    /// Springs and dampers, on which the flow moves the body.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub spring: Option<Spring>,
    /// A forced motion, in place of a spring.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub oscillation: Option<Oscillation>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Spring {
    /// m/(ρπD²/4).
    #[schemars(range(min = 0.1, max = 1000))]
    pub mass_ratio: f64,
    /// U/(f·D), with the natural frequency f in vacuum.
    #[schemars(range(min = 0.5, max = 100))]
    pub reduced_velocity: f64,
    /// The damping over the critical damping in vacuum.
    #[schemars(range(min = 0, max = 10))]
    pub damping_ratio: f64,
    /// The directions in which the body may move; y is across the stream.
    pub free: Freedom,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Freedom {
    X,
    Y,
    Xy,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Oscillation {
    /// Half of peak to peak, in D.
    #[schemars(range(min = 0, max = 5))]
    pub amplitude: f64,
    /// Cycles in a D/U.
    #[schemars(range(min = 0.001, max = 2))]
    pub frequency: f64,
    /// y is across the stream.
    pub direction: Component,
}

impl Oscillation {
    pub fn peak_speed(&self) -> f64 {
        std::f64::consts::TAU * self.frequency * self.amplitude
    }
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

impl PlantSection {
    /// Whether the plant may be real: there is one of it, it cannot be put back to an earlier state,
    /// and its actuators' ranges are hard limits.
    pub fn is_hardware(&self) -> bool {
        matches!(self, Self::External(_))
    }

    /// The longest time that one measurement may span, which is short beside the plant's oscillations.
    pub fn longest_slice(&self) -> f64 {
        match self {
            Self::Cylinder(_) => 0.4,
            Self::Lorenz(_) => 0.025,
            Self::External(_) => f64::INFINITY,
        }
    }
}

/// The defaults of a case with this kind of plant. `learners` has those of each kind of learner,
/// where they differ from its own.
pub fn defaults(kind: &str) -> Value {
    let control = json!({ "interval": 0.375, "start": 5.25 });
    let evaluation = json!({ "settle": 150.0, "average": 50.0, "starts": 1 });
    match kind {
        "lorenz" => json!({
            "plant": { "kind": kind, "sigma": 10.0, "r": 20.0, "b": 8.0 / 3.0 },
            "actuator": { "kind": "forcing" },
            "sensors": [{ "kind": "state" }],
            "control": { "interval": 0.025, "start": 15.0 },
            "evaluation": { "settle": 20.0, "average": 20.0, "starts": 100 },
            "learners": {
                "q-learning": {
                    "samples": 400_000, "delays": 8, "test_vectors": 3, "keys": 14, "hash_samples": 5000,
                    "exploration": 0.2, "discount": 0.995, "trace_decay": 0.97, "replays": 10,
                },
                "adjoint": { "samples": 2_000_000, "memory": 8, "window": 1.5, "episode": 15.0, "flows": 8 },
                "policy-search": {
                    "samples": 120_000_000, "form": "table", "delays": 8, "test_vectors": 3, "keys": 14,
                    "hash_samples": 5000, "settle": 15.0, "average": 15.0, "starts": 2, "population": 24,
                },
            },
        }),
        "external" => json!({
            "plant": { "kind": kind, "timeout": 60.0 },
            "actuator": { "kind": "signal" },
            "sensors": [],
            "control": control,
            "evaluation": evaluation,
        }),
        _ => json!({
            "plant": { "kind": "cylinder", "reynolds": 200.0, "resolution": "standard", "start": "developed" },
            "actuator": { "kind": "transpiration" },
            "sensors": [{ "kind": "wall-pressure" }],
            "control": control,
            "evaluation": evaluation,
        }),
    }
}

/// The defaults that follow from the values in a `[plant]` section.
pub fn implied_defaults(plant: &Value) -> Result<Value, Fault> {
    if plant["kind"] == "external" && plant.get("command").is_none() {
        let remedy = "add the program and its arguments, as in command = [\"python3\", \"rig.py\"]";
        return Err(Fault::new("plant", "an external plant has no `command`", remedy));
    }
    let mut defaults = json!({});
    if plant["start"] == "impulsive" {
        defaults = json!({ "control": { "start": 0.0 }, "evaluation": { "settle": 0.0 } });
    }
    if plant.get("gusts").is_some() {
        defaults["plant"]["gusts"] = json!({ "angle": 20.0, "correlation_time": 10.0 });
    }
    if plant.get("spring").is_some() {
        defaults["plant"]["spring"] = json!({ "mass_ratio": 10.0, "reduced_velocity": 6.0, "damping_ratio": 0.0, "free": "y" });
    }
    if plant.get("oscillation").is_some() {
        defaults["plant"]["oscillation"] =
            json!({ "amplitude": 0.2, "frequency": 0.156, "direction": "y" });
    }
    Ok(defaults)
}
