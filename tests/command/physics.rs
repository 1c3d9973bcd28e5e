//! Results through the whole chain. `wakelab validate` has many more.

use crate::desk::Desk;
use crate::numbers::assert_near;

#[test]
fn draft_and_standard_meet_the_converged_wake() {
    for (resolution, percent) in [("draft", 1.0), ("standard", 0.3)] {
        let desk = Desk::with(format!(
            "plant.resolution = '{resolution}'\nevaluation.baselines = ['null']\noutput.snapshots = false"
        ));
        desk.run_undrawn("case.toml", "run");
        let null = &desk.policies("run")["null"];
        for (name, converged) in [
            ("cd", 1.3191),
            ("cl_amplitude", 0.6687),
            ("strouhal", 0.1949),
            ("recirculation_length", 0.854),
        ] {
            assert_near(&null[name], converged, percent);
        }
    }
}

#[test]
fn the_leading_dynamic_mode_has_the_strouhal_number() {
    let desk = Desk::with(
        "plant = { reynolds = 130, resolution = 'draft' }\nevaluation.baselines = ['null']\ncontrollers.constant.action = -0.05",
    );
    desk.expect(0, "run case.toml --out run");
    for policy in ["null", "constant"] {
        let modes = desk.json(&format!("run/policies/{policy}/modes.json"));
        let strouhal = desk.policies("run")[policy]["strouhal"].as_f64().unwrap();
        assert_near(&modes["dmd"][0]["frequency"], strouhal, 0.5);
        assert_near(&modes["dmd"][1]["frequency"], 2.0 * strouhal, 0.5);
        let pair: f64 = (0..2).map(|mode| modes["pod"][mode]["energy"].as_f64().unwrap()).sum();
        assert_near(&modes["dmd"][0]["energy"], pair, 1.0);
    }
    assert!(
        desk.text("run/report.html").contains("data:image/gif")
            && desk.path("run/figures/film.gif").exists()
    );
}

#[test]
fn policy_iteration_beats_the_best_constant_suction() {
    let desk = Desk::with(
        "plant.resolution = 'draft'\noutput.snapshots = false\n[controllers.policy-iteration]",
    );
    desk.run_undrawn("case.toml", "run");
    let policies = desk.policies("run");
    assert_eq!(policies["ora"]["action_mean"], -0.04);
    assert!(policies["policy-iteration"]["eta"].as_f64().unwrap() >= 1.5, "{policies}");
}

#[test]
fn q_learning_nears_ora_on_pressure_drag() {
    let desk = Desk::with(
        "plant.resolution = 'draft'\noutput.snapshots = false\ncost.drag = 'pressure'\n[controllers.q-learning]",
    );
    desk.run_undrawn("case.toml", "run");
    let policies = desk.policies("run");
    assert_eq!(policies["ora"]["action_mean"], -0.12);
    assert!(policies["q-learning"]["eta"].as_f64().unwrap() >= 0.8, "{policies}");
}

#[test]
fn under_strong_suction_the_drag_is_the_swallowed_momentum() {
    let case =
        "actuator.min = -0.3\ncost = { drag = 'wake', penalty = 0 }\noutput.snapshots = false";
    let desk = Desk::with(format!(
        "{case}\ncontrollers.constant.action = -0.3\nevaluation.baselines = []"
    ));
    desk.expect(0, "run case.toml --out run");
    let steady = &desk.policies("run")["constant"];
    assert_near(&steady["cd"], std::f64::consts::TAU * 0.3, 1.0);
    assert!(
        steady["cost"].as_f64().unwrap().abs() < 0.02
            && steady["strouhal"].is_null()
            && steady.get("eta").is_none()
    );
}

/// One column of a policy's CSV in the folder `run`.
fn column(desk: &Desk, policy: &str, name: &str) -> Vec<f64> {
    let text = desk.text(&format!("run/policies/{policy}/series.csv"));
    let mut lines = text.lines();
    let index = lines.next().unwrap().split(',').position(|title| title == name).unwrap();
    lines.map(|line| line.split(',').nth(index).unwrap().parse().unwrap()).collect()
}

const BRIEF: &str = "plant = { reynolds = 100, resolution = 'draft' }\nevaluation = { baselines = [], settle = 0, average = 150 }\noutput.snapshots = false\n";

#[test]
fn two_slots_are_the_jets() {
    let slots = "[[actuator]]\nkind = 'slot'\nangle = 90\n[[actuator]]\nkind = 'slot'\nangle = 270\n[controllers.sine]\namplitude = [0.02, -0.02]";
    let jets =
        "[actuator]\nkind = 'jets'\nmin = -0.05\nmax = 0.05\n[controllers.sine]\namplitude = 0.02";
    let lifts = [slots, jets].map(|actuators| {
        let desk = Desk::with(format!("{BRIEF}{actuators}"));
        desk.run_undrawn("case.toml", "run");
        column(&desk, "sine", "cl")
    });
    assert_eq!(lifts[0], lifts[1]);
}

