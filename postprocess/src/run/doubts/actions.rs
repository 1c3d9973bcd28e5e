//! What a policy's actions show to be in doubt.

use wakelab_store::{PlantKind, Result};

use crate::analysis::oscillation::LEAST_SHEDDING;
use crate::run::stored::{StoredPolicy, StoredRun, label};
use crate::run::summary::PolicySummary;

/// The kinds of policy that read no sensor.
const OPEN_LOOPS: [&str; 4] = ["null", "ora", "constant", "sine"];
/// A linear design does not hold once an actuator spends this share of the time at a limit.
const MUCH_SATURATION: f64 = 0.2;

/// The warnings about one policy's actions.
pub fn of(run: &StoredRun, stored: &StoredPolicy, policy: &PolicySummary) -> Result<Vec<String>> {
    let name = label(&stored.name);
    let mut warnings = Vec::new();
    let is_feedback = !OPEN_LOOPS.contains(&stored.kind.as_str());
    if is_feedback && never_responds(stored, policy)? {
        let cause = if policy.action_rms.values().iter().all(|&rms| rms == 0.0) {
            "Its action is zero, or rounds to zero: raise its gain, or use a smaller actuator.step."
        } else {
            "Check that its sensors vary, that no delay outlasts the run, and that it is not stuck at one step or limit."
        };
        warnings.push(format!(
            "{name} never changes its action, so its result is a constant's and says nothing of feedback. {cause}"
        ));
    } else if is_feedback && series_is_whole_run(run.manifest.plant) && ends_stuck(stored, policy)?
    {
        warnings.push(format!(
            "{name} holds one action for the whole averaging time, so its result may be a constant's. Check that \
             it is not stuck at one step or limit."
        ));
    }
    let saturation = saturation(stored)?;
    if saturation > MUCH_SATURATION {
        warnings.push(format!(
            "{name} holds an actuator at its limit for {:.0}% of the averaging time, where its linear design does \
             not hold. Raise its action_weight or its noise_ratio, which depend on the sensors' units.",
            100.0 * saturation
        ));
    }
    if sucks_too_hard(run, policy) {
        warnings.push(format!(
            "The suction through a slot under {name} leaves a layer thinner than the grid resolves, so the forces \
             may be 3% out or more. Raise plant.resolution."
        ));
    }
    Ok(warnings)
}

/// Lorenz is evaluated over many starts, and its series shows only the first.
fn series_is_whole_run(plant: PlantKind) -> bool {
    match plant {
        PlantKind::Cylinder | PlantKind::External => true,
        PlantKind::Lorenz => false,
    }
}

/// Whether the action changes only when control begins, on every start.
fn never_responds(stored: &StoredPolicy, policy: &PolicySummary) -> Result<bool> {
    for column in stored.numbered("action") {
        let actions = stored.series(&column)?;
        if actions.windows(2).filter(|pair| pair[0] != pair[1]).count() > 1 {
            return Ok(false);
        }
    }
    Ok(policy.is_steady())
}

/// Whether the action stands still while the flow goes on oscillating.
fn ends_stuck(stored: &StoredPolicy, policy: &PolicySummary) -> Result<bool> {
    for column in stored.numbered("action") {
        if stored.averaged(&column)?.windows(2).any(|pair| pair[0] != pair[1]) {
            return Ok(false);
        }
    }
    Ok(policy.cl_amplitude.is_none_or(|amplitude| amplitude >= LEAST_SHEDDING))
}

/// The greatest share of the averaging time that an actuator of an LQG design spends at a limit.
fn saturation(stored: &StoredPolicy) -> Result<f64> {
    let Some(design) = &stored.design else { return Ok(0.0) };
    let mut greatest = 0.0_f64;
    for (column, channel) in stored.numbered("action").iter().zip(&design.channels) {
        let actions = stored.averaged(column)?;
        let limits = [channel.nearest(channel.min), channel.nearest(channel.max)];
        let at_limit = actions.iter().filter(|&action| *action != 0.0 && limits.contains(action));
        greatest = greatest.max(at_limit.count() as f64 / actions.len() as f64);
    }
    Ok(greatest)
}

/// Whether the typical action of any slot lies beyond those that the grid resolves.
fn sucks_too_hard(run: &StoredRun, policy: &PolicySummary) -> bool {
    let moments = policy.action_mean.values().iter().zip(policy.action_rms.values());
    for ((&mean, &rms), &[least, greatest]) in moments.zip(&run.manifest.resolved_actions) {
        // Without a clear mean, the action swings to both sides.
        let swings = mean.abs() < 0.5 * rms;
        let goes_negative = swings || mean < 0.0;
        let goes_positive = swings || mean > 0.0;
        if (goes_negative && -rms < least) || (goes_positive && rms > greatest) {
            return true;
        }
    }
    false
}
