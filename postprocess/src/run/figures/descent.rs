//! Training by gradients: the performance in each window, against the samples seen.

use super::{MARK, colour};
use crate::Summary;
use crate::draw::{Figure, INK, Scale, Stroke};
use crate::run::stability;
use crate::run::stored::{StoredPolicy, StoredRun};

/// The bold line is a running median over this fraction of the training.
const SMOOTHING: usize = 15;

fn running_median(points: &[[f64; 2]]) -> impl Iterator<Item = [f64; 2]> {
    let reach = points.len() / (2 * SMOOTHING);
    (0..points.len()).map(move |at| {
        let near = &points[at.saturating_sub(reach)..points.len().min(at + reach + 1)];
        let mut values: Vec<f64> = near.iter().map(|point| point[1]).collect();
        values.sort_by(f64::total_cmp);
        [points[at][0], values[values.len() / 2]]
    })
}

pub fn draw(run: &StoredRun, summary: &Summary, policy: &StoredPolicy) -> Option<Figure> {
    let windows = &policy.training.as_ref()?.windows;
    let points: Vec<[f64; 2]> = windows.iter().map(|&(seen, mean)| [seen as f64, mean]).collect();
    let x = Scale::exact([0.0, points.last()?[0]], "samples seen");
    let mut marks = Vec::new();
    if let Some(Ok(null)) = run.find("null").map(|null| null.averaged("performance")) {
        marks.push(("NULL".to_owned(), wakelab_controller::smooth_mean(null), INK));
    }
    if let Some(flow) = summary.base_flow.as_ref().filter(|_| summary.performance == "total drag") {
        marks.push((format!("Cd of the {}", stability::name(flow)), flow.cd, MARK));
    }
    let caption = "The mean performance in each window of training, and its running median. The peaks are \
                   fresh starts from the uncontrolled plant.";
    let name = format!("{}.training", wakelab_store::RunFolder::file_stem(&policy.name));
    let mut figure = Figure::new(name, caption);
    let entries = marks.iter().map(|(name, _, colour)| (name.clone(), Stroke::dashed(colour)));
    figure.legend(&entries.collect::<Vec<_>>());
    let levels = marks.iter().map(|(_, level, _)| *level);
    let y = Scale::around(points.iter().map(|point| point[1]).chain(levels), "");
    let frame = figure.row(1, 260.0, 0.0)[0];
    let mut axes = figure.axes(frame, &format!("Learning curve: {}", summary.performance), &x, &y);
    axes.line(points.iter().copied(), &Stroke::new("#b9b9b9", 0.7));
    axes.line(running_median(&points), &Stroke::new(colour(run, policy), 2.0));
    marks.iter().for_each(|(_, level, colour)| axes.level(*level, &Stroke::dashed(colour)));
    drop(axes);
    Some(figure)
}
