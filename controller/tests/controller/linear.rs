//! Linear models, the LQG design and its margins, against known systems and formulas.

use wakelab_controller::*;

use crate::toy_plants::{continuous, problem};

/// An unstable oscillation behind a slow lag, with two inputs and two outputs.
fn unstable_model() -> LinearModel {
    let (sin, cos) = 0.3_f64.sin_cos();
    LinearModel {
        a: vec![
            vec![1.03 * cos, -1.03 * sin, 0.2],
            vec![1.03 * sin, 1.03 * cos, 0.0],
            vec![0.0, 0.0, 0.8],
        ],
        b: vec![vec![0.0, 0.1], vec![0.0, 0.0], vec![1.0, -0.5]],
        c: vec![vec![1.0, 0.0, 0.0], vec![0.0, 300.0, 100.0]],
        interval: 0.5,
        action: vec![0.1, 0.0],
        readings: vec![2.0, -1.0],
    }
}

/// `x′ = a·x + b·u` and `y = c·x`, about zero.
fn scalar_model(a: f64, b: f64, c: f64) -> LinearModel {
    LinearModel {
        a: vec![vec![a]],
        b: vec![vec![b]],
        c: vec![vec![c]],
        interval: 1.0,
        action: vec![0.0],
        readings: vec![0.0],
    }
}

fn response(model: &LinearModel, inputs: Vec<Vec<f64>>) -> Response {
    Response { outputs: model.respond(&inputs), inputs }
}

#[test]
fn a_model_is_found_again_from_its_impulse_responses() {
    let truth = unstable_model();
    let mut impulses = Vec::new();
    for impulse in [vec![2.0, 0.0], vec![0.0, 0.5]] {
        let mut inputs = vec![vec![0.0; 2]; 120];
        inputs[0] = impulse;
        impulses.push(response(&truth, inputs));
    }
    let blank = LinearModel { a: vec![], b: vec![], c: vec![], ..truth.clone() };
    let model = fit(&blank, &impulses, |pole| pole.re < 0.1).unwrap();
    let poles = model.poles().unwrap();
    assert_eq!(model.order(), 3);
    assert!((poles[0].re - 2.0 * 1.03_f64.ln()).hypot(poles[0].im - 0.6) < 1e-9, "{poles:?}");

    let waves = (0..120).map(f64::from).map(|k| vec![k.sin(), (0.1 * k).cos()]).collect();
    let unseen = response(&truth, waves);
    assert!(unseen.error_of(&model) < 1e-9);
    assert!(unseen.error_of(&LinearModel { b: vec![vec![0.0; 2]; 3], ..model }) > 0.99);
}

/// `b·x/(weight + b²·x)`, with `x` found by iterating the scalar Riccati equation.
fn scalar_gain(a: f64, b: f64, c: f64, weight: f64) -> f64 {
    let mut x = 0.0;
    for _ in 0..1000 {
        x = c * c + a * a * x * weight / (weight + b * b * x);
    }
    b * x / (weight + b * b * x)
}

#[test]
fn lqg_has_the_gains_of_the_scalar_riccati_equation() {
    let (a, b, c) = (1.2, 0.5, 2.0);
    let lqg = Lqg::default();
    let channels = [continuous(1.0)];
    let regulator = lqg.design(&scalar_model(a, b, c), &channels).unwrap();
    assert!((regulator.feedback[0][0] - a * scalar_gain(a, b, c, lqg.action_weight)).abs() < 1e-9);
    assert!((regulator.observer[0][0] - scalar_gain(a, c, b, lqg.noise_ratio)).abs() < 1e-9);
    let unreachable = scalar_model(a, 0.0, c);
    assert!(lqg.design(&unreachable, &channels).is_err());
}

fn greatest_size(inputs: &[Vec<f64>]) -> f64 {
    inputs.iter().flatten().map(|input| input.abs()).fold(0.0, f64::max)
}

#[test]
fn lqg_comes_to_rest_though_its_steady_readings_are_wrong() {
    let model = LinearModel { action: vec![0.0; 2], ..unstable_model() };
    let problem = problem(&[continuous(50.0); 2], 2);
    let regulator = Lqg::default().design(&model, &problem.channels).unwrap();
    let mut agent = Agent::new(&Policy::Regulator(regulator), &problem);
    let mut inputs = Vec::new();
    let mut departures = vec![0.0; 2];
    for _ in 0..600 {
        let readings = [2.05 + departures[0], -1.3 + departures[1]];
        inputs.push(agent.act(&readings).to_vec());
        departures = model.respond(&inputs).pop().unwrap();
    }
    assert!(greatest_size(&inputs[590..]) < 1e-4 * greatest_size(&inputs), "{:?}", inputs[599]);
}

/// Whether an impulse grows in the closed loop, if the actuators deliver `gain` times the action.
fn grows(model: &LinearModel, regulator: &Regulator, gain: f64) -> bool {
    let unlimited = Problem { wait: 0, ..problem(&[continuous(1e300); 2], 2) };
    let mut agent = Agent::new(&Policy::Regulator(regulator.clone()), &unlimited);
    let mut inputs = vec![vec![1.0, 1.0]];
    let mut readings = Vec::new();
    for _ in 0..1500 {
        readings = model.respond(&inputs).pop().unwrap();
        inputs.push(agent.act(&readings).iter().map(|action| gain * action).collect());
        if readings[0].abs() > 1e6 || readings[0].abs().max(readings[1].abs()) < 1e-6 {
            break;
        }
    }
    readings[0].abs() > 1.0
}

#[test]
fn a_regulators_gain_margins_are_where_its_loop_turns_unstable() {
    let model = LinearModel { action: vec![0.0; 2], readings: vec![0.0; 2], ..unstable_model() };
    let regulator = Lqg::default().design(&model, &[continuous(1.0); 2]).unwrap();
    let [least, greatest] = regulator.margins(&model).unwrap().gains;
    assert!(!grows(&model, &regulator, 1.1 * least), "{least}");
    assert!(!grows(&model, &regulator, 0.9 * greatest), "{greatest}");
    assert!(grows(&model, &regulator, 1.1 * greatest), "{greatest}");
}

/// With perfect readings, `x′ = a·x + c·b·u` and `u = −k·x` are stable while `|a − c·b·k| < 1`.
#[test]
fn a_scalar_loop_has_the_margins_of_its_formula() {
    let (a, b, k) = (1.2, 0.5, 1.6);
    let model = scalar_model(a, b, 1.0);
    let regulator =
        Regulator { model: model.clone(), observer: vec![vec![1.0]], feedback: vec![vec![k]] };
    let Margins { gains: [least, greatest], phase } = regulator.margins(&model).unwrap();
    let exact_phase = ((a * a + (b * k).powi(2) - 1.0) / (2.0 * a * b * k)).acos().to_degrees();
    for (found, exact) in
        [(least, (a - 1.0) / (b * k)), (greatest, (a + 1.0) / (b * k)), (phase, exact_phase)]
    {
        assert!((found / exact - 1.0).abs() < 1e-3, "{found} against {exact}");
    }
}
