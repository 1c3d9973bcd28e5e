//! What puts ORA in doubt, and with it every η.

use std::collections::BTreeSet;

use wakelab_store::Constants;

use crate::run::stored::StoredRun;
use crate::run::summary::{PolicySummary, Summary};

/// η is in doubt once an action between the actuator's steps adds this fraction to ORA's gain.
const MUCH_OF_GAIN: f64 = 0.15;
/// An η above this, by more than three times its error, is clearly above ORA's 1.
const ABOVE_ORA: f64 = 1.001;

/// The warnings about ORA's search.
pub fn of(run: &StoredRun, summary: &Summary) -> Vec<String> {
    let mut warnings = Vec::new();
    let Some(constants) = run.constants() else { return warnings };
    if let Some(warning) = of_steps(constants, summary) {
        warnings.push(warning);
    }
    if constants.joint {
        return warnings;
    }
    let is_beaten = summary.policies.values().any(is_better_constant);
    if is_beaten || !tried_every_combination(constants, run.manifest.actions.len()) {
        warnings.push(
            "ORA may not be the best constant action, so η may be too high: an earlier release searched for it, \
             one actuator at a time. Run the case again."
                .into(),
        );
    }
    warnings
}

/// Whether a policy that hardly changes its action does clearly better than ORA.
fn is_better_constant(policy: &PolicySummary) -> bool {
    let (Some(eta), Some(error)) = (policy.eta, policy.eta_error) else { return false };
    policy.is_steady() && eta > ABOVE_ORA + 3.0 * error
}

/// Whether every combination of the values that each actuator took was tried.
fn tried_every_combination(constants: &Constants, actuators: usize) -> bool {
    let mut combinations = 1_usize;
    for actuator in 0..actuators {
        let values: BTreeSet<u64> =
            constants.trials.iter().map(|trial| trial.action[actuator].to_bits()).collect();
        combinations = combinations.saturating_mul(values.len());
    }
    combinations <= constants.trials.len()
}

/// A warning if the best controller owes much of its η to ORA being held to the actuator's steps.
fn of_steps(constants: &Constants, summary: &Summary) -> Option<String> {
    let (name, best) = summary.best()?;
    if name == "ora" || name == "null" {
        return None;
    }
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