#[test]
fn each_sensor_reads_what_it_names() {
    let sensors = [
        "angle = 160",
        "angle = 0",
        "angle = 160\nreference = 'front'",
        "kind = 'pressure'\nx = -0.5\ny = 0",
        "kind = 'wall-shear'\nangle = 90",
        "kind = 'vorticity'\nx = 0\ny = 0.5",
        "kind = 'lift'",
        "angle = 160\ndelay = 0.75",
        "angle = 160\nnoise = 0.1",
        "kind = 'velocity'\nx = -15\ny = 0\ncomponent = 'x'",
    ];
    let desk = Desk::with(format!(
        "{BRIEF}[controllers.constant]\n[[sensors]]\n{}",
        sensors.join("\n[[sensors]]\n")
    ));
    desk.expect(0, "run case.toml --out run");
    let readings: Vec<Vec<f64>> = (0..sensors.len())
        .map(|index| column(&desk, "constant", &format!("sensor_{index}")))
        .collect();
    let lift = column(&desk, "constant", "cl");
    for now in 2..lift.len() {
        let [rear, front, difference, probe, shear, vorticity, force, late, _, upstream] =
            std::array::from_fn(|index| readings[index][now]);
        assert!((difference - (rear - front)).abs() < 1e-12);
        assert!((probe - front).abs() < 1e-5);
        assert!((1.0..1.1).contains(&front));
        // The skin friction is −2ω/Re.
        assert!(shear > 0.0 && (shear + 2.0 * vorticity / 100.0).abs() < 1e-9);
        assert!((upstream - 1.0).abs() < 0.02);
        assert_eq!(force, lift[now]);
        assert_eq!(late, readings[0][now - 2]);
    }
    let squares: f64 =
        readings[8].iter().zip(&readings[0]).map(|(noisy, clean)| (noisy - clean).powi(2)).sum();
    assert_near(&(squares / lift.len() as f64).sqrt().into(), 0.1, 12.0);
}

#[test]
fn a_lagging_actuator_follows_its_exponential() {
    let desk = Desk::with(format!(
        "{BRIEF}control.start = 0\nactuator.lag = 3\ncontrollers.constant.action = -0.1\n\
         [[sensors]]\nkind = 'velocity'\nx = 0.5\ny = 0\ncomponent = 'x'"
    ));
    desk.run_undrawn("case.toml", "run");
    let times = column(&desk, "constant", "time");
    for (time, at_wall) in times.into_iter().zip(column(&desk, "constant", "sensor")) {
        assert!((at_wall + 0.1 * (1.0 - (-time / 3.0).exp())).abs() < 1e-5, "{at_wall} at {time}");
    }
}

/// A fast spin wraps the body in closed streamlines, where the flow is that of still surroundings.
#[test]
fn the_torque_nears_couettes_and_accounts_for_the_power() {
    let desk = Desk::with(
        "plant = { reynolds = 10, resolution = 'draft' }\nevaluation.baselines = []\noutput.snapshots = false\n\
         actuator = { kind = 'rotation', min = -4, max = 4 }\ncontrollers.constant.action = 4",
    );
    desk.run_undrawn("case.toml", "run");
    let spinning = &desk.policies("run")["constant"];
    assert_near(&spinning["cm"], -4.0 * std::f64::consts::PI * 4.0 / 10.0, 10.0);
    let torque = *column(&desk, "constant", "cm").last().unwrap();
    assert_near(&spinning["power_spent"], -torque * 4.0 / 0.5, 0.1);
}

/// A jet's added mass acts early in each interval, so the interval's end alone would miss it.
#[test]
fn the_trace_of_the_lift_does_not_beat_with_a_short_control_interval() {
    let desk = Desk::with(format!(
        "{BRIEF}control.interval = 0.05\nactuator = {{ kind = 'jets', min = -0.04, max = 0.04 }}\ncontrollers.sine.amplitude = 0.04"
    ));
    desk.run_undrawn("case.toml", "run");
    let record = wakelab_store::Record::read(&desk.path("run/policies/sine/series.h5")).unwrap();
    let trace = &record.tables["trace"];
    let samples = &record.tables["samples"];
    for sample in (0..samples.rows()).step_by(7) {
        let end = samples.column("time").unwrap()[sample];
        let mean = samples.column("cl").unwrap()[sample];
        // The interval is 0.05 long, and holds its end but not its start.
        let times = trace.column("time").unwrap();
        let first = times.partition_point(|&time| time < end - 0.049);
        let after_last = times.partition_point(|&time| time < end + 0.001);
        let lifts = &trace.column("cl").unwrap()[first..after_last];
        let traced = lifts.iter().sum::<f64>() / lifts.len() as f64;
        assert!((traced - mean).abs() < 1e-9, "{traced} for {mean} at {end}");
    }
}
