//! The `[plant]` section, and what the rest of a case needs to know of each kind of plant.

use std::path::PathBuf;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::polar::Cylinder;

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

/// The value of `plant.kind` alone, which chooses the defaults before the section can be read.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum PlantName {
    Cylinder,
    Lorenz,
    External,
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

// Each match names every kind, so that the compiler asks all these questions of a new one.
impl PlantSection {
    fn name(&self) -> PlantName {
        match self {
            Self::Cylinder(_) => PlantName::Cylinder,
            Self::Lorenz(_) => PlantName::Lorenz,
            Self::External(_) => PlantName::External,
        }
    }

    /// Whether the plant may be real: there is one of it, it cannot be put back to an earlier state,
    /// and its actuators' ranges are hard limits.
    pub fn is_hardware(&self) -> bool {
        match self.name() {
            PlantName::Cylinder | PlantName::Lorenz => false,
            PlantName::External => true,
        }
    }

    /// The longest time that one measurement may span, which is short beside the plant's oscillations.
    pub fn longest_slice(&self) -> f64 {
        match self.name() {
            PlantName::Cylinder => 0.4,
            PlantName::Lorenz => 0.025,
            PlantName::External => f64::INFINITY,
        }
    }

    /// Whether the plant's performance is a drag, which `[cost]` may weigh.
    pub fn has_drag(&self) -> bool {
        match self.name() {
            PlantName::Cylinder => true,
            PlantName::Lorenz | PlantName::External => false,
        }
    }

    /// Whether a body is on springs, or is shaken.
    pub fn has_moving_body(&self) -> bool {
        match self {
            Self::Cylinder(cylinder) => cylinder.spring.is_some() || cylinder.oscillation.is_some(),
            Self::Lorenz(_) | Self::External(_) => false,
        }
    }

    /// Whether the plant is a flow whose geometry is its own mirror image in the x axis, with each
    /// body its own image. Only then may a policy be made symmetric.
    pub fn has_mirror_symmetry(&self) -> bool {
        match self {
            Self::Cylinder(_) => true,
            Self::Lorenz(_) | Self::External(_) => false,
        }
    }
}
