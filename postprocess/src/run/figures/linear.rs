//! A linear model's poles, its Bode plots, and its responses beside the solver's.

use std::f64::consts::{PI, TAU};

use faer::c64;
use wakelab_controller::{LinearModel, Response};
use wakelab_store::{Eigenvalue, Pole};

use crate::draw::{Figure, GREY, INK, MARK, PALE_GREY, Scale, Stroke, WHITE};
use crate::run::stored::StoredModel;

/// The most pairs of an actuator and a sensor that are drawn.
const MOST_PAIRS: usize = 6;
const MODEL_COLOUR: &str = "#0072b2";
/// The Bode plots have this many steps of frequency.
const FREQUENCY_STEPS: u32 = 400;
/// The least angular frequency of the Bode plots, in U/D.
const SLOWEST: f64 = 0.03;
/// A pole with a lower growth rate, in U/D, is gone within a few intervals. It is not drawn, since it
/// would squeeze all the others.
const LEAST_GROWTH_RATE: f64 = -3.0;

/// An actuator and a sensor.
struct Pair {
    channel: usize,
    sensor: usize,
    title: String,
}

/// One sensor's readings in one of the solver's responses.
struct Panel<'a> {
    response: &'a Response,
    sensor: usize,
    title: String,
}

/// `actions` has the name of each actuator, and `eigenvalues` are the flow's own.
pub fn draw(stored: &StoredModel, actions: &[String], eigenvalues: &[Eigenvalue]) -> Vec<Figure> {
    let StoredModel { model, fit, poles } = stored;
    let mut pairs = Vec::new();
    for sensor in 0..model.readings.len() {
        for (channel, name) in actions.iter().enumerate().take(model.action.len()) {
            pairs.push(Pair { channel, sensor, title: format!("{name} to sensor {sensor}") });
        }
    }
    pairs.truncate(MOST_PAIRS);

    let mut impulses = Vec::new();
    for Pair { channel, sensor, title } in &pairs {
        impulses.push(Panel {
            response: &fit.impulses[*channel],
            sensor: *sensor,
            title: title.clone(),
        });
    }
    let mut tests = Vec::new();
    for sensor in 0..model.readings.len().min(MOST_PAIRS) {
        tests.push(Panel { response: &fit.test, sensor, title: format!("sensor {sensor}") });
    }
    let impulse_caption = "The readings after one interval of the actuator's whole range, scaled from a very small action. \
                           The model is fitted to these.";
    let test_caption = "The readings under a small random input, scaled up likewise. The model is not fitted to these.";
    vec![
        pole_map(poles, eigenvalues),
        bode(model, &pairs),
        responses(Figure::new("impulse-responses", impulse_caption), model, &impulses),
        responses(Figure::new("model-test", test_caption), model, &tests),
    ]
}

fn pole_map(poles: &[Pole], eigenvalues: &[Eigenvalue]) -> Figure {
    let caption = "The model's poles, with a ring at each of the flow's own eigenvalues. Those above the dashed line \
                   grow. The others mostly stand for the time that the wake takes to carry a disturbance.";
    let mut figure = Figure::new("poles", caption);
    let mut dots = Vec::new();
    for pole in poles {
        // The least stable pole comes first, and is always drawn.
        if dots.is_empty() || pole.growth_rate > LEAST_GROWTH_RATE {
            dots.push([pole.angular_frequency, pole.growth_rate]);
        }
    }
    let of_flow: Vec<[f64; 2]> =
        eigenvalues.iter().map(|mode| [mode.angular_frequency, mode.growth_rate]).collect();
    let origin = [[0.0, 0.0]];
    let shown = [&dots[..], &of_flow, &origin].concat();
    let x = Scale::around(shown.iter().map(|&[x, _]| x), "angular frequency (U/D)");
    let y = Scale::around(shown.iter().map(|&[_, y]| y), "growth rate (U/D)");

    let frame = figure.wide_frame(260.0);
    let mut axes = figure.axes(frame, "Poles", &x, &y);
    axes.level(0.0, &Stroke::dashed(GREY));
    for point in dots {
        axes.dot(point, 3.5, MODEL_COLOUR, WHITE);
    }
    for point in of_flow {
        axes.dot(point, 7.0, "none", MARK);
    }
    drop(axes);
    figure
}

/// The phase of each value in degrees, with whole turns added so that it never jumps.
fn unwrapped_phases(values: &[c64]) -> Vec<f64> {
    let mut phases = Vec::new();
    let mut phase = 0.0;
    for value in values {
        phase += (value.arg() - phase + PI).rem_euclid(TAU) - PI;
        phases.push(phase.to_degrees());
    }
    phases
}

fn bode(model: &LinearModel, pairs: &[Pair]) -> Figure {
    let caption =
        "The model's gain and phase, up to the highest frequency that the control interval holds.";
    let mut figure = Figure::new("bode", caption);
    let nyquist = PI / model.interval;
    let mut frequencies = Vec::new();
    let mut transfers = Vec::new();
    for step in 0..=FREQUENCY_STEPS {
        let share = f64::from(step) / f64::from(FREQUENCY_STEPS);
        let frequency = SLOWEST * (nyquist / SLOWEST).powf(share);
        frequencies.push(frequency);
        transfers.push(model.transfer(frequency));
    }
    let x = Scale::logarithmic(frequencies.iter().copied(), "angular frequency (U/D)");
    for Pair { channel, sensor, title } in pairs {
        let values: Vec<c64> =
            transfers.iter().map(|transfer| transfer[*sensor][*channel]).collect();
        let gains = values.iter().map(|value| 20.0 * value.norm().max(1e-12).log10()).collect();
        let panels =
            [(title.as_str(), "gain (dB)", gains), ("", "phase (°)", unwrapped_phases(&values))];
        for (frame, (title, label, values)) in figure.row(2, 160.0, 0.0).into_iter().zip(panels) {
            let y = Scale::around(values.iter().copied(), label);
            let points = frequencies.iter().zip(values).map(|(&x, y)| [x, y]);
            figure.axes(frame, title, &x, &y).line(points, &Stroke::new(MODEL_COLOUR, 1.6));
        }
    }
    figure
}

fn readings_of(sensor: usize, outputs: &[Vec<f64>]) -> Vec<f64> {
    outputs.iter().map(|readings| readings[sensor]).collect()
}

fn responses(mut figure: Figure, model: &LinearModel, panels: &[Panel]) -> Figure {
    let solver_stroke = Stroke::new(PALE_GREY, 4.0);
    let model_stroke = Stroke::new(INK, 1.1);
    figure.legend(&[
        ("solver".into(), solver_stroke.clone()),
        ("model".into(), model_stroke.clone()),
    ]);
    for row in panels.chunks(2) {
        let frames = figure.row(panels.len().min(2), 170.0, 0.0);
        for (frame, Panel { response, sensor, title }) in frames.into_iter().zip(row) {
            let times: Vec<f64> =
                (1..=response.outputs.len()).map(|sample| sample as f64 * model.interval).collect();
            let of_solver = readings_of(*sensor, &response.outputs);
            let of_model = readings_of(*sensor, &model.respond(&response.inputs));
            let x = Scale::exact([0.0, times[times.len() - 1]], "time (D/U)");
            let y = Scale::around(of_solver.iter().copied(), "reading");
            let mut axes = figure.axes(frame, title, &x, &y);
            axes.series(&times, &of_solver, &solver_stroke);
            axes.series(&times, &of_model, &model_stroke);
        }
    }
    figure
}
