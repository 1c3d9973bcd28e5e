//! Training by gradients: the performance in each window, against the samples seen.

use wakelab_numerics::median;

use super::style::{colour, policy_figure};
use crate::draw::{Figure, INK, MARK, PALE_GREY, Scale, Stroke};
use crate::run::stability;
use crate::run::stored::{StoredPolicy, StoredRun};
use crate::run::summary::Summary;

/// The bold line is a running median over one in so many parts of the training.
const SMOOTHING_PARTS: usize = 15;

/// A performance to compare with, which is drawn as a dashed line.
struct Reference {
    name: String,
    level: f64,
    colour: &'static str,
}

fn running_median(points: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let reach = points.len() / (2 * SMOOTHING_PARTS);
    let mut smoothed = Vec::new();
    for (index, &[x, _]) in points.iter().enumerate() {
        let near = &points[index.saturating_sub(reach)..points.len().min(index + reach + 1)];
        smoothed.push([x, median(near.iter().map(|&[_, y]| y).collect())]);
    }
    smoothed
}

fn references(run: &StoredRun, summary: &Summary) -> Vec<Reference> {
    let mut references = Vec::new();
    if let Some(null) = run.find("null")
        && let Ok(level) = null.mean("performance")
    {
        references.push(Reference { name: "NULL".into(), level, colour: INK });
    }
    if let Some(flow) = &summary.base_flow
        && summary.performance == "total drag"
    {
        let name = format!("Cd of the {}", stability::name(flow));
        references.push(Reference { name, level: flow.cd, colour: MARK });
    }
    references
}

/// There is a figure only for a policy that was trained in windows.
pub fn draw(run: &StoredRun, summary: &Summary, policy: &StoredPolicy) -> Vec<Figure> {
    let Some(training) = &policy.training else { return Vec::new() };
    let points: Vec<[f64; 2]> =
        training.windows.iter().map(|&(seen, mean)| [seen as f64, mean]).collect();
    let Some(&[all_samples, _]) = points.last() else { return Vec::new() };

    let caption = "The mean performance in each window of training, and its running median. The peaks are \
                   fresh starts from the uncontrolled plant.";
    let mut figure = policy_figure(policy, "training", caption);
    let references = references(run, summary);
    let mut entries = Vec::new();
    let mut shown: Vec<f64> = points.iter().map(|&[_, mean]| mean).collect();
    for Reference { name, level, colour } in &references {
        entries.push((name.clone(), Stroke::dashed(colour)));
        shown.push(*level);
    }
    figure.legend(&entries);

    let x = Scale::exact([0.0, all_samples], "samples seen");
    let y = Scale::around(shown, "");
    let frame = figure.wide_frame(260.0);
    let mut axes = figure.axes(frame, &format!("Learning curve: {}", summary.performance), &x, &y);
    axes.line(points.iter().copied(), &Stroke::new(PALE_GREY, 0.7));
    axes.line(running_median(&points), &Stroke::new(colour(run, policy), 2.0));
    for reference in references {
        axes.level(reference.level, &Stroke::dashed(reference.colour));
    }
    drop(axes);
    vec![figure]
}
