//! Which stages of a run need a plant of their own.

use wakelab_controller::Stage;

use super::kind::Kind;
use crate::case::{Analysis, Baseline, Settings};

/// The stages for which a run sets up a plant. The learners get the last one.
pub fn stages_of_run(kind: &dyn Kind, settings: &Settings) -> &'static [Stage] {
    if !settings.does(Analysis::Control) {
        return &[];
    }
    let trains_apart = kind.grids().is_some_and(|grids| grids.trains_apart(settings));
    let has_learner = settings.learners().next().is_some();
    if (trains_apart && has_learner) || screens_constants(kind, settings) {
        &[Stage::Evaluation, Stage::Training]
    } else {
        &[Stage::Evaluation]
    }
}

/// Whether ORA's search runs first on the learners' grid, since that is much cheaper.
pub fn screens_constants(kind: &dyn Kind, settings: &Settings) -> bool {
    let Some(grids) = kind.grids() else {
        return false;
    };
    let seconds = |stage| kind.expense(settings, stage).sample_seconds;
    settings.has(Baseline::Ora)
        && grids.trains_apart(settings)
        && grids.holds_probes(settings, Stage::Training)
        && 2.0 * seconds(Stage::Training) < seconds(Stage::Evaluation)
}
