//! A moving body: its displacement in time, and its orbit.

use wakelab_store::Result;

use super::style::colour;
use crate::analysis::measures::amplitude;
use crate::draw::{Figure, Scale, Stroke};
use crate::run::stored::{StoredRun, label};

/// The most instants of an orbit that are drawn.
const MOST_POINTS: usize = 4000;

/// A stored column, and its label on an axis.
#[derive(Clone, Copy)]
struct Quantity {
    column: &'static str,
    label: &'static str,
}

const X: Quantity = Quantity { column: "x", label: "x/D" };
const Y: Quantity = Quantity { column: "y", label: "y/D" };
const DRAG: Quantity = Quantity { column: "cd", label: "Cd" };
const LIFT: Quantity = Quantity { column: "cl", label: "CL" };

const LOOP_CAPTION: &str = "The force against the displacement, over the averaging time. The area of a loop is the \
     work that the flow does in one cycle: on the body if it runs clockwise. Each panel has its own scales.";
const PATH_CAPTION: &str = "The path of the body's centre over the averaging time. Each axis of each panel has its own scale.";

pub fn draw(run: &StoredRun) -> Result<Vec<Figure>> {
    let first = &run.policies[0];
    if !first.moves() {
        return Ok(Vec::new());
    }
    let moves_along = amplitude(first.series("x")?) > 0.0;
    let moves_across = amplitude(first.series("y")?) > 0.0;
    if moves_along && moves_across {
        Ok(vec![history(run, &[X, Y])?, orbits(run, PATH_CAPTION, X, Y)?])
    } else if moves_along {
        Ok(vec![history(run, &[X])?, orbits(run, LOOP_CAPTION, X, DRAG)?])
    } else if moves_across {
        Ok(vec![history(run, &[Y])?, orbits(run, LOOP_CAPTION, Y, LIFT)?])
    } else {
        Ok(Vec::new())
    }
}

/// A row for each policy, with a panel for each of the displacements.
fn history(run: &StoredRun, displacements: &[Quantity]) -> Result<Figure> {
    let caption = "The body's distance from rest, since its release. Results are averaged over the shaded time.";
    let mut figure = Figure::new("vibration", caption);
    let mut scales = Vec::new();
    for displacement in displacements {
        let mut values = Vec::new();
        for policy in &run.policies {
            values.extend_from_slice(policy.series(displacement.column)?);
        }
        scales.push(Scale::around(values, displacement.label));
    }
    for (row, policy) in run.policies.iter().enumerate() {
        let is_last_row = row + 1 == run.policies.len();
        let times = policy.series("time")?;
        let x_label = if is_last_row { "time (D/U)" } else { "" };
        let x = Scale::exact([0.0, times[times.len() - 1]], x_label);
        let frames = figure.row(displacements.len(), 105.0, 0.0);
        for (panel, displacement) in displacements.iter().enumerate() {
            let mut axes = figure.axes(frames[panel], &label(&policy.name), &x, &scales[panel]);
            axes.shade([policy.averaging_start()?, x.range[1]]);
            let values = policy.series(displacement.column)?;
            axes.series(times, values, &Stroke::new(colour(run, policy), 0.9));
        }
        if !is_last_row {
            figure.close_up();
        }
    }
    Ok(figure)
}

/// A panel for each policy, of one quantity `up` against another `across`.
fn orbits(run: &StoredRun, caption: &str, across: Quantity, up: Quantity) -> Result<Figure> {
    let mut figure = Figure::new("orbit", caption);
    let columns = run.policies.len().clamp(2, 3);
    for policies in run.policies.chunks(columns) {
        for (frame, policy) in figure.row(columns, 210.0, 0.0).into_iter().zip(policies) {
            let all_x = policy.trace(across.column)?.values;
            let all_y = policy.trace(up.column)?.values;
            let latest_first = all_x.iter().zip(all_y).rev();
            let points: Vec<[f64; 2]> =
                latest_first.take(MOST_POINTS).map(|(&x, &y)| [x, y]).collect();
            let x = Scale::around(points.iter().map(|&[x, _]| x), across.label);
            let y = Scale::around(points.iter().map(|&[_, y]| y), up.label);
            let mut axes = figure.axes(frame, &label(&policy.name), &x, &y);
            axes.line(points, &Stroke::new(colour(run, policy), 1.0));
        }
    }
    Ok(figure)
}
