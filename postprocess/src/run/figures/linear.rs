//! A linear model's poles, its Bode plots, and its responses beside the solver's.

use std::f64::consts::{PI, TAU};

use wakelab_controller::{LinearModel, Response};
use wakelab_store::Eigenvalue;

use super::MARK;
use crate::draw::{Figure, GREY, INK, Scale, Stroke};
use crate::run::linear::StoredModel;

/// The most pairs of an actuator and a sensor that are drawn.
const MOST_PAIRS: usize = 6;
const MODEL: &str = "#0072b2";
const FREQUENCIES: u32 = 400;
/// The least angular frequency of the Bode plots, in U/D.
const SLOWEST: f64 = 0.03;

pub fn draw(stored: &StoredModel, actions: &[String], eigenvalues: &[Eigenvalue]) -> Vec<Figure> {
    let StoredModel { model, fit, .. } = stored;
    let channels = actions.iter().enumerate().take(model.action.len());
    let pairs = (0..model.readings.len()).flat_map(|sensor| {
        channels
            .clone()
            .map(move |(channel, name)| (sensor, channel, format!("{name} to sensor {sensor}")))
    });
    let pairs: Vec<_> = pairs.take(MOST_PAIRS).collect();
    let caption = "The readings after one interval of the actuator's whole range, scaled from a very small action. \
                   The model is fitted to these.";
    let impulses = pairs
        .iter()
        .map(|(sensor, channel, title)| (&fit.impulses[*channel], *sensor, title.clone()));
    let tests = (0..model.readings.len().min(MOST_PAIRS))
        .map(|sensor| (&fit.test, sensor, format!("sensor {sensor}")));
    let unseen = "The readings under a small random input, scaled up likewise. The model is not fitted to these.";
    vec![
        poles(stored, eigenvalues),
        bode(model, &pairs),
        responses(Figure::new("impulse-responses", caption), model, impulses.collect()),
        responses(Figure::new("model-test", unseen), model, tests.collect()),
    ]
}

fn poles(StoredModel { poles, .. }: &StoredModel, eigenvalues: &[Eigenvalue]) -> Figure {
    let caption = "The model's poles, with a ring at each of the flow's own eigenvalues. Those above the dashed line \
                   grow. The others mostly stand for the time that the wake takes to carry a disturbance.";
    let mut figure = Figure::new("poles", caption);
    // A pole that is gone within one interval would squeeze all the others.
    let shown =
        poles.iter().enumerate().filter(|(index, pole)| *index == 0 || pole.growth_rate > -3.0);
    let dots: Vec<[f64; 2]> =
        shown.map(|(_, pole)| [pole.angular_frequency, pole.growth_rate]).collect();
    let rings: Vec<[f64; 2]> =
        eigenvalues.iter().map(|mode| [mode.angular_frequency, mode.growth_rate]).collect();
    let [x, y] = [(0, "angular frequency (U/D)"), (1, "growth rate (U/D)")].map(|(axis, label)| {
        Scale::around(dots.iter().chain(&rings).map(|point| point[axis]).chain([0.0]), label)
    });
    let frame = figure.row(1, 260.0, 0.0)[0];
    let mut axes = figure.axes(frame, "Poles", &x, &y);
    axes.level(0.0, &Stroke::dashed(GREY));
    dots.iter().for_each(|&point| axes.dot(point, 3.5, MODEL, "#fff"));
    rings.iter().for_each(|&point| axes.dot(point, 7.0, "none", MARK));
    drop(axes);
    figure
}

fn bode(model: &LinearModel, pairs: &[(usize, usize, String)]) -> Figure {
    let caption =
        "The model's gain and phase, up to the highest frequency that the control interval holds.";
    let mut figure = Figure::new("bode", caption);
    let span = PI / model.interval / SLOWEST;
    let frequencies: Vec<f64> = (0..=FREQUENCIES)
        .map(|step| SLOWEST * span.powf(f64::from(step) / f64::from(FREQUENCIES)))
        .collect();
    let transfers: Vec<_> =
        frequencies.iter().map(|&frequency| model.transfer(frequency)).collect();
    let x = Scale::logarithmic(frequencies.iter().copied(), "angular frequency (U/D)");
    for (sensor, channel, title) in pairs {
        let values = || transfers.iter().map(|transfer| transfer[*sensor][*channel]);
        let gains = values().map(|value| 20.0 * value.norm().max(1e-12).log10());
        let phases = values().scan(0.0, |phase: &mut f64, value| {
            *phase += (value.arg() - *phase + PI).rem_euclid(TAU) - PI;
            Some(phase.to_degrees())
        });
        let panels: [(&str, &str, Vec<f64>); 2] =
            [(title, "gain (dB)", gains.collect()), ("", "phase (°)", phases.collect())];
        for (frame, (title, label, values)) in figure.row(2, 160.0, 0.0).into_iter().zip(panels) {
            let y = Scale::around(values.iter().copied(), label);
            let points = frequencies.iter().zip(values).map(|(&x, y)| [x, y]);
            figure.axes(frame, title, &x, &y).line(points, &Stroke::new(MODEL, 1.6));
        }
    }
    figure
}

fn responses(
    mut figure: Figure,
    model: &LinearModel,
    panels: Vec<(&Response, usize, String)>,
) -> Figure {
    let (solver, fitted) = (Stroke::new("#b9b9b9", 4.0), Stroke::new(INK, 1.1));
    figure.legend(&[("solver".into(), solver.clone()), ("model".into(), fitted.clone())]);
    for row in panels.chunks(2) {
        let frames = figure.row(panels.len().min(2), 170.0, 0.0);
        for (frame, (response, sensor, title)) in frames.into_iter().zip(row) {
            let times: Vec<f64> =
                (1..=response.outputs.len()).map(|k| k as f64 * model.interval).collect();
            let [truth, predicted] =
                [&response.outputs, &model.respond(&response.inputs)].map(|outputs| {
                    outputs.iter().map(|readings| readings[*sensor]).collect::<Vec<_>>()
                });
            let x = Scale::exact([0.0, times[times.len() - 1]], "time (D/U)");
            let mut axes =
                figure.axes(frame, title, &x, &Scale::around(truth.iter().copied(), "reading"));
            axes.series(&times, &truth, false, &solver);
            axes.series(&times, &predicted, false, &fitted);
        }
    }
    figure
}
