//! What puts the forces and the fields of a flow in doubt.

use wakelab_store::Result;

use crate::analysis::oscillation::{LEAST_SHEDDING, left_in_mean};
use crate::analysis::wake::DEFLECTING_LIFT;
use crate::run::stored::{StoredPolicy, StoredRun, label};
use crate::run::summary::PolicySummary;

/// A mean under the Hann window is good to 0.5% of the oscillation from this many periods on.
const FEWEST_PERIODS: f64 = 4.0;
/// Shedding with a smaller lift amplitude is near its onset, where it is sensitive to the grid.
const WEAK_SHEDDING: f64 = 0.1;
/// A drag this many times NULL's, with a larger lift too, comes from a much stronger vortex street.
const STRENGTHENED_DRAG: f64 = 1.1;
/// So many harmonics matter in the fields of a fixed body.
const HARMONICS: f64 = 3.0;
/// A moving body sweeps its thin boundary layer past each point, which adds so many harmonics for
/// each D of amplitude.
const HARMONICS_PER_DIAMETER: f64 = 15.0;
/// The fraction of a harmonic that may stay in a mean field.
const MOST_LEFT: f64 = 0.3;

/// The warnings on the flow under one policy. `null` has the results without control.
pub fn of(
    run: &StoredRun,
    stored: &StoredPolicy,
    policy: &PolicySummary,
    null: Option<&PolicySummary>,
) -> Result<Vec<String>> {
    let name = label(&stored.name);
    let mut warnings = Vec::new();
    let amplitude = policy.cl_amplitude.unwrap_or_default();
    let end = stored.averaged("time")?.last().copied().unwrap_or_default();
    let frequency = policy.strouhal.flatten().unwrap_or(0.0);
    let periods = frequency * (end - stored.averaging_start()?);
    if amplitude >= LEAST_SHEDDING && periods < FEWEST_PERIODS {
        warnings.push(format!(
            "The lift under {name} drifts, or shows under {FEWEST_PERIODS} periods in the averaging time, so its \
             means may be off. Raise evaluation.settle and evaluation.average."
        ));
    } else if policy.settled == Some(false) {
        warnings.push(format!(
            "The flow under {name} has not settled: its means still drift over the averaging time. Raise \
             evaluation.settle and evaluation.average, or state the time with the result."
        ));
    }
    let is_draft = run.manifest.grid.is_some_and(|grid| grid.is_draft);
    if is_draft && (LEAST_SHEDDING..WEAK_SHEDDING).contains(&amplitude) {
        warnings.push(format!(
            "The lift under {name} is weak, and there `draft` can miss it by 15% or more. \
             Use plant.resolution = \"standard\"."
        ));
    }
    if snapshots_meet_few_phases(stored, policy) {
        warnings.push(format!(
            "The snapshots under {name} meet only a few phases of the oscillation, so its mean fields and stresses \
             may show false layers. The forces are not affected. Change output.snapshot_interval, which is a \
             multiple of control.interval, or raise output.snapshot_span."
        ));
    }
    if let Some(doubt) = of_recirculation(stored, policy, run.resolved_length()) {
        warnings.push(format!("The recirculation length under {name} {doubt}"));
    }
    if let Some(null) = null
        && has_much_stronger_street(policy, null)
    {
        warnings.push(format!(
            "The vortex street under {name} is much stronger than NULL's. Its far wake, which the grid damps, can \
             then lower the drag by 3% and the lift by 10%. Raise plant.wake_length to see the drift."
        ));
    }
    Ok(warnings)
}

/// Snapshots that keep meeting the same few phases do not average the oscillation out.
fn snapshots_meet_few_phases(stored: &StoredPolicy, policy: &PolicySummary) -> bool {
    // The summary does not need the snapshots; a damaged one is reported when they are drawn.
    let times = stored.snapshot_times().unwrap_or_default();
    if times.is_empty() {
        return false;
    }
    let amplitude = policy.x_amplitude.unwrap_or(0.0).max(policy.y_amplitude.unwrap_or(0.0));
    let harmonics = (HARMONICS + HARMONICS_PER_DIAMETER * amplitude).round() as u32;
    for frequency in [policy.strouhal.flatten(), policy.vibration_frequency.flatten()] {
        let Some(frequency) = frequency else { continue };
        for harmonic in 1..=harmonics {
            if left_in_mean(&times, f64::from(harmonic) * frequency) > MOST_LEFT {
                return true;
            }
        }
    }
    false
}

/// The far wake of such a street acts back on the body, and every grid damps it.
fn has_much_stronger_street(policy: &PolicySummary, null: &PolicySummary) -> bool {
    let (Some(drag), Some(null_drag)) = (policy.cd, null.cd) else { return false };
    let (Some(lift), Some(null_lift)) = (policy.cl_rms, null.cl_rms) else { return false };
    drag > STRENGTHENED_DRAG * null_drag && lift > null_lift
}

/// Why the last zero of the velocity on the x axis is not the end of the recirculation, if it is not.
/// The text goes on from "The recirculation length".
pub fn of_recirculation(
    stored: &StoredPolicy,
    policy: &PolicySummary,
    resolved_length: f64,
) -> Option<String> {
    let length = policy.recirculation_length?;
    if policy.cl_mean?.abs() > DEFLECTING_LIFT {
        return Some(
            "is taken on the x axis, but the mean lift deflects the wake, so it means little."
                .into(),
        );
    }
    let profile = stored.axis_profile().ok()?;
    if profile.rear() + length > resolved_length {
        return Some(format!(
            "ends beyond the {resolved_length:.1} D that the grid resolves. Set plant.wake_length to cover it."
        ));
    }
    if profile.hovers_at_zero() {
        return Some(
            "is doubtful: the mean velocity on the axis hovers at zero, so a small error can move the bubble's \
             end far. See axis/u in series.h5."
                .into(),
        );
    }
    None
}
