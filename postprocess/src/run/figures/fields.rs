//! The mean pressure, the mean vorticity with streamlines, and the Reynolds stresses.

use super::style::MOST_MAPPED;
use crate::analysis::field;
use crate::analysis::mean_flow::STRESSES;
use crate::analysis::mesh::Bodies;
use crate::analysis::region::Region;
use crate::analysis::streamlines::{Sense, Velocity, trace};
use crate::draw::{Axes, ColourScale, Figure, INK, Map, Stroke, View, WHITE, greatest_size};
use crate::run::statistics::Statistics;
use crate::run::stored::label;
use crate::run::summary::Summary;

/// The boundary layer's vorticity is many times this, and would leave the wake blank.
pub const VORTICITY_BOUND: f64 = 4.2;
/// A shorter recirculation, in D, has no room for streamlines of its own.
const SHORTEST_BUBBLE: f64 = 0.05;

pub fn draw(all: &[Statistics], summary: &Summary, resolved_length: f64) -> Vec<Figure> {
    let Some(first) = all.first() else { return Vec::new() };
    let mesh = &first.mean.mesh;
    // The view reaches one D beyond the longest recirculation, and at least to x = 3.
    let rear = Bodies::of(mesh).rear();
    let mut lengths = Vec::new();
    let mut right = 3.0_f64;
    for statistics in all {
        let length =
            summary.policies[&statistics.policy.name].recirculation_length.unwrap_or_default();
        right = right.max(rear + 1.0 + length);
        lengths.push(length);
    }
    let right = right.min(resolved_length);
    let view = View::new(mesh, 0.4 * right, right, 0.6, all.len().min(2));
    let mut figures = vec![pressure(all, view), vorticity(all, &lengths, view)];

    let view = View::new(mesh, 1.0, (2.0 * right).min(resolved_length), 0.62, STRESSES.len());
    if let Some(figure) = stresses(all, view) {
        figures.push(figure);
    }
    figures
}

/// A map of one mean field under each policy.
fn mean_maps(all: &[Statistics], field: usize, view: View) -> Vec<Map> {
    let mut maps = Vec::new();
    for Statistics { policy, mean, .. } in all {
        maps.push(view.map(label(&policy.name), &mean.mesh, &mean.fields[field]));
    }
    maps
}

fn pressure(all: &[Statistics], view: View) -> Figure {
    let caption = "The time mean of the pressure coefficient. The flow comes from the left.";
    let mut figure = Figure::new("mean-pressure", caption);
    let maps = mean_maps(all, field::PRESSURE, view);
    view.draw(&mut figure, &maps, &ColourScale::diverging(greatest_size(&maps)), "mean Cp");
    figure
}

/// `lengths` has each policy's recirculation length.
fn vorticity(all: &[Statistics], lengths: &[f64], view: View) -> Figure {
    let caption = "The mean vorticity, with streamlines of the mean flow. The dot marks the end of the recirculation. \
                   The boundary layers lie beyond the colour scale.";
    let mut figure = Figure::new("mean-vorticity", caption);
    let maps = mean_maps(all, field::VORTICITY, view);
    let colours = ColourScale::diverging(VORTICITY_BOUND);
    view.draw_with_marks(&mut figure, &maps, &colours, "mean vorticity (U/D)", |index, axes| {
        let mean = &all[index].mean;
        let velocity =
            Velocity { mesh: &mean.mesh, u: &mean.fields[field::U], v: &mean.fields[field::V] };
        draw_streamlines(axes, velocity, lengths[index], view.region);
    });
    figure
}

/// There is none if every flow is steady.
fn stresses(all: &[Statistics], view: View) -> Option<Figure> {
    let mut maps = Vec::new();
    let unsteady = all.iter().filter(|statistics| statistics.modes.is_some());
    for Statistics { policy, mean, .. } in unsteady.take(MOST_MAPPED) {
        for (stress, values) in STRESSES.iter().zip(&mean.stresses) {
            let title = format!("{}: {}", stress.symbol, label(&policy.name));
            maps.push(view.map(title, &mean.mesh, values));
        }
    }
    if maps.is_empty() {
        return None;
    }
    let caption = "The Reynolds stresses: time means of products of the velocity's fluctuations. A steady flow has none.";
    let mut figure = Figure::new("reynolds-stresses", caption);
    view.draw(&mut figure, &maps, &ColourScale::diverging(greatest_size(&maps)), "stress (U²)");
    Some(figure)
}

/// Draws streamlines over the region that is `shown`, and marks the end of a recirculation of this
/// `length`.
pub fn draw_streamlines(axes: &mut Axes, velocity: Velocity, length: f64, shown: Region) {
    let stroke = Stroke::new(INK, 0.55);
    // Seven lines start in each half of the left edge. Two more start beyond each end of it, since
    // they may be drawn into view.
    let taller = Region { y: shown.y.map(|y| 1.5 * y), ..shown };
    for line in -9..9 {
        let start = [shown.x[0], (f64::from(line) + 0.5) * shown.y[1] / 7.0];
        axes.line(trace(velocity, start, Sense::WithFlow, taller), &stroke);
    }
    let rear = Bodies::of(velocity.mesh).rear();
    if length > SHORTEST_BUBBLE {
        // A long bubble is wider too.
        let width = (0.5 * length).sqrt().max(1.0);
        for y in [-0.15, -0.07, 0.07, 0.15] {
            let start = [rear + 0.45 * length, width * y];
            // These lines are drawn both ways, since suction opens the bubble's eddies into spirals.
            for sense in [Sense::WithFlow, Sense::AgainstFlow] {
                axes.line(trace(velocity, start, sense, shown), &stroke);
            }
        }
    }
    if length > 0.0 {
        mark_recirculation(axes, rear + length);
    }
}

/// Marks the point of the x axis at which the recirculation ends.
pub fn mark_recirculation(axes: &mut Axes, end: f64) {
    axes.dot([end, 0.0], 3.2, INK, WHITE);
}
