//! What the user and post-processing are told of a case.

use wakelab_store::{Manifest, PolicyEntry};

use super::{checked::Case, forecast::Forecast, sweep::Sweep};
use crate::case::Settings;
use crate::plant;
use crate::trouble::Result;

/// `run.json`, as far as it is known before the run.
pub fn manifest(settings: &Settings) -> Manifest {
    let plant = plant::kind_of(settings).describe(settings);
    let entry = |(name, kind): (&str, String)| PolicyEntry { name: name.into(), kind };
    Manifest {
        plant: plant.kind,
        title: plant.title,
        performance: plant.performance,
        actions: settings.actuator.iter().map(|actuator| actuator.kind.describe()).collect(),
        first_averaged: settings.problem().wait + settings.episode().settle,
        lift_penalty: settings.cost.lift_penalty,
        policies: settings.policies().into_iter().map(entry).collect(),
        notes: [plant.notes, notes_on_actions(settings)].concat(),
        warnings: super::warnings::of(settings),
        failures: Vec::new(),
        grid: plant.grid,
        resolved_actions: plant.resolved_actions,
    }
}

fn notes_on_actions(settings: &Settings) -> Vec<String> {
    let (mut notes, rest) = (Vec::new(), settings.problem().zero());
    if rest.iter().any(|&action| action != 0.0) {
        notes
            .push(format!("The actuator's range does not hold 0, so NULL is the action {rest:?}."));
    }
    for channel in settings.problem().channels {
        let (last, max) = (channel.nearest(channel.max), channel.max);
        if max - last > 1e-9 * channel.bound() {
            notes.push(format!("The actuator's step does not divide its range, so the greatest action is {last}, and not {max}."));
        }
    }
    notes
}

/// The filled case, with what it will cost as comments, so that the whole is still a case; and its
/// warnings.
pub fn describe(case: &Case) -> Result<(String, Vec<String>)> {
    let settings = &case.settings;
    let mut lines = manifest(settings).notes;
    lines.extend(plant::kind_of(settings).grids(settings));
    lines.push(format!("Expected cost of a run: {}.", Forecast::of_run(settings)));
    let (mut text, mut warnings) = (case.to_toml(), case.warnings());
    if settings.sweep.is_empty() {
        case.check_has_work()?;
    } else {
        let sweep = Sweep::new(case)?;
        let (points, forecast) = (sweep.manifest.points(), sweep.forecast);
        (text, warnings) = (sweep.to_toml()?, sweep.warnings);
        lines.push(format!("Expected cost of the sweep's {points} points: at most {forecast}."));
    }
    Ok((format!("{text}\n# {}", lines.join("\n# ")), warnings))
}
