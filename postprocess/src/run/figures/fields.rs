//! The mean pressure, the mean vorticity with streamlines, and the Reynolds stresses.

use wakelab_store::FIELDS;

use crate::Summary;
use crate::analysis::measures::RADIUS;
use crate::analysis::polar::{PolarFields, field};
use crate::analysis::streamlines::trace;
use crate::draw::{Axes, ColourScale, Figure, INK, Stroke, View, greatest_size};
use crate::run::statistics::Statistics;
use crate::run::stored::label;

/// The boundary layer's vorticity is many times this, and would leave the wake blank.
pub const VORTICITY_BOUND: f64 = 4.2;

pub fn draw(all: &[Statistics], summary: &Summary, resolved_length: f64) -> Vec<Figure> {
    if all.is_empty() {
        return Vec::new();
    }
    let length = |one: &Statistics| {
        summary.policies[&one.policy.name].recirculation_length.unwrap_or_default()
    };
    let right = all.iter().map(|one| length(one) + 1.5).fold(3.0, f64::max).min(resolved_length);
    let view = View::new([-0.4 * right, right], 0.6, all.len().min(2));
    let maps = |field| -> Vec<_> {
        all.iter().map(|one| (label(&one.policy.name), view.sample(&one.mean, field))).collect()
    };

    let caption = "The time mean of the pressure coefficient. The flow comes from the left.";
    let (mut pressure, pressures) = (Figure::new("mean-pressure", caption), maps(field::PRESSURE));
    view.draw_all(
        &mut pressure,
        &pressures,
        &ColourScale::diverging(greatest_size(&pressures)),
        "mean Cp",
        |_, _| {},
    );
    let caption = "The mean vorticity, with streamlines of the mean flow. The dot marks the end of the recirculation. \
                   The boundary layers lie beyond the colour scale.";
    let (mut vorticity, colours) =
        (Figure::new("mean-vorticity", caption), ColourScale::diverging(VORTICITY_BOUND));
    view.draw_all(
        &mut vorticity,
        &maps(field::VORTICITY),
        &colours,
        "mean vorticity (U/D)",
        |at, axes| draw_streamlines(axes, &all[at].mean, length(&all[at]), &view),
    );
    [pressure, vorticity]
        .into_iter()
        .chain(stresses(all, (2.0 * right).min(resolved_length)))
        .collect()
}

fn stresses(all: &[Statistics], right: f64) -> Option<Figure> {
    let (view, mut maps) = (View::new([-1.0, right], 0.62, 3), Vec::new());
    for one in all.iter().filter(|one| one.modes.is_some()).take(super::MOST_MAPPED) {
        for (field, name) in (FIELDS.len()..).zip(["u′u′", "v′v′", "u′v′"]) {
            maps.push((
                format!("{name}: {}", label(&one.policy.name)),
                view.sample(&one.mean, field),
            ));
        }
    }
    let caption = "The Reynolds stresses: time means of products of the velocity's fluctuations. A steady flow has none.";
    let mut figure = Figure::new("reynolds-stresses", caption);
    view.draw_all(
        &mut figure,
        &maps,
        &ColourScale::diverging(greatest_size(&maps)),
        "stress (U²)",
        |_, _| {},
    );
    (!maps.is_empty()).then_some(figure)
}

pub fn draw_streamlines(axes: &mut Axes, flow: &PolarFields, recirculation: f64, view: &View) {
    let (stroke, [across, up]) = (Stroke::new(INK, 0.55), view.ranges);
    for line in -9..9 {
        let start = [across[0], (f64::from(line) + 0.5) * up[1] / 7.0];
        axes.line(trace(flow, start, 1.0, [across, up.map(|y| 1.5 * y)]), &stroke);
    }
    // Lines through the bubble, drawn both ways, since suction opens its eddies into spirals.
    let width = (0.5 * recirculation).sqrt().max(1.0);
    for y in [-0.15, -0.07, 0.07, 0.15].into_iter().filter(|_| recirculation > 0.05) {
        for sense in [1.0, -1.0] {
            axes.line(
                trace(flow, [RADIUS + 0.45 * recirculation, width * y], sense, view.ranges),
                &stroke,
            );
        }
    }
    if recirculation > 0.0 {
        axes.dot([RADIUS + recirculation, 0.0], 3.2, INK, "#fff");
    }
}
