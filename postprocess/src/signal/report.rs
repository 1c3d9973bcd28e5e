//! The figures and the page of a signal's report.

use super::recording::{FEWEST_SAMPLES, Recording};
use super::summary::SignalSummary;
use crate::analysis::spectrum::Spectrum;
use crate::draw::page::Page;
use crate::draw::{self, Figure, INK, Scale, Stroke};

/// The close-up shows this many cycles, or this many delays of a signal without a dominant frequency.
const CLOSE_UP_CYCLES: f64 = 8.0;
const CLOSE_UP_DELAYS: f64 = 100.0;

/// The whole signal against time, and a close-up of the end of its analysed part.
pub fn history_figure(summary: &SignalSummary, times: &[f64], values: &[f64]) -> Figure {
    let recording = &summary.recording;
    let analysed = recording.analysed(times.len());
    let close_up_time = match summary.dominant_frequency {
        Some(frequency) => CLOSE_UP_CYCLES / frequency,
        None => CLOSE_UP_DELAYS * summary.embedding_interval,
    };
    let close_up_samples = (close_up_time / summary.sample_interval) as usize + FEWEST_SAMPLES;
    let close_up = analysed.end.saturating_sub(close_up_samples)..analysed.end;

    let caption =
        "The signal; the shaded part is analysed, and sets the scale. Below, the end of that part.";
    let mut figure = Figure::new("signal", caption);
    for (shown, title, line_width) in
        [(0..times.len(), recording.column.as_str(), 0.7), (close_up, "Close up", 1.3)]
    {
        let x = Scale::exact([times[shown.start], times[shown.end - 1]], &recording.time);
        // The start of a file may hold a spike that would flatten the rest.
        let scaled = &values[shown.start.max(analysed.start)..analysed.end];
        let y = Scale::around(scaled.iter().copied(), "");
        let frame = figure.wide_frame(150.0);
        let mut axes = figure.axes(frame, title, &x, &y);
        axes.shade([summary.start_time, times[analysed.end - 1]]);
        axes.series(&times[shown.clone()], &values[shown], &Stroke::new(INK, line_width));
    }
    figure
}

pub fn spectrum_figure(spectrum: &Spectrum, dominant_frequency: Option<f64>) -> Figure {
    let caption = "The power spectral density, under a Hann window. A dashed line marks the dominant frequency.";
    let mut figure = Figure::new("spectrum", caption);
    let frame = figure.wide_frame(240.0);
    let curve = [(spectrum.outline(), Stroke::new(INK, 1.0))];
    draw::spectrum::panel(
        &mut figure,
        frame,
        ["Spectrum", "frequency"],
        &curve,
        dominant_frequency,
    );
    figure
}

/// The text of `report.html`.
pub fn page(
    summary: &SignalSummary,
    signal_figures: &[Figure],
    state_figures: &[Figure],
) -> String {
    let Recording { file, column, notes, .. } = &summary.recording;
    let mut page = Page::new(&format!("{column} in {file}"));
    for warning in summary.warnings() {
        page.lead(&format!("Warning: {warning}"));
    }
    page.table(&summary.table());
    page.note(
        "The embedding has more than twice as many delays as the correlation dimension, which noise raises. \
         In a case, they are a learner's delays and the control interval.",
    );
    page.heading("How the file was read");
    for note in notes {
        page.note(note);
    }
    page.heading("Signal and spectrum");
    for figure in signal_figures {
        page.figure(figure);
    }
    page.heading("States");
    for figure in state_figures {
        page.figure(figure);
    }
    page.finish(None)
}
