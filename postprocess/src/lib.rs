//! From a stored run to its summary, figures and report. Nothing here simulates anything.

mod draw;
mod figures;
mod film;
mod mean_field;
mod measures;
mod modes;
mod page;
mod picture;
mod polar;
mod report;
mod signal;
mod spectrum;
mod stability;
mod statistics;
mod stored;
mod streamlines;
mod summary;
mod sweep;
mod text_table;
mod verdict;

use wakelab_store::{Result, RunFolder, write_bytes, write_json};

pub use measures::recirculation_length;
pub use picture::{Picture, lorenz_picture, wake_picture};
pub use signal::{FEWEST_SAMPLES, Recording, SignalSummary, publish_signal, transient_length};
pub use stability::{BASE_FLOW, BaseFlow, Eigenvalue, Stability};
use stored::StoredRun;
pub use stored::{Constants, LearningCurves};
pub use summary::{PerChannel, PolicySummary, StateValues, Summary, TrainingSummary};
pub use sweep::{Failure, Merged, merge};
pub use text_table::align;

fn read_and_summarise(folder: &RunFolder) -> Result<(StoredRun, Summary)> {
    let run = StoredRun::read(folder)?;
    let summary = Summary::of(&run)?;
    write_json(&folder.summary(), &summary)?;
    Ok((run, summary))
}

/// Writes `summary.json`.
pub fn summarise(folder: &RunFolder) -> Result<Summary> {
    Ok(read_and_summarise(folder)?.1)
}

/// Writes `summary.json`, the figures and `report.html`.
pub fn publish(folder: &RunFolder) -> Result<Summary> {
    let (run, summary) = read_and_summarise(folder)?;
    let mut filmed = vec!["null"];
    filmed.extend(summary.best().map(|(name, _)| name.as_str()).filter(|&name| name != "null"));
    let filmed: Vec<_> = filmed.into_iter().filter_map(|name| run.find(name)).collect();
    let stability =
        run.stability.as_ref().map(|stability| figures::stability::draw(folder, stability));
    let pictures = report::Pictures {
        sections: figures::draw_all(&run, &summary)?,
        film: film::shoot(&filmed, &folder.figures().join(report::FILM))?,
        stability: stability.transpose()?.unwrap_or_default(),
    };
    let figures = pictures.sections.iter().flat_map(|(_, figures)| figures);
    draw::save_all(figures.chain(&pictures.stability).collect(), &folder.figures())?;
    write_bytes(&folder.report(), report::page(&run, &summary, &pictures))?;
    Ok(summary)
}
