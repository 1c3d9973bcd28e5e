//! A sweep's figures: curves along one swept key, and maps over two.

use serde_json::Value;
use wakelab_store::RunFolder;

use super::means::{GROWTH_RATE, METRICS, Means};
use super::text;
use crate::analysis::measures::extent;
use crate::draw::{ColourScale, Figure, Frame, GREY, Scale, Stroke, key_colour, policy_colour};
use crate::run::stored::label;
use wakelab_store::BASE_FLOW;

/// The most policies that get figures of their own, and the most curves in one panel.
const MOST_POLICIES: usize = 6;
const MOST_CURVES: usize = 12;
/// The most cells along either side of a map.
const MOST_CELLS: usize = 100;

/// One line of a panel: its name and colour, and the place and policy of each of its points.
struct Curve {
    name: String,
    colour: String,
    points: Vec<(Vec<usize>, usize)>,
}

/// Where each value stands, and the axis: numbers at their size, and anything else in turn.
fn positions(values: &[Value], key: &str) -> (Vec<f64>, Scale) {
    match values.iter().map(Value::as_f64).collect::<Option<Vec<f64>>>() {
        Some(numbers) => (numbers.clone(), Scale::around(numbers, key)),
        None => (
            (0..values.len()).map(|index| index as f64).collect(),
            Scale::named(values.iter().map(text).collect(), key),
        ),
    }
}

pub fn draw(means: &Means) -> Vec<Figure> {
    if means.metrics().is_empty() {
        return Vec::new();
    }
    let colour =
        |name: &str| policy_colour(name, means.policies.iter().map(String::as_str)).to_owned();
    let mut longest: Vec<usize> = (0..means.axes.len()).collect();
    longest.sort_by_key(|&axis| std::cmp::Reverse(means.axes[axis].1.len()));
    let place = |set: &[(usize, usize)]| {
        let mut place = vec![0; means.axes.len()];
        set.iter().for_each(|&(axis, index)| place[axis] = index);
        place
    };
    let mut held: String = longest
        .iter()
        .skip(2)
        .map(|&axis| format!(" {} is {}.", means.axes[axis].0, text(&means.axes[axis].1[0])))
        .collect();
    if means.lacks_seeds() {
        held += " Some means lack seeds; the table counts them.";
    }
    let caption = |subject: &str| {
        let bars =
            if means.has_seeds() { " Bars are 95% confidence intervals over seeds." } else { "" };
        format!("{subject}{bars}{held}")
    };

    let Some(&along) = longest.first() else {
        let names: Vec<Value> = means.policies.iter().map(|name| label(name).into()).collect();
        let all = Curve {
            name: "mean over seeds".into(),
            colour: key_colour(0),
            points: (0..names.len()).map(|policy| (Vec::new(), policy)).collect(),
        };
        return vec![curves(
            Figure::new("sweep", caption("Each policy's results.")),
            means,
            &("policy".into(), names),
            &[all],
        )];
    };
    let steps = 0..means.axes[along].1.len();
    let Some(&across) = longest.get(1) else {
        let of_policy = |(policy, name): (usize, &String)| Curve {
            name: label(name),
            colour: colour(name),
            points: steps.clone().map(|step| (place(&[(along, step)]), policy)).collect(),
        };
        let lines: Vec<Curve> = means.policies.iter().enumerate().map(of_policy).collect();
        return vec![curves(
            Figure::new("sweep", caption(&format!("The results against {}.", means.axes[along].0))),
            means,
            &means.axes[along],
            &lines,
        )];
    };

    // Controllers come first: baselines are often the same along one of the keys.
    let mut policies: Vec<(usize, &String)> = means.policies.iter().enumerate().collect();
    policies.sort_by_key(|(_, name)| ["null", "ora"].contains(&name.as_str()));
    let mut figures = Vec::new();
    for (policy, name) in policies.into_iter().take(MOST_POLICIES) {
        let (key, values) = &means.axes[across];
        let of_value = |(row, value): (usize, &Value)| Curve {
            name: format!("{key} = {}", text(value)),
            colour: key_colour(row),
            points: steps
                .clone()
                .map(|step| (place(&[(along, step), (across, row)]), policy))
                .collect(),
        };
        let lines: Vec<Curve> = values.iter().enumerate().map(of_value).collect();
        let (stem, subject) = (
            RunFolder::file_stem(name),
            if name == BASE_FLOW {
                "The steady flow.".into()
            } else {
                format!("Policy {}.", label(name))
            },
        );
        let figure = Figure::new(
            format!("{stem}.maps"),
            format!("{subject} Grey cells have no value.{held}"),
        );
        figures.push(maps(figure, means, [along, across], &lines));
        if lines.len() <= MOST_CURVES {
            figures.push(curves(
                Figure::new(format!("{stem}.curves"), caption(&subject)),
                means,
                &means.axes[along],
                &lines,
            ));
        }
    }
    figures
}

