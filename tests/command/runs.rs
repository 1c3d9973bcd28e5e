//! `wakelab run` and `wakelab post`: results repeat exactly, and are never lost.

use crate::desk::Desk;
use crate::recorded_run::SMALL_RUN;
use crate::small_cases::{SMALL, TINY};

#[test]
fn a_run_is_the_same_on_any_number_of_threads_and_from_its_stored_case() {
    let desk = Desk::with(SMALL);
    SMALL_RUN.copy_to(&desk);
    desk.expect(0, "run run/case.toml --out three --jobs 3");
    desk.assert_same("run", "three");
    desk.expect(0, "run case.toml --out other --set seed=2 --set output.snapshots=false");
    assert_ne!(desk.policies("run"), desk.policies("other"));
}

#[test]
fn post_rebuilds_everything_from_the_stored_files() {
    let desk = Desk::with(SMALL);
    SMALL_RUN.copy_to(&desk);
    for figure in [
        "mean-pressure.png",
        "mean-vorticity.svg",
        "gusts.svg",
        "learning-effort.svg",
        "q-learning.rewards.png",
    ] {
        assert!(desk.path("run/figures").join(figure).exists(), "{figure}");
    }
    std::fs::remove_dir_all(desk.path("run/figures")).unwrap();
    std::fs::remove_file(desk.path("run/summary.json")).unwrap();
    std::fs::remove_file(desk.path("run/report.html")).unwrap();
    assert_eq!(desk.expect(0, "post run").stdout, SMALL_RUN.stdout);
    desk.assert_holds("run", &SMALL_RUN.files);

    desk.expect(0, "run case.toml --out bare --set output.snapshots=false");
    assert_eq!(desk.policies("bare"), desk.policies("run"));
    for path in desk.files("bare").keys() {
        let path = path.to_string_lossy();
        assert!(!path.contains("snapshots") && !path.contains("mean-"), "{path}");
    }
}

#[test]
fn a_saved_policy_replays_and_is_refused_where_it_does_not_fit() {
    let desk = Desk::with(SMALL);
    SMALL_RUN.copy_to(&desk);
    let replay = "run/case.toml --set output.snapshots=false --set controllers={} \
                  --set controllers.saved.path=run/policies/policy-iteration/policy.json";
    desk.expect(0, &format!("run {replay} --out again"));
    assert_eq!(
        desk.policies("again")["saved"]["cost"],
        desk.policies("run")["policy-iteration"]["cost"]
    );
    desk.run_undrawn(
        &format!("{replay} --set plant.reynolds=80 --set sensors.noise=0.01"),
        "elsewhere",
    );
    for (change, reason) in [
        ("sensors.angle=120", "angle = 120"),
        ("control.interval=0.25", "control.interval"),
        ("actuator.min=-0.08", "actions from"),
    ] {
        desk.expect(2, &format!("run {replay} --set {change}"))
            .says(&["the policy was learned with", reason]);
    }
}

#[test]
fn results_are_never_overwritten_unasked() {
    let desk = Desk::with(TINY);
    desk.expect(0, "run case.toml");
    desk.expect(0, "run case.toml");
    desk.assert_same("runs/case-1", "runs/case-2");
    desk.expect(2, "run case.toml --out runs/case-1").says(&["--resume"]);
    desk.expect(2, "run case.toml --resume --set plant.r=28 --set seed=4")
        .says(&["case-2", "these keys differ: seed, plant.r"]);
    desk.expect(0, "run case.toml --resume");
    desk.expect(0, "run case.toml --resume --out new");
    desk.assert_same("new", "runs/case-2");
}

#[test]
fn too_few_values_give_no_error_bar_and_an_uneven_step_is_told() {
    let desk = Desk::with(TINY);
    desk.expect(0, "run case.toml --out run --set actuator.step=5")
        .says(&["the greatest action is 24"]);
    assert!(desk.policies("run")["null"].get("cost_error").is_none());
}
