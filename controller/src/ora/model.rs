//! A model of the objective near one constant action, and its lowest point.

use fcmaes_core::{Cmaes, CmaesParams, Fitness};
use rand::RngExt;

use super::scan::allowed;
use crate::{Channel, Problem, Score, stream};

/// Up to this many channels, the model holds the curvature of each pair too.
const MOST_PAIRED: usize = 8;
/// The model is trusted this many times as far as its stencil reaches.
const TRUSTED: f64 = 2.0;
/// A model of pairs can have several minima, so its optimiser starts this often.
const RESTARTS: u64 = 4;

/// The actions that a model needs, beside its centre.
pub fn stencil_size(channels: usize) -> usize {
    2 * channels + pairs(channels).len()
}

fn pairs(channels: usize) -> Vec<[usize; 2]> {
    let paired = if channels <= MOST_PAIRED { channels } else { 0 };
    (0..paired).flat_map(|second| (0..second).map(move |first| [first, second])).collect()
}

/// The actions around a centre from which a model's differences are taken.
pub struct Stencil {
    centre: Vec<f64>,
    /// For each channel, two other values; or one, if it has only two levels.
    sides: Vec<Vec<f64>>,
}

/// One on each side where the range allows it, and else two on one side.
fn sides(channel: &Channel, centre: f64, reach: f64) -> Vec<f64> {
    let gap = (reach * (channel.max - channel.min)).max(channel.step.unwrap_or(0.0));
    let mut sides: Vec<f64> = Vec::new();
    for gaps in [-1.0, 1.0, -2.0, 2.0] {
        let value = allowed(channel, centre + gaps * gap);
        let is_apart = |other: &f64| (value - other).abs() > 0.3 * gap;
        if sides.len() < 2 && is_apart(&centre) && sides.iter().all(is_apart) {
            sides.push(value);
        }
    }
    sides
}

impl Stencil {
    /// `reach` is a share of each range. A discrete channel moves by one step at least.
    pub fn around(problem: &Problem, centre: &[f64], reach: f64) -> Self {
        let channels = problem.channels.iter().zip(centre);
        let sides = channels.map(|(channel, &value)| sides(channel, value, reach)).collect();
        Self { centre: centre.into(), sides }
    }

    /// The centre, then each channel moved alone, then each pair moved together.
    pub fn actions(&self) -> Vec<Vec<f64>> {
        let mut actions = vec![self.centre.clone()];
        for (channel, sides) in self.sides.iter().enumerate() {
            for &value in sides {
                let mut action = self.centre.clone();
                action[channel] = value;
                actions.push(action);
            }
        }
        for pair in pairs(self.centre.len()) {
            let mut action = self.centre.clone();
            for channel in pair {
                action[channel] = self.sides[channel][0];
            }
            actions.push(action);
        }
        actions
    }

    fn offset(&self, channel: usize, side: usize) -> f64 {
        self.sides[channel][side] - self.centre[channel]
    }
}

/// A polynomial of second order in the action's departure from a stencil's centre.
struct Quadratic {
    value: f64,
    /// For each channel, the coefficients of its departure and of that squared.
    own: Vec<[f64; 2]>,
    /// The coefficient of each pair's product.
    mixed: Vec<([usize; 2], f64)>,
}

impl Quadratic {
    /// `values` are those at [`Stencil::actions`].
    fn through(stencil: &Stencil, values: &[f64]) -> Self {
        let rise = |index: usize| values[index] - values[0];
        let (mut own, mut first_rises, mut next) = (Vec::new(), Vec::new(), 1);
        for (channel, sides) in stencil.sides.iter().enumerate() {
            let near = stencil.offset(channel, 0);
            let (near_slope, mut curvature) = (rise(next) / near, 0.0);
            if sides.len() == 2 {
                let far = stencil.offset(channel, 1);
                curvature = (rise(next + 1) / far - near_slope) / (far - near);
            }
            own.push([near_slope - curvature * near, curvature]);
            first_rises.push(rise(next));
            next += sides.len();
        }
        let mut mixed = Vec::new();
        for (index, [a, b]) in (next..).zip(pairs(own.len())) {
            let joint_rise = rise(index) - first_rises[a] - first_rises[b];
            mixed.push(([a, b], joint_rise / (stencil.offset(a, 0) * stencil.offset(b, 0))));
        }
        Self { value: values[0], own, mixed }
    }

