//! `verification.json`: a run's frozen policies on a finer grid, and from unseen starts.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// A policy's means in one test. NULL and ORA met the same test.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Retest {
    /// The total drag coefficient, for a flow.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cd: Option<f64>,
    /// Performance + penalty · action².
    pub cost: f64,
    /// The cost plus the penalty on the mean lift.
    pub objective: f64,
    /// 1 − Cd/Cd of NULL.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub drag_reduction: Option<f64>,
    /// The policy's η. It is absent where the run has none, or ORA is no better than NULL.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub eta: Option<f64>,
    /// The rms of y, for a body that moves across the stream.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub y_rms: Option<f64>,
    /// Half of the body's peak to peak along the stream, if it moves that way.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub x_amplitude: Option<f64>,
    /// The length of the recirculation, for a fixed body.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub recirculation_length: Option<f64>,
    /// The lift's standard deviation.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cl_rms: Option<f64>,
    /// The actuator's power.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub power_spent: Option<f64>,
    /// For Lorenz, the share of starts that stay on the left wing.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub left_wing_share: Option<f64>,
}

/// What became of one policy.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PolicyVerification {
    /// The test on the next finer resolution, unless there is none or the flow blew up.
    pub finer: Option<Retest>,
    /// The test from the unseen start on which it gained least over NULL, unless a flow blew up.
    pub worst_start: Option<Retest>,
    /// Whether the run's conclusion survives every test.
    pub holds: bool,
    /// Why it does not.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

/// `verification.json`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Verification {
    /// The finer grid in words, if the plant has one.
    pub finer_grid: Option<String>,
    /// How many unseen starts there were; 0 if every start would be the same.
    pub starts: usize,
    /// The fraction of its gain over NULL that a policy must keep.
    pub kept_gain: f64,
    /// What became of each policy, by name.
    pub policies: IndexMap<String, PolicyVerification>,
    /// The run's controllers from another program, which no verification has been given.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub untested: Vec<String>,
}
