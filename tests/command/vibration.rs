//! A cylinder that moves.

use wakelab_controller::smooth_mean;
use wakelab_store::{Record, RunFolder, Snapshots};

use crate::desk::Desk;
use crate::numbers::assert_near;
use crate::outcome::Outcome;

const CASE: &str = r#"
sensors = [{ kind = "displacement" }, { kind = "body-velocity" }, { kind = "velocity", x = -1.5, y = 0.4 }]
plant = { reynolds = 100, resolution = "draft", spring = { mass_ratio = 3, damping_ratio = 0.05, free = "xy" } }
actuator.kind = "force"
evaluation = { baselines = ["null"], settle = 150, average = 75 }
output.snapshots = false
"#;

#[test]
fn the_fluids_work_on_a_free_body_is_the_dampers() {
    let desk = Desk::with(CASE);
    desk.expect(0, "run case.toml --out run").has_no_warning();
    let record = Record::read(&desk.path("run/policies/null/series.h5")).unwrap();
    let [time, cd, cl, x, y] =
        ["time", "cd", "cl", "x", "y"].map(|name| record.tables["trace"].column(name).unwrap());
    // The power is the force times the body's velocity, which is taken by central differences.
    let power = |at: usize| {
        (cd[at] * (x[at + 1] - x[at - 1]) + cl[at] * (y[at + 1] - y[at - 1]))
            / (time[at + 1] - time[at - 1])
    };
    let first_averaged = time.partition_point(|&time| time < 155.0);
    let powers: Vec<f64> = (first_averaged..time.len() - 1).map(power).collect();
    let null = &desk.policies("run")["null"];
    assert_near(&null["power_harvested"], smooth_mean(&powers), 0.5);
    assert!(null["y_amplitude"].as_f64().unwrap() > 0.2 && null["settled"] == true, "{null}");
    // The springs bear the mean drag.
    let stiffness = 3.0 * std::f64::consts::FRAC_PI_4 * (std::f64::consts::TAU / 6.0).powi(2);
    assert_near(&null["x_mean"], 0.5 * null["cd"].as_f64().unwrap() / stiffness, 0.1);
}

#[test]
fn a_very_heavy_body_gives_the_fixed_cylinder() {
    // With a step this short no mode is slowed, but single precision would scatter the pressure by 0.2%.
    let grid = "grid = { rings = 48, angles = 60, time_step = 0.002, precision = 'double' }";
    let desk = Desk::with(format!(
        "plant = {{ reynolds = 100, resolution = 'draft', {grid} }}\nevaluation.baselines = ['null']"
    ));
    desk.run_undrawn("case.toml --set output.snapshots=false", "fixed");
    let heavy =
        "--set plant.spring={mass_ratio=1000,reduced_velocity=3,damping_ratio=0.1,free='xy'}";
    desk.run_undrawn(&format!("case.toml --set output.snapshots=false {heavy}"), "heavy");
    let [fixed, heavy] = ["fixed", "heavy"].map(|run| desk.policies(run)["null"].take());
    for field in ["cd", "cl_rms", "strouhal", "sensor_rms"] {
        assert_near(&heavy[field], fixed[field].as_f64().unwrap(), 0.1);
    }
    assert!(fixed.get("y_rms").is_none() && heavy["y_rms"].as_f64().unwrap() > 0.0);
}