    fn at(&self, departure: &[f64]) -> f64 {
        let mut value = self.value;
        for ([slope, curvature], x) in self.own.iter().zip(departure) {
            value += x * (slope + curvature * x);
        }
        for &([a, b], coefficient) in &self.mixed {
            value += coefficient * departure[a] * departure[b];
        }
        value
    }
}

/// `cost + lift_penalty·|lift|`, with a [`Quadratic`] for each of the two.
pub struct Model {
    stencil: Stencil,
    cost: Quadratic,
    lift: Quadratic,
    lift_penalty: f64,
}

impl Model {
    /// `scores` are those of the stencil's actions. There is no model if one left the plant's bounds.
    pub fn fit(stencil: Stencil, scores: &[Score], lift_penalty: f64) -> Option<Self> {
        if scores.iter().any(Score::is_out_of_bounds) {
            return None;
        }
        let lifts: Vec<f64> = scores.iter().map(|score| score.lift).collect();
        let costs: Vec<f64> =
            scores.iter().map(|score| score.objective - lift_penalty * score.lift.abs()).collect();
        let [cost, lift] = [costs, lifts].map(|values| Quadratic::through(&stencil, &values));
        Some(Self { stencil, cost, lift, lift_penalty })
    }

    /// The objective that it predicts.
    pub fn at(&self, action: &[f64]) -> f64 {
        let departure: Vec<f64> =
            action.iter().zip(&self.stencil.centre).map(|(value, centre)| value - centre).collect();
        self.cost.at(&departure) + self.lift_penalty * self.lift.at(&departure).abs()
    }

    /// Up to `wanted` actions of `channels` that the model likes best, best first, as far out as it is
    /// trusted. CMA-ES finds them, since the model has a kink and need not be convex.
    pub fn lowest(&self, channels: &[Channel], wanted: usize) -> Vec<Vec<f64>> {
        let centre = &self.stencil.centre;
        let mut best = vec![(self.at(centre), centre.clone())];
        // The optimiser's values should be of about unit size.
        let (level, mut size) = (self.at(centre), f64::MIN_POSITIVE);
        for action in self.stencil.actions() {
            size = size.max((self.at(&action) - level).abs());
        }
        let count = channels.len().max(2);
        let restarts = if channels.len() <= MOST_PAIRED { RESTARTS } else { 1 };
        for seed in 0..restarts {
            // On the plateaus of discrete actions, a small population would stall.
            let popsize = if wanted > 1 { 100 } else { 16 + 2 * count as i32 };
            let options =
                CmaesParams { popsize, seed, max_evaluations: u64::MAX / 2, ..Default::default() };
            let mut rng = stream(seed, "model");
            let start: Vec<f64> = (0..count).map(|_| rng.random_range(-0.8..0.8)).collect();
            let unbounded = Fitness::new(count, 1, Vec::new(), Vec::new());
            let mut optimiser = Cmaes::new(unbounded, &start, &[0.4], &options);
            for _ in 0..40 + 20 * count {
                let mut values = Vec::new();
                for variables in optimiser.ask() {
                    let action = self.trusted_action(channels, &variables);
                    let value = self.at(&action);
                    // Beyond the trusted actions nothing changes, and the optimiser would wander off.
                    let strayed: f64 = variables.iter().map(|one| (one.abs() - 1.0).max(0.0)).sum();
                    values.push((value - level) / size + 1e-3 * strayed);

                    let place = best.partition_point(|(lower, _)| *lower <= value);
                    if place < wanted && best.iter().all(|(_, known)| *known != action) {
                        best.insert(place, (value, action));
                        best.truncate(wanted);
                    }
                }
                if optimiser.tell(&values) != 0 {
                    break;
                }
            }
        }
        best.into_iter().map(|(_, action)| action).collect()
    }

    /// Each variable runs from −1 to 1 over its channel's trusted actions.
    fn trusted_action(&self, channels: &[Channel], variables: &[f64]) -> Vec<f64> {
        let mut action = Vec::new();
        for (index, channel) in channels.iter().enumerate() {
            let centre = self.stencil.centre[index];
            let reach = TRUSTED * self.stencil.offset(index, 0).abs();
            let (low, high) =
                ((centre - reach).max(channel.min), (centre + reach).min(channel.max));
            let share = 0.5 + 0.5 * variables[index].clamp(-1.0, 1.0);
            action.push(allowed(channel, low + share * (high - low)));
        }
        action
    }
}
