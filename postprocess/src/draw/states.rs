//! Hashed states: the embedded signal, the graph of transitions, and their matrix.

use std::f64::consts::TAU;

use ndarray::Array2;
use wakelab_controller::States;

use crate::analysis::measures::extent;
use crate::draw::{ColourScale, Figure, Frame, INK, Scale, Stroke, key_colour};

/// The power of the transition matrix that is drawn beside it.
const ITERATIONS: usize = 5;
const COLOUR_BAR: f64 = 66.0;

/// `new` makes an empty figure from a name and a caption.
pub fn draw(states: &States, new: impl Fn(&str, &str) -> Figure) -> [Figure; 2] {
    let caption = "Left: the embedded signal, coloured by state. Right: the two likeliest changes from each state, \
                   the likelier in black; a wider arrow is a likelier one.";
    [
        embedding(new("states", caption), states),
        transitions(
            new("transitions", "The chance of each next state, as counted in the samples."),
            states,
        ),
    ]
}

fn probabilities(states: &States) -> Array2<f64> {
    let totals: Vec<f64> = states
        .transitions
        .iter()
        .map(|row| row.iter().map(|&count| f64::from(count)).sum())
        .collect();
    Array2::from_shape_fn((totals.len(), totals.len()), |(from, to)| {
        f64::from(states.transitions[from][to]) / totals[from].max(1.0)
    })
}

fn embedding(mut figure: Figure, states: &States) -> Figure {
    let (frames, count) = (figure.row(2, 350.0, 0.0), states.transitions.len());
    let [x, y] = [(0, "first projection"), (1, "second projection")].map(|(axis, name)| {
        Scale::around(states.points.iter().map(|(point, _)| point[axis]), name)
    });
    let mut axes =
        figure.axes(frames[0], &format!("{count} states from {} delays", states.delays), &x, &y);
    states.points.iter().for_each(|&(point, key)| axes.dot(point, 2.4, &key_colour(key), "none"));
    drop(axes);

    let chances = probabilities(states);
    let likeliest = |from: usize| {
        let mut next: Vec<usize> =
            (0..count).filter(|&to| to != from && chances[(from, to)] > 0.0).collect();
        next.sort_by(|&a, &b| chances[(from, b)].total_cmp(&chances[(from, a)]));
        next
    };
    // Each state is followed round the ring by its likeliest successor, so a cycle shows as one.
    let visits = |state: &usize| {
        states.transitions[*state].iter().map(|&count| u64::from(count)).sum::<u64>()
    };
    let mut order: Vec<usize> = Vec::new();
    while let Some(busiest) = (0..count).filter(|state| !order.contains(state)).max_by_key(visits) {
        let successor = order
            .last()
            .and_then(|&last| likeliest(last).into_iter().find(|state| !order.contains(state)));
        order.push(successor.unwrap_or(busiest));
    }
    let place = |state: usize| {
        <[f64; 2]>::from(
            (TAU * order.iter().position(|&other| other == state).unwrap_or(0) as f64
                / count as f64)
                .sin_cos(),
        )
    };
    let (square, radius) = (Scale::exact([-1.1, 1.1], ""), (250.0 / count as f64).min(12.0));
    let mut axes = figure.axes(frames[1], "Likeliest transitions", &square, &square);
    axes.framed = false;
    for (rank, colour) in [(1, "#b5b5b5"), (0, INK)] {
        for (from, to) in (0..count).filter_map(|from| Some((from, *likeliest(from).get(rank)?))) {
            axes.arrow(
                place(from),
                place(to),
                radius + 1.0,
                &Stroke::new(colour, 0.6 + 2.6 * chances[(from, to)]),
            );
        }
    }
    for state in 0..count {
        axes.dot(place(state), radius, &key_colour(state), "none");
        axes.dot(place(state), 0.72 * radius, "#fff", "none");
        axes.label(place(state), &state.to_string());
    }
    drop(axes);
    figure
}

/// A frame with room for its own colour bar.
pub fn narrowed(frame: Frame) -> Frame {
    Frame(frame.0 - 14.0, frame.1, frame.2 - COLOUR_BAR, frame.3)
}

fn transitions(mut figure: Figure, states: &States) -> Figure {
    let once = probabilities(states);
    let iterated = (1..ITERATIONS).fold(once.clone(), |power, _| power.dot(&once));
    let (x, y) =
        (Scale::counted(once.nrows(), "next state"), Scale::counted(once.nrows(), "state"));
    let panels =
        [("After one sample".into(), once), (format!("After {ITERATIONS} samples"), iterated)];
    for (frame, (title, chances)) in figure.row(2, 290.0, 0.0).into_iter().map(narrowed).zip(panels)
    {
        let colours = ColourScale::from_white(extent(chances.iter().copied())[1]);
        let rows: Vec<Vec<Option<f64>>> =
            chances.rows().into_iter().map(|row| row.iter().copied().map(Some).collect()).collect();
        figure.axes(frame, &title, &x, &y).cells(&rows, &colours);
        figure.colour_bar(frame, &colours, "probability");
    }
    figure
}
