//! `sweep.csv`, which has a row for each point and policy.

use serde_json::Value;
use wakelab_store::{BASE_FLOW, Result, SweepFolder, SweepManifest};

use super::cells::{csv_label, value_text};
use super::point::{Outcome, failed_status, field, results_by_policy};

/// The fields of `sweep.csv`, which are those of a policy in `summary.json`.
const FIELDS: [&str; 21] = [
    "cost",
    "cost_error",
    "objective",
    "eta",
    "eta_error",
    "drag_reduction",
    "action_mean",
    "action_rms",
    "cd",
    "cd_pressure",
    "cd_viscous",
    "cl_mean",
    "cl_amplitude",
    "cl_rms",
    "strouhal",
    "recirculation_length",
    "separation_angle",
    "power_spent",
    "left_wing_share",
    "training.samples",
    "training.keys",
];
/// The fields that a sweep of steady flows adds to them.
const STABILITY_FIELDS: [&str; 5] =
    ["growth_rate", "angular_frequency", "isolated", "cd_grid_change", "length_grid_change"];
/// The fields that follow `label`. A new field goes at the end, so that no released column moves.
const FIELDS_AFTER_LABEL: &[&str] = &[
    "performance",
    "power_saved",
    "sensor_rms",
    "training.delays",
    "training.correlation_dimension",
    "training.state_values.learned",
    "training.state_values.null",
    "training.state_values.ora",
    "training.state_values.ratio",
    "cm",
    "cm_rms",
    "recirculation_reliable",
    "training.seeds",
    "training.objective_range",
    "training.eta_range",
    "settled",
    "y_amplitude",
    "y_rms",
    "x_amplitude",
    "x_mean",
    "vibration_frequency",
    "force_phase",
    "power_harvested",
];

/// Writes the file. It reads one point at a time, so that a large sweep need not fit into memory.
pub fn write_csv(folder: &SweepFolder, manifest: &SweepManifest) -> Result<()> {
    let mut fields_before_label = FIELDS.to_vec();
    if manifest.policies.iter().any(|name| name == BASE_FLOW) {
        fields_before_label.extend(STABILITY_FIELDS);
    }
    let table = Table { folder, manifest, fields_before_label };
    let rows = (0..manifest.points()).flat_map(|point| table.rows_of(point));
    wakelab_store::write_csv(&folder.csv(), table.header(), rows)
}

struct Table<'a> {
    folder: &'a SweepFolder,
    manifest: &'a SweepManifest,
    fields_before_label: Vec<&'static str>,
}

impl Table<'_> {
    fn header(&self) -> Vec<String> {
        let mut header: Vec<&str> =
            self.manifest.axes.iter().map(|(key, _)| key.as_str()).collect();
        header.extend(["policy", "status"]);
        header.extend(&self.fields_before_label);
        header.push("label");
        header.extend(FIELDS_AFTER_LABEL);
        header.into_iter().map(String::from).collect()
    }

    fn rows_of(&self, point: usize) -> Vec<Vec<String>> {
        let outcome = match Outcome::read(self.folder, point) {
            Ok(outcome) => outcome,
            Err(error) => Outcome::Unfinished { status: error.to_string() },
        };
        let mut rows = Vec::new();
        match outcome {
            Outcome::Done(summary) => {
                for (policy, results) in results_by_policy(&summary) {
                    rows.push(self.row(point, policy, "ok", &results));
                }
                for (policy, reason) in &summary.failures {
                    if self.manifest.policies.contains(policy) {
                        rows.push(self.row(point, policy, &failed_status(reason), &Value::Null));
                    }
                }
            }
            Outcome::Unfinished { status } => {
                for policy in &self.manifest.policies {
                    rows.push(self.row(point, policy, &status, &Value::Null));
                }
            }
        }
        rows
    }

    fn row(&self, point: usize, policy: &str, status: &str, results: &Value) -> Vec<String> {
        let mut row = Vec::new();
        for ((_, values), index) in self.manifest.axes.iter().zip(self.manifest.indices(point)) {
            row.push(value_text(&values[index]));
        }
        row.push(policy.into());
        row.push(status.into());
        for name in &self.fields_before_label {
            row.push(value_text(field(results, name)));
        }
        row.push(csv_label(policy));
        for name in FIELDS_AFTER_LABEL {
            row.push(value_text(field(results, name)));
        }
        row
    }
}
