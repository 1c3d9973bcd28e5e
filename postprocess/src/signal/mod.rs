//! A recorded signal's spectrum, dimension and hashed states, as a summary and a report.

mod peak;
mod rests;
mod transient;

use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize};
use wakelab_controller::{States, correlation_dimension, embedding_dimension};
use wakelab_numerics::lagrange;
use wakelab_store::{Error, Record, Result, RunFolder, read_json, write_bytes, write_json};

use crate::analysis::spectrum::Spectrum;
use crate::draw::page::Page;
use crate::draw::states;
use crate::draw::{self, Figure, INK, Scale, Stroke, number, rounded};
use peak::{ListedPeak, Peak};
pub use rests::Run;
pub use transient::Transient;

/// The fewest samples that are analysed.
pub const FEWEST_SAMPLES: usize = 16;
/// Thinning leaves at least this many samples for the correlation dimension, and for the states.
const FEWEST_FOR_DIMENSION: usize = 4000;
const FEWEST_FOR_STATES: usize = 200;
/// The most samples from which the states are found.
const MOST_HASHED: usize = 5000;

/// `signal.json`: where a signal comes from, and what was done to it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Recording {
    /// The file's name.
    pub file: String,
    /// The signal's column.
    pub column: String,
    /// What the times are.
    pub time: String,
    /// The rows of data in the file.
    pub rows: usize,
    /// The first of the stored, evenly spaced samples that is analysed.
    pub first_analysed: usize,
    /// The first after those that is not, if the analysed part ends before the signal does.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub end_analysed: Option<usize>,
    /// All that was mended, left out or assumed.
    pub notes: Vec<String>,
    /// What puts the result in doubt.
    #[serde(default)]
    pub warnings: Vec<String>,
}

impl Recording {
    /// Those that are analysed, of so many stored `samples`.
    fn analysed(&self, samples: usize) -> Range<usize> {
        self.first_analysed..self.end_analysed.unwrap_or(samples)
    }
}

/// `summary.json` of a signal.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SignalSummary {
    samples: usize,
    sample_interval: f64,
    start_time: f64,
    mean: f64,
    rms: f64,
    dominant_frequency: Option<f64>,
    #[serde(default)]
    peaks: Vec<ListedPeak>,
    correlation_dimension: Option<f64>,
    embedding_dimension: usize,
    embedding_interval: f64,
    keys: usize,
    #[serde(flatten)]
    recording: Recording,
}

/// The least lag at which the autocorrelation of centred values has fallen to a half.
fn half_life(centred: &[f64]) -> usize {
    let product = |lag: usize| centred.iter().zip(&centred[lag..]).map(|(a, b)| a * b).sum::<f64>();
    let half = 0.5 * product(0);
    let lags = std::iter::successors(Some(1), |&lag: &usize| Some(lag + lag.div_ceil(8)));
    let mut lags = lags.take_while(|&lag| lag < centred.len() / 2);
    lags.find(|&lag| product(lag) < half).unwrap_or(centred.len() / 2)
}

fn thinned(values: &[f64], stride: usize) -> Vec<f64> {
    values.chunks_exact(stride).map(|chunk| chunk.iter().sum::<f64>() / stride as f64).collect()
}

/// The same signal at a slightly shorter step. A period of a whole number of samples would visit
/// only so many points of its orbit, and seem to have no dimension.
fn out_of_step(values: &[f64]) -> Vec<f64> {
    let step = 0.9_f64.sqrt();
    let places =
        (0..).map(|index| step * f64::from(index)).take_while(|&at| at < (values.len() - 3) as f64);
    let cubic = |at: f64| -> f64 {
        let weights = lagrange::<4>(&[-1.0, 0.0, 1.0, 2.0], at.fract());
        weights.iter().zip(&values[at as usize..]).map(|(&weight, value)| weight * value).sum()
    };
    places.map(cubic).collect()
}

/// Writes `summary.json`, the figures and `report.html` from a stored signal.
pub fn publish_signal(folder: &RunFolder) -> Result<SignalSummary> {
    let mut recording: Recording = read_json(&folder.recording())?;
    let record = Record::read(&folder.signal())?;
    let column = |name| {
        let column = record.tables.get("signal").and_then(|table| table.column(name));
        column
            .filter(|column| {
                column
                    .get(recording.analysed(column.len()))
                    .is_some_and(|part| part.len() >= FEWEST_SAMPLES)
            })
            .ok_or_else(|| Error::damaged(&folder.signal(), format!("it has too little of {name}")))
    };
    let (times, all) = (column("time")?, column("value")?);
    let interval = (times[times.len() - 1] - times[0]) / (times.len() - 1) as f64;
    let values = &all[recording.analysed(all.len())];
    let [mean, rms] = transient::mean_and_spread(values);
    let centred: Vec<f64> = values.iter().map(|value| (value - mean) / rms).collect();

    // For a sine, this stride leaves twelve samples in a period, near the paper's fourteen.
    let stride = half_life(&centred) / 2;
    let [dimension_stride, state_stride] = [FEWEST_FOR_DIMENSION, FEWEST_FOR_STATES]
        .map(|fewest| stride.min(values.len() / fewest).max(1));
    let dimension = correlation_dimension(&out_of_step(&thinned(&centred, dimension_stride)));
    let delays = embedding_dimension(dimension.unwrap_or(1.0));
    let hashed = thinned(&centred, state_stride);
    let states = States::of_series(&hashed[hashed.len().saturating_sub(MOST_HASHED)..], delays)
        .map_err(|error| Error::damaged(&folder.signal(), error))?;
    let spectrum = Spectrum::of(values, interval);
    let peak = Peak::of(values, interval, &spectrum);
    let dominant_frequency = peak.as_ref().map(|peak| peak.frequency);
    recording.warnings.extend(peak.into_iter().flat_map(|peak| peak.warnings));
    let summary = SignalSummary {
        samples: values.len(),
        sample_interval: interval,
        start_time: times[recording.first_analysed],
        mean,
        rms,
        dominant_frequency,
        peaks: peak::list(&spectrum, dominant_frequency),
        correlation_dimension: dimension,
        embedding_dimension: delays,
        embedding_interval: interval * state_stride as f64,
        keys: states.transitions.len(),
        recording,
    };
    write_json(&folder.summary(), &summary)?;

    let mut figures = vec![summary.history(times, all), summary.spectrum(&spectrum)];
    figures.extend(states::draw(&states, |name, caption| Figure::new(name, caption)));
    draw::save_all(figures.iter().collect(), &folder.figures())?;
    write_bytes(&folder.report(), summary.page(&figures))?;
    Ok(summary)
}

