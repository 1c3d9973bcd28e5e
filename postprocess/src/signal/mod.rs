//! A recorded signal's spectrum, dimension and hashed states, as a summary and a report.

mod blocks;
mod embedding;
pub mod peak;
mod recording;
mod report;
mod rests;
mod slow_sine;
mod summary;
pub mod transient;

use wakelab_store::{Error, Record, Result, RunFolder, read_json, write_bytes, write_json};

use crate::analysis::spectrum::Spectrum;
use crate::draw::{self, Figure, states};
use blocks::Moments;
use embedding::Embedding;
use peak::Peak;
pub use recording::{FEWEST_SAMPLES, Recording};
pub use rests::ActivePart;
pub use summary::SignalSummary;
pub use transient::Transient;

/// Writes `summary.json`, the figures and `report.html` from a stored signal.
pub fn publish_signal(folder: &RunFolder) -> Result<SignalSummary> {
    let mut recording: Recording = read_json(&folder.recording())?;
    let record = Record::read(&folder.signal())?;
    let times = stored_column(folder, &record, &recording, "time")?;
    let values = stored_column(folder, &record, &recording, "value")?;
    let interval = (times[times.len() - 1] - times[0]) / (times.len() - 1) as f64;
    let analysed = &values[recording.analysed(values.len())];

    let moments = Moments::of(analysed);
    let embedding =
        Embedding::of(analysed).map_err(|error| Error::damaged(&folder.signal(), error))?;
    let spectrum = Spectrum::of(analysed, interval);
    let mut dominant_frequency = None;
    if let Some(peak) = Peak::of(analysed, interval, &spectrum) {
        dominant_frequency = Some(peak.frequency);
        recording.warnings.extend(peak.warnings);
    }
    let summary = SignalSummary {
        samples: analysed.len(),
        sample_interval: interval,
        start_time: times[recording.first_analysed],
        mean: moments.mean,
        rms: moments.spread,
        dominant_frequency,
        peaks: peak::list(&spectrum, dominant_frequency),
        correlation_dimension: embedding.correlation_dimension,
        embedding_dimension: embedding.delays,
        embedding_interval: interval * embedding.stride as f64,
        keys: embedding.states.transitions.len(),
        recording,
    };
    write_json(&folder.summary(), &summary)?;

    let signal_figures = [
        report::history_figure(&summary, times, values),
        report::spectrum_figure(&spectrum, dominant_frequency),
    ];
    let state_figures = states::draw(&embedding.states, |name, caption| Figure::new(name, caption));
    draw::save_all(signal_figures.iter().chain(&state_figures).collect(), &folder.figures())?;
    write_bytes(&folder.report(), report::page(&summary, &signal_figures, &state_figures))?;
    Ok(summary)
}

/// A whole column of the stored signal, which must hold the analysed part.
fn stored_column<'a>(
    folder: &RunFolder,
    record: &'a Record,
    recording: &Recording,
    name: &str,
) -> Result<&'a [f64]> {
    if let Some(table) = record.tables.get("signal")
        && let Some(column) = table.column(name)
        && let Some(analysed) = column.get(recording.analysed(column.len()))
        && analysed.len() >= FEWEST_SAMPLES
    {
        return Ok(column);
    }
    Err(Error::damaged(&folder.signal(), format!("it has too little of {name}")))
}
