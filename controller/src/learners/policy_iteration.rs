//! Policy iteration from measured responses, on a table with an action for each phase.
//!
//! An action pays off many samples later, and hashed states are not Markov, so one-step methods
//! misjudge it. This learner dithers the present table, and regresses each sample's cost on the
//! dithers before it. Summed over the lags, that gives the whole later cost `g` of one unit of
//! action in each key. The action's own price is known, so the best action is `−g/(2·penalty)`.

use std::f64::consts::TAU;

use faer::Mat;
use rand::RngExt;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use wakelab_numerics::dense::{product, solve_positive};

use super::restarting::Restarting;
use super::{Learner, Milestone, States, Survey, Training};
use crate::embedding::DelayLine;
use crate::hashing::Hash;
use crate::{Channel, Delays, Error, LookupTable, Plant, Policy, Problem, Result, stream};

/// The most unknowns of the regression.
const MOST_UNKNOWNS: usize = 4096;

/// The ridge on each response, as if that many samples had shown none.
const RIDGE: f64 = 10.0;
/// The fraction of the way to the best response that the table moves in the first round.
const FIRST_RELAXATION: f64 = 0.7;

/// The settings of policy iteration.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct PolicyIteration {
    /// Every sample that the learner sees.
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

/// One dithered sample.
struct Sample {
    key: usize,
    /// For each channel, in units of the dither's size.
    dither: Vec<f64>,
    /// The performance, plus the penalty of the undithered action.
    cost: f64,
}

impl PolicyIteration {
    fn dither_size(&self, channel: &Channel) -> f64 {
        match channel.step {
            Some(step) => step * self.dither.round().max(1.0),
            None => self.dither * (channel.max - channel.min) / 12.0,
        }
    }

    /// For each key, the functions of the phase that a response is built from.
    fn basis(&self) -> Vec<Vec<f64>> {
        let at_key = |key: usize| {
            let phase = TAU * (key as f64 + 0.5) / self.keys as f64;
            let waves =
                (1..=self.harmonics).flat_map(|n| <[f64; 2]>::from((n as f64 * phase).sin_cos()));
            std::iter::once(1.0).chain(waves).take(self.keys).collect()
        };
        (0..self.keys).map(at_key).collect()
    }

    fn unknowns(&self, channels: usize) -> usize {
        2 * self.keys + channels * self.horizon * self.basis()[0].len()
    }

    /// The later cost of a dither of unit size, by key and channel, by ridge regression. Earlier
    /// samples of `log` serve as the past of those from `start` on.
    fn later_costs(&self, log: &[Sample], start: usize, channels: usize) -> Result<Vec<Vec<f64>>> {
        let (basis, unknowns) = (self.basis(), self.unknowns(channels));
        let waves = basis[0].len();
        let first =
            |channel: usize, lag: usize| 2 * self.keys + (channel * self.horizon + lag) * waves;
        let samples = start.max(1)..log.len();
        let level = log[samples.clone()].iter().map(|sample| sample.cost).sum::<f64>()
            / samples.len() as f64;

        let (mut normal, mut right_side) =
            (Mat::<f64>::zeros(unknowns, unknowns), Mat::<f64>::zeros(unknowns, 1));
        for batch in samples.clone().collect::<Vec<_>>().chunks(256) {
            let mut rows = Mat::<f64>::zeros(batch.len(), unknowns);
            for (row, &now) in batch.iter().enumerate() {
                rows[(row, log[now].key)] = 1.0;
                rows[(row, self.keys + log[now - 1].key)] = 1.0;
                for (lag, past) in log[..=now].iter().rev().take(self.horizon).enumerate() {
                    for (channel, dither) in past.dither.iter().enumerate() {
                        for (wave, value) in basis[past.key].iter().enumerate() {
                            rows[(row, first(channel, lag) + wave)] = dither * value;
                        }
                    }
                }
            }
            normal += product(rows.transpose(), rows.as_ref());
            let costs = Mat::from_fn(batch.len(), 1, |row, _| log[batch[row]].cost - level);
            right_side += product(rows.transpose(), costs.as_ref());
        }
        for unknown in 0..unknowns {
            normal[(unknown, unknown)] += if unknown < 2 * self.keys { 1e-3 } else { RIDGE };
        }
        let solution = solve_positive(normal.as_ref(), right_side.as_ref())
            .ok_or(Error::Numerical("the regression"))?;

        let summed = |at_key: &[f64], channel: usize| -> f64 {
            let terms = (0..self.horizon).flat_map(|lag| (0..waves).map(move |wave| (lag, wave)));
            terms.map(|(lag, wave)| at_key[wave] * solution[(first(channel, lag) + wave, 0)]).sum()
        };
        Ok(basis
            .iter()
            .map(|at_key| (0..channels).map(|channel| summed(at_key, channel)).collect())
            .collect())
    }