#[test]
fn a_shaken_body_follows_its_sine_and_its_snapshots_and_probes_are_the_laboratorys() {
    let desk = Desk::with(
        "plant = { reynolds = 100, resolution = 'draft', oscillation = { amplitude = 0.4, frequency = 0.16 } }\n\
         sensors = [{ kind = 'velocity', x = -10, y = 0 }]\nevaluation = { baselines = ['null'], settle = 10, average = 30 }",
    );
    desk.expect(0, "run case.toml --out run");
    let null = &desk.policies("run")["null"];
    assert_near(&null["y_amplitude"], 0.4, 0.1);
    assert_near(&null["vibration_frequency"], 0.16, 0.1);
    assert!(
        null["sensor_rms"].as_f64().unwrap() < 0.01,
        "far upstream the stream is steady: {null}"
    );
    let folder = RunFolder(desk.path("run")).policy("null");
    let batch = Snapshots::read(&folder.snapshots(0)).unwrap();
    for (instant, (time, [_, y, _, v])) in batch.times.iter().zip(&batch.body).enumerate() {
        assert!((y - 0.4 * (std::f64::consts::TAU * 0.16 * time).sin()).abs() < 1e-4);
        assert!((f64::from(batch.field(1, instant)[7]) - v).abs() < 1e-4, "no slip");
    }
    assert!(desk.text("run/policies/null/snapshots.xdmf").contains("points_3<"));
    assert!(
        desk.path("run/figures/film.gif").exists() && desk.path("run/figures/orbit.png").exists()
    );
}

#[test]
fn a_drifting_run_says_so_and_a_body_that_drifts_away_stops_it() {
    let desk = Desk::with(CASE);
    let growing = "--set plant.spring.mass_ratio=100 --set plant.spring.damping_ratio=0 --set evaluation.settle=0";
    desk.expect(0, &format!("run case.toml {growing} --out growing")).says(&["has not settled"]);
    assert_eq!(desk.json("growing/summary.json")["settled"], false);
    let soft = "--set plant.spring.reduced_velocity=100 --set sensors=[{kind='lift'}]";
    desk.expect(1, &format!("run case.toml {soft}")).says(&["drifted more than 20 D"]);
    desk.expect(1, "run case.toml --set sensors.2.x=0.7 --set sensors.2.y=0")
        .says(&["leaves sensor 2 outside"]);
    for (change, reason) in [
        ("plant.oscillation={amplitude=0.1}", "both on springs and shaken"),
        ("plant.spring.free=x", "not free to move along this force"),
        ("cost.drag_weight=0", "neither drag nor vibration"),
    ] {
        desk.expect(2, &format!("check case.toml --set {change}")).says(&[reason]);
    }
    desk.expect(2, "check cylinder --set cost.vibration_weight=1").says(&["nothing vibrates"]);
    desk.expect(2, "check cylinder --set sensors=[{kind='displacement'}]")
        .says(&["the body is fixed"]);
    let shaken = "check cylinder --set plant.oscillation={amplitude=0.1}";
    desk.expect(0, &format!("{shaken} --set cost.vibration_weight=1"))
        .says(&["only adds a constant"]);
    desk.expect(0, &format!("{shaken} --set sensors=[{{kind='displacement',component='x'}}]"))
        .says(&["Sensor 0 always reads zero"]);
}

#[test]
fn a_trial_that_throws_the_body_out_of_bounds_only_loses_the_search() {
    let desk = Desk::with(
        "plant = { reynolds = 100, resolution = 'draft', spring = { mass_ratio = 2, reduced_velocity = 12 } }\n\
         actuator = { kind = 'force', min = -8, max = 8 }\nsensors = [{ kind = 'body-velocity' }]\n\
         cost = { drag_weight = 0, vibration_weight = 1, penalty = 0.001 }\n\
         evaluation = { settle = 10, average = 30 }\noutput.snapshots = false",
    );
    desk.expect(1, "run case.toml --set controllers.constant.action=8 --out thrown")
        .says(&["the body"]);
    let trials = desk.json("thrown/policies/ora/constants.json")["trials"].take();
    let is_mild = |trial: &serde_json::Value| trial["action"][0].as_f64().unwrap().abs() < 8.0;
    assert!(trials.as_array().unwrap().iter().all(is_mild), "{trials}");
    let wild = "--set controllers.adjoint={samples=2000,learning_rate=0.05} --set evaluation.baselines=['null']";
    // So wild a policy may fail its evaluation, but its training must end.
    let outcome = Outcome::of(&mut desk.command(&format!("run case.toml {wild} --out learned")));
    assert!(desk.path("learned/policies/adjoint/policy.json").exists(), "{}", outcome.stderr);
}

