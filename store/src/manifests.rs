//! What a run or a sweep says of itself.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

/// What was controlled. Match on every kind by name, so that the compiler finds each place that a
/// new kind must reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum PlantKind {
    /// The flow past a cylinder.
    Cylinder,
    /// The Lorenz 63 system.
    Lorenz,
    /// Another program.
    External,
}

impl PlantKind {
    /// Whether the plant is a flow past bodies, whose record has forces and whose run has fields.
    pub fn is_flow(self) -> bool {
        match self {
            Self::Cylinder => true,
            Self::Lorenz | Self::External => false,
        }
    }
}

/// One policy of a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PolicyEntry {
    /// "null", "ora", or the user's name for a controller.
    pub name: String,
    /// "null", "ora", or the controller's kind.
    pub kind: String,
}

/// `run.json`: what post-processing must know of a run. It is written when the run is complete.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    /// What was controlled.
    pub plant: PlantKind,
    /// The plant in a few words.
    pub title: String,
    /// The performance in a few words.
    pub performance: String,
    /// What each number of the action is.
    pub actions: Vec<String>,
    /// The first sample that is averaged.
    pub first_averaged: usize,
    /// The cost of the size of the mean lift.
    pub lift_penalty: f64,
    /// The policies, baselines first.
    pub policies: Vec<PolicyEntry>,
    /// What the reader of the results should bear in mind.
    pub notes: Vec<String>,
    /// What puts the results in doubt.
    #[serde(default)]
    pub warnings: Vec<String>,
    /// Each part of the run that failed, by name, and why. A policy among them is not in `policies`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub failures: Vec<(String, String)>,
    /// How far a flow's grid can be trusted. Release 0.1 did not store it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub grid: Option<GridQuality>,
    /// For each actuator of a flow with slots, the least and the greatest action that the grid resolves.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub resolved_actions: Vec<[f64; 2]>,
}

/// How far a flow's grid can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct GridQuality {
    /// How far from the origin the grid carries the vortex street, in D.
    pub resolved_length: f64,
    /// Whether its resolution is `draft`.
    pub is_draft: bool,
}

/// `sweep.json`: the points of a sweep. It is written before any of them runs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SweepManifest {
    /// Each swept key with its values. Points run through them with the last key fastest.
    pub axes: Vec<(String, Vec<serde_json::Value>)>,
    /// The names of the policies.
    pub policies: Vec<String>,
    /// The folder from which swept paths count, if the case has any paths.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub origin: Option<PathBuf>,
    /// Other people's results for the plant that every point has.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub published: Vec<Published>,
}

/// A published response of a body on springs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Published {
    /// Who published it.
    pub source: String,
    /// Each reduced velocity, with the amplitude across the stream.
    pub amplitudes: Vec<[f64; 2]>,
}

impl SweepManifest {
    /// The number of points.
    pub fn points(&self) -> usize {
        let mut points: usize = 1;
        for (_, values) in &self.axes {
            points = points.saturating_mul(values.len());
        }
        points
    }

    /// Which of each key's values a point takes.
    pub fn indices(&self, mut point: usize) -> Vec<usize> {
        let mut indices = vec![0; self.axes.len()];
        for (index, (_, values)) in indices.iter_mut().zip(&self.axes).rev() {
            *index = point % values.len();
            point /= values.len();
        }
        indices
    }
}

/// `failure.json`: why a point failed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Failure {
    /// The message.
    pub reason: String,
}
