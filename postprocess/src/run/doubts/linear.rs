//! What puts a linear model in doubt.

use wakelab_store::{Eigenvalue, Pole};

use crate::run::summary::Summary;

/// A pole stands for an eigenmode if they are this close, in U/D.
const SAME_MODE: f64 = 0.01;
/// Only a held action can show an error above this fraction.
const LARGE_ERROR: f64 = 0.02;

/// The warnings about the run's linear model, if it has one.
pub fn of(summary: &Summary) -> Vec<String> {
    let mut warnings = Vec::new();
    if let Some(model) = summary.linear_model
        && model.error > LARGE_ERROR
    {
        warnings.push(format!(
            "Under an action that is held, the linear model misses the solver by {:.1}%, so its gains at low \
             frequencies are doubtful.",
            100.0 * model.error
        ));
    }
    if summary.poles.is_empty() {
        return warnings;
    }
    for mode in &summary.eigenvalues {
        let is_missing = summary.poles.iter().all(|pole| distance(pole, mode) > SAME_MODE);
        if mode.growth_rate > 0.0 && is_missing {
            warnings.push(format!(
                "The linear model lacks the flow's unstable mode {:.3} + {:.3}i: the actuators hardly drive it, or \
                 the sensors hardly see it. No design on this model can stop that mode.",
                mode.growth_rate, mode.angular_frequency
            ));
        }
    }
    warnings
}

fn distance(pole: &Pole, mode: &Eigenvalue) -> f64 {
    (pole.growth_rate - mode.growth_rate).hypot(pole.angular_frequency - mode.angular_frequency)
}
