//! Power spectra of the lift and the sensors.

use wakelab_store::Result;

use super::style::{colour, legend};
use crate::analysis::measures::amplitude;
use crate::analysis::spectrum::Spectrum;
use crate::draw::spectrum::panel;
use crate::draw::{Figure, Stroke};
use crate::run::stored::StoredRun;

/// The most sensors that get a panel.
const MOST_SENSORS: usize = 7;
/// A shorter series has no spectrum worth drawing.
const FEWEST_SAMPLES: usize = 16;
/// A signal of the flow with a smaller amplitude is steady, but for round-off.
const LEAST_AMPLITUDE: f64 = 1e-4;

pub fn draw(run: &StoredRun) -> Result<Vec<Figure>> {
    let first = &run.policies[0];
    let times = first.averaged("time")?;
    if times.len() < FEWEST_SAMPLES {
        return Ok(Vec::new());
    }
    let mut columns = first.numbered("sensor");
    columns.truncate(MOST_SENSORS);
    if run.is_flow() {
        columns.insert(0, "cl".into());
    }
    // Another plant's units are unknown, so any change at all counts.
    let least_amplitude = if run.is_flow() { LEAST_AMPLITUDE } else { 0.0 };
    let mut panels = Vec::new();
    for column in columns {
        let mut curves = Vec::new();
        for policy in &run.policies {
            let values = policy.averaged(&column)?;
            if amplitude(values) > least_amplitude {
                let outline = Spectrum::of(values, times[1] - times[0]).outline();
                curves.push((outline, Stroke::new(colour(run, policy), 1.1)));
            }
        }
        if !curves.is_empty() {
            let title = column.replace("cl", "Lift").replace("sensor", "Sensor").replace('_', " ");
            panels.push((title, curves));
        }
    }
    if panels.is_empty() {
        return Ok(Vec::new());
    }

    let caption = "Power spectral densities over the averaging time, under a Hann window whose notches are bridged. A steady signal has none.";
    let mut figure = Figure::new("spectra", caption);
    figure.legend(&legend(run, &run.policies));
    let frequency = if run.is_flow() { "frequency (U/D)" } else { "frequency" };
    for pair in panels.chunks(2) {
        let frames = figure.row(panels.len().min(2), 210.0, 0.0);
        for (frame, (title, curves)) in frames.into_iter().zip(pair) {
            panel(&mut figure, frame, [title, frequency], curves, None);
        }
    }
    Ok(vec![figure])
}
