//! A resumed learner must ask of the plant what it asked before.

use std::fs;

use wakelab::{Case, Controller, ControllerError, Error, Options, Summary};

use crate::desk::Desk;
use crate::walk;

const CASE: &str = "
plant.kind = 'lorenz'
controllers.q-learning = { samples = 1000, hash_samples = 300 }
evaluation = { starts = 2, learning_curves = 0 }
";

/// Stops its run, which then keeps the checkpoints of the other policies.
struct Interrupting;

impl Controller for Interrupting {
    fn act(&mut self, _: &[f64]) -> Result<Vec<f64>, ControllerError> {
        Err(Box::new(Error::Interrupted))
    }
}

/// Runs the case with one key changed, or goes on with it.
fn run(desk: &Desk, change: &str, out: &str) -> Result<Summary, Error> {
    let case = Case::load(desk.path("case.toml"), &[change.into()])?;
    let case = case.with_controller("interrupting", Box::new(Interrupting))?;
    let mut options = Options::default();
    options.resume = true;
    wakelab::run(&case, &desk.path(out), &options)
}

/// The error of a changed case that goes on from the unchanged one's checkpoints.
fn error_after_swapping_checkpoints(desk: &Desk, change: &str, out: &str) -> Error {
    assert!(matches!(run(desk, change, out), Err(Error::Interrupted)));
    for file in walk(&desk.path("unchanged/checkpoints")) {
        let copy = desk.path(out).join("checkpoints").join(file.file_name().unwrap());
        fs::copy(&file, copy).unwrap();
    }
    fs::remove_dir_all(desk.path(out).join("policies")).unwrap();
    run(desk, change, out).unwrap_err()
}

#[test]
fn a_learner_that_strays_from_its_checkpoint_is_caught() {
    let desk = Desk::with(CASE);
    assert!(matches!(run(&desk, "seed=1", "unchanged"), Err(Error::Interrupted)));
    let error = error_after_swapping_checkpoints(&desk, "seed=1", "same");
    assert!(matches!(error, Error::Interrupted), "{error}");

    for (change, out) in [
        ("seed=2", "other-reset"),
        ("controllers.q-learning.exploration=0.9", "other-action"),
        // Only ORA's search tries whole policies.
        ("evaluation.starts=3", "other-trial"),
    ] {
        let error = error_after_swapping_checkpoints(&desk, change, out).to_string();
        assert!(error.contains("does not take the actions"), "{change}: {error}");
    }
}
