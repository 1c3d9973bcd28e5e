//! From what a learner stored to the summary of its training.

use wakelab_controller::{Estimate, QLearningModel, Training};
use wakelab_store::LearningCurves;

use super::{StateValues, TrainingSummary};
use crate::analysis::measures::extent;
use crate::run::stored::StoredRun;

impl TrainingSummary {
    /// The summary without the range over seeds.
    pub(super) fn of(training: &Training, run: &StoredRun) -> Self {
        let mut summary = Self {
            samples: training.samples,
            keys: training.policy.keys().unwrap_or(0),
            ..Self::default()
        };
        if let Some(states) = &training.states {
            summary.delays = Some(states.delays);
            summary.correlation_dimension = states.correlation_dimension;
        }
        if let Some(model) = &training.model {
            summary.state_values = Some(state_values(model, run));
        }
        summary
    }

    /// Adds the range of the seeds' last scores, if there are several seeds. It is also given as η
    /// if the policy itself has one.
    pub(super) fn add_seeds(&mut self, curves: &LearningCurves, policy_eta: Option<f64>) {
        if curves.seeds.len() < 2 {
            return;
        }
        let last_milestones = curves.seeds.iter().filter_map(|curve| curve.last());
        let [best, worst] = extent(last_milestones.map(|&(_samples, objective)| objective));
        self.seeds = Some(curves.seeds.len());
        self.objective_range = Some([best, worst]);
        if policy_eta.is_some()
            && let Some(ora) = curves.ora
            && ora < curves.null
        {
            let eta = |objective: f64| (curves.null - objective) / (curves.null - ora);
            self.eta_range = Some([eta(worst), eta(best)]);
        }
    }
}

fn state_values(model: &QLearningModel, run: &StoredRun) -> StateValues {
    let learned = Estimate::of_independent(&model.values).mean;
    let null = value_of_constant(model, &vec![0.0; run.manifest.actions.len()]);
    let mut values = StateValues { learned, null, ora: None, ratio: None };
    if let Some(constants) = run.constants()
        && let Some(best) = constants.trials.first()
    {
        values.ora = value_of_constant(model, &best.action);
    }
    if let (Some(null), Some(ora)) = (values.null, values.ora)
        && ora > null
    {
        values.ratio = Some((learned - null) / (ora - null));
    }
    values
}

/// The mean over the states of the value of holding `action`, if the model knows that action.
fn value_of_constant(model: &QLearningModel, action: &[f64]) -> Option<f64> {
    let index = model.actions.iter().position(|known| known == action)?;
    Some(Estimate::of_independent(&model.constant_values[index]).mean)
}
