//! The first sentence of a report.

use crate::analysis::oscillation::LEAST_SHEDDING;
use crate::run::stored::label;
use crate::run::summary::{PolicySummary, Summary, Vibration};
use crate::run::verdict::OverSeeds;

/// What the best controller does, or the best baseline if there is no controller.
pub fn headline(summary: &Summary) -> Option<String> {
    let (name, best) = summary.best()?;
    let mut claims = claims(summary, name, best);
    let last_claim = claims.pop()?;
    let mut text = format!("{} ", label(name));
    if !claims.is_empty() {
        text += &format!("{} and ", claims.join(", "));
    }
    text += &format!("{last_claim}.");
    if let (Some(spent), Some(saved)) = (best.power_spent, best.power_saved)
        && saved > 0.0
    {
        text += &format!(" It spends a power of {spent:.4}, and saves {saved:.4}.");
    }
    if let Some(OverSeeds { range, seeds }) = OverSeeds::of(best) {
        text += &format!(" Over {seeds} seeds, on the plant that they trained on: {range}.");
    }
    Some(text)
}

fn sheds(policy: &PolicySummary) -> bool {
    policy.cl_amplitude.is_some_and(|amplitude| amplitude >= LEAST_SHEDDING)
}

/// Each thing that the policy does, as a phrase that can follow its name.
fn claims(summary: &Summary, name: &str, policy: &PolicySummary) -> Vec<String> {
    let is_null = name == "null";
    let mut claims = Vec::new();
    if summary.policies.get("null").is_some_and(sheds) && !sheds(policy) {
        claims.push("stops the shedding".to_owned());
    }
    let vibration =
        if is_null { free_vibration(summary, policy) } else { changed_vibration(summary, policy) };
    if let Some(claim) = vibration {
        claims.push(claim);
    }
    if !is_null && let Some(reduction) = policy.drag_reduction {
        let verb = if reduction < 0.0 { "raises" } else { "lowers" };
        claims.push(format!("{verb} the drag by {:.1}%", 100.0 * reduction.abs()));
    }
    if let Some(share) = policy.left_wing_share {
        claims.push(format!("keeps {:.0}% of the starts on the left wing", 100.0 * share));
    }
    if name != "ora"
        && let Some(eta) = policy.eta
    {
        claims.push(format!("reaches η = {eta:.2}"));
    }
    if !is_null && let Some(change) = summary.recirculation_change(policy) {
        let verb = if change < 0.0 { "shortens" } else { "lengthens" };
        claims.push(format!("{verb} the recirculation by {:.0}%", 100.0 * change.abs()));
    }
    claims
}

fn free_vibration(summary: &Summary, null: &PolicySummary) -> Option<String> {
    let (axis, amplitude) = match summary.vibration()? {
        Vibration::Across => ("y", null.y_amplitude?),
        Vibration::Along => ("x", null.x_amplitude?),
    };
    Some(format!("vibrates in {axis} with an amplitude of {amplitude:.3} D"))
}

fn changed_vibration(summary: &Summary, policy: &PolicySummary) -> Option<String> {
    let measure = match summary.vibration()? {
        Vibration::Across => "rms of y",
        Vibration::Along => "amplitude of x",
    };
    let percent = 100.0 * summary.vibration_change(policy)?;
    // No policy changes a shaken body's motion.
    if percent == 0.0 {
        return None;
    }
    let verb = if percent > 0.0 { "raises" } else { "lowers" };
    Some(format!("{verb} the {measure} by {:.1}%", percent.abs()))
}
