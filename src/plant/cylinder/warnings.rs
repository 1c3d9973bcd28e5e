//! The cases that the cylinder runs, though their numbers may be wrong.

use std::ops::Range;

use wakelab_solver as solver;
use wakelab_solver::polar::{Discretisation, Grid, NEAR_WAKE_LENGTH, RADIUS};

use super::layout::Layout;
use super::sensors::wake_probes;
use super::stability::steady_grid;
use crate::case::{Analysis, Cylinder, Resolution, Settings};
use crate::plant::kind::Role;

/// The Reynolds numbers at which `draft` misses the shedding, or its amplitude by over 3%.
pub const NEAR_ONSET: Range<f64> = 45.0..60.0;
/// Without rings for the wake, probes lose 5% by this fraction of the length that pictures show.
const TRUSTED_BY_PROBES: f64 = 0.75;

pub fn of(cylinder: &Cylinder, settings: &Settings) -> Vec<String> {
    let mut warnings = Vec::from_iter(beyond_steady_grid(cylinder, settings));
    if !settings.does(Analysis::Control) {
        return warnings;
    }
    let layout = Layout::new(settings, cylinder, Role::Evaluation);
    warnings.extend(super::body::warnings(cylinder, settings));
    warnings.extend(coarser_than_draft(cylinder, &layout));
    warnings.extend(unresolved_wake(cylinder, settings, &layout));
    let Discretisation { precision, time_step, .. } = layout.discretisation;
    if layout.has_short_step && precision == solver::Precision::Single {
        warnings.push(format!(
            "With a time step of {time_step:.1e}, single precision leaves round-off of about {:.0e} in Cp, and \
             can shift the means. Leave out plant.grid.precision.",
            1e-5 / time_step
        ));
    }
    if cylinder.resolution == Resolution::Draft && NEAR_ONSET.contains(&cylinder.reynolds) {
        warnings.push(
            "`draft` is not to be trusted near the onset of shedding: it sheds too weakly, or not at all. \
             Use plant.resolution = \"standard\"."
                .into(),
        );
    }
    for (name, controller) in
        settings.controllers.iter().filter(|_| settings.cost.lift_penalty > 0.0)
    {
        if controller.learner().is_some_and(|learner| !learner.heeds_lift_penalty()) {
            warnings.push(format!(
                "{name} does not heed cost.lift_penalty while it learns, but is scored with it. \
                 Use kind = \"policy-search\", or set the penalty to 0."
            ));
        }
    }
    warnings
}

fn beyond_steady_grid(cylinder: &Cylinder, settings: &Settings) -> Option<String> {
    let grid = settings.does(Analysis::Linear).then(|| steady_grid(cylinder, settings))?;
    let reach = NEAR_WAKE_LENGTH.max(TRUSTED_BY_PROBES * grid.resolved_length(cylinder.reynolds));
    wake_probes(settings).any(|(_, distance)| distance > reach).then(|| {
        format!(
            "The steady flow's grid resolves the wake only to {reach:.1} D, so the linear model is doubtful for \
             the probes beyond that. Raise stability.rings, or move them nearer."
        )
    })
}

fn coarser_than_draft(cylinder: &Cylinder, layout: &Layout) -> Vec<String> {
    let (by_hand, Discretisation { grid, time_step, .. }) =
        (cylinder.grid.unwrap_or_default(), layout.discretisation);
    let draft =
        Discretisation::preset(solver::Resolution::Draft, layout.reynolds, layout.actuation);
    let first_gap = |grid: &Grid| grid.radii()[1] - RADIUS;
    let wake_rings = grid.wake.map_or(0, |wake| wake.count);
    let checks = [
        (
            "rings",
            by_hand.rings.is_some() && grid.rings < draft.grid.rings + wake_rings,
            (draft.grid.rings + wake_rings) as f64,
        ),
        ("angles", grid.angles < draft.grid.angles, draft.grid.angles as f64),
        ("outer_radius", grid.outer_radius < draft.grid.outer_radius, draft.grid.outer_radius),
        (
            "wall_slope",
            by_hand.wall_slope.is_some() && first_gap(&grid) > 1.05 * first_gap(&draft.grid),
            draft.grid.wall_slope,
        ),
        (
            "time_step",
            by_hand.time_step.is_some() && time_step > 1.001 * draft.time_step,
            draft.time_step,
        ),
    ];
    let warning = |(key, _, value): &(&str, bool, f64)| {
        format!(
            "plant.grid.{key} is coarser than `draft`'s {}, so the forces may be several percent out. \
             Leave the key out, or test the result with `wakelab verify`.",
            (1e5 * value).floor() / 1e5
        )
    };
    checks.iter().filter(|(_, is_coarser, _)| *is_coarser).map(warning).collect()
}

fn unresolved_wake(cylinder: &Cylinder, settings: &Settings, layout: &Layout) -> Vec<String> {
    let resolved = layout.resolved_length;
    let trusted = match layout.discretisation.grid.wake {
        Some(_) => resolved,
        None => resolved.min(NEAR_WAKE_LENGTH.max(TRUSTED_BY_PROBES * resolved)),
    };
    let reach = trusted.min(cylinder.wake_length.unwrap_or(f64::INFINITY));
    let beyond: Vec<String> = wake_probes(settings)
        .filter(|&(_, distance)| distance > reach + 1e-9)
        .map(|(index, _)| index.to_string())
        .collect();
    let mut warnings = Vec::from_iter((!beyond.is_empty()).then(|| {
        format!(
            "The wake is resolved only to {reach:.1} D, so the probes beyond that read smeared vortices, \
             often far too weak: sensor {}. Leave out plant.wake_length and [plant.grid], or move them nearer.",
            beyond.join(", ")
        )
    }));
    if let Some(length) = cylinder.wake_length.filter(|&length| length > resolved) {
        warnings.push(format!(
            "[plant.grid] resolves the wake only to {resolved:.1} D, short of plant.wake_length = {length}. Leave its keys out."
        ));
    }
    warnings
}
