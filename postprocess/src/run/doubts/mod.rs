//! The warnings of a run: those of its case, and those that its results raise.

mod actions;
mod baselines;
mod releases;

use wakelab_store::{PlantKind, Result};

use super::mean_field;
use super::stored::{StoredPolicy, StoredRun, label};
use crate::analysis::measures::{
    DEFLECTING_LIFT, LEAST_SHEDDING, RADIUS, hovers_at_zero, left_in_mean,
};
use crate::{PolicySummary, Summary};

/// A mean under the Hann window is good to 0.5% of the oscillation from this many periods on.
const FEWEST_PERIODS: f64 = 4.0;
/// Shedding with a smaller lift amplitude is near its onset, where it is sensitive to the grid.
const WEAK_SHEDDING: f64 = 0.1;
/// A drag this many times NULL's, with a larger lift too, comes from a much stronger vortex street.
const STRENGTHENED_DRAG: f64 = 1.1;

/// The harmonics that matter in the fields of a fixed body. A moving one sweeps its thin boundary
/// layer past each point, which adds so many for each D of amplitude.
const HARMONICS: f64 = 3.0;
const HARMONICS_PER_DIAMETER: f64 = 15.0;
/// The fraction of a harmonic that may stay in a mean field.
const MOST_LEFT: f64 = 0.3;

/// Snapshots that keep meeting the same few phases do not average the oscillation out.
fn of_snapshots(stored: &StoredPolicy, policy: &PolicySummary) -> Option<String> {
    // The summary does not need the snapshots; a damaged one is reported when they are drawn.
    let times = mean_field::times(&stored.folder).ok().filter(|times| !times.is_empty())?;
    let amplitude = policy.x_amplitude.unwrap_or(0.0).max(policy.y_amplitude.unwrap_or(0.0));
    let harmonics = (HARMONICS + HARMONICS_PER_DIAMETER * amplitude).round() as u32;
    let folds = |frequency: f64| {
        (1..=harmonics).any(|n| left_in_mean(&times, f64::from(n) * frequency) > MOST_LEFT)
    };
    [policy.strouhal, policy.vibration_frequency].into_iter().flatten().flatten().any(folds).then(|| {
        format!(
            "The snapshots under {} meet only a few phases of the oscillation, so its mean fields and stresses \
             may show false layers. The forces are not affected. Change output.snapshot_interval, which is a \
             multiple of control.interval, or raise output.snapshot_span.",
            label(&stored.name)
        )
    })
}

/// The far wake of such a street acts back on the body, and every grid damps it.
fn of_strong_street(name: &str, policy: &PolicySummary, null: &PolicySummary) -> Option<String> {
    (policy.cd? > STRENGTHENED_DRAG * null.cd? && policy.cl_rms? > null.cl_rms?).then(|| {
        format!(
            "The vortex street under {} is much stronger than NULL's. Its far wake, which the grid damps, can \
             then lower the drag by 3% and the lift by 10%. Raise plant.wake_length to see the drift.",
            label(name)
        )
    })
}

/// Why the last zero of the velocity on the x axis is not the end of the recirculation, if it is not.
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
    if RADIUS + length > resolved_length {
        return Some(format!(
            "ends beyond the {resolved_length:.1} D that the grid resolves. Set plant.wake_length to cover it."
        ));
    }
    if hovers_at_zero(stored.column("axis", "x").ok()?, stored.column("axis", "u").ok()?) {
        return Some(
            "is doubtful: the mean velocity on the axis hovers at zero, so a small error can move the bubble's \
             end far. See axis/u in series.h5."
                .into(),
        );
    }
    None
}

fn of_flow(run: &StoredRun, stored: &StoredPolicy, policy: &PolicySummary) -> Result<Vec<String>> {
    let (name, mut warnings) = (label(&stored.name), Vec::new());
    let amplitude = policy.cl_amplitude.unwrap_or_default();
    let span =
        stored.averaged("time")?.last().copied().unwrap_or_default() - stored.averaging_start()?;
    let periods = policy.strouhal.flatten().map_or(0.0, |frequency| frequency * span);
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
    if run.manifest.grid.is_some_and(|grid| grid.is_draft)
        && (LEAST_SHEDDING..WEAK_SHEDDING).contains(&amplitude)
    {
        warnings.push(format!(
            "The lift under {name} is weak, and there `draft` can miss it by 15% or more. \
             Use plant.resolution = \"standard\"."
        ));
    }
    warnings.extend(of_snapshots(stored, policy));
    let recirculation = of_recirculation(stored, policy, run.resolved_length());
    warnings.extend(
        recirculation.map(|doubt| format!("The recirculation length under {name} {doubt}")),
    );
    Ok(warnings)
}

pub fn of(run: &StoredRun, summary: &Summary) -> Result<Vec<String>> {
    let first_line = |text: &'_ str| text.lines().next().unwrap_or_default().to_owned();
    let failure = |(name, reason): (&String, &String)| {
        format!("{} failed, and has no results: {}", label(name), first_line(reason))
    };
    let mut warnings: Vec<String> = summary.failures.iter().map(failure).collect();
    warnings.extend(run.manifest.warnings.iter().cloned());
    if run.manifest.plant == PlantKind::Cylinder {
        let grids = run
            .policies
            .iter()
            .map(|policy| policy.column("axis", "x"))
            .collect::<Result<Vec<_>>>()?;
        if grids.windows(2).any(|pair| pair[0].len() != pair[1].len()) {
            warnings.push("The policies ran on different grids, since two releases shared the run. Run the case again.".into());
        }
        if run.manifest.grid.is_none() {
            warnings.push("This run is from release 0.1, whose probes beyond about 3 D read smeared vortices.".into());
        }
        for (stored, policy) in run.policies.iter().zip(summary.policies.values()) {
            warnings.extend(of_flow(run, stored, policy)?);
            let null = summary.policies.get("null");
            warnings.extend(null.and_then(|null| of_strong_street(&stored.name, policy, null)));
        }
    }
    for (stored, policy) in run.policies.iter().zip(summary.policies.values()) {
        warnings.extend(actions::of(run, stored, policy)?);
    }
    warnings.extend(baselines::of(run, summary));
    warnings.extend(releases::of(run, summary)?);
    if summary.base_flow.as_ref().is_some_and(|flow| flow.has_coarse_grid()) {
        warnings.push("The steady flow changes a lot with its grid. Raise plant.resolution or stability.angles.".into());
    }
    warnings.extend(summary.linear_model.and_then(super::linear::doubt_of_error));
    warnings.extend(super::linear::doubts(&summary.poles, &summary.eigenvalues));
    for name in run.verification.iter().flat_map(|verification| &verification.untested) {
        warnings.push(format!("{name} has not been verified: give it to `wakelab.verify` in Python, or to `verify` in Rust."));
    }
    for (name, policy) in run.verification.iter().flat_map(|verification| &verification.policies) {
        warnings.extend(
            policy
                .reason
                .iter()
                .map(|reason| format!("The result of {} does not hold: {reason}.", label(name))),
        );
    }
    Ok(warnings)
}
