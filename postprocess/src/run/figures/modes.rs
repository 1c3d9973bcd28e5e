//! POD and DMD: the energies, and the leading shapes.

use wakelab_store::Mesh;

use super::style::{MOST_MAPPED, colour, legend};
use crate::analysis::measures::greatest;
use crate::analysis::modes::Modes;
use crate::draw::{ColourScale, Figure, Map, Scale, Stroke, View, WHITE, greatest_size};
use crate::run::statistics::Statistics;
use crate::run::stored::{StoredPolicy, StoredRun, label};

/// The most POD modes whose energies are drawn.
const MOST_DRAWN: usize = 16;
/// The least fraction of the energy that is drawn.
const LEAST_DRAWN: f64 = 1e-5;

/// A policy whose flow has modes.
struct Decomposed<'a> {
    policy: &'a StoredPolicy,
    mesh: &'a Mesh,
    modes: &'a Modes,
}

pub fn draw(run: &StoredRun, statistics: &[Statistics]) -> Vec<Figure> {
    let mut all = Vec::new();
    for Statistics { policy, mean, modes } in statistics {
        if let Some(modes) = modes {
            all.push(Decomposed { policy, mesh: &mean.mesh, modes });
        }
    }
    if all.is_empty() {
        return Vec::new();
    }
    // The view's corners stay within the region that the modes stand for.
    let radius = run.resolved_length();
    let half_height = (0.2 * radius).max(1.5).min(0.5 * radius);
    let right = (radius * radius - half_height * half_height).sqrt();
    let view = View::new(all[0].mesh, 1.0, right, 2.0 * half_height / (right + 1.0), 2);
    let mapped = &all[..all.len().min(MOST_MAPPED)];
    let remark = format!(
        "They stand for the flow within {radius:.1} D of the centre, which the grid resolves."
    );
    let pod_caption = format!(
        "The cross-stream velocity of POD modes, each with its share of the energy. Modes come in pairs. {remark}"
    );
    let dmd_caption = format!(
        "The cross-stream velocity of the two most energetic DMD modes: the real part. {remark}"
    );
    vec![
        energies(run, &all),
        shapes(Figure::new("pod-modes", pod_caption), view, &pod_maps(mapped, view)),
        shapes(Figure::new("dmd-modes", dmd_caption), view, &dmd_maps(mapped, view)),
    ]
}

fn pod_maps(all: &[Decomposed], view: View) -> Vec<Map> {
    let mut maps = Vec::new();
    for Decomposed { policy, mesh, modes } in all {
        // A travelling wave is a pair of modes, a quarter of a wave apart. One of each pair is drawn.
        for first_of_pair in [0, 2] {
            let mode = first_of_pair.min(modes.pod_shapes.len() - 1);
            let percent = 100.0 * modes.pod[mode].share;
            let title = format!("Mode {}, {percent:.1}%: {}", mode + 1, label(&policy.name));
            maps.push(view.map(title, mesh, &modes.pod_shapes[mode].v));
        }
    }
    maps
}

fn dmd_maps(all: &[Decomposed], view: View) -> Vec<Map> {
    let mut maps = Vec::new();
    for Decomposed { policy, mesh, modes } in all {
        let Some(last) = modes.dmd_shapes.len().checked_sub(1) else { continue };
        let remark = if modes.aliased { " (aliased)" } else { "" };
        // A single mode is drawn twice, so that each policy fills its row.
        for mode in [0, last.min(1)] {
            let frequency = modes.dmd[mode].frequency;
            let title = format!("St = {frequency:.4}{remark}: {}", label(&policy.name));
            maps.push(view.map(title, mesh, &modes.dmd_shapes[mode].real.v));
        }
    }
    maps
}

fn shapes(mut figure: Figure, view: View, maps: &[Map]) -> Figure {
    view.draw(&mut figure, maps, &ColourScale::diverging(greatest_size(maps)), "v (1/D)");
    figure
}

fn energies(run: &StoredRun, all: &[Decomposed]) -> Figure {
    let snapshots = all[0].modes.snapshots;
    let nyquist = 0.5 / all[0].modes.interval;
    let folded = if all.iter().any(|decomposed| decomposed.modes.aliased) {
        "That includes the shedding, so DMD's frequencies are not true: shorten output.snapshot_interval."
    } else {
        "High harmonics thus show among the low."
    };
    let caption = format!(
        "The energy ∫|u′|² dA of each mode within {:.1} D of the centre, from the last {snapshots} snapshots. \
         Frequencies above {nyquist:.3} fold back below it. {folded} A steady flow has no modes.",
        run.resolved_length()
    );
    let mut figure = Figure::new("mode-energies", caption);
    figure.legend(&legend(run, all.iter().map(|decomposed| decomposed.policy)));
    let most_energy = greatest(all.iter().map(|decomposed| decomposed.modes.energy));
    let y = Scale::logarithmic([LEAST_DRAWN * most_energy, most_energy], "energy (U²D²)");
    let frames = figure.row(2, 220.0, 0.0);

    let numbers = Scale::exact([0.5, MOST_DRAWN as f64 + 0.5], "mode");
    let mut axes = figure.axes(frames[0], "POD", &numbers, &y);
    for Decomposed { policy, modes, .. } in all {
        let mut points = Vec::new();
        for (number, mode) in (1..=MOST_DRAWN).zip(&modes.pod) {
            points.push([number as f64, mode.energy]);
        }
        axes.line(points.clone(), &Stroke::new(colour(run, policy), 1.0));
        for point in points {
            axes.dot(point, 3.2, colour(run, policy), WHITE);
        }
    }
    drop(axes);

    let frequencies = Scale::around([0.0, nyquist], "frequency (U/D)");
    let mut axes = figure.axes(frames[1], "DMD", &frequencies, &y);
    for Decomposed { policy, modes, .. } in all {
        for mode in &modes.dmd {
            let foot = [mode.frequency, y.range[0]];
            let top = [mode.frequency, mode.energy];
            axes.line([foot, top], &Stroke::new(colour(run, policy), 0.8));
            axes.dot(top, 3.2, colour(run, policy), WHITE);
        }
    }
    drop(axes);
    figure
}