#[test]
fn light_and_stiff_bodies_bear_a_spinning_wall_at_any_reynolds_number() {
    let desk = Desk::with(
        "plant = { resolution = 'draft', spring.free = 'xy' }\nactuator = { kind = 'rotation', min = -1, max = 1 }\n\
         controllers.sine = { amplitude = 1, frequency = 0.4 }\noutput.snapshots = false\n\
         evaluation = { baselines = [], settle = 10, average = 10 }\n[sweep]\n'plant.reynolds' = [10, 400]\n\
         'plant.spring.mass_ratio' = [0.1, 1000]\n'plant.spring.reduced_velocity' = [1, 3]",
    );
    desk.expect(0, "sweep case.toml --out sweep");
    assert!(desk.path("sweep/figures/response.svg").exists());
}

#[test]
fn a_sweep_draws_published_points_only_beside_their_own_body() {
    let desk = Desk::with("");
    let quick = "sweep viv-sweep --set plant.resolution=draft --set evaluation.settle=20 --set sweep={} \
                 --set sweep.plant.spring.reduced_velocity=[3,6]";
    desk.expect(0, &format!("{quick} --out theirs"));
    desk.expect(0, &format!("{quick} --set plant.spring.mass_ratio=5 --out other"));
    let cites =
        |sweep: &str| desk.text(&format!("{sweep}/figures/response.svg")).contains("Kallinderis");
    assert!(cites("theirs") && !cites("other"));
}

#[test]
fn snapshots_that_meet_few_phases_are_warned_of() {
    let desk = Desk::with(
        "plant = { reynolds = 100, resolution = 'draft', oscillation = { amplitude = 0.4, frequency = 0.16667 } }\n\
         evaluation = { baselines = ['null'], settle = 10, average = 30 }\noutput.snapshot_span = 24",
    );
    desk.run_undrawn("case.toml", "eight");
    assert!(desk.warnings("eight").contains("few phases"));
    desk.run_undrawn("case.toml --set output.snapshot_interval=0.375", "sixteen");
    assert!(!desk.warnings("sixteen").contains("few phases"));
}

#[test]
fn verify_fails_a_vibration_that_a_finer_grid_changes() {
    // Just past lock-in, the amplitude depends on the grid, and the drag hardly does.
    let desk = Desk::with(
        "plant = { reynolds = 150, resolution = 'draft', spring = { mass_ratio = 2.546, reduced_velocity = 7.9 } }\n\
         evaluation.baselines = ['null']\noutput.snapshots = false",
    );
    desk.run_undrawn("case.toml", "run");
    desk.expect(0, "verify run").says(&["its rms of y changes"]);
    let null = desk.json("run/verification.json")["policies"]["null"].take();
    desk.run_undrawn("case.toml --set plant.resolution=standard", "finer");
    assert_near(
        &desk.policies("finer")["null"]["y_rms"],
        null["finer"]["y_rms"].as_f64().unwrap(),
        0.1,
    );
    assert_eq!(null["holds"], false);
}

#[test]
fn step_by_step_learners_go_on_when_the_body_leaves_its_bounds() {
    let desk = Desk::with(
        "plant = { reynolds = 100, resolution = 'draft', spring = { mass_ratio = 2, reduced_velocity = 12 } }\n\
         actuator = { kind = 'force', min = -8, max = 8, step = 8 }\nsensors = [{ kind = 'body-velocity' }]\n\
         controllers.q-learning = { samples = 600, hash_samples = 200, hold = 20 }\n\
         controllers.policy-iteration = { samples = 600, hash_samples = 100, rounds = 2 }\n\
         controllers.held = { kind = 'constant', action = 8 }\n\
         evaluation = { baselines = ['null'], settle = 0, average = 7.5 }\noutput.snapshots = false",
    );
    // One held action of Q-learning's exploration is enough to throw the body out.
    desk.expect(1, "run case.toml --out run").says(&["held failed: evaluating held: the body"]);
    for learner in ["q-learning", "policy-iteration"] {
        assert!(desk.path(&format!("run/policies/{learner}/policy.json")).exists(), "{learner}");
    }
}
