//! How a summary's policies compare with each other.

use super::{PolicySummary, Summary};

/// An action that strays from its mean by less than this fraction of its size is steady.
const STEADY_SPREAD: f64 = 0.01;

/// The direction by which a body's vibration is judged.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Vibration {
    /// The body moves across the stream, and the measure is the rms of y.
    Across,
    /// The body moves only along the stream, and the measure is the amplitude of x.
    Along,
}

impl PolicySummary {
    /// Whether the action strays from its mean by under 1% of its size.
    #[doc(hidden)]
    pub fn is_steady(&self) -> bool {
        let mut size = 0.0;
        for mean in self.action_mean.values() {
            size = mean.hypot(size);
        }
        self.action_spread() <= STEADY_SPREAD * size
    }

    /// The standard deviation of the action, all actuators together.
    pub(crate) fn action_spread(&self) -> f64 {
        let moments = self.action_mean.values().iter().zip(self.action_rms.values());
        let variance: f64 = moments.map(|(mean, rms)| (rms * rms - mean * mean).max(0.0)).sum();
        variance.sqrt()
    }

    /// The length of the recirculation, unless it is in doubt.
    fn trusted_recirculation(&self) -> Option<f64> {
        if self.recirculation_reliable == Some(false) {
            return None;
        }
        self.recirculation_length
    }
}

/// There is none from a reference that is not positive.
fn relative_change(value: f64, reference: f64) -> Option<f64> {
    if reference > 0.0 { Some(value / reference - 1.0) } else { None }
}

impl Summary {
    /// The best controller; failing that ORA, and then NULL.
    pub(crate) fn best(&self) -> Option<(&String, &PolicySummary)> {
        let controllers =
            self.policies.iter().filter(|(name, _)| *name != "null" && *name != "ora");
        let best = controllers.min_by(|(_, a), (_, b)| a.objective.total_cmp(&b.objective));
        best.or(self.policies.get_key_value("ora")).or(self.policies.get_key_value("null"))
    }

    /// The relative change of a policy's recirculation length from NULL's.
    pub(crate) fn recirculation_change(&self, policy: &PolicySummary) -> Option<f64> {
        let null = self.policies.get("null")?;
        relative_change(policy.trusted_recirculation()?, null.trusted_recirculation()?)
    }

    /// How the body vibrates, if it is free to move.
    pub(crate) fn vibration(&self) -> Option<Vibration> {
        let (_, any_policy) = self.policies.first()?;
        Some(if any_policy.y_rms? > 0.0 { Vibration::Across } else { Vibration::Along })
    }

    /// The measure of a policy's [`Vibration`].
    pub(crate) fn vibration_size(&self, policy: &PolicySummary) -> Option<f64> {
        match self.vibration()? {
            Vibration::Across => policy.y_rms,
            Vibration::Along => policy.x_amplitude,
        }
    }

    /// The relative change of that measure from NULL's.
    pub(crate) fn vibration_change(&self, policy: &PolicySummary) -> Option<f64> {
        let null = self.policies.get("null")?;
        relative_change(self.vibration_size(policy)?, self.vibration_size(null)?)
    }
}
