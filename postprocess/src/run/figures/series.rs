//! Time series: drag or X₁ and the action, the gusts, and Lorenz's attractor.

use wakelab_store::{PlantKind, Result};

use super::style::{action_label, channel_colour, colour};
use crate::draw::{Figure, INK, MARK, Scale, Stroke, WHITE};
use crate::run::stability;
use crate::run::stored::{StoredPolicy, StoredRun, label};

/// The samples of the close view: four shedding periods at the usual interval.
const CLOSE_SAMPLES: usize = 56;
/// The most points of each part of Lorenz's path that are drawn.
const MOST_POINTS: usize = 20_000;

/// What is drawn beside the action.
#[derive(Clone, Copy)]
struct Subject {
    column: &'static str,
    label: &'static str,
    time_label: &'static str,
}

const DRAG: Subject = Subject { column: "cd", label: "Cd", time_label: "time (D/U)" };
const LORENZ_STATE: Subject = Subject { column: "x1", label: "X₁", time_label: "time" };
const PERFORMANCE: Subject =
    Subject { column: "performance", label: "performance", time_label: "time" };

/// How much of a series is drawn.
#[derive(Clone, Copy, PartialEq)]
enum Span {
    Whole,
    /// The last [`CLOSE_SAMPLES`].
    End,
}

impl Span {
    fn of(self, values: &[f64]) -> &[f64] {
        match self {
            Self::Whole => values,
            Self::End => &values[values.len().saturating_sub(CLOSE_SAMPLES)..],
        }
    }
}

pub fn draw(run: &StoredRun) -> Result<Vec<Figure>> {
    match run.manifest.plant {
        PlantKind::Cylinder => {
            let mut figures = whole_and_end(run, "Total drag", DRAG)?;
            if let Some(figure) = gusts(&run.policies[0])? {
                figures.push(figure);
            }
            Ok(figures)
        }
        PlantKind::Lorenz => {
            let caption =
                "X₁ and the action on the first start. Results are averaged over the shaded time.";
            let figure = Figure::new("time-series", caption);
            Ok(vec![history(run, figure, LORENZ_STATE, Span::Whole)?, attractor(run)?])
        }
        PlantKind::External => whole_and_end(run, "The performance", PERFORMANCE),
    }
}

/// The whole series, and its end close up if it is long. The caption starts with `in_words`.
fn whole_and_end(run: &StoredRun, in_words: &str, subject: Subject) -> Result<Vec<Figure>> {
    let caption = format!(
        "{in_words} and the action, for each control interval, or each slice of a long one. Results are averaged over the shaded time."
    );
    let mut figures =
        vec![history(run, Figure::new("time-series", caption), subject, Span::Whole)?];
    if run.policies[0].series("time")?.len() > 2 * CLOSE_SAMPLES {
        let figure = Figure::new("time-series-close", "The end of the same series, close up.");
        figures.push(history(run, figure, subject, Span::End)?);
    }
    Ok(figures)
}

/// There is none for a stream that never turns.
fn gusts(policy: &StoredPolicy) -> Result<Option<Figure>> {
    let times = policy.series("time")?;
    let angles = policy.series("stream_angle")?;
    if angles.iter().all(|&angle| angle == 0.0) {
        return Ok(None);
    }
    let caption = "The inflow angle. Every policy meets the same gusts; training met others.";
    let mut figure = Figure::new("gusts", caption);
    let frame = figure.wide_frame(150.0);
    let x = Scale::exact([0.0, times[times.len() - 1]], DRAG.time_label);
    let y = Scale::around(angles.iter().copied(), "angle (°)");
    figure.axes(frame, "Gusts", &x, &y).series(times, angles, &Stroke::new(INK, 0.9));
    Ok(Some(figure))
}

/// What one policy's row of a history shows.
struct Row<'a> {
    policy: &'a StoredPolicy,
    times: &'a [f64],
    values: &'a [f64],
    /// The series of each actuator.
    actions: Vec<&'a [f64]>,
}

