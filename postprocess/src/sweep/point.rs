//! Reading the results of one point of a sweep.

use serde_json::{Value, json};
use wakelab_store::{BASE_FLOW, Error, Failure, Result, SweepFolder, read_json};

use crate::{Summary, summarise};

/// The status of a point that has not been run.
pub const MISSING: &str = "missing";

/// What a point's folder holds.
pub enum Outcome {
    /// The point was run, though some of its policies may have failed.
    Done(Box<Summary>),
    /// The point has no results, and the status says why.
    Unfinished { status: String },
}

impl Outcome {
    pub fn read(folder: &SweepFolder, point: usize) -> Result<Self> {
        let run = folder.point(point);
        if run.summary().exists() || run.manifest().exists() {
            let summary = match read_json(&run.summary()) {
                Ok(summary) => summary,
                // A summary that is lost or damaged can be made again from the run's other files.
                Err(Error::Damaged { .. } | Error::Read { .. }) => summarise(&run)?,
                Err(error) => return Err(error),
            };
            return Ok(Self::Done(Box::new(summary)));
        }
        if run.failure().exists() {
            let failure: Failure = read_json(&run.failure())?;
            return Ok(Self::Unfinished { status: failed_status(&failure.reason) });
        }
        Ok(Self::Unfinished { status: MISSING.into() })
    }
}

/// The status of a point or a policy that failed for this reason.
pub fn failed_status(reason: &str) -> String {
    format!("failed: {}", reason.lines().next().unwrap_or_default())
}

/// Each policy's name and results. A steady flow counts as one more policy, with its leading eigenvalue.
pub fn results_by_policy(summary: &Summary) -> Vec<(&str, Value)> {
    let mut all = Vec::new();
    for (name, policy) in &summary.policies {
        all.push((name.as_str(), json!(policy)));
    }
    if let Some(flow) = &summary.base_flow {
        let leading = summary.eigenvalues.first();
        let results = json!({
            "cd": flow.cd,
            "cd_pressure": flow.cd_pressure,
            "cl_mean": flow.cl,
            "recirculation_length": flow.recirculation_length,
            "growth_rate": leading.map(|value| value.growth_rate),
            "angular_frequency": leading.map(|value| value.angular_frequency),
            "isolated": leading.map(|value| value.isolated),
            "cd_grid_change": flow.cd_grid_change,
            "length_grid_change": flow.length_grid_change,
        });
        all.push((BASE_FLOW, results));
    }
    all
}

/// The result at a dotted path such as `training.samples`, or null if there is none.
pub fn field<'a>(results: &'a Value, path: &str) -> &'a Value {
    let mut value = results;
    for part in path.split('.') {
        value = &value[part];
    }
    value
}
