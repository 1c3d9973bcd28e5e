//! What [`verify`](super::verify) returns.
//!
//! Programs build and match these types field by field, so they can gain no field. The store's own
//! can, and `verification.json` holds more.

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
    /// Absent where the run has none, or ORA is no better than NULL.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub eta: Option<f64>,
    /// The rms of y, for a body that moves across the stream.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub y_rms: Option<f64>,
}

/// What became of one policy.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PolicyVerification {
    /// On the next finer resolution. None if there is no such thing, or if the flow blew up.
    pub finer: Option<Retest>,
    /// From the unseen start on which it gained least over NULL. None if there was none, or if a flow blew up.
    pub worst_start: Option<Retest>,
    /// Whether the run's conclusion survives every test.
    pub holds: bool,
    /// Why not.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

/// The main part of `verification.json`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Verification {
    /// The finer grid in words, if the plant has one.
    pub finer_grid: Option<String>,
    /// How many unseen starts there were; 0 if every start would be the same.
    pub starts: usize,
    /// The fraction of its gain over NULL that a policy must keep.
    pub kept_gain: f64,
    /// By name.
    pub policies: IndexMap<String, PolicyVerification>,
    /// The run's controllers from another program, which no verification has been given.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub untested: Vec<String>,
}

pub fn of_stored(stored: wakelab_store::Verification) -> Verification {
    let stored = serde_json::to_value(stored).expect("it is plain data");
    serde_json::from_value(stored).expect("the stored form has every field")
}
