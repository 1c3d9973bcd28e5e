//! What puts ORA in doubt, and with it every η.

use std::collections::BTreeSet;

use wakelab_store::Constants;

use crate::Summary;
use crate::run::stored::StoredRun;

/// The steps make much of η once an action between them adds this fraction to ORA's gain.
const MUCH_OF_GAIN: f64 = 0.15;

pub fn of(run: &StoredRun, summary: &Summary) -> Vec<String> {
    let constants = run.find("ora").and_then(|ora| ora.constants.as_ref());
    let Some(constants) = constants else { return Vec::new() };
    let mut warnings = Vec::from_iter(of_steps(constants, summary));
    if constants.joint {
        return warnings;
    }
    let is_beaten = summary.policies.values().any(|policy| {
        policy.is_steady()
            && policy
                .eta
                .zip(policy.eta_error)
                .is_some_and(|(eta, error)| eta > 1.001 + 3.0 * error)
    });
    if is_beaten || !is_whole_grid(constants, run.manifest.actions.len()) {
        warnings.push(
            "ORA may not be the best constant action, so η may be too high: an earlier release searched for it, \
             one actuator at a time. Run the case again."
                .into(),
        );
    }
    warnings
}

/// Whether every combination of the values that each actuator took was tried.
fn is_whole_grid(constants: &Constants, actuators: usize) -> bool {
    let mut combinations = 1_usize;
    for actuator in 0..actuators {
        let values: BTreeSet<u64> =
            constants.trials.iter().map(|trial| trial.action[actuator].to_bits()).collect();
        combinations = combinations.saturating_mul(values.len());
    }
    combinations <= constants.trials.len()
}

fn of_steps(constants: &Constants, summary: &Summary) -> Option<String> {
    let (name, best) = summary.best().filter(|(name, _)| *name != "ora" && *name != "null")?;
    let eta = best.eta?;
    let gain = summary.policies.get("null")?.objective - summary.policies.get("ora")?.objective;
    if constants.gain_between_steps <= MUCH_OF_GAIN * gain {
        return None;
    }
    Some(format!(
        "The actuator's step makes much of η: against the best constant action between the steps, {name} would \
         have about {:.2}, and not {eta:.2}. Use a smaller actuator.step, or actuator.continuous = true.",
        eta * gain / (gain + constants.gain_between_steps)
    ))
}
