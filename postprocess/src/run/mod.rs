//! A stored run's summary, figures, film and report.

mod doubts;
mod figures;
mod film;
mod headline;
mod linear;
mod report;
mod stability;
mod statistics;
pub mod stored;
pub mod summary;
mod verdict;
pub mod verification;

use wakelab_store::{Manifest, PolicyFolder, Record, Result, RunFolder, write_bytes, write_json};

use crate::draw;
use report::Pictures;
use statistics::Statistics;
use stored::{StoredPolicy, StoredRun};
use summary::{PolicySummary, Summary};

/// The results in one record of the policy in `folder`, but for those that need the baselines.
pub fn measure(run: &Manifest, folder: PolicyFolder, record: Record) -> Result<PolicySummary> {
    let run = StoredRun::of_one(run, StoredPolicy::new("", folder, record, run)?);
    PolicySummary::of(&run, &run.policies[0])
}

/// Writes `summary.json`.
pub fn summarise(folder: &RunFolder) -> Result<Summary> {
    write_summary(folder, &StoredRun::read(folder)?)
}

fn write_summary(folder: &RunFolder, run: &StoredRun) -> Result<Summary> {
    let summary = Summary::of(run)?;
    write_json(&folder.summary(), &summary)?;
    Ok(summary)
}

/// Writes `summary.json`, the snapshots' statistics, the figures and `report.html`.
pub fn publish(folder: &RunFolder) -> Result<Summary> {
    let run = StoredRun::read(folder)?;
    let summary = write_summary(folder, &run)?;
    let statistics = Statistics::store_all(&run, &summary)?;

    let sections = figures::draw_all(&run, &summary, &statistics)?;
    let film = film::write(&run, &summary, &folder.figures().join(film::FILE_NAME))?;
    let mut pictures = Pictures { film, sections, stability: Vec::new(), linear: Vec::new() };
    if let Some(stability) = &run.stability {
        pictures.stability = figures::stability::draw(folder, stability)?;
    }
    if let Some(model) = &run.linear {
        pictures.linear = figures::linear::draw(model, &run.manifest.actions, &summary.eigenvalues);
    }
    draw::save_all(pictures.figures(), &folder.figures())?;
    write_bytes(&folder.report(), report::page(&run, &summary, &pictures))?;
    Ok(summary)
}
