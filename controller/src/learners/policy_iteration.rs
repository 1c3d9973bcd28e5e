//! Policy iteration from measured responses, on a table with an action for each phase.
//!
//! An action pays off many samples later, and hashed states are not Markov, so one-step methods
//! misjudge it. This learner dithers the present table, and regresses each sample's cost on the
//! dithers before it. Summed over the lags, that gives the whole later cost `g` of one unit of
//! action in each key. The action's own price is known, so the best action is `−g/(2·penalty)`.

use std::f64::consts::TAU;

use faer::Mat;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use wakelab_numerics::dense::{product, solve_positive};

use super::learner::Learner;
use super::restarting::Restarting;
use super::states::States;
use super::survey::Survey;
use super::training::{Milestone, Training};
use crate::{
    Channel, DelayLine, Delays, Error, Hash, LookupTable, Plant, Policy, Problem, Result, stream,
};

/// The most unknowns of the regression.
const MOST_UNKNOWNS: usize = 4096;
/// The fewest samples of a round.
const LEAST_ROUND: usize = 20;
/// For the dither's size, a continuous range counts as this many steps.
const STEPS_OF_RANGE: f64 = 12.0;
/// The ridge on each response, as if that many samples had shown none.
const RIDGE: f64 = 10.0;
/// The ridge on the keys' own costs, which only keeps the regression from being singular.
const KEY_RIDGE: f64 = 1e-3;
/// The samples whose rows of the regression are held in memory at once.
const BATCH: usize = 256;
/// The fraction of the way to the best response that the table moves in the first round. In later
/// rounds it moves half as far.
const FIRST_RELAXATION: f64 = 0.7;

/// The settings of policy iteration.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct PolicyIteration {
    /// The number of samples that the learner sees, in all.
    #[schemars(range(min = 120, max = 10_000_000))]
    pub samples: usize,
    /// The embedding dimension: how many readings of each sensor make a state, or "auto".
    pub delays: Delays,
    /// The number of keys, each a sector of the phase.
    #[schemars(range(min = 2, max = 256))]
    pub keys: usize,
    /// The samples, without control, from which the hash is built. They count towards `samples`.
    #[schemars(range(min = 20, max = 100_000))]
    pub hash_samples: usize,
    /// The rounds of dithering, after each of which the table is improved.
    #[schemars(range(min = 1, max = 100))]
    pub rounds: usize,
    /// The samples over which an action's later cost is summed.
    #[schemars(range(min = 1, max = 500))]
    pub horizon: usize,
    /// The harmonics of the phase that the response may hold. Fewer are found with less noise.
    #[schemars(range(min = 0, max = 128))]
    pub harmonics: usize,
    /// The dither's size in steps of the action; a step is a twelfth of a continuous range.
    #[schemars(range(min = 0.01, max = 100.0))]
    pub dither: f64,
}

impl Default for PolicyIteration {
    fn default() -> Self {
        Self {
            samples: 10_000,
            delays: Delays::Count(14),
            keys: 16,
            hash_samples: 500,
            rounds: 5,
            horizon: 30,
            harmonics: 2,
            dither: 1.0,
        }
    }
}

impl Learner for PolicyIteration {
    fn check(&self, problem: &Problem) -> Result<()> {
        let unknowns = Regression::new(self, problem).unknowns();
        if unknowns > MOST_UNKNOWNS {
            return Err(Error::setting(
                "horizon",
                format!("{unknowns} unknowns are past the limit of {MOST_UNKNOWNS}"),
                "lower `horizon` or `harmonics`",
            ));
        }
        if matches!(self.delays, Delays::Count(count) if count < 3) {
            return Err(Error::setting("delays", "a phase needs at least 3 delays", "use more"));
        }
        self.delays.check(self.hash_samples, self.samples)?;
        if (self.samples - self.hash_samples) / self.rounds < LEAST_ROUND {
            return Err(Error::setting(
                "rounds",
                format!("a round needs at least {LEAST_ROUND} samples"),
                "use fewer rounds",
            ));
        }
        Ok(())
    }

    fn samples(&self) -> usize {
        self.samples
    }

