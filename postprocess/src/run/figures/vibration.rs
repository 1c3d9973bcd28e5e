//! A moving body: its displacement in time, and its orbit.

use wakelab_store::Result;

use super::colour;
use crate::analysis::measures::amplitude;
use crate::draw::{Figure, Scale, Stroke};
use crate::run::stored::{StoredRun, label};

/// The most instants of an orbit that are drawn.
const MOST_POINTS: usize = 4000;

pub fn draw(run: &StoredRun) -> Result<Vec<Figure>> {
    if !run.policies[0].moves() {
        return Ok(Vec::new());
    }
    let mut free = Vec::new();
    for axis in ["x", "y"] {
        if amplitude(run.policies[0].series(axis)?) > 0.0 {
            free.push(axis);
        }
    }
    Ok(match free[..] {
        [] => Vec::new(),
        [only] => {
            let force = if only == "y" { ["cl", "CL"] } else { ["cd", "Cd"] };
            let caption = "The force against the displacement, over the averaging time. The area of a loop is the \
                           work that the flow does in one cycle: on the body if it runs clockwise. Each panel has its own scales.";
            vec![history(run, &free)?, orbits(run, caption, [[only, &format!("{only}/D")], force])?]
        }
        _ => {
            let caption = "The path of the body's centre over the averaging time. Each axis of each panel has its own scale.";
            vec![history(run, &free)?, orbits(run, caption, [["x", "x/D"], ["y", "y/D"]])?]
        }
    })
}

fn history(run: &StoredRun, free: &[&str]) -> Result<Figure> {
    let caption = "The body's distance from rest, since its release. Results are averaged over the shaded time.";
    let mut figure = Figure::new("vibration", caption);
    let mut scales = Vec::new();
    for axis in free {
        let all =
            run.policies.iter().map(|policy| policy.series(axis)).collect::<Result<Vec<_>>>()?;
        scales.push(Scale::around(all.concat(), &format!("{axis}/D")));
    }
    for (index, policy) in run.policies.iter().enumerate() {
        let (times, is_last) = (policy.series("time")?, index + 1 == run.policies.len());
        let x =
            Scale::exact([0.0, times[times.len() - 1]], if is_last { "time (D/U)" } else { "" });
        for ((frame, axis), y) in
            figure.row(free.len(), 105.0, 0.0).into_iter().zip(free).zip(&scales)
        {
            let mut axes = figure.axes(frame, &label(&policy.name), &x, y);
            axes.shade([policy.averaging_start()?, x.range[1]]);
            axes.series(times, policy.series(axis)?, false, &Stroke::new(colour(run, policy), 0.9));
        }
        if !is_last {
            figure.close_up();
        }
    }
    Ok(figure)
}

/// `columns` has the name and the label of each axis.
fn orbits(run: &StoredRun, caption: &str, columns: [[&str; 2]; 2]) -> Result<Figure> {
    let mut figure = Figure::new("orbit", caption);
    for policies in run.policies.chunks(3) {
        for (frame, policy) in
            figure.row(run.policies.len().clamp(2, 3), 210.0, 0.0).into_iter().zip(policies)
        {
            let (across, up) = (policy.fine(columns[0][0])?.1, policy.fine(columns[1][0])?.1);
            let points: Vec<[f64; 2]> =
                across.iter().zip(up).rev().take(MOST_POINTS).map(|(&x, &y)| [x, y]).collect();
            let [x, y] = [0, 1].map(|axis| {
                Scale::around(points.iter().map(|point| point[axis]), columns[axis][1])
            });
            figure
                .axes(frame, &label(&policy.name), &x, &y)
                .line(points, &Stroke::new(colour(run, policy), 1.0));
        }
    }
    Ok(figure)
}
