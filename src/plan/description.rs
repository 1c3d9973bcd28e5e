//! What the user and post-processing are told of a case.

use wakelab_controller::Stage;
use wakelab_store::{Manifest, PolicyEntry};

use super::checked::Case;
use super::forecast::Forecast;
use super::sweep::Sweep;
use crate::case::{Analysis, Settings};
use crate::plant;
use crate::trouble::Result;

/// `run.json`, as far as it is known before the run.
pub fn manifest(settings: &Settings) -> Manifest {
    let plant = plant::kind_of(settings).describe(settings);
    let mut policies = Vec::new();
    for (name, kind) in settings.policies() {
        policies.push(PolicyEntry { name: name.into(), kind });
    }
    Manifest {
        plant: plant.kind,
        title: plant.title,
        performance: plant.performance,
        actions: settings.actuator.iter().map(|actuator| actuator.kind.describe()).collect(),
        first_averaged: settings.problem().wait + settings.episode().settle,
        lift_penalty: settings.cost.lift_penalty,
        policies,
        notes: [plant.notes, notes_on_actions(settings)].concat(),
        warnings: super::warnings::of(settings),
        failures: Vec::new(),
        grid: plant.grid,
        resolved_actions: plant.resolved_actions,
    }
}

fn notes_on_actions(settings: &Settings) -> Vec<String> {
    let problem = settings.problem();
    let mut notes = Vec::new();
    let idle = problem.zero();
    if idle.iter().any(|&action| action != 0.0) {
        notes
            .push(format!("The actuator's range does not hold 0, so NULL is the action {idle:?}."));
    }
    for channel in &problem.channels {
        let max = channel.max;
        let last = channel.nearest(max);
        if max - last > 1e-9 * channel.bound() {
            notes.push(format!(
                "The actuator's step does not divide its range, so the greatest action is {last}, \
                 and not {max}."
            ));
        }
    }
    notes
}

/// A sentence on each grid that a run of the case uses.
fn describe_grids(settings: &Settings) -> Vec<String> {
    let kind = plant::kind_of(settings);
    let mut lines = Vec::new();
    if let Some(grids) = kind.grids() {
        for &stage in plant::stages_of_run(kind, settings) {
            let work = if stage == Stage::Evaluation {
                "Evaluated"
            } else if settings.learners().next().is_some() {
                "Trained"
            } else {
                "Constant actions are screened"
            };
            lines.push(format!("{work} on {}.", grids.describe_grid(settings, stage)));
        }
    }
    if let Some(analysis) = kind.stability()
        && settings.does(Analysis::Stability)
    {
        lines.push(analysis.describe_steady_grid(settings));
    }
    lines
}

/// The text that `wakelab check` prints, and the case's warnings. The text is the case with its
/// defaults filled in. Its grids and its cost follow as comments, so that the whole is still a case.
pub fn describe(case: &Case) -> Result<(String, Vec<String>)> {
    let settings = &case.settings;
    let mut comments = manifest(settings).notes;
    comments.extend(describe_grids(settings));
    comments.push(format!("Expected cost of a run: {}.", Forecast::of_run(settings)));
    let (text, warnings) = if settings.sweep.is_empty() {
        case.check_has_work()?;
        (case.to_toml(), case.warnings())
    } else {
        let sweep = Sweep::new(case)?;
        comments.push(format!(
            "Expected cost of the sweep's {} points: at most {}.",
            sweep.manifest.points(),
            sweep.forecast
        ));
        (sweep.to_toml()?, sweep.warnings)
    };
    Ok((format!("{text}\n# {}", comments.join("\n# ")), warnings))
}