fn curves(
    mut figure: Figure,
    means: &Means,
    (key, values): &(String, Vec<Value>),
    lines: &[Curve],
) -> Figure {
    figure.legend(
        &lines
            .iter()
            .map(|line| (line.name.clone(), Stroke::new(&line.colour, 1.5)))
            .collect::<Vec<_>>(),
    );
    let ((positions, x), joined) = (positions(values, key), values.iter().all(Value::is_number));
    for pair in means.metrics().chunks(2) {
        for (frame, &metric) in figure.row(2, 190.0, 0.0).into_iter().zip(pair) {
            let of_line = |line: &Curve| {
                let point = |(&x, (place, policy)): (&f64, &(Vec<usize>, usize))| {
                    means
                        .get(place, *policy, metric)
                        .map(|(mean, half)| (x, mean, half.unwrap_or(0.0)))
                };
                let mut points: Vec<(f64, f64, f64)> =
                    positions.iter().zip(&line.points).filter_map(point).collect();
                points.sort_by(|a, b| a.0.total_cmp(&b.0));
                points
            };
            let all: Vec<_> = lines.iter().map(of_line).collect();
            let y = Scale::around(
                all.iter().flatten().flat_map(|(_, mean, half)| [mean - half, mean + half]),
                "",
            );
            let mut axes = figure.axes(frame, METRICS[metric].1, &x, &y);
            if metric == GROWTH_RATE {
                axes.level(0.0, &Stroke::dashed(GREY));
            }
            for (line, points) in lines.iter().zip(all) {
                let stroke = Stroke::new(&line.colour, 1.4);
                axes.line(points.iter().filter(|_| joined).map(|&(x, mean, _)| [x, mean]), &stroke);
                // Dots and bars on a crowded line would only hide it.
                for &(x, mean, half) in
                    points.iter().step_by(points.len().div_ceil(MOST_CELLS).max(1))
                {
                    axes.line([[x, mean - half], [x, mean + half]], &stroke);
                    axes.dot([x, mean], 3.0, &line.colour, "#fff");
                }
            }
        }
    }
    figure
}

fn maps(mut figure: Figure, means: &Means, axes: [usize; 2], lines: &[Curve]) -> Figure {
    let strides = axes.map(|axis| means.axes[axis].1.len().div_ceil(MOST_CELLS));
    let [x, y] = [0, 1].map(|side| {
        let (key, values) = &means.axes[axes[side]];
        Scale::named(values.iter().step_by(strides[side]).map(text).collect(), key)
    });
    for pair in means.metrics().chunks(2) {
        for (frame, &metric) in figure.row(2, 170.0, 0.0).into_iter().zip(pair) {
            let cell = |(place, policy): &(Vec<usize>, usize)| {
                means.get(place, *policy, metric).map(|(mean, _)| mean)
            };
            let rows: Vec<Vec<Option<f64>>> = lines
                .iter()
                .step_by(strides[1])
                .map(|line| line.points.iter().step_by(strides[0]).map(cell).collect())
                .collect();
            let (frame, [low, high]) = (
                Frame(frame.0, frame.1, frame.2 - 62.0, frame.3),
                extent(rows.iter().flatten().flatten().copied()),
            );
            let colours = match metric {
                GROWTH_RATE => ColourScale::diverging(high.max(-low)),
                // A gain and a loss must not look alike.
                _ if low < 0.0 && high > 0.0 => ColourScale::diverging(high.max(-low)),
                _ => ColourScale::sequential([low, high]),
            };
            figure.axes(frame, METRICS[metric].1, &x, &y).cells(&rows, &colours);
            figure.colour_bar(frame, &colours, "");
        }
    }
    figure
}