/// A stored text may hold escape codes from the user's file.
fn without_controls(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

impl SignalSummary {
    /// What puts the result in doubt, a line for each.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.recording.warnings.iter().map(|warning| without_controls(warning))
    }

    fn table(&self) -> Vec<Vec<String>> {
        let or = |value: Option<f64>, digits, none: &str| {
            value.map_or(none.into(), |value| number(rounded(value, digits)))
        };
        let cycles = self
            .dominant_frequency
            .map(|frequency| frequency * self.sample_interval * self.samples as f64);
        let rough =
            cycles.is_some_and(|cycles| cycles < 20.0) && self.correlation_dimension.is_some();
        let dimension = or(self.correlation_dimension, 3, "too few samples")
            + if rough { " (rough: under 20 cycles)" } else { "" };
        let apart = number(rounded(self.embedding_interval, 4));
        let mut others = self.peaks.clone();
        others.retain(|peak| Some(peak.frequency) != self.dominant_frequency);
        let others: Vec<String> =
            others.iter().take(4).map(|peak| number(rounded(peak.frequency, 4))).collect();
        let others = if others.is_empty() { "none".into() } else { others.join(", ") };
        [
            ["Quantity".into(), "Value".into()],
            ["Samples analysed".into(), self.samples.to_string()],
            ["Sample interval".into(), number(self.sample_interval)],
            ["Mean".into(), number(self.mean)],
            ["Standard deviation".into(), number(self.rms)],
            ["Dominant frequency".into(), or(self.dominant_frequency, 4, "no clear peak")],
            ["Other peaks".into(), others],
            ["Correlation dimension".into(), dimension],
            [
                "Suggested embedding".into(),
                format!("{} delays, {apart} apart", self.embedding_dimension),
            ],
            ["Hashed states".into(), self.keys.to_string()],
        ]
        .map(Vec::from)
        .into()
    }

    /// The start of a file may hold a spike that would flatten the rest.
    fn history(&self, times: &[f64], values: &[f64]) -> Figure {
        let Recording { column, time, .. } = &self.recording;
        let analysed = self.recording.analysed(times.len());
        let caption = "The signal; the shaded part is analysed, and sets the scale. Below, the end of that part.";
        let mut figure = Figure::new("signal", caption);
        let span = self.dominant_frequency.map_or(100.0 * self.embedding_interval, |f| 8.0 / f);
        let close =
            analysed.end.saturating_sub((span / self.sample_interval) as usize + FEWEST_SAMPLES);

        for (shown, title, width) in
            [(0..times.len(), column.as_str(), 0.7), (close..analysed.end, "Close up", 1.3)]
        {
            let x = Scale::exact([times[shown.start], times[shown.end - 1]], time);
            let scaled = &values[shown.start.max(analysed.start)..analysed.end];
            let y = Scale::around(scaled.iter().copied(), "");
            let frame = figure.row(1, 150.0, 0.0)[0];
            let mut axes = figure.axes(frame, title, &x, &y);
            axes.shade([self.start_time, times[analysed.end - 1]]);
            axes.series(&times[shown.clone()], &values[shown], false, &Stroke::new(INK, width));
        }
        figure
    }

    fn spectrum(&self, spectrum: &Spectrum) -> Figure {
        let caption = "The power spectral density, under a Hann window. A dashed line marks the dominant frequency.";
        let mut figure = Figure::new("spectrum", caption);
        let frame = figure.row(1, 240.0, 0.0)[0];
        let curve = [(spectrum.outline(), Stroke::new(INK, 1.0))];
        draw::spectrum::panel(
            &mut figure,
            frame,
            ["Spectrum", "frequency"],
            &curve,
            self.dominant_frequency,
        );
        figure
    }

    fn page(&self, figures: &[Figure]) -> String {
        let Recording { file, column, notes, .. } = &self.recording;
        let mut page = Page::new(&format!("{column} in {file}"));
        self.warnings().for_each(|warning| page.lead(&format!("Warning: {warning}")));
        page.table(&self.table());
        page.note(
            "The embedding has more than twice as many delays as the correlation dimension, which noise raises. \
             In a case, they are a learner's delays and the control interval.",
        );
        page.heading("How the file was read");
        notes.iter().for_each(|note| page.note(note));
        for (heading, figures) in
            [("Signal and spectrum", &figures[..2]), ("States", &figures[2..])]
        {
            page.heading(heading);
            figures.iter().for_each(|figure| page.figure(figure));
        }
        page.finish(None)
    }
}

impl fmt::Display for SignalSummary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "{}", crate::align(&self.table()))?;
        let Recording { notes, warnings, .. } = &self.recording;
        let mut notes = notes.iter().filter(|note| !warnings.contains(note));
        notes.try_for_each(|note| writeln!(formatter, "{}", without_controls(note)))
    }
}
