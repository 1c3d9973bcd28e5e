//! A finished run's policies, tested again and averaged for longer.

use serde_json::json;

use crate::desk::Desk;
use crate::numbers::assert_near;
use crate::small_cases::SMALL;

const CASE: &str = "
plant = { reynolds = 100, resolution = 'draft' }
actuator = { min = -0.1, max = 0.1, continuous = true }
sensors = [{ kind = 'lift' }]
cost = { drag = 'pressure', penalty = 0 }
evaluation = { baselines = ['null'], settle = 30, average = 30 }
output = { snapshots = false, checkpoint_seconds = 0.01 }
controllers.suction = { kind = 'constant', action = -0.1 }
";

/// Stores a filter of the lift that was trained on ±`limit`, and gives its line of a case. It triples
/// its last action, so it latches at one limit.
fn saved_latch(desk: &Desk, name: &str, limit: f64, on_lift: f64) -> String {
    let file = json!({
        "format": 1, "wakelab": "0.1.0", "interval": 0.375,
        "sensors": [{ "kind": "lift" }], "actuators": [{ "kind": "transpiration" }],
        "channels": [{ "min": -limit, "max": limit, "step": null, "penalty": 0 }],
        "policy": { "kind": "filter", "on_readings": [[on_lift]], "on_actions": [[3.0]] },
    });
    desk.write(&format!("{name}.json"), file.to_string());
    format!("controllers.{name} = {{ kind = 'saved', path = '{name}.json' }}\n")
}

/// These filters latch into suction or into blowing, by the sign of the first lift that they read.
/// So one of the two lowers the drag from the run's own start, by luck.
#[test]
fn a_policy_that_works_from_one_start_only_does_not_hold() {
    let desk = Desk::with("");
    let up = saved_latch(&desk, "up", 0.1, 0.01);
    let down = saved_latch(&desk, "down", 0.1, -0.01);
    desk.write("case.toml", format!("{CASE}{up}{down}"));
    desk.run_undrawn("case.toml", "run");
    let policies = desk.policies("run");
    let lucky = if policies["up"]["action_mean"].as_f64().unwrap() < 0.0 { "up" } else { "down" };
    assert_near(&policies[lucky]["cost"], policies["suction"]["cost"].as_f64().unwrap(), 1.0);

    let warning = format!("The result of {lucky} does not hold");
    desk.expect(0, "verify run").says(&[&warning]);
    let verified = &desk.json("run/verification.json")["policies"];
    assert_eq!(
        ["null", "suction", lucky].map(|name| &verified[name]["holds"]),
        [true, true, false]
    );
    assert!(verified[lucky]["worst_start"]["cost"].as_f64() > policies["null"]["cost"].as_f64());
    assert!(desk.text("run/report.html").contains(&warning));
    let kept = format!("the result of {lucky} does not hold");
    desk.expect(0, "extend run --average 35 --out longer").says(&[&kept]);
    desk.expect(0, "extend longer --average 40 --out longest").says(&[&kept]);

    desk.run_undrawn("case.toml --set plant.resolution=standard", "finer");
    let finer = desk.policies("finer")["suction"]["cd"].as_f64().unwrap();
    assert_near(&verified["suction"]["finer"]["cd"], finer, 0.01);
}

#[test]
fn a_saved_filter_keeps_the_limits_that_it_was_trained_with() {
    let desk = Desk::with("");
    let filter = saved_latch(&desk, "latch", 0.02, 0.01);
    desk.write("case.toml", CASE.to_owned() + &filter);
    desk.run_undrawn("case.toml", "run");
    assert_near(&desk.policies("run")["latch"]["action_rms"], 0.02, 1e-6);
}

#[cfg(unix)]
#[test]
fn a_killed_verification_goes_on_to_the_same_result() {
    let desk = Desk::with(CASE);
    desk.run_undrawn("case.toml", "whole");
    crate::files::copy_folder(&desk.path("whole"), &desk.path("broken"));
    desk.expect(0, "verify whole");
    let mut child = crate::running::start_until(&desk, "verify broken", "broken", &["verify-"]);
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(!desk.path("broken/verification.json").exists());
    desk.expect(0, "verify broken --resume");
    desk.assert_same("whole", "broken");
}

#[test]
fn an_extended_run_is_the_longer_run_without_its_training() {
    let desk = Desk::with(SMALL);
    let case = "case.toml --set output.snapshots=false --set evaluation.baselines=['null']";
    desk.run_undrawn(case, "short");
    desk.run_undrawn(&format!("{case} --set evaluation.average=150"), "long");
    let before = desk.files("short");
    let told = desk.expect(0, "extend short --average 150 --out extended");
    assert!(!told.stderr.contains("training"), "{}", told.stderr);
    assert!(desk.files("short") == before);
    for policy in ["null", "q-learning", "policy-iteration"] {
        assert_eq!(
            desk.policies("extended")[policy]["cost"],
            desk.policies("long")[policy]["cost"]
        );
    }
    desk.expect(2, "extend short --average 50").says(&["already"]);
}

#[test]
fn verify_measures_a_shaken_body_as_the_run_does() {
    let desk = Desk::with(
        "plant = { reynolds = 100, resolution = 'draft', oscillation = { amplitude = 0.2, frequency = 0.2 } }\n\
         control.interval = 2.5\noutput.snapshots = false\n\
         evaluation = { baselines = ['null'], settle = 60, average = 40 }",
    );
    desk.run_undrawn("case.toml", "run");
    assert!(desk.expect(0, "verify run").stdout.contains("Every result holds"));
    let null = desk.json("run/verification.json")["policies"]["null"].take();
    for test in ["finer", "worst_start"] {
        assert_near(&null[test]["y_rms"], 0.2 / 2_f64.sqrt(), 0.1);
    }
}

#[test]
fn starts_that_are_all_the_same_are_not_claimed() {
    let desk = Desk::with(CASE);
    let impulsive = "--set plant.start=impulsive";
    for (name, change, starts) in [
        ("rest", impulsive, 0),
        ("steady", "--set plant.reynolds=30", 0),
        ("noisy", &format!("{impulsive} --set actuator.noise=0.001"), 8),
    ] {
        desk.run_undrawn(&format!("case.toml --set evaluation.settle=0 {change}"), name);
        let told = desk.expect(0, &format!("verify {name}")).stdout;
        assert_eq!(told.contains("does not apply"), starts == 0, "{told}");
        assert_eq!(desk.json(&format!("{name}/verification.json"))["starts"], starts);
    }
}
