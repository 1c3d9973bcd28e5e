//! The parts of `[plant]` that any flow can have, whatever its solver.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::sensor::Component;

/// The greatest `wake_length`.
pub const LONGEST_WAKE: f64 = 64.0;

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

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Gusts {
    /// The inflow angle is uniform within ± this many degrees.
    #[schemars(range(min = 0, max = 45))]
    pub angle: f64,
    /// The time, in D/U, over which the angle's correlation falls by a factor e.
    #[schemars(range(min = 2, max = 10_000))]
    pub correlation_time: f64,
}