    fn learn(&self, plant: &mut dyn Plant, problem: &Problem, seed: u64) -> Result<Training> {
        self.check(problem)?;
        let mut plant = Restarting::start(plant, seed, self.horizon as f64)?;
        let survey = Survey::take(&mut plant, problem, &vec![problem.idle(); self.hash_samples])?;
        let hash = Hash::sectors(&survey.signal, self.delays, self.keys)?;
        let mut readings = DelayLine::at_end_of(&survey.signal, hash.delays);

        let regression = Regression::new(self, problem);
        let mut rng = stream(seed, "dither");
        // The unrounded table is what improves, so that small moves add up. The plant gets `actions`,
        // which are the allowed ones nearest to it.
        let mut unrounded = vec![problem.idle(); self.keys];
        let mut actions = unrounded.clone();
        let mut log: Vec<Sample> = Vec::new();
        let mut milestones = Vec::new();
        for round in 0..self.rounds {
            let round_start = log.len();
            let round_end = (self.samples - self.hash_samples) * (round + 1) / self.rounds;
            for _ in round_start..round_end {
                let key = hash.key(readings.window());
                let mut action = actions[key].clone();
                let dither = self.add_dither(&mut action, problem, &mut rng);
                plant.act(&action);
                let cost = plant.step()?.performance + problem.penalty(&actions[key]);
                readings.push(plant.observe());
                log.push(Sample { key, dither, cost });
            }

            let later_costs = regression.later_costs(&log, round_start)?;
            let relaxation = if round == 0 { FIRST_RELAXATION } else { 0.5 * FIRST_RELAXATION };
            self.improve(&mut unrounded, &later_costs, problem, relaxation);
            actions = unrounded.clone();
            for action in &mut actions {
                problem.allow(action);
            }
            let table = LookupTable { hash: hash.clone(), actions: actions.clone() };
            let samples = self.hash_samples + log.len();
            milestones.push(Milestone { samples, policy: Policy::Table(table) });
        }

        let keys: Vec<usize> = log.iter().map(|sample| sample.key).collect();
        let states = States::new(&hash, &survey.signal, &keys);
        let policy = Policy::Table(LookupTable { hash, actions });
        Ok(Training { states: Some(states), ..Training::new(policy, self.samples, milestones) })
    }
}

impl PolicyIteration {
    fn dither_size(&self, channel: &Channel) -> f64 {
        match channel.step {
            Some(step) => step * self.dither.round().max(1.0),
            None => self.dither * channel.span() / STEPS_OF_RANGE,
        }
    }

    /// Moves each channel of `action` up or down at random, and returns the moves in units of the
    /// dither's size.
    fn add_dither(&self, action: &mut [f64], problem: &Problem, rng: &mut ChaCha8Rng) -> Vec<f64> {
        let mut dither = Vec::new();
        for (value, channel) in action.iter_mut().zip(&problem.channels) {
            let size = self.dither_size(channel);
            let below = channel.nearest(*value - size);
            let above = channel.nearest(*value + size);
            *value = if rng.random::<bool>() { above } else { below };
            // At the end of the range the two are lopsided, so the move counts from their middle.
            dither.push((*value - 0.5 * (below + above)) / size);
        }
        dither
    }

    /// Moves the table this share of the way to the best response. Both tables run by key and channel.
    fn improve(
        &self,
        table: &mut [Vec<f64>],
        later_costs: &[Vec<f64>],
        problem: &Problem,
        relaxation: f64,
    ) {
        for (index, channel) in problem.channels.iter().enumerate() {
            let size = self.dither_size(channel);
            let mut slopes = Vec::new();
            let mut steepest = f64::MIN_POSITIVE;
            for (action, later_cost) in table.iter().zip(later_costs) {
                let mut slope = later_cost[index] / size + 2.0 * channel.penalty * action[index];
                let downhill_end = if slope > 0.0 { channel.min } else { channel.max };
                if action[index] == downhill_end {
                    slope = 0.0;
                }
                steepest = steepest.max(slope.abs());
                slopes.push(slope);
            }
            // A small penalty, or none, would send the table far past where it was measured.
            let curvature = (2.0 * channel.penalty).max(steepest / (0.5 * channel.span()));
            for (action, slope) in table.iter_mut().zip(slopes) {
                let moved = action[index] - relaxation * slope / curvature;
                action[index] = moved.clamp(channel.min, channel.max);
            }
        }
    }
}

