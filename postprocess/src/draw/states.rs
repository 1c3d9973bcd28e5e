//! Hashed states: the embedded signal, the graph of transitions, and their matrix.

use std::f64::consts::TAU;

use ndarray::Array2;
use wakelab_controller::States;

use crate::analysis::measures::greatest;
use crate::draw::{ColourScale, Figure, Frame, INK, Scale, Stroke, WHITE, key_colour};

/// The power of the transition matrix that is drawn beside it.
const ITERATIONS: usize = 5;

/// `new` makes an empty figure from a name and a caption.
pub fn draw(states: &States, new: impl Fn(&str, &str) -> Figure) -> [Figure; 2] {
    let chances = transition_chances(states);

    let caption = "Left: the embedded signal, coloured by state. Right: the two likeliest changes from each state, \
                   the likelier in black; a wider arrow is a likelier one.";
    let mut overview = new("states", caption);
    let frames = overview.row(2, 350.0, 0.0);
    draw_embedding(&mut overview, frames[0], states);
    draw_graph(&mut overview, frames[1], states, &chances);

    let caption = "The chance of each next state, as counted in the samples.";
    let mut matrices = new("transitions", caption);
    draw_matrices(&mut matrices, chances);
    [overview, matrices]
}

/// How often the samples were in `state`.
fn visits(states: &States, state: usize) -> u64 {
    states.transitions[state].iter().map(|&count| u64::from(count)).sum()
}

/// The chance of going from each state, as a row, to each other, as a column.
fn transition_chances(states: &States) -> Array2<f64> {
    let count = states.transitions.len();
    let mut chances = Array2::zeros((count, count));
    for from in 0..count {
        let visits = visits(states, from).max(1) as f64;
        for to in 0..count {
            chances[(from, to)] = f64::from(states.transitions[from][to]) / visits;
        }
    }
    chances
}

/// The other states that follow `from`, the likeliest first.
fn successors(chances: &Array2<f64>, from: usize) -> Vec<usize> {
    let mut next: Vec<usize> =
        (0..chances.ncols()).filter(|&to| to != from && chances[(from, to)] > 0.0).collect();
    next.sort_by(|&a, &b| chances[(from, b)].total_cmp(&chances[(from, a)]));
    next
}

/// A place on the unit circle for each state. Each is followed by its likeliest successor that is
/// still free, so that a cycle shows as one, and failing that by the free state with most visits.
fn places_on_circle(states: &States, chances: &Array2<f64>) -> Vec<[f64; 2]> {
    let count = states.transitions.len();
    let mut places = vec![[0.0; 2]; count];
    let mut free: Vec<usize> = (0..count).collect();
    let mut candidates: Vec<usize> = Vec::new();
    while let Some(&most_visited) = free.iter().max_by_key(|&&state| visits(states, state)) {
        let successor = candidates.into_iter().find(|state| free.contains(state));
        let state = successor.unwrap_or(most_visited);
        let angle = TAU * (count - free.len()) as f64 / count as f64;
        places[state] = [angle.sin(), angle.cos()];
        free.retain(|&other| other != state);
        candidates = successors(chances, state);
    }
    places
}

fn draw_embedding(figure: &mut Figure, frame: Frame, states: &States) {
    let x = Scale::around(states.points.iter().map(|([x, _], _)| *x), "first projection");
    let y = Scale::around(states.points.iter().map(|([_, y], _)| *y), "second projection");
    let title = format!("{} states from {} delays", states.transitions.len(), states.delays);
    let mut axes = figure.axes(frame, &title, &x, &y);
    for &(point, key) in &states.points {
        axes.dot(point, 2.4, &key_colour(key), "none");
    }
}

fn draw_graph(figure: &mut Figure, frame: Frame, states: &States, chances: &Array2<f64>) {
    let places = places_on_circle(states, chances);
    let radius = (250.0 / places.len() as f64).min(12.0);
    let square = Scale::exact([-1.1, 1.1], "");
    let mut axes = figure.axes(frame, "Likeliest transitions", &square, &square);
    axes.framed = false;
    // The second likeliest changes are drawn first, so that the likeliest lie on top.
    for (rank, colour) in [(1, "#b5b5b5"), (0, INK)] {
        for from in 0..places.len() {
            if let Some(&to) = successors(chances, from).get(rank) {
                let stroke = Stroke::new(colour, 0.6 + 2.6 * chances[(from, to)]);
                axes.arrow(places[from], places[to], radius + 1.0, &stroke);
            }
        }
    }
    for (state, &place) in places.iter().enumerate() {
        axes.dot(place, radius, &key_colour(state), "none");
        axes.dot(place, 0.72 * radius, WHITE, "none");
        axes.label(place, &state.to_string());
    }
}

fn draw_matrices(figure: &mut Figure, once: Array2<f64>) {
    let mut iterated = once.clone();
    for _ in 1..ITERATIONS {
        iterated = iterated.dot(&once);
    }
    let x = Scale::counted(once.nrows(), "next state");
    let y = Scale::counted(once.nrows(), "state");
    let panels =
        [("After one sample".into(), once), (format!("After {ITERATIONS} samples"), iterated)];
    for (frame, (title, chances)) in figure.row(2, 290.0, 0.0).into_iter().zip(panels) {
        let frame = frame.with_room_for_colour_bar();
        let colours = ColourScale::from_white(greatest(chances.iter().copied()));
        let mut rows = Vec::new();
        for row in chances.rows() {
            rows.push(row.iter().map(|&chance| Some(chance)).collect());
        }
        figure.axes(frame, &title, &x, &y).cells(&rows, &colours);
        figure.colour_bar(frame, &colours, "probability");
    }
}
