//! A number that may be wrong comes with a warning, and a part that fails leaves the rest.

use crate::desk::Desk;
use crate::numbers::assert_near;
use crate::small_cases::SMALL;

const QUICK: &str = "plant.reynolds = 100\nplant.resolution = 'draft'\noutput.snapshots = false\n\
                     evaluation = { baselines = ['null'], settle = 20 }\n";

#[test]
fn a_warning_reaches_the_terminal_the_summary_and_the_top_of_the_report() {
    let desk = Desk::with(format!("{QUICK}plant.grid.outer_radius = 20"));
    let warning = "plant.grid.outer_radius is coarser than";
    for command in ["check case.toml", "run case.toml --out run", "post run"] {
        desk.expect(0, command).says(&[&format!("warning: {warning}")]);
    }
    assert!(desk.json("run/summary.json")["warnings"].to_string().contains(warning));
    let report = desk.text("run/report.html");
    assert!(report.find(warning).unwrap() < report.find("<table").unwrap());
}

#[test]
fn settings_under_which_a_number_stops_being_true_are_named() {
    let desk = Desk::with(QUICK);
    desk.expect(0, "run case.toml").has_no_warning();
    for (arguments, warning) in [
        ("check case.toml --set plant.grid.time_step=0.06", "plant.grid.time_step is coarser"),
        ("check case.toml --set plant.grid.rings=32", "plant.grid.rings is coarser"),
        ("check case.toml --set plant.grid.angles=24", "plant.grid.angles is coarser"),
        ("check case.toml --set plant.reynolds=48", "near the onset"),
        (
            "check case.toml --set cost.lift_penalty=1 --set controllers.q-learning={}",
            "does not heed",
        ),
    ] {
        desk.expect(0, arguments).says(&["warning: ", warning]);
    }
    // These show only in the results. Other tests follow such warnings to the terminal.
    for (name, changes, warning) in [
        ("brief", "--set evaluation.average=15", "under 4 periods"),
        (
            "turning",
            "--set actuator.kind=rotation --set controllers.constant.action=1",
            "deflects the wake",
        ),
        (
            "forced",
            "--set plant.reynolds=200 --set actuator.kind=jets --set controllers.sine.amplitude=0.04",
            "much stronger than NULL's",
        ),
    ] {
        desk.run_undrawn(&format!("case.toml {changes}"), name);
        assert!(desk.warnings(name).contains(warning), "{}", desk.warnings(name));
    }
}

#[test]
fn the_built_in_cases_have_no_warning() {
    let desk = Desk::with("");
    for line in desk.expect(0, "cases").stdout.lines() {
        desk.expect(0, &format!("check {}", line.split(' ').next().unwrap())).has_no_warning();
    }
}

#[test]
fn the_table_says_what_its_error_covers_beside_the_range_over_seeds() {
    let desk = Desk::with(SMALL);
    let table = desk.expect(
        0,
        "run case.toml --out run --set evaluation.learning_curves=2 --set output.snapshots=false",
    );
    for text in [table.stdout, desk.text("run/report.html")] {
        assert!(text.contains("Over seeds"), "{text}");
    }
    let training = &desk.policies("run")["q-learning"]["training"];
    let low = training["objective_range"][0].as_f64().unwrap();
    let high = training["objective_range"][1].as_f64().unwrap();
    assert!(training["seeds"] == 2 && low < high, "{training}");
}

#[test]
fn a_policy_that_blows_up_leaves_the_others_reported() {
    let desk = Desk::with(format!(
        "{QUICK}plant.grid.time_step = 0.03\nactuator = {{ kind = 'jets', min = -0.25, max = 0.25 }}\n\
         controllers.wild = {{ kind = 'constant', action = 0.25 }}"
    ));
    for command in ["run case.toml --out run", "run case.toml --out run --resume"] {
        desk.expect(1, command).says(&["wild failed"]);
    }
    let summary = desk.json("run/summary.json");
    assert!(summary["policies"]["null"]["cd"].is_number() && summary["policies"]["wild"].is_null());
    assert!(summary["failures"]["wild"].is_string());
    assert!(desk.text("run/report.html").contains("wild failed"));
}

#[test]
fn no_sample_holds_the_impulse_of_a_start_from_rest() {
    let desk = Desk::with(
        "plant = { reynolds = 40, start = 'impulsive' }\noutput.snapshots = false\n\
         evaluation = { baselines = ['null'], average = 3 }",
    );
    for resolution in ["draft", "standard"] {
        desk.run_undrawn(&format!("case.toml --set plant.resolution={resolution}"), resolution);
        let record = desk.path(&format!("{resolution}/policies/null/series.h5"));
        let record = wakelab_store::Record::read(&record).unwrap();
        let trace = &record.tables["trace"];
        let time = trace.column("time").unwrap()[0];
        let drag = trace.column("cd").unwrap()[0];
        // Bar-Lev and Yang (1975), to second order in the thickness of the boundary layer.
        let pi = std::f64::consts::PI;
        let early = 4.0 * (pi / (40.0 * time)).sqrt() + 2.0 * pi * (9.0 - 15.0 / pi.sqrt()) / 40.0;
        assert_near(&drag.into(), early, 20.0);
    }
}

