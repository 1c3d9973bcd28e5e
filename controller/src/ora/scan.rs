//! The coarse look over all constant actions, from which ORA's descents start.

use rand::RngExt;

use crate::{Channel, Problem, Score, stream};

/// The levels of each channel, for a full grid over one to five channels.
const GRID_LEVELS: [usize; 5] = [9, 5, 3, 2, 2];
/// With over three channels the grid is coarse, so this many random actions are added for each.
const RANDOM_ACTIONS: usize = 4;
/// The levels at which all channels stand together.
const COMMON_LEVELS: usize = 5;
/// A descent starts from an action that is better than this many of its nearest neighbours.
const NEIGHBOURS: usize = 2;

/// The allowed action nearest to `value`, to six digits of the range. Two ways to one action then
/// give the same bits, and it is run once.
pub fn allowed(channel: &Channel, value: f64) -> f64 {
    let scale = 10_f64.powi(5 - channel.span().log10().floor() as i32);
    // Adding zero turns −0 into 0.
    channel.nearest((value * scale).round() / scale + 0.0)
}

/// The allowed action that lies these shares of the way through each channel's range.
fn at_shares(problem: &Problem, shares: &[f64]) -> Vec<f64> {
    let mut action = Vec::new();
    for (channel, share) in problem.channels.iter().zip(shares) {
        action.push(allowed(channel, channel.min + share * channel.span()));
    }
    action
}

/// The middle of every range.
pub fn middle(problem: &Problem) -> Vec<f64> {
    at_shares(problem, &vec![0.5; problem.channels.len()])
}

/// The actions of the scan, the idle one first.
pub fn actions(problem: &Problem) -> Vec<Vec<f64>> {
    let channels = problem.channels.len();
    // Each point is a share of each channel's range.
    let mut points: Vec<Vec<f64>> = Vec::new();
    for level in 0..COMMON_LEVELS {
        points.push(vec![level as f64 / (COMMON_LEVELS - 1) as f64; channels]);
    }
    if let Some(&levels) = GRID_LEVELS.get(channels - 1) {
        points.extend(full_grid(channels, levels));
    }
    if channels > 3 {
        points.extend(random_points(channels));
    }

    let mut actions = vec![problem.idle()];
    for shares in points {
        let action = at_shares(problem, &shares);
        if !actions.contains(&action) {
            actions.push(action);
        }
    }
    actions
}

/// Every combination of `levels` equally spaced shares; the first channel varies fastest.
fn full_grid(channels: usize, levels: usize) -> Vec<Vec<f64>> {
    let mut points = Vec::new();
    for number in 0..levels.pow(channels as u32) {
        let mut shares = Vec::new();
        for channel in 0..channels {
            let level = number / levels.pow(channel as u32) % levels;
            shares.push(level as f64 / (levels - 1) as f64);
        }
        points.push(shares);
    }
    points
}

/// Half of the shares fall on the ends of the range, where minima often lie.
fn random_points(channels: usize) -> Vec<Vec<f64>> {
    let mut rng = stream(0, "constant actions");
    let mut points = Vec::new();
    for _ in 0..RANDOM_ACTIONS * channels {
        let shares = (0..channels).map(|_| rng.random_range(-0.5..1.5_f64).clamp(0.0, 1.0));
        points.push(shares.collect());
    }
    points
}

/// The `actions` that none of their nearest neighbours beats, best first.
pub fn lowest_among_neighbours(
    problem: &Problem,
    actions: &[Vec<f64>],
    scores: &[Score],
) -> Vec<Vec<f64>> {
    let mut ranked: Vec<usize> = (0..actions.len()).collect();
    ranked.sort_by(|&a, &b| scores[a].objective.total_cmp(&scores[b].objective));
    let mut lowest = Vec::new();
    for &index in &ranked {
        if scores[index].is_out_of_bounds() {
            continue;
        }
        let distances: Vec<f64> =
            actions.iter().map(|other| problem.distance(&actions[index], other)).collect();
        let mut neighbours = ranked.clone();
        neighbours.retain(|&other| other != index);
        // The sort is stable, so of neighbours that are equally near, the better ones count.
        neighbours.sort_by(|&a, &b| distances[a].total_cmp(&distances[b]));
        neighbours.truncate(NEIGHBOURS);
        let own = scores[index].objective;
        if !neighbours.iter().any(|&other| scores[other].objective < own) {
            lowest.push(actions[index].clone());
        }
    }
    lowest
}