impl<'a> Row<'a> {
    fn of(policy: &'a StoredPolicy, subject: Subject, span: Span) -> Result<Self> {
        let mut actions = Vec::new();
        for name in policy.numbered("action") {
            actions.push(span.of(policy.series(&name)?));
        }
        let times = span.of(policy.series("time")?);
        let values = span.of(policy.series(subject.column)?);
        Ok(Self { policy, times, values, actions })
    }
}

/// Draws a row for each policy, with the subject and the action, on scales that all rows share.
fn history(run: &StoredRun, mut figure: Figure, subject: Subject, span: Span) -> Result<Figure> {
    let mut rows = Vec::new();
    let mut all_values = Vec::new();
    let mut all_actions = Vec::new();
    for policy in &run.policies {
        let row = Row::of(policy, subject, span)?;
        all_values.extend_from_slice(row.values);
        all_actions.extend(row.actions.concat());
        rows.push(row);
    }
    let mut steady_drag = None;
    if span == Span::Whole
        && let Some(stability) = &run.stability
    {
        let name = stability::name(&stability.base_flow);
        figure.legend(&[(format!("Cd of the {name}"), Stroke::dashed(MARK))]);
        all_values.push(stability.base_flow.cd);
        steady_drag = Some(stability.base_flow.cd);
    }
    let action_title = action_label(run, &mut figure);

    let times = rows[0].times;
    let start = if span == Span::Whole { 0.0 } else { times[0] };
    let time_scale = Scale::exact([start, times[times.len() - 1]], subject.time_label);
    let value_scale = Scale::around(all_values, subject.label);
    let action_scale = Scale::around(all_actions, "action");
    let line_width = if span == Span::Whole { 0.7 } else { 1.5 };
    for (index, Row { policy, times, values, actions }) in rows.iter().enumerate() {
        let is_last_row = index + 1 == rows.len();
        let frames = figure.row(2, 105.0, 0.0);
        let x = if is_last_row { time_scale.clone() } else { time_scale.without_label() };
        let shaded = match span {
            Span::Whole => [policy.averaging_start()?, x.range[1]],
            Span::End => [0.0, 0.0],
        };

        let mut axes = figure.axes(frames[0], &label(&policy.name), &x, &value_scale);
        axes.shade(shaded);
        if let Some(drag) = steady_drag {
            axes.level(drag, &Stroke::dashed(MARK));
        }
        axes.series(times, values, &Stroke::new(colour(run, policy), line_width));
        drop(axes);

        let title = if index == 0 { action_title } else { "" };
        let mut axes = figure.axes(frames[1], title, &x, &action_scale);
        axes.shade(shaded);
        for (channel, values) in actions.iter().enumerate() {
            let stroke = Stroke::new(&channel_colour(run, policy, channel), line_width);
            axes.held_series(times, values, &stroke);
        }
        drop(axes);
        if !is_last_row {
            figure.close_up();
        }
    }
    Ok(figure)
}

fn attractor(run: &StoredRun) -> Result<Figure> {
    let caption =
        "The first start's path: pale until averaging starts, and bold after. The dot is its end.";
    let mut figure = Figure::new("attractor", caption);
    let mut paths = Vec::new();
    for policy in &run.policies {
        let states = policy.series("x1")?.iter().zip(policy.series("x3")?);
        let path: Vec<[f64; 2]> = states.map(|(&x1, &x3)| [x1, x3]).collect();
        paths.push(path);
    }
    let x = Scale::around(paths.iter().flatten().map(|&[x1, _]| x1), "X₁");
    let y = Scale::around(paths.iter().flatten().map(|&[_, x3]| x3), "X₃");
    for (policies, paths) in run.policies.chunks(2).zip(paths.chunks(2)) {
        let frames = figure.row(2, 250.0, 0.0);
        for (column, policy) in policies.iter().enumerate() {
            let (before, after) = paths[column].split_at(policy.first_averaged);
            let colour = colour(run, policy);
            let mut axes = figure.axes(frames[column], &label(&policy.name), &x, &y);
            axes.line(before.iter().take(MOST_POINTS).copied(), &Stroke::new("#cccccc", 0.7));
            axes.line(after.iter().take(MOST_POINTS).copied(), &Stroke::new(colour, 1.1));
            axes.dot(after[after.len() - 1], 3.5, colour, WHITE);
        }
    }
    Ok(figure)
}
