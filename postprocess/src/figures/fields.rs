//! The mean pressure, and the mean vorticity with streamlines, side by side on one colour scale.

use contour::ContourBuilder;
use wakelab_store::Result;

use crate::Summary;
use crate::draw::{Axes, ColourScale, Figure, Frame, INK, Scale, Stroke, WIDTH};
use crate::measures::RADIUS;
use crate::polar::{PolarFields, field};
use crate::stored::{StoredRun, label};
use crate::streamlines::trace;

/// The columns of the even grid on which contours are found.
const COLUMNS: usize = 330;
/// The boundary layer's vorticity is many times this, and would leave the wake blank.
const VORTICITY_BOUND: f64 = 4.2;
const COLOUR_BAR: f64 = 84.0;
const ASPECT: f64 = 0.6;

type View = [[f64; 2]; 2];

struct Panel {
    title: String,
    field: PolarFields,
    recirculation: f64,
}

pub fn draw(run: &StoredRun, summary: &Summary) -> Result<Vec<Figure>> {
    let mut panels = Vec::new();
    for policy in &run.policies {
        let recirculation = summary.policies[&policy.name].recirculation_length.unwrap_or_default();
        panels.extend(PolarFields::read(&policy.folder)?.map(|field| Panel {
            title: label(&policy.name),
            field,
            recirculation,
        }));
    }
    if panels.is_empty() {
        return Ok(Vec::new());
    }
    let right = panels.iter().map(|panel| panel.recirculation + 1.5).fold(3.0, f64::max);
    let left = -0.4 * right;
    let view = [[left, right], [-0.5, 0.5].map(|side| side * ASPECT * (right - left))];
    let strongest = |panel: &Panel| {
        sample(&panel.field, field::PRESSURE, view)
            .into_iter()
            .fold(0.0, |most, value| value.abs().max(most))
    };
    let bound = panels.iter().map(strongest).fold(0.0, f64::max);

    let pressure = Figure::new(
        "mean-pressure",
        "The time mean of the pressure coefficient. The flow comes from the left.",
    );
    let vorticity = Figure::new(
        "mean-vorticity",
        "The mean vorticity, with streamlines of the mean flow. The dot marks the end of the recirculation. \
         The boundary layers lie beyond the colour scale.",
    );
    Ok(vec![
        side_by_side(
            pressure,
            &panels,
            view,
            (field::PRESSURE, &ColourScale::diverging(bound), "mean Cp"),
        ),
        side_by_side(
            vorticity,
            &panels,
            view,
            (field::VORTICITY, &ColourScale::diverging(VORTICITY_BOUND), "mean vorticity (U/D)"),
        ),
    ])
}

fn side_by_side(
    mut figure: Figure,
    panels: &[Panel],
    view: View,
    (which, colours, name): (usize, &ColourScale, &str),
) -> Figure {
    let (x, y) = (Scale::exact(view[0], "x/D"), Scale::exact(view[1], "y/D"));
    for pair in panels.chunks(2) {
        let columns = panels.len().min(2);
        let frames: Vec<Frame> = figure.row(
            columns,
            ASPECT * ((WIDTH - COLOUR_BAR) / columns as f64 - 92.0),
            COLOUR_BAR,
        );
        for (&frame, panel) in frames.iter().zip(pair) {
            let mut axes = figure.axes(frame, &panel.title, &x, &y);
            fill_contours(&mut axes, &sample(&panel.field, which, view), view, colours);
            if which == field::VORTICITY {
                draw_streamlines(&mut axes, panel, view);
            }
            axes.dot([0.0; 2], RADIUS * frame.2 / (view[0][1] - view[0][0]), "#e8e8e8", INK);
        }
        figure.colour_bar(frames[pair.len() - 1], colours, name);
    }
    figure
}

/// The place of a point of the even grid, which overlaps the view by two points on each side.
fn place(view: View, column: f64, row: f64) -> [f64; 2] {
    let spacing = (view[0][1] - view[0][0]) / (COLUMNS - 5) as f64;
    [view[0][0] + (column - 2.0) * spacing, view[1][0] + (row - 2.0) * spacing]
}

fn sample(mean: &PolarFields, field: usize, view: View) -> Vec<f64> {
    let rows = (ASPECT * COLUMNS as f64) as usize + 4;
    let points = (0..rows * COLUMNS)
        .map(|index| place(view, (index % COLUMNS) as f64, (index / COLUMNS) as f64));
    points.map(|[x, y]| mean.at(field, x, y)).collect()
}

/// Paints each band over all that lies above its least value, from the lowest band up.
fn fill_contours(axes: &mut Axes, values: &[f64], view: View, colours: &ColourScale) {
    let bands = colours.bands();
    axes.block(view[0], view[1], &bands[0].1);
    let thresholds: Vec<f64> = bands[1..].iter().map(|(least, _)| *least).collect();
    let outlines =
        ContourBuilder::new(COLUMNS, values.len() / COLUMNS, true).lines(values, &thresholds);
    for (outline, (_, colour)) in outlines.expect("the grid is whole").iter().zip(&bands[1..]) {
        // The library puts each value in the middle of a unit cell.
        let rings = outline
            .geometry()
            .iter()
            .map(|ring| ring.coords().map(|point| place(view, point.x - 0.5, point.y - 0.5)));
        axes.fill(rings, colour, 1.0);
    }
}

fn draw_streamlines(axes: &mut Axes, panel: &Panel, view: View) {
    let stroke = Stroke::new(INK, 0.55);
    let pitch = view[1][1] / 7.0;
    for line in -9..9 {
        let start = [view[0][0], (f64::from(line) + 0.5) * pitch];
        axes.line(trace(&panel.field, start, 1.0, [view[0], view[1].map(|y| 1.5 * y)]), &stroke);
    }
    // Lines through the bubble, drawn both ways, since suction opens its eddies into spirals.
    for y in [-0.15, -0.07, 0.07, 0.15].into_iter().filter(|_| panel.recirculation > 0.05) {
        for sense in [1.0, -1.0] {
            axes.line(
                trace(&panel.field, [RADIUS + 0.45 * panel.recirculation, y], sense, view),
                &stroke,
            );
        }
    }
    axes.dot([RADIUS + panel.recirculation, 0.0], 3.2, INK, "#fff");
}
