//! The coarse look over all constant actions, from which ORA's descents start.

use rand::RngExt;

use crate::{Channel, Problem, Score, stream};

/// The levels of each channel, for a full grid over one to five of them.
const GRID_LEVELS: [usize; 5] = [9, 5, 3, 2, 2];
/// With over three channels, this many random actions are added for each.
const RANDOM_ACTIONS: usize = 4;
/// The levels at which all channels stand together.
const COMMON_LEVELS: usize = 5;
/// A descent starts from an action that is better than this many of its nearest neighbours.
const NEIGHBOURS: usize = 2;

/// The allowed action nearest to `value`, to six digits of the range. Two ways to one action then
/// give the same bits, and it is run once.
pub fn allowed(channel: &Channel, value: f64) -> f64 {
    let scale = 10_f64.powi(5 - (channel.max - channel.min).log10().floor() as i32);
    channel.nearest((value * scale).round() / scale + 0.0)
}

fn at_share(channel: &Channel, share: f64) -> f64 {
    allowed(channel, channel.min + share * (channel.max - channel.min))
}

/// The middle of every range.
pub fn middle(problem: &Problem) -> Vec<f64> {
    problem.channels.iter().map(|channel| at_share(channel, 0.5)).collect()
}

/// The actions of the scan, the idle one first.
pub fn actions(problem: &Problem) -> Vec<Vec<f64>> {
    let channels = &problem.channels;
    let mut shares: Vec<Vec<f64>> = Vec::new();
    for level in 0..COMMON_LEVELS {
        shares.push(vec![level as f64 / (COMMON_LEVELS - 1) as f64; channels.len()]);
    }
    if let Some(&levels) = GRID_LEVELS.get(channels.len() - 1) {
        for point in 0..levels.pow(channels.len() as u32) {
            let level = |channel: usize| point / levels.pow(channel as u32) % levels;
            let share = |channel| level(channel) as f64 / (levels - 1) as f64;
            shares.push((0..channels.len()).map(share).collect());
        }
    }
    if channels.len() > 3 {
        // Half of the values fall on the ends of the range, where minima often lie.
        let mut rng = stream(0, "constant actions");
        for _ in 0..RANDOM_ACTIONS * channels.len() {
            let draw = |_| rng.random_range(-0.5..1.5_f64).clamp(0.0, 1.0);
            shares.push((0..channels.len()).map(draw).collect());
        }
    }

    let mut actions = vec![problem.idle()];
    for shares in shares {
        let action = channels.iter().zip(shares).map(|(one, share)| at_share(one, share)).collect();
        if !actions.contains(&action) {
            actions.push(action);
        }
    }
    actions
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
    for &index in ranked.iter().filter(|&&index| !scores[index].is_out_of_bounds()) {
        let apart = |other: usize| problem.distance(&actions[index], &actions[other]);
        // The sort is stable, so of neighbours that are equally near, the better ones count.
        let mut others: Vec<usize> = ranked.iter().copied().filter(|&one| one != index).collect();
        others.sort_by(|&a, &b| apart(a).total_cmp(&apart(b)));
        let beats_it = |&other: &usize| scores[other].objective < scores[index].objective;
        if !others.iter().take(NEIGHBOURS).any(beats_it) {
            lowest.push(actions[index].clone());
        }
    }
    lowest
}
