//! What releases 0.1 and 0.2 measured wrongly, in the policies that they evaluated.

use wakelab_store::{PlantKind, Result};

use crate::run::stored::{StoredRun, label};
use crate::run::summary::Summary;

/// Above this control interval, in D/U, those releases' means could alias the shedding.
const LONG_INTERVAL: f64 = 1.0;

/// The warnings on the grids of a flow's policies.
pub fn of_grids(run: &StoredRun) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    // The axis has a row for each node behind the body, so its length tells one grid from another.
    let mut lengths = Vec::new();
    for policy in &run.policies {
        lengths.push(policy.column("axis", "x")?.len());
    }
    if lengths.iter().any(|&length| length != lengths[0]) {
        warnings.push("The policies ran on different grids, since two releases shared the run. Run the case again.".into());
    }
    if run.manifest.grid.is_none() {
        warnings.push(
            "This run is from release 0.1, whose probes beyond about 3 D read smeared vortices."
                .into(),
        );
    }
    Ok(warnings)
}

/// Whether later releases let a sine change within a control interval, for this kind of plant.
fn gets_true_sines(plant: PlantKind) -> bool {
    match plant {
        PlantKind::Cylinder | PlantKind::Lorenz => true,
        PlantKind::External => false,
    }
}

/// The warnings on each policy that an early release evaluated.
pub fn of_policies(run: &StoredRun, summary: &Summary) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    let mut has_long_interval = false;
    for policy in &run.policies {
        let is_from_later_release = policy.has_column("actions", "mean");
        if is_from_later_release {
            continue;
        }
        has_long_interval |= policy.column("samples", "time")?[0] > LONG_INTERVAL;
        if policy.kind == "sine" && gets_true_sines(run.manifest.plant) {
            warnings.push(format!(
                "An earlier release held {} over each control interval, so the plant got no true sine. Run the case again.",
                label(&policy.name)
            ));
        }
        let spent = summary.policies.get(&policy.name).and_then(|results| results.power_spent);
        if policy.kind == "null" && spent.is_some_and(|power| power != 0.0) {
            warnings.push(
                "An earlier release gave NULL the actuator's noise, so it is not the flow without control. \
                 Run the case again."
                    .into(),
            );
        }
    }
    if has_long_interval && run.is_flow() {
        warnings.push(
            "An earlier release took the mean flow only at the ends of these long control intervals, so the \
             recirculation and the separation may be aliased. Run the case again."
                .into(),
        );
    }
    Ok(warnings)
}
