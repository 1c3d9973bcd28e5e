//! Merging a sweep's points into `sweep.csv` and a report.

mod boundary;
mod figures;
mod means;
mod response;

use std::collections::BTreeMap;
use std::fmt;

use indexmap::IndexMap;
use serde_json::{Value, json};
use wakelab_store::{
    BASE_FLOW, Error, Failure, Result, SweepFolder, SweepManifest, read_json, write_bytes,
    write_csv,
};

use crate::draw::page::Page;
use crate::{Summary, align, draw};
use boundary::Boundary;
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
/// What a sweep of steady flows adds to them.
const STABILITY_FIELDS: [&str; 5] =
    ["growth_rate", "angular_frequency", "isolated", "cd_grid_change", "length_grid_change"];
/// Later columns. They follow `label`, so that no earlier column moves.
const LATER_FIELDS: &[&str] = &[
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
/// The words that pandas reads as a missing value, in any letter case, between bars.
const READ_AS_MISSING: &str =
    "#n/a|#n/a n/a|#na|-1.#ind|-1.#qnan|-nan|1.#ind|1.#qnan|<na>|n/a|na|nan|none|null";
/// The most rows or points that the terminal lists, and the report.
const MOST_IN_TERMINAL: usize = 60;
const MOST_IN_REPORT: usize = 2000;
const MOST_WARNINGS: usize = 20;

/// A sweep's results, over its seeds.
pub struct Merged {
    manifest: SweepManifest,
    means: Means,
    /// Each point that lacks some or all of its results, with its status.
    unfinished: BTreeMap<usize, String>,
    /// Each warning, with the first point that has it and the number that do.
    warnings: IndexMap<String, (usize, usize)>,
}

const MISSING: &str = "missing";
const EARLIER_RELEASE: &str = "An earlier release made these results, and may have had another ORA, sine or mean flow. \
                               `wakelab post` on a point's folder says whether it did.";

/// A swept value or a result, as text; nothing for none.
fn text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(word) => word.clone(),
        other => other.to_string(),
    }
}

/// A policy's name in the column `label`, which no reader of CSV takes for a missing value.
fn csv_label(policy: &str) -> String {
    let word = policy.trim().to_lowercase();
    let mistakable = READ_AS_MISSING.split('|').chain(["no control"]).any(|other| other == word);
    match policy {
        "null" => "no control".into(),
        _ if mistakable || word.starts_with("controller ") => format!("controller {policy}"),
        _ => policy.into(),
    }
}

fn field<'a>(policy: &'a Value, name: &str) -> &'a Value {
    name.split('.').fold(policy, |value, part| &value[part])
}

/// Each policy's name and results; a steady flow counts as one more, with its leading eigenvalue.
fn rows(summary: &Summary) -> Vec<(&str, Value)> {
    let steady = summary.base_flow.iter().map(|flow| {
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
        (BASE_FLOW, results)
    });
    summary
        .policies
        .iter()
        .map(|(name, policy)| (name.as_str(), json!(policy)))
        .chain(steady)
        .collect()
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
    Ok(Err(failure.map_or(MISSING.into(), |failure| failed(&failure.reason))))
}

/// The status of what failed for this reason.
fn failed(reason: &str) -> String {
    format!("failed: {}", reason.lines().next().unwrap_or_default())
}

