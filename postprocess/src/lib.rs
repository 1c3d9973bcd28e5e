//! From a stored run to its summary, figures and report. Nothing here simulates anything.

mod draw;
mod figures;
mod mean_field;
mod measures;
mod page;
mod picture;
mod polar;
mod report;
mod signal;
mod spectrum;
mod stored;
mod streamlines;
mod summary;
mod sweep;
mod text_table;

use wakelab_store::{Result, RunFolder, write_bytes, write_json};

pub use picture::{Picture, lorenz_picture, wake_picture};
pub use signal::{FEWEST_SAMPLES, Recording, SignalSummary, publish_signal, transient_length};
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
    let sections = figures::draw_all(&run, &summary)?;
    draw::save_all(sections.iter().flat_map(|(_, figures)| figures).collect(), &folder.figures())?;
    write_bytes(&folder.report(), report::page(&run, &summary, &sections))?;
    Ok(summary)
}
