//! A stored run's summary, figures, film and report.

mod doubts;
mod figures;
mod film;
mod laboratory;
pub mod linear;
mod mean_field;
mod report;
pub mod stability;
mod statistics;
pub mod stored;
pub mod summary;
mod verdict;
pub mod verification;

use wakelab_store::{Manifest, PolicyFolder, Record, Result, RunFolder, write_bytes, write_json};

use crate::draw;
use statistics::Statistics;
use stored::{StoredPolicy, StoredRun};
use summary::{PolicySummary, Summary};

fn read_and_summarise(folder: &RunFolder) -> Result<(StoredRun, Summary)> {
    let run = StoredRun::read(folder)?;
    let summary = Summary::of(&run)?;
    write_json(&folder.summary(), &summary)?;
    Ok((run, summary))
}

/// The results in one record of the policy in `folder`, but for those that need the baselines.
pub fn measure(run: &Manifest, folder: PolicyFolder, record: Record) -> Result<PolicySummary> {
    let run = StoredRun::of_one(run, StoredPolicy::new("", folder, record, run)?);
    PolicySummary::of(&run, &run.policies[0])
}

/// Writes `summary.json`.
pub fn summarise(folder: &RunFolder) -> Result<Summary> {
    Ok(read_and_summarise(folder)?.1)
}

/// Writes `summary.json`, the snapshots' statistics, the figures and `report.html`.
pub fn publish(folder: &RunFolder) -> Result<Summary> {
    let (run, summary) = read_and_summarise(folder)?;
    let sections = figures::draw_all(&run, &summary, &Statistics::store_all(&run, &summary)?)?;
    let mut filmed = vec!["null"];
    filmed.extend(summary.best().map(|(name, _)| name.as_str()).filter(|&name| name != "null"));
    let filmed: Vec<_> = filmed.into_iter().filter_map(|name| run.find(name)).collect();
    let stability =
        run.stability.as_ref().map(|stability| figures::stability::draw(folder, stability));
    let pictures = report::Pictures {
        sections,
        film: film::shoot(&filmed, run.resolved_length(), &folder.figures().join(report::FILM))?,
        stability: stability.transpose()?.unwrap_or_default(),
        linear: (run.linear.iter())
            .flat_map(|model| {
                figures::linear::draw(model, &run.manifest.actions, &summary.eigenvalues)
            })
            .collect(),
    };
    let figures = pictures.sections.iter().flat_map(|(_, figures)| figures);
    draw::save_all(
        figures.chain(&pictures.stability).chain(&pictures.linear).collect(),
        &folder.figures(),
    )?;
    write_bytes(&folder.report(), report::page(&run, &summary, &pictures))?;
    Ok(summary)
}
