//! A program's own controllers, and the PID that they can be held to.

use wakelab::{Case, Controller, ControllerError, Options};

use crate::desk::Desk;

const CASE: &str = r#"
plant = { reynolds = 100, resolution = "draft", gusts = { angle = 3 } }
actuator = { kind = "rotation", min = -0.5, max = 0.5, noise = 0.01 }
sensors = [{ kind = "drag" }, { kind = "velocity", y = 0, noise = 0.01 }]
controllers.pid = { sensor = 1, p = 0.4, i = 0.05, setpoint = 0.01 }
evaluation = { baselines = ["null"], settle = 10, average = 30 }
output.snapshots = false
"#;

/// The law of the PID in `CASE`. It holds the integral of the error.
#[derive(Default)]
struct Integrating(f64);

impl Controller for Integrating {
    fn reset(&mut self) -> Result<(), ControllerError> {
        self.0 = 0.0;
        Ok(())
    }

    fn act(&mut self, readings: &[f64]) -> Result<Vec<f64>, ControllerError> {
        self.0 += 0.375 * (readings[1] - 0.01);
        Ok(vec![0.4 * (readings[1] - 0.01) + 0.05 * self.0])
    }
}

/// Adds `mine`, which is the PID, and two controllers whose actions are not allowed.
fn with_good_and_bad_controllers(text: &str) -> Case {
    let mut case = Case::parse(text).unwrap();
    case = case.with_controller("mine", Box::new(Integrating::default())).unwrap();
    case = case.with_controller("nan", Box::new(|_: &[f64]| vec![f64::NAN])).unwrap();
    case.with_controller("wide", Box::new(|_: &[f64]| vec![0.0; 2])).unwrap()
}

#[test]
fn a_controller_gets_its_mean_fields_beside_ones_that_fail() {
    let desk = Desk::with("");
    let text = CASE.replace("output.snapshots = false", "output.snapshot_span = 3");
    let case = with_good_and_bad_controllers(&text);
    wakelab::run(&case, &desk.path("run"), &Options::default()).unwrap_err();
    assert!(desk.path("run/policies/mine/statistics.h5").exists());
}

#[test]
fn a_controller_is_evaluated_as_the_pid_with_its_law_and_a_bad_one_fails_alone() {
    let desk = Desk::with("");
    let options = Options::default();
    let case = with_good_and_bad_controllers(CASE);
    let error = wakelab::run(&case, &desk.path("run"), &options).unwrap_err().to_string();
    assert!(error.contains("nan failed") && error.contains("wide failed"), "{error}");

    let summary = wakelab::post(&desk.path("run")).unwrap();
    let [mine, pid] = ["mine", "pid"].map(|name| &summary.policies[name]);
    assert!((mine.cost / pid.cost - 1.0).abs() < 1e-4 && mine.drag_reduction.unwrap().abs() > 0.01);
    assert_eq!(summary.failures.keys().len(), 2);

    desk.expect(0, "verify run").says(&["mine has not been verified"]);
    let again: Box<dyn Controller> = Box::new(Integrating(5.0));
    let tested =
        wakelab::verify(&desk.path("run"), vec![("mine".into(), again)], &options).unwrap();
    let [mine, pid] = ["mine", "pid"].map(|name| tested.policies[name].worst_start.unwrap().cost);
    assert!((mine / pid - 1.0).abs() < 1e-4);
    let verdicts = desk.json("run/verification.json");
    desk.expect(0, "verify run");
    assert_eq!(
        desk.json("run/verification.json"),
        verdicts,
        "the command keeps the program's verdict"
    );
    desk.expect(2, "run run/case.toml").says(&["has not been given"]);
    desk.expect(2, "extend run --average 60").says(&["again from that program"]);
}

/// A gain on the oldest reading in a history of this length.
struct Delayed(usize);

impl Controller for Delayed {
    fn history(&self) -> usize {
        self.0
    }

    fn act(&mut self, readings: &[f64]) -> Result<Vec<f64>, ControllerError> {
        Ok(vec![0.4 * readings[readings.len() - 1]])
    }
}

#[test]
fn a_history_reaches_back_before_control_and_must_stay_the_same() {
    let desk = Desk::with("");
    let options = Options::default();
    let case = Case::parse(&CASE.replace("i = 0.05, setpoint = 0.01", "delay = 1.5")).unwrap();
    let case = case.with_controller("mine", Box::new(Delayed(5))).unwrap();
    let policies = wakelab::run(&case, &desk.path("run"), &options).unwrap().policies;
    assert!((policies["mine"].cost / policies["pid"].cost - 1.0).abs() < 1e-6);
    let other: Box<dyn Controller> = Box::new(Delayed(4));
    let refused = wakelab::verify(&desk.path("run"), vec![("mine".into(), other)], &options);
    assert!(refused.unwrap_err().to_string().contains("history=5"));
}

#[test]
fn a_name_that_is_taken_and_a_sensor_that_is_missing_are_refused() {
    for name in ["pid", "ORA", ""] {
        let added =
            Case::parse(CASE).unwrap().with_controller(name, Box::new(Integrating::default()));
        assert_eq!(added.unwrap_err().exit_status(), 2);
    }
    Desk::with(CASE)
        .expect(2, "check case.toml --set controllers.pid.sensor=2")
        .says(&["no sensor 2"]);
}

#[test]
fn a_controller_needs_no_baseline_beside_it() {
    let desk = Desk::with("plant.kind = 'lorenz'\nevaluation = { baselines = [], starts = 2 }");
    let case = Case::load(desk.path("case.toml"), &[]).unwrap();
    let options = Options::default();
    let refused = wakelab::run(&case, &desk.path("none"), &options).unwrap_err();
    assert!(refused.to_string().contains("nothing to run"));
    let case = case.with_controller("mine", Box::new(|seen: &[f64]| vec![-seen[0]])).unwrap();
    assert_eq!(wakelab::run(&case, &desk.path("run"), &options).unwrap().policies.len(), 1);
}
