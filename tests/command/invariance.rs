//! What must not change a result, on cases that are drawn at random from fixed seeds.

use std::f64::consts::TAU;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use serde_json::Value;
use wakelab_controller::stream;
use wakelab_store::{Record, RunFolder, Snapshots};

use crate::desk::Desk;
use crate::numbers::assert_near;

const QUICK: &str = "plant = { reynolds = 100, resolution = 'draft' }\noutput.snapshots = false\n\
                     evaluation = { baselines = [], settle = 60, average = 60 }\n";

/// The summary of the controller `mine` in a run of `QUICK` and `more`.
fn results(more: &str, flags: &str) -> Value {
    let desk = Desk::with(format!("{QUICK}{more}"));
    desk.run_undrawn(format!("case.toml {flags}").trim_end(), "run");
    desk.policies("run")["mine"].take()
}

/// Asserts that each field agrees within its percentage.
#[track_caller]
fn assert_alike(found: &Value, expected: &Value, fields: &[(&str, f64)]) {
    for &(field, percent) in fields {
        println!("comparing {field}");
        assert_near(&found[field], expected[field].as_f64().unwrap(), percent);
    }
}

/// The control intervals to try: a short one, a random one, and the periods of the drag and of the
/// lift, which would alias those forces.
fn intervals(strouhal: f64, rng: &mut ChaCha8Rng) -> [f64; 4] {
    [0.025, rng.random_range(0.4..5.0), 0.5 / strouhal, 1.0 / strouhal]
}

/// The means that no interval may change, each with its tolerance in percent.
const MEANS: [(&str, f64); 8] = [
    ("cd", 0.1),
    ("objective", 0.1),
    ("recirculation_length", 0.5),
    ("separation_angle", 0.1),
    ("cl_rms", 1.0),
    ("power_spent", 0.5),
    ("action_rms", 0.05),
    ("sensor_rms", 1.0),
];

#[test]
fn the_interval_changes_no_mean_under_a_constant() {
    let mut rng = stream(1, "constants");
    let case = format!(
        "cost.lift_penalty = 0.3\ncontrollers.mine = {{ kind = 'constant', action = {} }}",
        rng.random_range(-0.05..-0.01)
    );
    let usual = results(&case, "");
    for interval in intervals(usual["strouhal"].as_f64().unwrap(), &mut rng) {
        let other = results(&case, &format!("--set control.interval={interval}"));
        assert_alike(&other, &usual, &MEANS);
        assert!(other["cl_mean"].as_f64().unwrap().abs() < 1e-3, "{other}");
        assert!(other["settled"] == true && other["cost_error"].as_f64() < Some(0.002), "{other}");
    }
}

#[test]
fn the_interval_changes_no_mean_under_a_sine() {
    let mut rng = stream(1, "sines");
    let amplitude = rng.random_range(0.5..1.0);
    let frequency = rng.random_range(0.6..1.2);
    let case = format!(
        "actuator = {{ kind = 'rotation', min = -1, max = 1, lag = {} }}\n\
         controllers.mine = {{ kind = 'sine', amplitude = {amplitude}, frequency = {frequency} }}",
        rng.random_range(0.0..0.3)
    );
    let usual = results(&case, "");
    assert_near(&usual["action_rms"], amplitude / 2_f64.sqrt(), 0.01);
    for interval in intervals(frequency, &mut rng).into_iter().chain([5.0]) {
        let other = results(&case, &format!("--set control.interval={interval}"));
        // The last, `sensor_rms`, is of readings at the ends of slices, which alias the sine.
        assert_alike(&other, &usual, &MEANS[..7]);
    }
}

#[test]
fn the_interval_does_not_shift_a_sine_against_a_shaken_body() {
    let case = "actuator = { kind = 'rotation', lag = 0.1 }\ncontrol.start = 3\n\
                controllers.mine = { kind = 'sine', amplitude = 0.3, frequency = 0.17 }";
    let shaken = "--set plant.oscillation={amplitude=0.2,frequency=0.17}";
    let rounded = results(case, &format!("{shaken} --set control.interval=2"));
    assert_alike(&rounded, &results(case, shaken), &[("cd", 0.1), ("cl_rms", 1.0)]);
}

/// Far below the onset, the wall's speed is all that the snapshots' first ring shows.
#[test]
fn the_wall_follows_the_sine_behind_its_lag_at_every_instant() {
    let frequency = 0.7;
    let lag = 0.2;
    let desk = Desk::with(format!(
        "plant = {{ reynolds = 20, resolution = 'draft', start = 'impulsive' }}\n\
         actuator = {{ kind = 'rotation', lag = {lag} }}\ncontrol.interval = 3\n\
         controllers.sine = {{ amplitude = 1, frequency = {frequency} }}\n\
         evaluation = {{ baselines = [], settle = 3, average = 6 }}\noutput.snapshot_interval = 0.375"
    ));
    desk.run_undrawn("case.toml", "run");
    let folder = RunFolder(desk.path("run")).policy("sine");
    let batch = Snapshots::read(&folder.snapshots(0)).unwrap();
    assert_eq!(batch.times.len(), 16);
    let lateness: f64 = TAU * frequency * lag;
    for (instant, time) in batch.times.iter().enumerate() {
        let exact = (TAU * frequency * time - lateness.atan()).sin() / lateness.hypot(1.0);
        assert!((f64::from(batch.field(1, instant)[0]) - exact).abs() < 1e-4, "at {time}");
    }
    let tables = Record::read(&folder.record()).unwrap().tables;
    assert_eq!([tables["samples"].rows(), tables["slices"].rows()], [3, 24]);
}

