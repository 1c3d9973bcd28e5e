//! Power spectra of the lift and the sensors.

use wakelab_store::{PlantKind, Result};

use super::{colour, legend};
use crate::draw::{Figure, Frame, GREY, Scale, Stroke};
use crate::measures::extent;
use crate::spectrum::Spectrum;
use crate::stored::StoredRun;

/// The most sensors that get a panel.
const MOST_SENSORS: usize = 7;
/// The range of a panel, from its highest peak down.
const DEPTH: f64 = 1e-9;
const FEWEST_SAMPLES: usize = 16;

/// Spectra on logarithmic axes, with a dashed line at the frequency `mark`.
pub fn panel(
    figure: &mut Figure,
    frame: Frame,
    [title, frequency]: [&str; 2],
    curves: &[(Vec<[f64; 2]>, Stroke)],
    mark: Option<f64>,
) {
    let points = || curves.iter().flat_map(|(points, _)| points);
    let floor = (DEPTH * extent(points().map(|point| point[1]))[1]).max(1e-300);
    let x = Scale::logarithmic(points().map(|point| point[0]), frequency);
    let y = Scale::logarithmic(
        points().map(|point| point[1].max(floor)).chain([10.0 * floor / DEPTH]),
        "",
    );
    let mut axes = figure.axes(frame, title, &x, &y);
    if let Some(frequency) = mark {
        axes.line(y.range.map(|y| [frequency, y]), &Stroke::dashed(GREY));
    }
    curves.iter().for_each(|(points, stroke)| axes.line(points.iter().copied(), stroke));
}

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
