//! η against the learning effort, with its spread over seeds.

use wakelab_store::LearningCurves;

use super::style::{colour, legend};
use crate::draw::{Axes, Figure, GREY, INK, Scale, Stroke, WHITE};
use crate::run::stored::StoredRun;
use crate::run::summary::Summary;

/// The axis reaches down to this η at most. An early policy can be far worse than no control, and
/// would flatten the rest.
const LOWEST_ETA: f64 = -2.0;

/// What the figure shows of each policy.
#[derive(Clone, Copy, PartialEq)]
enum Measure {
    Eta,
    /// The objective stands in where there is no η.
    Objective,
}

impl Measure {
    fn of(self, objective: f64, curves: &LearningCurves) -> f64 {
        if self == Self::Eta
            && let Some(ora) = curves.ora
        {
            return (curves.null - objective) / (curves.null - ora);
        }
        objective
    }
}

/// The seeds' policies after so many samples.
struct Milestone {
    samples: f64,
    /// The measure of each seed's policy, least first.
    values: Vec<f64>,
}

/// A baseline's measure, which is drawn as a dashed line.
struct Baseline {
    name: &'static str,
    level: f64,
    colour: &'static str,
}

/// The milestones that the first seed has.
fn milestones(curves: &LearningCurves, measure: Measure) -> Vec<Milestone> {
    let mut milestones = Vec::new();
    let Some(first_seed) = curves.seeds.first() else { return milestones };
    for &(samples, _) in first_seed {
        let mut values = Vec::new();
        for &(seen, objective) in curves.seeds.iter().flatten() {
            if seen == samples {
                values.push(measure.of(objective, curves));
            }
        }
        values.sort_by(f64::total_cmp);
        milestones.push(Milestone { samples: samples as f64, values });
    }
    milestones
}

fn baselines(curves: &LearningCurves, measure: Measure) -> Vec<Baseline> {
    let mut baselines =
        vec![Baseline { name: "NULL", level: measure.of(curves.null, curves), colour: INK }];
    if let Some(ora) = curves.ora {
        baselines.push(Baseline { name: "ORA", level: measure.of(ora, curves), colour: GREY });
    }
    baselines
}

pub fn draw(run: &StoredRun, summary: &Summary) -> Vec<Figure> {
    let mut learners = Vec::new();
    for policy in &run.policies {
        if let Some(curves) = &policy.curves {
            learners.push((policy, curves));
        }
    }
    let Some(&(_, first)) = learners.first() else { return Vec::new() };
    let has_eta = summary.policies.values().any(|policy| policy.eta.is_some())
        && first.ora.is_some_and(|ora| ora < first.null);
    let measure = if has_eta { Measure::Eta } else { Measure::Objective };
    let name = if has_eta { "η" } else { "objective" };
    let spread = match first.seeds.len() {
        1 => "one seed".into(),
        seeds => format!("the median and the range of {seeds} seeds"),
    };
    let caption = format!(
        "The policy as it stood during training, frozen and scored on the plant that it trains on: {spread}."
    );
    let mut figure = Figure::new("learning-effort", caption);
    let baselines = baselines(first, measure);
    let mut entries = legend(run, learners.iter().map(|(policy, _)| *policy));
    for baseline in &baselines {
        entries.push((baseline.name.into(), Stroke::dashed(baseline.colour)));
    }
    figure.legend(&entries);

    let curves: Vec<Vec<Milestone>> =
        learners.iter().map(|(_, curves)| milestones(curves, measure)).collect();
    let lowest = if has_eta { LOWEST_ETA } else { f64::NEG_INFINITY };
    let mut shown: Vec<f64> = baselines.iter().map(|baseline| baseline.level).collect();
    for milestone in curves.iter().flatten() {
        shown.extend(milestone.values.iter().map(|value| value.max(lowest)));
    }
    let x = Scale::logarithmic(
        curves.iter().flatten().map(|milestone| milestone.samples),
        "samples seen",
    );
    let y = Scale::around(shown, name);

    let frame = figure.wide_frame(280.0);
    let mut axes = figure.axes(frame, &format!("{name} against learning effort"), &x, &y);
    for baseline in baselines {
        axes.level(baseline.level, &Stroke::dashed(baseline.colour));
    }
    for ((policy, _), curve) in learners.iter().zip(&curves) {
        draw_curve(&mut axes, curve, colour(run, policy));
    }
    drop(axes);
    vec![figure]
}

/// Draws the seeds' median, over a pale band of their range.
fn draw_curve(axes: &mut Axes, curve: &[Milestone], colour: &str) {
    let mut lowest = Vec::new();
    let mut highest = Vec::new();
    let mut medians = Vec::new();
    for Milestone { samples, values } in curve {
        let count = values.len();
        lowest.push([*samples, values[0]]);
        highest.push([*samples, values[count - 1]]);
        medians.push([*samples, 0.5 * (values[(count - 1) / 2] + values[count / 2])]);
    }
    // The band's edge goes out along the lowest values, and back along the highest.
    highest.reverse();
    axes.fill([[lowest, highest].concat()], colour, 0.18);
    axes.line(medians.clone(), &Stroke::new(colour, 1.8));
    for point in medians {
        axes.dot(point, 3.5, colour, WHITE);
    }
}
