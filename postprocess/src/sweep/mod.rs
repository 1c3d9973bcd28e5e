//! Merging a sweep's points into `sweep.csv` and a report.

mod figures;
mod means;

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use wakelab_store::{Error, Result, SweepFolder, SweepManifest, read_json, write_bytes, write_csv};

use crate::page::Page;
use crate::{Summary, align, draw};
use means::Means;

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
/// The most rows or points that the terminal and the report list.
const MOST_LISTED: [usize; 2] = [60, 2000];

/// `failure.json`: why a point failed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Failure {
    /// The message.
    pub reason: String,
}

/// A sweep's results, over its seeds.
pub struct Merged {
    manifest: SweepManifest,
    means: Means,
    /// Each point that has no results, with its status.
    unfinished: BTreeMap<usize, String>,
}

const MISSING: &str = "missing";

/// A swept value or a result, as text; nothing for none.
fn text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(word) => word.clone(),
        other => other.to_string(),
    }
}

fn field<'a>(policy: &'a Value, name: &str) -> &'a Value {
    name.split('.').fold(policy, |value, part| &value[part])
}

/// The point's results, or else its status.
fn read_point(folder: &SweepFolder, point: usize) -> Result<Result<Summary, String>> {
    let run = folder.point(point);
    if run.summary().exists() || run.manifest().exists() {
        // A summary that is lost or damaged can be made again from the run's other files.
        return match read_json(&run.summary()) {
            Err(Error::Damaged { .. } | Error::Read { .. }) => crate::summarise(&run).map(Ok),
            summary => summary.map(Ok),
        };
    }
    let failure: Option<Failure> =
        run.failure().exists().then(|| read_json(&run.failure())).transpose()?;
    let first_line =
        |failure: Failure| format!("failed: {}", failure.reason.lines().next().unwrap_or_default());
    Ok(Err(failure.map_or(MISSING.into(), first_line)))
}

/// Writes `sweep.csv`, `sweep-means.csv`, the figures and the report from the points that are there.
pub fn merge(folder: &SweepFolder) -> Result<Merged> {
    let manifest = folder.read_manifest()?;
    let (mut means, mut unfinished) = (Means::new(&manifest), BTreeMap::new());
    // A first pass meets any damaged file before the table is replaced.
    for point in 0..manifest.points() {
        match read_point(folder, point)? {
            Ok(summary) => means.add(&manifest.indices(point), &summary),
            Err(status) => drop(unfinished.insert(point, status)),
        }
    }
    let rows_of = |point: usize| -> Vec<Vec<String>> {
        let swept: Vec<String> = manifest
            .axes
            .iter()
            .zip(manifest.indices(point))
            .map(|((_, values), index)| text(&values[index]))
            .collect();
        let row = |policy: &str, status: &str, results: &Value| {
            swept
                .iter()
                .cloned()
                .chain([policy.into(), status.into()])
                .chain(FIELDS.map(|name| text(field(results, name))))
                .collect()
        };
        match read_point(folder, point).unwrap_or_else(|error| Err(error.to_string())) {
            Ok(summary) => summary
                .policies
                .iter()
                .map(|(name, policy)| row(name, "ok", &serde_json::json!(policy)))
                .collect(),
            Err(status) => {
                manifest.policies.iter().map(|name| row(name, &status, &Value::Null)).collect()
            }
        }
    };
    let header = manifest
        .axes
        .iter()
        .map(|(key, _)| key.as_str())
        .chain(["policy", "status"])
        .chain(FIELDS)
        .map(String::from);
    write_csv(&folder.csv(), header.collect(), (0..manifest.points()).flat_map(rows_of))?;
    means.write_csv(&folder.means_csv())?;

    let merged = Merged { manifest, means, unfinished };
    let figures = figures::draw(&merged.means);
    draw::save_all(figures.iter().collect(), &folder.0.figures())?;
    let case =
        std::fs::read(folder.0.case()).map_err(|error| Error::read(&folder.0.case(), error))?;
    write_bytes(
        &folder.0.report(),
        merged.page(&figures).finish(Some(&String::from_utf8_lossy(&case))),
    )?;
    Ok(merged)
}

impl Merged {
    fn tally(&self) -> String {
        let (points, missing) = (
            self.manifest.points(),
            self.unfinished.values().filter(|status| *status == MISSING).count(),
        );
        format!(
            "{} of {points} points are done, {} failed and {missing} are missing.",
            points - self.unfinished.len(),
            self.unfinished.len() - missing
        )
    }

    fn unfinished_lines(&self, most: usize) -> Vec<String> {
        let line = |(&point, status): (&usize, &String)| {
            let settings = self
                .manifest
                .axes
                .iter()
                .zip(self.manifest.indices(point))
                .map(|((key, values), index)| format!("{key}={}", text(&values[index])));
            format!("point {} ({}): {status}", point + 1, settings.collect::<Vec<_>>().join(", "))
        };
        let more = (self.unfinished.len() > most).then(|| "sweep.csv has the rest".to_owned());
        self.unfinished.iter().take(most).map(line).chain(more).collect()
    }

    /// Names the points that failed or are missing, if any did or are.
    pub fn shortfall(&self) -> Option<String> {
        (!self.unfinished.is_empty()).then(|| {
            format!("{}\n  {}", self.tally(), self.unfinished_lines(MOST_LISTED[0]).join("\n  "))
        })
    }

    fn page(&self, figures: &[draw::Figure]) -> Page {
        let keys: Vec<&str> = self.manifest.axes.iter().map(|(key, _)| key.as_str()).collect();
        let mut page = Page::new(&format!("Sweep over {}", keys.join(", ")));
        page.lead(&self.tally());
        self.unfinished_lines(MOST_LISTED[1]).iter().for_each(|line| page.note(line));
        figures.iter().for_each(|figure| page.figure(figure));
        page.heading("Means over seeds");
        page.note("± is the 95% confidence interval of the mean, where there are several seeds. sweep-means.csv has every row.");
        page.table(&self.means.table(MOST_LISTED[1]));
        page
    }
}

impl fmt::Display for Merged {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let table = self.means.table(MOST_LISTED[0] + 1);
        if (2..=MOST_LISTED[0] + 1).contains(&table.len()) {
            writeln!(formatter, "{}", align(&table))?;
        }
        write!(formatter, "{}", self.tally())
    }
}