    /// Moves the unrounded table part of the way to the best response.
    fn improve(
        &self,
        table: &mut [Vec<f64>],
        later_costs: &[Vec<f64>],
        problem: &Problem,
        round: usize,
    ) {
        let share = if round == 0 { FIRST_RELAXATION } else { 0.5 * FIRST_RELAXATION };
        for (index, channel) in problem.channels.iter().enumerate() {
            let size = self.dither_size(channel);
            let slope = |(action, later): (&Vec<f64>, &Vec<f64>)| {
                let slope = later[index] / size + 2.0 * channel.penalty * action[index];
                let blocked = action[index] == if slope > 0.0 { channel.min } else { channel.max };
                if blocked { 0.0 } else { slope }
            };
            let slopes: Vec<f64> = table.iter().zip(later_costs).map(slope).collect();
            // A small penalty, or none, would send the table far past where it was measured.
            let steepest =
                slopes.iter().fold(f64::MIN_POSITIVE, |most, slope| most.max(slope.abs()));
            let curvature =
                (2.0 * channel.penalty).max(steepest / (0.5 * (channel.max - channel.min)));
            for (action, slope) in table.iter_mut().zip(slopes) {
                action[index] =
                    (action[index] - share * slope / curvature).clamp(channel.min, channel.max);
            }
        }
    }
}

fn nearest_allowed(problem: &Problem, action: &[f64]) -> Vec<f64> {
    problem.channels.iter().zip(action).map(|(channel, &value)| channel.nearest(value)).collect()
}

impl Learner for PolicyIteration {
    fn check(&self, problem: &Problem) -> Result<()> {
        let unknowns = self.unknowns(problem.channels.len());
        if unknowns > MOST_UNKNOWNS {
            let reason = format!(
                "{unknowns} unknowns are past the limit of {MOST_UNKNOWNS}; lower `horizon` or `harmonics`"
            );
            return Err(Error::Setting { key: "horizon", reason });
        }
        if matches!(self.delays, Delays::Count(count) if count < 3) {
            return Err(Error::Setting {
                key: "delays",
                reason: "a phase needs at least 3 delays".into(),
            });
        }
        self.delays.check(self.hash_samples, self.samples)?;
        if (self.samples - self.hash_samples) / self.rounds < 20 {
            return Err(Error::Setting {
                key: "rounds",
                reason: "a round needs at least 20 samples; use fewer".into(),
            });
        }
        Ok(())
    }

    fn samples(&self) -> usize {
        self.samples
    }

    fn learn(&self, plant: &mut dyn Plant, problem: &Problem, seed: u64) -> Result<Training> {
        self.check(problem)?;
        let plant = &mut Restarting::start(plant, seed, self.horizon as f64)?;
        let survey =
            Survey::take(plant, problem, std::iter::repeat_n(problem.idle(), self.hash_samples))?;
        let hash = Hash::sectors(&survey.signal, self.delays, self.keys)?;
        let mut line =
            DelayLine::from_window(&survey.signal.windows(hash.delays).pop().unwrap_or_default());

        let mut rng = stream(seed, "dither");
        let mut table = vec![problem.idle(); self.keys];
        let mut actions = table.clone();
        let (mut log, mut milestones): (Vec<Sample>, Vec<Milestone>) = (Vec::new(), Vec::new());
        for round in 0..self.rounds {
            let start = log.len();
            while log.len() < (self.samples - self.hash_samples) * (round + 1) / self.rounds {
                let key = hash.key(line.window());
                let (mut action, mut dither) = (actions[key].clone(), Vec::new());
                for (value, channel) in action.iter_mut().zip(&problem.channels) {
                    let size = self.dither_size(channel);
                    let tries = [-size, size].map(|offset| channel.nearest(*value + offset));
                    *value = tries[usize::from(rng.random::<bool>())];
                    // At the end of the range the two tries are lopsided; only their scatter tells.
                    dither.push((*value - 0.5 * (tries[0] + tries[1])) / size);
                }
                plant.act(&action);
                let cost = plant.step()?.performance + problem.penalty(&actions[key]);
                line.push(plant.observe());
                log.push(Sample { key, dither, cost });
            }
            self.improve(
                &mut table,
                &self.later_costs(&log, start, problem.channels.len())?,
                problem,
                round,
            );
            actions = table.iter().map(|action| nearest_allowed(problem, action)).collect();
            let policy =
                Policy::Table(LookupTable { hash: hash.clone(), actions: actions.clone() });
            milestones.push(Milestone { samples: self.hash_samples + log.len(), policy });
        }

        let keys: Vec<usize> = log.iter().map(|sample| sample.key).collect();
        let states = Some(States::new(&hash, &survey.signal, &keys));
        Ok(Training {
            policy: Policy::Table(LookupTable { hash, actions }),
            samples: self.samples,
            milestones,
            states,
            model: None,
            windows: Vec::new(),
        })
    }
}
