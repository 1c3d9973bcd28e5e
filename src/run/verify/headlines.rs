//! Whether the numbers that a run leads with survive a finer grid.

use wakelab_postprocess::{DEFLECTING_LIFT, LEAST_SHEDDING, PolicySummary};

use super::conclusion::KEPT_GAIN;

/// Shedding has come back once the lift's amplitude is this many times [`LEAST_SHEDDING`].
const SHEDS_AGAIN: f64 = 10.0;

/// A number of a policy's summary. It may always change by the greater of its two tolerances.
struct Headline {
    name: &'static str,
    of: fn(&PolicySummary) -> Option<f64>,
    relative: f64,
    absolute: f64,
}

const HEADLINES: [Headline; 8] = [
    Headline { name: "rms of y", of: |policy| policy.y_rms, relative: 0.05, absolute: 0.001 },
    Headline {
        name: "amplitude in x",
        of: |policy| policy.x_amplitude,
        relative: 0.1,
        absolute: 0.002,
    },
    Headline { name: "Cd", of: |policy| policy.cd, relative: 0.02, absolute: 0.0 },
    Headline {
        name: "drag reduction",
        of: |policy| policy.drag_reduction,
        relative: 0.0,
        absolute: 0.005,
    },
    Headline { name: "η", of: |policy| policy.eta, relative: 0.0, absolute: 0.15 },
    Headline {
        name: "recirculation length",
        of: recirculation_length,
        relative: 0.1,
        absolute: 0.05,
    },
    Headline { name: "rms lift", of: |policy| policy.cl_rms, relative: 0.1, absolute: 0.02 },
    Headline {
        name: "power spent",
        of: |policy| policy.power_spent,
        relative: 0.0,
        absolute: 0.002,
    },
];

/// None for a wake that is deflected off the axis, where the length means nothing on any grid.
fn recirculation_length(policy: &PolicySummary) -> Option<f64> {
    if policy.cl_mean?.abs() > DEFLECTING_LIFT { None } else { policy.recirculation_length }
}

/// The numbers of `run` that are not those of `finer`, in words. Like the gain, each may change by a
/// quarter of what the policy does to `null`'s.
pub fn changes(run: &PolicySummary, null: &PolicySummary, finer: &PolicySummary) -> Vec<String> {
    let mut changes = Vec::new();
    for Headline { name, of, relative, absolute } in HEADLINES {
        let (Some(before), Some(after)) = (of(run), of(finer)) else { continue };
        let effect = (before - of(null).unwrap_or(0.0)).abs();
        let allowed = absolute.max(relative * before.abs()).max((1.0 - KEPT_GAIN) * effect);
        if (after - before).abs() > allowed {
            changes.push(format!("its {name} changes from {before:.3} to {after:.3}"));
        }
    }
    let was_steady = run.cl_amplitude.unwrap_or(0.0) < LEAST_SHEDDING;
    let sheds = finer.cl_amplitude.unwrap_or(0.0) > SHEDS_AGAIN * LEAST_SHEDDING;
    if was_steady && sheds {
        changes.push("its wake is no longer steady".into());
    }
    changes
}

#[cfg(test)]
mod tests {
    use super::*;

    fn flow(change: impl Fn(&mut PolicySummary)) -> PolicySummary {
        let mut policy = PolicySummary::default();
        policy.cd = Some(1.3);
        policy.cl_mean = Some(0.0);
        policy.cl_amplitude = Some(0.6);
        policy.recirculation_length = Some(0.85);
        change(&mut policy);
        policy
    }

    #[test]
    fn a_number_may_change_by_its_own_tolerance_or_a_quarter_of_the_policys_effect() {
        let null = flow(|_| ());
        let long = |length| flow(move |policy| policy.recirculation_length = Some(length));
        assert!(changes(&null, &null, &long(0.92)).is_empty());
        assert!(changes(&null, &null, &long(0.95))[0].contains("from 0.850 to 0.950"));
        assert!(changes(&long(5.0), &null, &long(6.0)).is_empty());
        assert!(changes(&long(3.1), &null, &long(0.93))[0].contains("recirculation"));

        let steady = flow(|policy| policy.cl_amplitude = Some(1e-5));
        assert!(changes(&steady, &null, &null)[0].contains("no longer steady"));
    }
}
