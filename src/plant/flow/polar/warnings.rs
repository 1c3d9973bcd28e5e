//! The cases that the polar solver runs, though their numbers may be wrong.

use std::ops::Range;

use wakelab_controller::Stage;
use wakelab_solver::polar::{Discretisation, Grid, NEAR_WAKE_LENGTH, RADIUS};
use wakelab_solver::{Precision, Resolution};

use super::layout::{Layout, farthest_wake_probe, wake_probes};
use super::steady_problem::steady_grid;
use crate::case::{Analysis, Cylinder, Settings};

/// The Reynolds numbers at which `draft` misses the shedding, or its amplitude by over 3%.
pub const NEAR_ONSET: Range<f64> = 45.0..60.0;
/// Without rings for the wake, a probe reads 5% low at this fraction of the length that pictures show.
const TRUSTED_BY_PROBES: f64 = 0.75;

/// The warnings about the grid on which policies are evaluated.
pub fn of_grid(cylinder: &Cylinder, settings: &Settings) -> Vec<String> {
    let layout = Layout::new(settings, cylinder, Stage::Evaluation);
    let mut warnings = coarser_than_draft(cylinder, &layout);
    warnings.extend(unresolved_wake(cylinder, settings, &layout));
    let Discretisation { precision, time_step, .. } = layout.discretisation;
    if layout.has_short_step && precision == Precision::Single {
        warnings.push(format!(
            "With a time step of {time_step:.1e}, single precision leaves round-off of about \
             {:.0e} in Cp, and can shift the means. Leave out plant.grid.precision.",
            1e-5 / time_step
        ));
    }
    if cylinder.resolution == Resolution::Draft && NEAR_ONSET.contains(&cylinder.reynolds) {
        warnings.push(
            "`draft` is not to be trusted near the onset of shedding: it sheds too weakly, or not \
             at all. Use plant.resolution = \"standard\"."
                .into(),
        );
    }
    warnings
}

/// The warnings about the steady flow's grid.
pub fn of_steady_grid(cylinder: &Cylinder, settings: &Settings) -> Vec<String> {
    if !settings.does(Analysis::Linear) {
        return Vec::new();
    }
    let resolved = steady_grid(cylinder, settings).resolved_length(cylinder.reynolds);
    let reach = NEAR_WAKE_LENGTH.max(TRUSTED_BY_PROBES * resolved);
    if farthest_wake_probe(settings) <= reach {
        return Vec::new();
    }
    vec![format!(
        "The steady flow's grid resolves the wake only to {reach:.1} D, so the linear model is \
         doubtful for the probes beyond that. Raise stability.rings, or move them nearer."
    )]
}

/// A warning for each key of `[plant.grid]` that is coarser than the coarsest preset.
fn coarser_than_draft(cylinder: &Cylinder, layout: &Layout) -> Vec<String> {
    let by_hand = cylinder.grid.unwrap_or_default();
    let Discretisation { grid, time_step, .. } = layout.discretisation;
    let draft = Discretisation::preset(Resolution::Draft, layout.reynolds, layout.actuation);
    let mut warnings = Vec::new();
    let mut warn = |key: &str, draft_value: f64| {
        warnings.push(format!(
            "plant.grid.{key} is coarser than `draft`'s {}, so the forces may be several percent \
             out. Leave the key out, or test the result with `wakelab verify`.",
            (1e5 * draft_value).floor() / 1e5
        ));
    };
    let draft_rings = draft.grid.rings + grid.wake.map_or(0, |wake| wake.count);
    if by_hand.rings.is_some() && grid.rings < draft_rings {
        warn("rings", draft_rings as f64);
    }
    if grid.angles < draft.grid.angles {
        warn("angles", draft.grid.angles as f64);
    }
    if grid.outer_radius < draft.grid.outer_radius {
        warn("outer_radius", draft.grid.outer_radius);
    }
    if by_hand.wall_slope.is_some() && first_gap(&grid) > 1.05 * first_gap(&draft.grid) {
        warn("wall_slope", draft.grid.wall_slope);
    }
    if by_hand.time_step.is_some() && time_step > 1.001 * draft.time_step {
        warn("time_step", draft.time_step);
    }
    warnings
}

/// The distance from the wall to the next ring.
fn first_gap(grid: &Grid) -> f64 {
    grid.radii()[1] - RADIUS
}

fn unresolved_wake(cylinder: &Cylinder, settings: &Settings, layout: &Layout) -> Vec<String> {
    let resolved = layout.resolved_length;
    let mut reach = resolved;
    if layout.discretisation.grid.wake.is_none() {
        reach = reach.min(NEAR_WAKE_LENGTH.max(TRUSTED_BY_PROBES * resolved));
    }
    if let Some(length) = cylinder.wake_length {
        reach = reach.min(length);
    }
    let mut beyond = Vec::new();
    for probe in wake_probes(settings) {
        if probe.distance > reach + 1e-9 {
            beyond.push(probe.index.to_string());
        }
    }

    let mut warnings = Vec::new();
    if !beyond.is_empty() {
        warnings.push(format!(
            "The wake is resolved only to {reach:.1} D, so the probes beyond that read smeared \
             vortices, often far too weak: sensor {}. Leave out plant.wake_length and \
             [plant.grid], or move them nearer.",
            beyond.join(", ")
        ));
    }
    if let Some(length) = cylinder.wake_length
        && length > resolved
    {
        warnings.push(format!(
            "[plant.grid] resolves the wake only to {resolved:.1} D, short of plant.wake_length = \
             {length}. Leave its keys out."
        ));
    }
    warnings
}
