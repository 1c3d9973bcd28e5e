//! Power spectra of the lift and the sensors.

use wakelab_store::{PlantKind, Result};

use super::{colour, legend};
use crate::draw::spectrum::panel;
use crate::draw::{Figure, Stroke};

use crate::analysis::spectrum::Spectrum;
use crate::run::stored::StoredRun;

/// The most sensors that get a panel.
const MOST_SENSORS: usize = 7;
const FEWEST_SAMPLES: usize = 16;

pub fn draw(run: &StoredRun) -> Result<Vec<Figure>> {
    let (first, is_flow) = (&run.policies[0], run.manifest.plant == PlantKind::Cylinder);
    let times = first.averaged("time")?;
    if times.len() < FEWEST_SAMPLES {
        return Ok(Vec::new());
    }
    let caption = "Power spectral densities over the averaging time, under a Hann window.";
    let mut figure = Figure::new("spectra", caption);
    figure.legend(&legend(run, &run.policies));
    let mut columns = Vec::from_iter(is_flow.then(|| "cl".to_owned()));
    columns.extend(first.numbered("sensor").into_iter().take(MOST_SENSORS));
    for pair in columns.chunks(2) {
        for (frame, column) in figure.row(columns.len().min(2), 210.0, 0.0).into_iter().zip(pair) {
            let mut curves = Vec::new();
            for policy in &run.policies {
                let spectrum = Spectrum::of(policy.averaged(column)?, times[1] - times[0]);
                curves.push((spectrum.outline(), Stroke::new(colour(run, policy), 1.1)));
            }
            let title = if column == "cl" {
                "Lift".into()
            } else {
                column.replace("sensor", "Sensor").replace('_', " ")
            };
            let frequency = if is_flow { "frequency (U/D)" } else { "frequency" };
            panel(&mut figure, frame, [&title, frequency], &curves, None);
        }
    }
    Ok(vec![figure])
}
