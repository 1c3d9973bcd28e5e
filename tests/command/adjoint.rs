//! Training by gradients, as a user meets it.

use crate::desk::Desk;
use crate::numbers::assert_near;

const CASE: &str = r#"
sensors = [{ angle = 140, noise = 0.001 }, { angle = -140, noise = 0.001 }]
plant = { reynolds = 100, resolution = "draft", grid = { rings = 32, angles = 36, outer_radius = 20 } }
actuator = { kind = "jets", width = 50, min = -0.05, max = 0.05, lag = 0.1 }
cost = { penalty = 1, lift_penalty = 0.2 }
controllers.adjoint = { samples = 8000, memory = 10, hidden = 6, learning_rate = 0.01, polish = 0.3 }
evaluation = { baselines = ["null"], settle = 60, average = 50 }
output = { snapshots = false, checkpoint_seconds = 0 }
"#;

#[test]
fn both_forms_lower_the_drag_and_replay_as_saved_policies() {
    let desk = Desk::with(CASE);
    for form in ["network", "filter"] {
        desk.expect(
            0,
            &format!("run case.toml --out {form} --set controllers.adjoint.form={form}"),
        );
        let learned = &desk.policies(form)["adjoint"];
        assert!(learned["drag_reduction"].as_f64().unwrap() > 0.05, "{learned}");
        assert!(learned["training"]["samples"].as_u64().unwrap() <= 8000);
        assert!(desk.path(&format!("{form}/figures/adjoint.training.svg")).exists());
        let saved =
            format!("--set controllers={{saved={{path='{form}/policies/adjoint/policy.json'}}}}");
        let replayed = format!("saved-{form}");
        desk.run_undrawn(&format!("case.toml --set controllers={{}} {saved}"), &replayed);
        assert_near(&desk.policies(&replayed)["saved"]["cd"], learned["cd"].as_f64().unwrap(), 0.0);
    }
}

#[cfg(unix)]
#[test]
fn a_killed_training_resumes_to_the_same_bytes_on_other_threads() {
    let desk = Desk::with(CASE);
    desk.expect(0, "run case.toml --out unbroken --jobs 1");
    let arguments = "run case.toml --out broken --jobs 3 --resume";
    let mut child = crate::running::start_until(&desk, arguments, "broken", &["adjoint.notes"]);
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success());
    assert!(!desk.path("broken/policies/adjoint/policy.json").exists());
    desk.expect(0, arguments);
    desk.assert_same("unbroken", "broken");
}

#[test]
fn a_case_without_gradients_is_refused_before_any_work() {
    for (case, reason) in [
        (
            "plant = { kind = 'external', command = ['absent'] }\nactuator.continuous = true",
            "has no gradients",
        ),
        ("", "`continuous = true`"),
        ("actuator.kind = 'jets'\ncontrollers.adjoint.samples = 150", "one window takes"),
    ] {
        let desk = Desk::with(format!("{case}\ncontrollers.adjoint.kind = 'adjoint'"));
        desk.expect(2, "run case.toml --out run").says(&["controllers.adjoint", reason]);
        assert!(!desk.path("run").exists());
    }
}

#[test]
fn a_training_whose_gradients_overflow_says_so() {
    // Lorenz's gradients grow as exp(0.9·t).
    let desk = Desk::with(
        "plant = { kind = 'lorenz', r = 28 }\nactuator.continuous = true\ncontrol.interval = 0.1\n\
         controllers.adjoint = { window = 900, samples = 200000, form = 'filter', memory = 2 }\n\
         evaluation = { baselines = ['null'], starts = 2, learning_curves = 0 }",
    );
    desk.expect(1, "run case.toml --out long").says(&["window", "gradients overflow"]);
    desk.run_undrawn("case.toml --set controllers.adjoint.window=2", "short");
}

#[test]
fn the_table_shows_what_a_penalty_on_the_lift_adds() {
    let desk = Desk::with(CASE);
    let run = "run case.toml --set controllers={} --set controllers.constant.action=0.05";
    let table = desk.expect(0, &format!("{run} --out penalised")).stdout;
    let objective = desk.policies("penalised")["constant"]["objective"].as_f64().unwrap();
    assert!(table.contains("J = cost + ") && table.contains(&format!("{objective:.4}")), "{table}");
    let table = desk.expect(0, &format!("{run} --set cost.lift_penalty=0 --out free")).stdout;
    assert!(!table.contains("J = cost + "), "{table}");
}