#[test]
fn feedback_that_cannot_respond_is_named() {
    let desk =
        Desk::with(format!("{QUICK}sensors = [{{ kind = 'lift' }}]\ncontrollers.pid.p = 0.01"));
    let turning = "run case.toml --set actuator.kind=rotation";
    desk.expect(0, turning).has_no_warning();
    desk.expect(0, "run case.toml").says(&["pid never changes its action", "rounds to zero"]);
    desk.expect(0, &format!("{turning} --set sensors.delay=100"))
        .says(&["pid never changes its action", "A reading comes 100 late"]);
    let integral =
        "--set sensors=[{kind='drag'}] --set controllers.pid={p=0,i=0.05} --set actuator.max=0.5";
    desk.expect(0, &format!("{turning} {integral}")).says(&["pid holds one action for the whole"]);
    desk.expect(0, "check case.toml --set sensors.delay=20 --set controllers.pid.delay=20")
        .says(&["A reading comes 40 late"]);
}

#[test]
fn a_short_step_gets_double_precision_or_a_warning() {
    let desk = Desk::with(
        "plant = { reynolds = 40, resolution = 'draft', start = 'impulsive' }\noutput.snapshots = false\n\
         control.interval = 0.002\nevaluation = { baselines = ['null'], settle = 20, average = 2 }",
    );
    desk.run_undrawn("case.toml", "short");
    desk.run_undrawn(
        "case.toml --set control.interval=0.1 --set plant.grid.precision=double",
        "usual",
    );
    let usual = desk.policies("usual")["null"]["sensor_rms"].as_f64().unwrap();
    assert_near(&desk.policies("short")["null"]["sensor_rms"], usual, 5.0);
    for (change, precision) in [("", "single"), (" --set plant.grid.time_step=1e-4", "double")] {
        let check = format!("check case.toml --set control.interval=0.375{change}");
        assert!(desk.expect(0, &check).stdout.contains(&format!("{precision} precision")));
    }
    desk.expect(0, "check case.toml --set plant.grid.precision=single").says(&["round-off"]);
}

#[test]
fn the_rings_follow_a_slots_strong_suction_or_a_warning_says_that_they_do_not() {
    let desk = Desk::with(
        "plant.resolution = 'draft'\noutput.snapshots = false\n\
         actuator = { kind = 'slot', angle = 90, width = 40, min = -0.25, max = 0 }\n\
         controllers.constant.action = -0.25\nevaluation = { baselines = [], settle = 30, average = 20 }",
    );
    let warning = "thinner than the grid resolves";
    assert!(!desk.expect(0, "run case.toml --out preset").stderr.contains(warning));
    desk.run_undrawn("case.toml --set plant.grid.rings=240", "finer");
    let finer = desk.policies("finer")["constant"]["cl_mean"].as_f64().unwrap();
    assert_near(&desk.policies("preset")["constant"]["cl_mean"], finer, 1.5);
    desk.expect(0, "run case.toml --set plant.grid.rings=64").says(&[warning]);
}

/// He, Glowinski, Metcalfe, Nordlander and Periaux (2000) forced the wake so.
#[test]
fn a_bubble_whose_end_hovers_is_flagged_and_fails_verify() {
    let desk = Desk::with(
        "plant.resolution = 'draft'\nactuator = { kind = 'rotation', min = -3, max = 3 }\n\
         controllers.sine = { amplitude = 3, frequency = 0.75 }\noutput.snapshots = false\n\
         evaluation = { baselines = ['null'], settle = 80, average = 25 }",
    );
    desk.expect(0, "run case.toml --out run").says(&["under sine is doubtful", "hovers at zero"]);
    let policies = desk.policies("run");
    assert_eq!(
        ["null", "sine"].map(|name| &policies[name]["recirculation_reliable"]),
        [true, false]
    );
    desk.expect(0, "verify run").says(&["sine does not hold", "its recirculation length changes"]);
}

#[test]
fn a_runs_disk_is_forecast_within_a_third() {
    let desk = Desk::with("evaluation = { baselines = ['null'], settle = 5, average = 45 }");
    let network = "--set plant={kind='lorenz'} --set actuator.continuous=true --set evaluation.starts=1 \
                   --set controllers.adjoint={samples=20000,hidden=128,memory=128,flows=1}";
    for (name, change) in
        [("fixed", "--set seed=1"), ("moving", "--set plant.spring={}"), ("network", network)]
    {
        let told = desk.expect(0, &format!("run case.toml --out {name} {change}")).stderr;
        let before_unit = told.split(" MB of disk").next().unwrap();
        let forecast: f64 = before_unit.rsplit(' ').next().unwrap().parse().unwrap();
        let stored = desk.files(name).values().map(Vec::len).sum::<usize>() as f64 / 1e6;
        assert!(
            (1.0 / 1.3..1.3).contains(&(forecast / stored)),
            "{name}: {forecast} for {stored} MB"
        );
    }
}
