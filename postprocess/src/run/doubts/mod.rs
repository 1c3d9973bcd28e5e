//! The warnings of a run: those of its case, and those that its results raise.

mod actions;
mod baselines;
mod flow;
mod linear;
mod releases;

use wakelab_store::{Result, Verification};

use crate::run::stored::{StoredRun, label};
use crate::run::summary::Summary;
pub use flow::of_recirculation;

/// Every warning, in the order in which they are shown.
pub fn of(run: &StoredRun, summary: &Summary) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    for (name, reason) in &summary.failures {
        let first_line = reason.lines().next().unwrap_or_default();
        warnings.push(format!("{} failed, and has no results: {first_line}", label(name)));
    }
    warnings.extend_from_slice(&run.manifest.warnings);
    if run.is_flow() {
        warnings.extend(releases::of_grids(run)?);
        for (stored, policy) in run.policies.iter().zip(summary.policies.values()) {
            warnings.extend(flow::of(run, stored, policy, summary.policies.get("null"))?);
        }
    }
    for (stored, policy) in run.policies.iter().zip(summary.policies.values()) {
        warnings.extend(actions::of(run, stored, policy)?);
    }
    warnings.extend(baselines::of(run, summary));
    warnings.extend(releases::of_policies(run, summary)?);
    if let Some(flow) = &summary.base_flow
        && flow.has_coarse_grid()
    {
        warnings.push("The steady flow changes a lot with its grid. Raise plant.resolution or stability.angles.".into());
    }
    warnings.extend(linear::of(summary));
    if let Some(verification) = &run.verification {
        warnings.extend(of_verification(verification));
    }
    Ok(warnings)
}

fn of_verification(verification: &Verification) -> Vec<String> {
    let mut warnings = Vec::new();
    for name in &verification.untested {
        warnings.push(format!("{name} has not been verified: give it to `wakelab.verify` in Python, or to `verify` in Rust."));
    }
    for (name, policy) in &verification.policies {
        if let Some(reason) = &policy.reason {
            warnings.push(format!("The result of {} does not hold: {reason}.", label(name)));
        }
    }
    warnings
}
