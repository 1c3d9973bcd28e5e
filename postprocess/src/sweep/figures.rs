//! A sweep's figures: curves along one swept key, and maps over two.

use serde_json::Value;
use wakelab_store::{BASE_FLOW, RunFolder};

use super::cells::value_text;
use super::means::{Axis, Group, Means};
use super::metric::{GROWTH_RATE, Metric};
use crate::analysis::measures::extent;
use crate::draw::{ColourScale, Figure, Frame, GREY, Scale, Stroke, key_colour, policy_colour};
use crate::label;

/// The most policies that get figures of their own.
const MOST_POLICIES: usize = 6;
/// The most curves in one panel.
const MOST_CURVES: usize = 12;
/// The most dots on one curve. More dots and bars would only hide the line.
const MOST_DOTS: usize = 100;
/// The most cells along either side of a map.
const MOST_CELLS: usize = 100;
/// The width that a map leaves free for its colour bar.
const COLOUR_BAR_ROOM: f64 = 62.0;

/// One line of a panel, or one row of a map.
struct Curve {
    name: String,
    colour: String,
    /// The group that gives the result at each value of the horizontal axis.
    groups: Vec<Group>,
}

/// A mean on a curve, with half the height of its error bar.
struct Dot {
    x: f64,
    mean: f64,
    half_width: f64,
}

/// Draws the results over the two keys with the most values. Any others have their first values.
pub fn draw(means: &Means) -> Vec<Figure> {
    if means.metrics().is_empty() {
        return Vec::new();
    }
    match means.longest_axes()[..] {
        [] => vec![against_policies(means)],
        [along] => vec![against_one_key(means, along)],
        [along, across, ..] => over_two_keys(means, along, across),
    }
}

/// The figure of a sweep over seeds alone.
fn against_policies(means: &Means) -> Figure {
    let names = means.policies.iter().map(|name| Value::from(label(name))).collect();
    let curve = Curve {
        name: "mean over seeds".into(),
        colour: key_colour(0),
        groups: (0..means.policies.len())
            .map(|policy| Group { place: Vec::new(), policy })
            .collect(),
    };
    let mut figure = Figure::new("sweep", curves_caption(means, "Each policy's results."));
    draw_curves(&mut figure, means, &Axis { key: "policy".into(), values: names }, &[curve]);
    figure
}

/// One figure, with a curve for each policy.
fn against_one_key(means: &Means, along: usize) -> Figure {
    let mut curves = Vec::new();
    for (policy, name) in means.policies.iter().enumerate() {
        curves.push(Curve {
            name: label(name),
            colour: policy_colour(name, means.policies.iter().map(String::as_str)).to_owned(),
            groups: groups_along(means, along, means.first_place(), policy),
        });
    }
    let axis = &means.axes[along];
    let subject = format!("The results against {}.", axis.key);
    let mut figure = Figure::new("sweep", curves_caption(means, &subject));
    draw_curves(&mut figure, means, axis, &curves);
    figure
}

/// For each policy, a figure of maps, and one with a curve for each value on the axis `across`.
fn over_two_keys(means: &Means, along: usize, across: usize) -> Vec<Figure> {
    // Controllers come first: baselines are often the same along one of the keys.
    let mut policies: Vec<usize> = (0..means.policies.len()).collect();
    policies.sort_by_key(|&policy| matches!(means.policies[policy].as_str(), "null" | "ora"));
    policies.truncate(MOST_POLICIES);

    let along_axis = &means.axes[along];
    let across_axis = &means.axes[across];
    let mut figures = Vec::new();
    for policy in policies {
        let mut curves = Vec::new();
        for row in 0..across_axis.values.len() {
            let mut place = means.first_place();
            place[across] = row;
            curves.push(Curve {
                name: format!("{} = {}", across_axis.key, across_axis.text(row)),
                colour: key_colour(row),
                groups: groups_along(means, along, place, policy),
            });
        }
        let name = &means.policies[policy];
        let stem = RunFolder::file_stem(name);
        let subject = if name == BASE_FLOW {
            "The steady flow.".into()
        } else {
            format!("Policy {}.", label(name))
        };

        let caption = format!("{subject} Grey cells have no value.{}", caveats(means));
        let mut figure = Figure::new(format!("{stem}.maps"), caption);
        draw_maps(&mut figure, means, along_axis, across_axis, &curves);
        figures.push(figure);

        if curves.len() <= MOST_CURVES {
            let mut figure = Figure::new(format!("{stem}.curves"), curves_caption(means, &subject));
            draw_curves(&mut figure, means, along_axis, &curves);
            figures.push(figure);
        }
    }
    figures
}

/// A policy's groups on the line through `place` along one axis.
fn groups_along(means: &Means, axis: usize, mut place: Vec<usize>, policy: usize) -> Vec<Group> {
    let mut groups = Vec::new();
    for index in 0..means.axes[axis].values.len() {
        place[axis] = index;
        groups.push(Group { place: place.clone(), policy });
    }
    groups
}

