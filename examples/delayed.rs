//! Drives two jets from the change of the pressure over half a shedding period.

use wakelab::{Case, Controller, ControllerError, Error, Options};

/// Half a period, in control intervals.
const DELAY: usize = 7;

#[derive(Default)]
struct Delayed {
    pressures: Vec<f64>,
}

impl Controller for Delayed {
    fn reset(&mut self) -> Result<(), ControllerError> {
        self.pressures.clear();
        Ok(())
    }

    fn act(&mut self, readings: &[f64]) -> Result<Vec<f64>, ControllerError> {
        self.pressures.push(readings[0]);
        let earlier = self.pressures[self.pressures.len().saturating_sub(DELAY + 1)];
        Ok(vec![0.15 * (readings[0] - earlier)])
    }
}

fn main() -> Result<(), Error> {
    let changes = ["controllers={}", "evaluation.baselines=['null']"].map(String::from);
    let case = Case::load("cylinder-jets", &changes)?;
    let case = case.with_controller("delayed", Box::new(Delayed::default()))?;
    let summary = wakelab::run(&case, "mine".as_ref(), &Options::default())?;
    let reduction = summary.policies["delayed"].drag_reduction.unwrap_or_default();
    println!("the drag falls by {:.1}%", 100.0 * reduction);
    Ok(())
}
