//! The means over seeds as a table for people, and as `sweep-means.csv`.

use std::path::Path;

use wakelab_store::{BASE_FLOW, Result};

use super::cells::{csv_label, number_text};
use super::means::{Group, Means, Runs};
use super::metric::{EIGENVALUE, GENERAL, Metric, VIBRATION};
use crate::draw::text_table::fixed;
use crate::label;

/// A header, and up to `most` rows.
pub fn for_reading(means: &Means, most: usize) -> Vec<Vec<String>> {
    let metrics = means.metrics();
    let mut header = swept_keys(means);
    header.push("policy".into());
    for metric in &metrics {
        header.push(metric.label.into());
    }
    let mut table = vec![header];
    for (group, runs) in means.groups.iter().take(most) {
        let mut row = swept_values(means, group);
        row.push(label(&means.policies[group.policy]));
        for &metric in &metrics {
            row.push(cell(runs, metric, means.seeds));
        }
        table.push(row);
    }
    table
}

fn cell(runs: &Runs, metric: Metric, swept_seeds: usize) -> String {
    let Some(mean) = runs.mean(metric) else {
        return "–".into();
    };
    let mut cell = fixed(mean.value, 4);
    if let Some(half_width) = mean.half_width {
        cell += &format!(" ± {half_width:.4}");
    }
    let seeds = runs.values(metric).len();
    if seeds != swept_seeds {
        cell += &format!(" ({seeds} of {swept_seeds})");
    }
    cell
}

/// What the cells of the table mean.
pub fn legend(means: &Means) -> String {
    let mut legend = format!(
        "± is the 95% confidence interval of the mean over {} seed(s); it leaves out the error of the grid.",
        means.seeds
    );
    if means.lacks_seeds() {
        legend +=
            " (n of N) marks a mean over only the n seeds that have the value, which may bias it.";
    }
    legend
}

pub fn write_csv(means: &Means, path: &Path) -> Result<()> {
    let metrics = if means.metrics().iter().any(|metric| VIBRATION.contains(metric)) {
        [GENERAL, EIGENVALUE, VIBRATION].concat()
    } else if means.policies.iter().any(|name| name == BASE_FLOW) {
        [GENERAL, EIGENVALUE].concat()
    } else {
        GENERAL.to_vec()
    };
    let mut header = swept_keys(means);
    header.push("policy".into());
    header.push("seeds".into());
    for metric in &metrics {
        header.push(metric.name.into());
        header.push(format!("{}_ci95", metric.name));
    }
    header.push("label".into());
    for metric in &metrics {
        header.push(format!("{}_seeds", metric.name));
    }
    let rows = means.groups.iter().map(|(group, runs)| csv_row(means, group, runs, &metrics));
    wakelab_store::write_csv(path, header, rows)
}

fn csv_row(means: &Means, group: &Group, runs: &Runs, metrics: &[Metric]) -> Vec<String> {
    let policy = &means.policies[group.policy];
    let mut row = swept_values(means, group);
    row.push(policy.clone());
    row.push(runs.count.to_string());
    for &metric in metrics {
        let mean = runs.mean(metric);
        row.push(number_text(mean.map(|mean| mean.value)));
        row.push(number_text(mean.and_then(|mean| mean.half_width)));
    }
    row.push(csv_label(policy));
    for &metric in metrics {
        row.push(runs.values(metric).len().to_string());
    }
    row
}

fn swept_keys(means: &Means) -> Vec<String> {
    means.axes.iter().map(|axis| axis.key.clone()).collect()
}

fn swept_values(means: &Means, group: &Group) -> Vec<String> {
    means.axes.iter().zip(&group.place).map(|(axis, &index)| axis.text(index)).collect()
}
