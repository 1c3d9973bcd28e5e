//! ORA is the best constant action, and no steady policy beats it.

use crate::desk::Desk;
use crate::numbers::{assert_near, number};

const QUICK: &str = "plant = { reynolds = 100, resolution = 'draft' }\noutput.snapshots = false\n\
                     evaluation = { settle = 40, average = 30 }\n";
const SLOTS: &str = "actuator = [{ kind = 'slot', angle = 100, width = 50 }, \
                     { kind = 'slot', angle = -125, width = 50, min = -0.03 }]\n";

#[test]
fn ora_of_two_slots_matches_an_exhaustive_sweep_with_and_without_a_lift_penalty() {
    let desk = Desk::with(format!("{QUICK}{SLOTS}cost.penalty = 25\ncontrollers.constant = {{}}"));
    let mut actions = Vec::new();
    for upper in -5..=1 {
        for lower in -3..=1 {
            actions.push([0.01 * f64::from(upper), 0.01 * f64::from(lower)]);
        }
    }
    let grid = format!("sweep.controllers.constant.action={actions:?}").replace(' ', "");
    desk.expect(
        0,
        &format!("sweep case.toml --out grid --set evaluation.baselines=[] --set {grid}"),
    );
    for lift_penalty in [0.0, 0.3] {
        let mut least = f64::INFINITY;
        for point in 1..=actions.len() {
            let constant = &desk.policies(&format!("grid/points/{point:05}"))["constant"];
            let lopsided = lift_penalty * number(&constant["cl_mean"]).abs();
            least = least.min(number(&constant["cost"]) + lopsided);
        }
        let out = format!("run{lift_penalty}");
        desk.run_undrawn(&format!("case.toml --set cost.lift_penalty={lift_penalty}"), &out);
        let policies = desk.policies(&out);
        assert!(least < 0.99 * number(&policies["null"]["objective"]));
        assert!(
            number(&policies["ora"]["objective"]) < 1.0005 * least,
            "{policies} against {least}"
        );

        // The search and the run measure through one loop.
        let searched = &desk.json(&format!("{out}/policies/ora/constants.json"))["trials"][0];
        assert_near(&searched["score"]["objective"], number(&policies["ora"]["objective"]), 1e-10);
    }
}

#[test]
fn the_order_of_the_actuators_changes_neither_ora_nor_do_the_threads() {
    let desk = Desk::with(format!("{QUICK}{SLOTS}cost = {{ penalty = 25, lift_penalty = 0.3 }}"));
    desk.expect(0, "run case.toml --out one --jobs 1");
    desk.expect(0, "run case.toml --out three --jobs 3");
    desk.assert_same("one", "three");
    let swapped =
        "actuator=[{kind='slot',angle=-125,width=50,min=-0.03},{kind='slot',angle=100,width=50}]";
    desk.run_undrawn(&format!("case.toml --set {swapped}"), "swapped");
    let objective = number(&desk.policies("one")["ora"]["objective"]);
    assert_near(&desk.policies("swapped")["ora"]["objective"], objective, 0.05);
}

#[test]
fn a_steady_action_between_the_steps_becomes_ora_in_a_run_and_at_a_sweeps_point() {
    let desk = Desk::with(format!(
        "{QUICK}actuator = {{ min = -0.2, max = 0, step = 0.1 }}\ncost = {{ drag = 'pressure', penalty = 35 }}\n\
         controllers.constant.action = -0.05\n[sweep]\ncontrollers.constant.action = [-0.19, -0.05]"
    ));
    desk.expect(0, "run case.toml --out run");
    desk.expect(0, "sweep case.toml --out sweep");
    desk.expect(0, "extend run --average 40 --out longer");
    for run in ["run", "sweep/points/00002", "longer"] {
        let policies = desk.policies(run);
        assert_eq!([&policies["ora"]["action_mean"], &policies["constant"]["eta"]], [-0.05, 1.0]);
        let warnings = desk.warnings(run);
        assert_eq!(warnings.matches("another there may be better").count(), 1, "{run}: {warnings}");
    }
    assert_ne!(desk.policies("sweep/points/00001")["ora"]["action_mean"], -0.05);
}

#[test]
fn a_step_that_makes_much_of_eta_is_warned_of() {
    let desk = Desk::with(format!(
        "{QUICK}actuator = {{ min = -0.24, max = 0 }}\ncost = {{ drag = 'pressure', penalty = 35 }}\n\
         sensors = [{{ kind = 'drag' }}]\ncontrollers.pid.p = -0.032"
    ));
    let warns = |step: f64| {
        let run = format!("step{step}");
        desk.run_undrawn(&format!("case.toml --set actuator.step={step}"), &run);
        desk.warnings(&run).contains("step makes much of η")
    };
    assert!(warns(0.06) && !warns(0.02));
}

#[test]
fn an_earlier_releases_ora_is_doubted_and_extend_mends_it() {
    let desk = Desk::with_fixtures("release-0.2");
    desk.expect(0, "post verified").says(&["ORA may not be the best constant action"]);
    desk.expect(0, "extend verified --average 30 --out longer");
    assert_eq!(desk.policies("longer")["steady"]["eta"], 1.0);
}
