//! Whether the numbers that a run leads with survive a finer grid.

use wakelab_postprocess::{DEFLECTING_LIFT, LEAST_SHEDDING, PolicySummary};

use super::conclusion::KEPT_GAIN;

/// Shedding has come back once the lift's amplitude is this many times that of none.
const SHEDS_AGAIN: f64 = 10.0;

/// A number, and the changes that it may always have.
struct Headline {
    name: &'static str,
    of: fn(&PolicySummary) -> Option<f64>,
    relative: f64,
    absolute: f64,
}

const fn headline(
    name: &'static str,
    of: fn(&PolicySummary) -> Option<f64>,
    relative: f64,
    absolute: f64,
) -> Headline {
    Headline { name, of, relative, absolute }
}

const HEADLINES: [Headline; 8] = [
    headline("rms of y", |policy| policy.y_rms, 0.05, 0.001),
    headline("amplitude in x", |policy| policy.x_amplitude, 0.1, 0.002),
    headline("Cd", |policy| policy.cd, 0.02, 0.0),
    headline("drag reduction", |policy| policy.drag_reduction, 0.0, 0.005),
    headline("η", |policy| policy.eta, 0.0, 0.15),
    headline("recirculation length", recirculation_length, 0.1, 0.05),
    headline("rms lift", |policy| policy.cl_rms, 0.1, 0.02),
    headline("power spent", |policy| policy.power_spent, 0.0, 0.002),
];

/// None for a wake that is deflected off the axis, where the length means nothing on any grid.
fn recirculation_length(policy: &PolicySummary) -> Option<f64> {
    if policy.cl_mean?.abs() > DEFLECTING_LIFT { None } else { policy.recirculation_length }
}

/// The numbers of `run` that are not those of `finer`, in words. Like the gain, each may change by a
/// quarter of what the policy does to `null`'s.
pub fn changes(run: &PolicySummary, null: &PolicySummary, finer: &PolicySummary) -> Option<String> {
    let mut changes = Vec::new();
    for Headline { name, of, relative, absolute } in HEADLINES {
        let (Some(before), Some(after)) = (of(run), of(finer)) else { continue };
        let effect = (before - of(null).unwrap_or(0.0)).abs();
        let allowed = absolute.max(relative * before.abs()).max((1.0 - KEPT_GAIN) * effect);
        if (after - before).abs() > allowed {
            changes.push(format!("its {name} changes from {before:.3} to {after:.3}"));
        }
    }
    if run.cl_amplitude < Some(LEAST_SHEDDING)
        && finer.cl_amplitude > Some(SHEDS_AGAIN * LEAST_SHEDDING)
    {
        changes.push("its wake is no longer steady".into());
    }
    if changes.is_empty() { None } else { Some(changes.join(", and ")) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn flow(change: impl Fn(&mut PolicySummary)) -> PolicySummary {
        let mut policy = PolicySummary::default();
        (policy.cd, policy.cl_mean, policy.cl_amplitude) = (Some(1.3), Some(0.0), Some(0.6));
        policy.recirculation_length = Some(0.85);
        change(&mut policy);
        policy
    }

    #[test]
    fn a_number_may_change_by_its_own_tolerance_or_a_quarter_of_the_policys_effect() {
        let null = flow(|_| ());
        let long = |length| flow(move |policy| policy.recirculation_length = Some(length));
        assert_eq!(changes(&null, &null, &long(0.92)), None);
        assert!(changes(&null, &null, &long(0.95)).unwrap().contains("from 0.850 to 0.950"));
        assert_eq!(changes(&long(5.0), &null, &long(6.0)), None);
        assert!(changes(&long(3.1), &null, &long(0.93)).unwrap().contains("recirculation"));

        let steady = flow(|policy| policy.cl_amplitude = Some(1e-5));
        assert!(changes(&steady, &null, &null).unwrap().contains("no longer steady"));
    }
}
