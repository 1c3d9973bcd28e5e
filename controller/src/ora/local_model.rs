//! A model of the objective near one constant action, and its lowest points.

use rand::RngExt;

use super::scan::allowed;
use super::stencil::{MOST_PAIRED, Quadratic, Stencil};
use crate::evolution::Evolution;
use crate::{Channel, Score, stream};

/// The model is trusted this many times as far as its stencil reaches.
const TRUSTED: f64 = 2.0;
/// A model of pairs can have several minima, so its optimiser starts this often.
const RESTARTS: u64 = 4;
/// The optimiser's variables run from −1 to 1. It starts within this of zero, with half that spread.
const START_RANGE: f64 = 0.8;
/// On the plateaus of discrete actions, a smaller population than this would stall.
const DISCRETE_POPULATION: usize = 100;
/// The model is flat beyond the trusted actions, so this slope keeps the optimiser from wandering off.
const STRAYING_COST: f64 = 1e-3;

/// `cost + lift_penalty·|lift|`, with a [`Quadratic`] for each of the two.
pub struct LocalModel {
    stencil: Stencil,
    cost: Quadratic,
    lift: Quadratic,
    lift_penalty: f64,
}

impl LocalModel {
    /// `scores` are those of the stencil's actions. There is no model if one left the plant's bounds.
    pub fn fit(stencil: Stencil, scores: &[Score], lift_penalty: f64) -> Option<Self> {
        if scores.iter().any(Score::is_out_of_bounds) {
            return None;
        }
        let costs: Vec<f64> =
            scores.iter().map(|score| score.objective - lift_penalty * score.lift.abs()).collect();
        let lifts: Vec<f64> = scores.iter().map(|score| score.lift).collect();
        let cost = Quadratic::through(&stencil, &costs);
        let lift = Quadratic::through(&stencil, &lifts);
        Some(Self { stencil, cost, lift, lift_penalty })
    }

    /// The objective that it predicts.
    pub fn at(&self, action: &[f64]) -> f64 {
        let departure: Vec<f64> =
            action.iter().zip(&self.stencil.centre).map(|(value, centre)| value - centre).collect();
        self.cost.at(&departure) + self.lift_penalty * self.lift.at(&departure).abs()
    }

    /// Up to `wanted` actions of `channels` where the model is lowest, best first, as far out as it is
    /// trusted. CMA-ES finds them, since the model has a kink and need not be convex.
    pub fn lowest(&self, channels: &[Channel], wanted: usize) -> Vec<Vec<f64>> {
        let centre = &self.stencil.centre;
        let at_centre = self.at(centre);
        let mut shortlist = Shortlist::new(wanted, centre.clone(), at_centre);
        // The optimiser's values should be of about unit size, so they are divided by this.
        let mut variation = f64::MIN_POSITIVE;
        for action in self.stencil.actions() {
            variation = variation.max((self.at(&action) - at_centre).abs());
        }

        // The optimiser gets two variables at least. With a single channel, the second moves no action.
        let dimension = channels.len().max(2);
        let population = if wanted > 1 { DISCRETE_POPULATION } else { 16 + 2 * dimension };
        let generations = 40 + 20 * dimension;
        let restarts = if channels.len() <= MOST_PAIRED { RESTARTS } else { 1 };
        for seed in 0..restarts {
            let mut rng = stream(seed, "model");
            let start: Vec<f64> =
                (0..dimension).map(|_| rng.random_range(-START_RANGE..START_RANGE)).collect();
            let mut evolution = Evolution::new(&start, 0.5 * START_RANGE, population, seed);
            for _ in 0..generations {
                let mut values = Vec::new();
                for variables in evolution.ask() {
                    let action = self.trusted_action(channels, &variables);
                    let objective = self.at(&action);
                    let strayed: f64 = variables.iter().map(|x| (x.abs() - 1.0).max(0.0)).sum();
                    values.push((objective - at_centre) / variation + STRAYING_COST * strayed);
                    shortlist.offer(action, objective);
                }
                let has_ended = evolution.tell(&values);
                if has_ended {
                    break;
                }
            }
        }
        shortlist.actions
    }

    /// Each variable runs from −1 to 1 over its channel's trusted actions.
    fn trusted_action(&self, channels: &[Channel], variables: &[f64]) -> Vec<f64> {
        let mut action = Vec::new();
        for (index, channel) in channels.iter().enumerate() {
            let centre = self.stencil.centre[index];
            let reach = TRUSTED * self.stencil.offset(index, 0).abs();
            let low = (centre - reach).max(channel.min);
            let high = (centre + reach).min(channel.max);
            let share = 0.5 + 0.5 * variables[index].clamp(-1.0, 1.0);
            action.push(allowed(channel, low + share * (high - low)));
        }
        action
    }
}

/// The best few distinct actions that have been offered, best first.
struct Shortlist {
    wanted: usize,
    actions: Vec<Vec<f64>>,
    objectives: Vec<f64>,
}

impl Shortlist {
    fn new(wanted: usize, action: Vec<f64>, objective: f64) -> Self {
        Self { wanted, actions: vec![action], objectives: vec![objective] }
    }

    fn offer(&mut self, action: Vec<f64>, objective: f64) {
        let place = self.objectives.partition_point(|&known| known <= objective);
        if place < self.wanted && !self.actions.contains(&action) {
            self.actions.insert(place, action);
            self.objectives.insert(place, objective);
            self.actions.truncate(self.wanted);
            self.objectives.truncate(self.wanted);
        }
    }
}