/// Writes `sweep.csv`, `sweep-means.csv`, the figures and the report from the points that are there.
pub fn merge(folder: &SweepFolder) -> Result<Merged> {
    let manifest = folder.read_manifest()?;
    let (mut means, mut unfinished, mut warnings) =
        (Means::new(&manifest), BTreeMap::new(), IndexMap::new());
    // A first pass meets any damaged file before the table is replaced.
    for point in 0..manifest.points() {
        match read_point(folder, point)? {
            Ok(summary) => {
                means.add(&manifest.indices(point), &summary);
                unfinished
                    .extend(summary.failures.values().next().map(|reason| (point, failed(reason))));
                let mut doubts = summary.warnings;
                if !folder.point(point).origin().exists() {
                    doubts.push(EARLIER_RELEASE.into());
                }
                for warning in doubts.into_iter().skip(summary.failures.len()) {
                    warnings.entry(warning).or_insert((point, 0)).1 += 1;
                }
            }
            Err(status) => drop(unfinished.insert(point, status)),
        }
    }
    let mut fields = FIELDS.to_vec();
    if manifest.policies.iter().any(|name| name == BASE_FLOW) {
        fields.extend(STABILITY_FIELDS);
    }
    let rows_of = |point: usize| -> Vec<Vec<String>> {
        let swept: Vec<String> = manifest
            .axes
            .iter()
            .zip(manifest.indices(point))
            .map(|((_, values), index)| text(&values[index]))
            .collect();
        let row = |policy: &str, status: &str, results: &Value| {
            let cell = |name: &&str| text(field(results, name));
            swept
                .iter()
                .cloned()
                .chain([policy.into(), status.into()])
                .chain(fields.iter().map(cell))
                .chain([csv_label(policy)])
                .chain(LATER_FIELDS.iter().map(cell))
                .collect()
        };
        match read_point(folder, point).unwrap_or_else(|error| Err(error.to_string())) {
            Ok(summary) => {
                let failures =
                    summary.failures.iter().filter(|(name, _)| manifest.policies.contains(name));
                let failures =
                    failures.map(|(name, reason)| row(name, &failed(reason), &Value::Null));
                rows(&summary)
                    .iter()
                    .map(|(name, results)| row(name, "ok", results))
                    .chain(failures)
                    .collect()
            }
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
        .chain(fields.iter().copied())
        .chain(["label"])
        .chain(LATER_FIELDS.iter().copied())
        .map(String::from);
    write_csv(&folder.csv(), header.collect(), (0..manifest.points()).flat_map(rows_of))?;
    means.write_csv(&folder.means_csv())?;

    let merged = Merged { manifest, means, unfinished, warnings };
    let boundary = Boundary::of(&merged.means);
    boundary.iter().try_for_each(|boundary| boundary.write_csv(&folder.boundary_csv()))?;
    let mut figures = Vec::from_iter(boundary.and_then(|boundary| boundary.figure()));
    figures.extend(response::draw(&merged.means, &merged.manifest.published));
    figures.extend(figures::draw(&merged.means));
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
    /// Sentences on the steady flows, and the table of the boundary that follows them.
    fn stability(&self) -> (Vec<String>, Vec<Vec<String>>) {
        let bare = self.means.without_mode.len();
        let (verdict, mut table) =
            Boundary::of(&self.means).map(|boundary| boundary.verdict()).unzip();
        table.iter_mut().for_each(|table| table.truncate(MOST_IN_TERMINAL + 1));
        let notes = [
            (bare > 0).then(|| format!("{bare} steady flow(s) have no shedding mode left. They are stable, and have no growth rate here.")),
            verdict.map(String::from),
        ];
        (notes.into_iter().flatten().collect(), table.unwrap_or_default())
    }

    /// A point's number, and its swept values.
    fn name_of(&self, point: usize) -> String {
        let settings = (self.manifest.axes.iter().zip(self.manifest.indices(point)))
            .map(|((key, values), index)| format!("{key}={}", text(&values[index])));
        format!("{} ({})", point + 1, settings.collect::<Vec<_>>().join(", "))
    }

    /// The points' warnings, each once.
    pub fn warnings(&self) -> Vec<String> {
        let line = |(warning, &(first, count)): (&String, &(usize, usize))| match count {
            1 => format!("Point {}: {warning}", self.name_of(first)),
            _ => format!("Point {} and {} more: {warning}", self.name_of(first), count - 1),
        };
        let more = (self.warnings.len() > MOST_WARNINGS)
            .then(|| "Each point's summary.json has more warnings.".into());
        self.warnings.iter().take(MOST_WARNINGS).map(line).chain(more).collect()
    }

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
            format!("point {}: {status}", self.name_of(point))
        };
        let more = (self.unfinished.len() > most).then(|| "sweep.csv has the rest".to_owned());
        self.unfinished.iter().take(most).map(line).chain(more).collect()
    }

    /// Names the points that failed or are missing, if any did or are.
    pub fn shortfall(&self) -> Option<String> {
        (!self.unfinished.is_empty()).then(|| {
            format!("{}\n  {}", self.tally(), self.unfinished_lines(MOST_IN_TERMINAL).join("\n  "))
        })
    }

    fn page(&self, figures: &[draw::Figure]) -> Page {
        let keys: Vec<&str> = self.manifest.axes.iter().map(|(key, _)| key.as_str()).collect();
        let mut page = Page::new(&format!("Sweep over {}", keys.join(", ")));
        self.warnings().iter().for_each(|warning| page.warning(warning));
        page.lead(&self.tally());
        self.unfinished_lines(MOST_IN_REPORT).iter().for_each(|line| page.note(line));
        let (notes, boundary) = self.stability();
        notes.iter().for_each(|note| page.note(note));
        if !boundary.is_empty() {
            page.table(&boundary);
        }
        figures.iter().for_each(|figure| page.figure(figure));
        if self.means.has_seeds() {
            page.heading("Means over seeds");
            page.note(&format!("{} sweep-means.csv has every row.", self.means.legend()));
        } else {
            page.heading("Results");
            page.note("sweep.csv has every row, and more fields.");
        }
        page.table(&self.means.table(MOST_IN_REPORT));
        page
    }
}

impl fmt::Display for Merged {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let table = self.means.table(MOST_IN_TERMINAL + 1);
        if (2..=MOST_IN_TERMINAL + 1).contains(&table.len()) {
            writeln!(formatter, "{}", align(&table))?;
            if self.means.has_seeds() {
                writeln!(formatter, "{}", self.means.legend())?;
            }
        }
        let (notes, boundary) = self.stability();
        notes.iter().try_for_each(|note| writeln!(formatter, "{note}"))?;
        if !boundary.is_empty() {
            writeln!(formatter, "\n{}", align(&boundary))?;
        }
        write!(formatter, "{}", self.tally())
    }
}
