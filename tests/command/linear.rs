//! Linear models, and the LQG controllers that are designed on them.

use wakelab::{Case, Environment, Options};

use crate::desk::Desk;
use crate::numbers::assert_near;

/// A coarse grid for the steady flow, for tests that compare a model only with that same flow.
const QUICK: &str =
    "--set plant.resolution=draft --set stability={modes=1,rings=40,angles=72,outer_radius=40}";

#[test]
fn lqg_takes_the_shedding_to_the_steady_flow_whose_pole_its_model_has() {
    let desk = Desk::with("");
    let case = "cylinder-lqg --set evaluation.baselines=['null'] --set output.snapshots=false \
                --set stability.modes=1";
    desk.expect(0, &format!("run {case} --out run")).has_no_warning();
    let summary = desk.json("run/summary.json");
    for part in ["growth_rate", "angular_frequency"] {
        assert_near(
            &summary["poles"][0][part],
            summary["eigenvalues"][0][part].as_f64().unwrap(),
            0.5,
        );
    }
    let null = &summary["policies"]["null"];
    let lqg = &summary["policies"]["lqg"];
    assert!(lqg["cl_rms"].as_f64().unwrap() < 0.01 * null["cl_rms"].as_f64().unwrap(), "{lqg}");
    assert_near(&lqg["cd"], summary["base_flow"]["cd"].as_f64().unwrap(), 0.5);
    for figure in ["poles", "bode", "impulse-responses", "model-test"] {
        assert!(desk.path(&format!("run/figures/{figure}.png")).exists());
    }

    let saved = "--set controllers={} --set controllers.saved.path=run/policies/lqg/policy.json";
    desk.run_undrawn(&format!("{case} {saved}"), "saved");
    assert_eq!(desk.policies("saved")["saved"]["cd"], lqg["cd"]);
}

/// Below the onset of shedding, a run in time starts from the steady flow, on a grid of its own.
#[test]
fn the_model_predicts_a_run_in_time_with_lag_and_delay() {
    let text = "plant.reynolds = 30\nstability.modes = 0\n\
                actuator = [{ kind = 'rotation', lag = 0.5 }, { kind = 'jets', width = 40 }]\n\
                sensors = [{ kind = 'velocity', x = 1.5, y = 0, delay = 0.9 }, { kind = 'lift' }]";
    let desk = Desk::with(text);
    desk.expect(0, "linearise case.toml --out model");
    let model = wakelab_store::read_model(&desk.path("model/linear-model.h5")).unwrap();
    let input =
        |k: i32| vec![0.01 * (0.21 * f64::from(k)).sin(), 0.001 * (0.4 * f64::from(k)).cos()];
    let inputs: Vec<Vec<f64>> = (0..100).map(input).collect();

    let mut plant = Environment::new(&Case::parse(text).unwrap(), &Options::default()).unwrap();
    let mut squared_errors = [0.0; 2];
    let mut squared_readings = [0.0; 2];
    for (input, predicted) in inputs.iter().zip(model.respond(&inputs)) {
        plant.step(input).unwrap();
        for sensor in 0..2 {
            let found = plant.observation()[sensor];
            squared_errors[sensor] += (found - predicted[sensor]).powi(2);
            squared_readings[sensor] += found * found;
        }
    }
    for sensor in 0..2 {
        let error = (squared_errors[sensor] / squared_readings[sensor]).sqrt();
        assert!(error < 0.02, "sensor {sensor} is out by {error}");
    }
}

#[test]
fn a_model_that_cannot_be_had_is_not_stored_and_one_that_is_blind_says_so() {
    let desk = Desk::with("plant.reynolds = 60\nsensors = [{ kind = 'drag' }]");
    let deaf = desk
        .expect(1, &format!("linearise case.toml {QUICK} --set actuator.kind=rotation --out deaf"));
    deaf.says(&["no sensor responds"]);
    assert!(!desk.path("deaf/linear-model.h5").exists());
    desk.expect(0, &format!("linearise case.toml {QUICK} --out blind"))
        .says(&["lacks the flow's unstable mode"]);
    let model = wakelab_store::read_model(&desk.path("blind/linear-model.h5")).unwrap();
    assert_near(&desk.json("blind/summary.json")["base_flow"]["cd"], model.readings[0], 0.01);
    desk.expect(2, "linearise lorenz").says(&["only the cylinder"]);
    desk.expect(2, "linearise viv-control").says(&["those of a fixed body"]);
    desk.expect(2, "stability viv-control").says(&["those of a fixed body"]);
}

#[test]
fn a_constant_controller_beside_lqg_moves_the_steady_flow_only_if_it_is_named() {
    let desk = Desk::with(
        "plant = { reynolds = 20, resolution = 'draft' }\nstability.modes = 0\n\
         controllers = { lqg = {}, constant = { action = -0.05 } }",
    );
    desk.expect(0, "stability case.toml --out idle");
    desk.expect(0, "stability case.toml --set stability.controller=constant --out named");
    let action =
        |run: &str| desk.json(&format!("{run}/summary.json"))["base_flow"]["action"][0].take();
    assert!(action("idle") == 0.0 && action("named") == -0.05);
}

/// The reference is the change of the steady flow's own drag, by Newton's method.
#[test]
fn the_stated_error_covers_the_steady_gain_behind_a_long_lag() {
    let desk = Desk::with(
        "plant = { reynolds = 20, resolution = 'draft' }\nactuator.lag = 100\n\
         sensors = [{ kind = 'drag' }]\nstability = { modes = 0, rings = 40, angles = 60, outer_radius = 40 }",
    );
    desk.expect(0, "linearise case.toml --out model");
    let steady_drag = |action: f64| {
        let steady = format!(
            "case.toml --set analyses=['stability'] --set controllers.constant.action={action}"
        );
        desk.run_undrawn(&steady, &format!("at{action}"));
        desk.json(&format!("at{action}/summary.json"))["base_flow"]["cd"].as_f64().unwrap()
    };
    let steady_gain = (steady_drag(0.001) - steady_drag(-0.001)) / 0.002;
    let model = wakelab_store::read_model(&desk.path("model/linear-model.h5")).unwrap();
    let miss = (model.transfer(0.0)[0][0].re / steady_gain - 1.0).abs();
    let stated = desk.json("model/summary.json")["linear_model"]["error"].as_f64().unwrap();
    assert!(miss < 1.05 * stated && stated < 0.01, "{miss} is stated as {stated}");
}

#[test]
fn a_design_reports_its_margins_and_warns_when_it_saturates() {
    let desk = Desk::with("");
    let run = format!(
        "run cylinder-lqg {QUICK} --set evaluation={{baselines=[],settle=100}} --set output.snapshots=false"
    );
    desk.expect(0, &format!("{run} --out lift --set sensors=[{{kind='lift'}}]")).says(&[
        "at its limit",
        "action_weight",
        "noise_ratio",
    ]);
    let lqg = &desk.policies("lift")["lqg"];
    let least_gain = lqg["gain_margins"][0].as_f64().unwrap();
    let greatest_gain = lqg["gain_margins"][1].as_f64().unwrap();
    assert!(least_gain < 1.0 && 1.0 < greatest_gain, "{lqg}");
    assert!(lqg["phase_margin"].as_f64() > Some(0.0), "{lqg}");
    assert!(desk.text("lift/report.html").contains("stable for actuator gains of"));
}