fn curves_caption(means: &Means, subject: &str) -> String {
    let bars =
        if means.has_seeds() { " Bars are 95% confidence intervals over seeds." } else { "" };
    format!("{subject}{bars}{}", caveats(means))
}

/// The end of every caption, which says what the figure leaves out.
fn caveats(means: &Means) -> String {
    let mut text = String::new();
    for &held in means.longest_axes().iter().skip(2) {
        let axis = &means.axes[held];
        text += &format!(" {} is {}.", axis.key, axis.text(0));
    }
    if means.lacks_seeds() {
        text += " Some means lack seeds; the table counts them.";
    }
    text
}

/// Draws a panel of `curves` against `axis` for each metric.
fn draw_curves(figure: &mut Figure, means: &Means, axis: &Axis, curves: &[Curve]) {
    let legend: Vec<_> =
        curves.iter().map(|curve| (curve.name.clone(), Stroke::new(&curve.colour, 1.5))).collect();
    figure.legend(&legend);

    // Numbers stand at their size, and are joined by lines. Anything else stands in turn.
    let positions: Vec<f64>;
    let x;
    if axis.is_numeric() {
        positions = axis.values.iter().filter_map(Value::as_f64).collect();
        x = Scale::around(positions.iter().copied(), &axis.key);
    } else {
        positions = (0..axis.values.len()).map(|index| index as f64).collect();
        x = Scale::named(axis.values.iter().map(value_text).collect(), &axis.key);
    }

    for pair in means.metrics().chunks(2) {
        for (frame, &metric) in figure.row(2, 190.0, 0.0).into_iter().zip(pair) {
            let dots_by_curve: Vec<Vec<Dot>> =
                curves.iter().map(|curve| dots_of(means, curve, &positions, metric)).collect();
            let mut bar_ends = Vec::new();
            for dot in dots_by_curve.iter().flatten() {
                bar_ends.push(dot.mean - dot.half_width);
                bar_ends.push(dot.mean + dot.half_width);
            }
            let mut axes = figure.axes(frame, metric.label, &x, &Scale::around(bar_ends, ""));
            if metric == GROWTH_RATE {
                axes.level(0.0, &Stroke::dashed(GREY));
            }
            for (curve, dots) in curves.iter().zip(&dots_by_curve) {
                let stroke = Stroke::new(&curve.colour, 1.4);
                let joined: &[Dot] = if axis.is_numeric() { dots } else { &[] };
                axes.line(joined.iter().map(|dot| [dot.x, dot.mean]), &stroke);
                let stride = dots.len().div_ceil(MOST_DOTS).max(1);
                for &Dot { x, mean, half_width } in dots.iter().step_by(stride) {
                    axes.line([[x, mean - half_width], [x, mean + half_width]], &stroke);
                    axes.dot([x, mean], 3.0, &curve.colour, "#fff");
                }
            }
        }
    }
}

/// A metric's means on a curve, from left to right.
fn dots_of(means: &Means, curve: &Curve, positions: &[f64], metric: Metric) -> Vec<Dot> {
    let mut dots = Vec::new();
    for (&x, group) in positions.iter().zip(&curve.groups) {
        if let Some(mean) = means.get(group, metric) {
            dots.push(Dot { x, mean: mean.value, half_width: mean.half_width.unwrap_or(0.0) });
        }
    }
    dots.sort_by(|a, b| a.x.total_cmp(&b.x));
    dots
}

/// Draws a map for each metric, with one of `rows` for each value on the axis `across`.
fn draw_maps(figure: &mut Figure, means: &Means, along: &Axis, across: &Axis, rows: &[Curve]) {
    let x = map_scale(along);
    let y = map_scale(across);
    for pair in means.metrics().chunks(2) {
        for (frame, &metric) in figure.row(2, 170.0, 0.0).into_iter().zip(pair) {
            let mut cells: Vec<Vec<Option<f64>>> = Vec::new();
            for row in rows.iter().step_by(map_stride(across)) {
                let groups = row.groups.iter().step_by(map_stride(along));
                cells.push(groups.map(|group| Some(means.get(group, metric)?.value)).collect());
            }
            let [low, high] = extent(cells.iter().flatten().flatten().copied());
            // Growth and decay, or a gain and a loss, must not look alike.
            let colours = if metric == GROWTH_RATE || (low < 0.0 && high > 0.0) {
                ColourScale::diverging(high.max(-low))
            } else {
                ColourScale::sequential([low, high])
            };
            let frame = Frame { width: frame.width - COLOUR_BAR_ROOM, ..frame };
            figure.axes(frame, metric.label, &x, &y).cells(&cells, &colours);
            figure.colour_bar(frame, &colours, "");
        }
    }
}

/// A map shows one in this many of an axis's values.
fn map_stride(axis: &Axis) -> usize {
    axis.values.len().div_ceil(MOST_CELLS)
}

fn map_scale(axis: &Axis) -> Scale {
    let names = axis.values.iter().step_by(map_stride(axis)).map(value_text).collect();
    Scale::named(names, &axis.key)
}
