//! What releases 0.1 and 0.2 measured wrongly, in the policies that they evaluated.

use wakelab_store::{PlantKind, Result};

use crate::Summary;
use crate::run::stored::{StoredRun, label};

/// Above this control interval, in D/U, those releases' means could alias the shedding.
const LONG_INTERVAL: f64 = 1.0;

pub fn of(run: &StoredRun, summary: &Summary) -> Result<Vec<String>> {
    let (mut warnings, mut has_long_interval) = (Vec::new(), false);
    // Only later releases store this table.
    for policy in run.policies.iter().filter(|one| one.column("actions", "mean").is_err()) {
        has_long_interval |= policy.column("samples", "time")?[0] > LONG_INTERVAL;
        if policy.kind == "sine" && run.manifest.plant != PlantKind::External {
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
    if has_long_interval && run.manifest.plant == PlantKind::Cylinder {
        warnings.push(
            "An earlier release took the mean flow only at the ends of these long control intervals, so the \
             recirculation and the separation may be aliased. Run the case again."
                .into(),
        );
    }
    Ok(warnings)
}