#[test]
fn the_interval_changes_nothing_for_lorenz() {
    let case = "plant = { kind = 'lorenz', r = 10 }\nactuator.continuous = true\n\
                controllers.sine = { amplitude = 6, frequency = 1.3 }\n\
                control.start = 15\nevaluation = { baselines = [], starts = 8 }";
    let desk = Desk::with(case);
    desk.run_undrawn("case.toml", "usual");
    desk.run_undrawn("case.toml --set control.interval=5", "long");
    let fields = [("cost", 1e-6), ("action_rms", 1e-6), ("left_wing_share", 0.0)];
    assert_alike(&desk.policies("long")["sine"], &desk.policies("usual")["sine"], &fields);
}

#[test]
fn a_sine_that_the_plant_cannot_follow_is_warned_of_or_refused() {
    let desk = Desk::with(format!("{QUICK}controllers.sine.frequency = 1"));
    desk.expect(0, "check case.toml --set control.interval=5").has_no_warning();
    desk.expect(0, "check case.toml --set controllers.sine.frequency=5")
        .says(&["does not get a true sine", "plant.grid.time_step"]);
    desk.expect(2, "check case.toml --set controllers.sine.frequency=50").says(&["too high"]);
    let rig = "check case.toml --set plant={kind='external',command=['rig']}";
    desk.expect(0, rig).says(&["does not get a true sine", "control.interval"]);
    desk.expect(2, &format!("{rig} --set control.interval=0.5")).says(&["too high"]);
}

#[test]
fn the_snapshots_spacing_and_the_threads_change_no_result() {
    let mut rng = stream(1, "snapshots");
    let case = "control.interval = 1.3\nactuator.kind = 'rotation'\nsensors = [{ kind = 'lift' }]\n\
                controllers.mine = { kind = 'pid', p = 0.5 }";
    let usual = results(case, "--jobs 1");
    for jobs in [2, 3] {
        let flags = format!(
            "--jobs {jobs} --set output.snapshots=true --set output.snapshot_interval={} \
             --set output.snapshot_span=12",
            rng.random_range(0.3..4.0)
        );
        assert_eq!(results(case, &flags), usual);
    }
}

/// A slot, a turning wall and transpiration, each with its action. `side` is −1 for the mirror image.
fn three_actuators(side: f64) -> Vec<(String, f64)> {
    let mut rng = stream(1, "actuators");
    let angle = side * rng.random_range(60.0..150.0);
    vec![
        (
            format!("{{ kind = 'slot', angle = {angle}, width = 50 }}"),
            rng.random_range(-0.05..0.05),
        ),
        ("{ kind = 'rotation', min = -1, max = 1 }".into(), side * rng.random_range(0.1..0.5)),
        ("{ kind = 'transpiration' }".into(), rng.random_range(-0.04..0.0)),
    ]
}

fn results_under(actuators: &[(String, f64)]) -> Value {
    let (kinds, actions): (Vec<String>, Vec<f64>) = actuators.iter().cloned().unzip();
    let controller = format!("controllers.mine = {{ kind = 'constant', action = {actions:?} }}");
    results(&format!("actuator = [{}]\n{controller}", kinds.join(", ")), "")
}

#[test]
fn the_order_of_the_actuators_and_a_mirror_change_no_result() {
    let mut actuators = three_actuators(1.0);
    let usual = results_under(&actuators);
    actuators.rotate_left(1);
    let fields = ["cd", "objective", "cl_mean", "recirculation_length", "power_spent"];
    assert_alike(&results_under(&actuators), &usual, &fields.map(|field| (field, 1e-3)));

    // The wake starts from another phase in the mirror, which the window does not quite hide.
    let mirrored = results_under(&three_actuators(-1.0));
    let fields = [("cd", 0.02), ("objective", 0.02), ("cl_rms", 0.2), ("power_spent", 0.2)];
    assert_alike(&mirrored, &usual, &fields);
    for field in ["cl_mean", "cm"] {
        assert_near(&mirrored[field], -usual[field].as_f64().unwrap(), 0.2);
    }
}

#[test]
fn an_actuators_noise_reaches_no_run_without_control() {
    let desk = Desk::with(format!("{QUICK}controllers.mine = {{ kind = 'constant', action = 0 }}"));
    let case = "case.toml --set evaluation.baselines=['null']";
    desk.run_undrawn(case, "clean");
    desk.run_undrawn(&format!("{case} --set actuator.noise=0.05"), "noisy");
    let clean = desk.policies("clean");
    let noisy = desk.policies("noisy");
    assert_eq!(noisy["null"], clean["null"]);
    assert_eq!(clean["mine"]["power_spent"], 0.0);
    assert!(noisy["mine"]["power_spent"].as_f64() > Some(0.01), "an actuator that is on has noise");
}