/// One dithered sample.
struct Sample {
    key: usize,
    /// Each channel's dither, in units of the dither's size.
    dither: Vec<f64>,
    /// The performance, plus the penalty of the undithered action.
    cost: f64,
}

/// The ridge regression of each sample's cost on the dithers before it.
///
/// Its unknowns are a cost for each present key, a cost for each previous key, and then the response
/// to each channel's dither at each lag, as a sum of the basis functions of the phase at that dither.
struct Regression {
    keys: usize,
    channels: usize,
    lags: usize,
    /// For each key, the values of 1, sin φ, cos φ, sin 2φ, … at its phase φ.
    basis: Vec<Vec<f64>>,
}

impl Regression {
    fn new(settings: &PolicyIteration, problem: &Problem) -> Self {
        let keys = settings.keys;
        let mut basis = Vec::new();
        for key in 0..keys {
            let phase = TAU * (key as f64 + 0.5) / keys as f64;
            let mut functions = vec![1.0];
            for harmonic in 1..=settings.harmonics {
                let (sin, cos) = (harmonic as f64 * phase).sin_cos();
                functions.extend([sin, cos]);
            }
            // More functions than keys could not be told apart.
            functions.truncate(keys);
            basis.push(functions);
        }
        Self { keys, channels: problem.channels.len(), lags: settings.horizon, basis }
    }

    fn unknowns(&self) -> usize {
        2 * self.keys + self.channels * self.lags * self.basis[0].len()
    }

    /// The number of the unknown for this part of the response.
    fn unknown(&self, channel: usize, lag: usize, function: usize) -> usize {
        2 * self.keys + (channel * self.lags + lag) * self.basis[0].len() + function
    }

    /// The later cost of a dither of unit size, by key and channel. The samples of `log` from `start`
    /// on are fitted, and the earlier ones serve as their past.
    fn later_costs(&self, log: &[Sample], start: usize) -> Result<Vec<Vec<f64>>> {
        let solution = self.solve(log, start)?;
        let mut later_costs = vec![vec![0.0; self.channels]; self.keys];
        for (of_key, functions) in later_costs.iter_mut().zip(&self.basis) {
            for (channel, later_cost) in of_key.iter_mut().enumerate() {
                for lag in 0..self.lags {
                    for (function, value) in functions.iter().enumerate() {
                        *later_cost += value * solution[(self.unknown(channel, lag, function), 0)];
                    }
                }
            }
        }
        Ok(later_costs)
    }

    /// Solves the normal equations, for a column of all the unknowns.
    fn solve(&self, log: &[Sample], start: usize) -> Result<Mat<f64>> {
        // The very first sample has no previous key.
        let fitted: Vec<usize> = (start.max(1)..log.len()).collect();
        let mean_cost = fitted.iter().map(|&now| log[now].cost).sum::<f64>() / fitted.len() as f64;
        let unknowns = self.unknowns();
        let mut normal = Mat::<f64>::zeros(unknowns, unknowns);
        let mut right_side = Mat::<f64>::zeros(unknowns, 1);
        for batch in fitted.chunks(BATCH) {
            let rows = self.rows(log, batch);
            let costs = Mat::from_fn(batch.len(), 1, |row, _| log[batch[row]].cost - mean_cost);
            normal += product(rows.transpose(), rows.as_ref());
            right_side += product(rows.transpose(), costs.as_ref());
        }
        for unknown in 0..unknowns {
            normal[(unknown, unknown)] += if unknown < 2 * self.keys { KEY_RIDGE } else { RIDGE };
        }
        solve_positive(normal.as_ref(), right_side.as_ref())
            .ok_or(Error::Numerical("the regression"))
    }

    /// The regression's row for each of these samples of `log`.
    fn rows(&self, log: &[Sample], samples: &[usize]) -> Mat<f64> {
        let mut rows = Mat::<f64>::zeros(samples.len(), self.unknowns());
        for (row, &now) in samples.iter().enumerate() {
            rows[(row, log[now].key)] = 1.0;
            rows[(row, self.keys + log[now - 1].key)] = 1.0;
            for lag in 0..self.lags.min(now + 1) {
                let past = &log[now - lag];
                for (channel, dither) in past.dither.iter().enumerate() {
                    for (function, value) in self.basis[past.key].iter().enumerate() {
                        rows[(row, self.unknown(channel, lag, function))] = dither * value;
                    }
                }
            }
        }
        rows
    }
}
