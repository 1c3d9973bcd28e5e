//! The `[stability]` section: the steady flow past a cylinder, its grid and its eigenmodes.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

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
