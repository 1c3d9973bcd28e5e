//! Gradient descent on a network, by backpropagation through the plant, its sensors and the policy.
//!
//! Several closed loops run side by side. After each window the weights take one step against the
//! gradient of that window's cost, and the loops go on. After each episode they start afresh, so the
//! policy keeps meeting the uncontrolled plant. The readings carry noise, which keeps gains from
//! growing until the policy is fragile. The last episodes' policies then compete from other starts,
//! on the plant that will judge them.

mod descent;
mod window;

use rand::RngExt;
use rand_distr::StandardNormal;
use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Learner, Milestone, Overhead, Survey, Training};
use crate::embedding::Signal;
use crate::{
    Episode, Error, Network, Notes, Plant, Policy, Problem, Result, Score, Stage, derive_seed,
    stream,
};
use descent::{Descent, norm};
use window::{ClosedLoop, Window};

/// The most inputs of a network. Its memory is cut short to fit.
const MOST_INPUTS: usize = 640;
/// The longest window, in samples.
const LONGEST_WINDOW: usize = 10_000;
/// The policies that compete at the end, and the starts on which they do.
const FINALISTS: usize = 4;
const FINAL_STARTS: usize = 2;
/// Every other flow starts afresh this often in an episode, or the policy would forget how to capture it.
const RESTARTS: usize = 3;
/// A sample with its gradient costs this many without.
const GRADIENT_COST: f64 = 3.5;
/// The learning rate falls to this fraction.
const LAST_RATE: f64 = 0.1;
/// The most milestones that the record keeps.
const MILESTONES: usize = 6;
/// The most points of the record's cost against samples.
const MOST_POINTS: usize = 2000;

/// What the adjoint learner trains.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum NetworkForm {
    /// A layer of hidden units beside a linear filter.
    Network,
    /// The saturated linear filter alone.
    Filter,
}

/// The settings of training by gradients.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct AdjointDescent {
    /// The most control intervals that training simulates, all flows together.
    #[schemars(range(min = 120, max = 100_000_000))]
    pub samples: usize,
    /// What is trained.
    pub form: NetworkForm,
    /// Network: its hidden units.
    #[schemars(range(min = 1, max = 256))]
    pub hidden: usize,
    /// The past readings of each sensor, and the past actions, that the policy sees.
    #[schemars(range(min = 1, max = 256))]
    pub memory: usize,
    /// The time through which each gradient is taken.
    #[schemars(range(min = 1e-3, max = 1e5))]
    pub window: f64,
    /// The time after which the flows start afresh.
    #[schemars(range(min = 1e-3, max = 1e6))]
    pub episode: f64,
    /// The flows that run side by side, and whose gradients are averaged.
    #[schemars(range(min = 1, max = 256))]
    pub flows: usize,
    /// About the step of each weight, once momentum has built up: the first is a fifth of it. It falls to a tenth.
    #[schemars(range(min = 1e-6, max = 1.0))]
    pub learning_rate: f64,
    /// The noise that training adds to each reading, as a fraction of its rms.
    #[schemars(range(min = 0.0, max = 10.0))]
    pub noise: f64,
    /// The cost of the lift's square, in training alone. It steers towards a quiet wake.
    #[schemars(range(min = 0.0, max = 1e6))]
    pub lift_weight: f64,
    /// The fraction of the episodes, at the end, that run on the plant's own resolution.
    #[schemars(range(min = 0.0, max = 1.0))]
    pub polish: f64,
}

impl Default for AdjointDescent {
    fn default() -> Self {
        Self {
            samples: 100_000,
            form: NetworkForm::Network,
            hidden: 24,
            memory: 20,
            window: 22.5,
            episode: 405.0,
            flows: 2,
            learning_rate: 0.003,
            noise: 0.05,
            lift_weight: 0.0,
            polish: 0.0,
        }
    }
}

/// How the samples are spent. All lengths are in samples.
struct Schedule {
    window: usize,
    /// In each episode.
    windows: usize,
    episodes: usize,
    /// Those before the polish.
    cheap_episodes: usize,
    /// Of all flows together.
    episode: usize,
    finals: Episode,
}

/// What each episode leaves.
#[derive(Default)]
struct Trail {
    /// The mean performance of each window.
    performances: Vec<f64>,
    /// The weights after those episodes that give a milestone or a finalist.
    weights: Vec<Vec<f64>>,
}

impl Trail {
    /// Its performances, then its weights, then the descent's own notes.
    fn notes(&self, descent: Notes) -> Notes {
        let mut notes = vec![self.performances.clone()];
        notes.extend(self.weights.iter().cloned());
        notes.extend(descent);
        notes
    }
}

impl Schedule {
    fn samples_after(&self, episodes: usize) -> usize {
        self.window + episodes * self.episode
    }

    /// The numbers of episodes after which the weights are kept, in order.
    fn kept(&self) -> Vec<usize> {
        let halved = (1..MILESTONES).map(|halvings| self.episodes >> halvings);
        let last = (0..FINALISTS).map(|back| self.episodes.saturating_sub(back));
        let mut kept: Vec<usize> = halved.chain(last).filter(|&episodes| episodes > 0).collect();
        kept.sort_unstable();
        kept.dedup();
        kept
    }
}

/// The windows from one start of this flow to its next, in an episode of so many.
fn windows_from_start(flow: usize, windows: usize) -> usize {
    if flow % 2 == 1 && windows >= 2 * RESTARTS { windows.div_ceil(RESTARTS) } else { windows }
}

impl AdjointDescent {
    fn schedule(&self, problem: &Problem, seed: u64) -> Schedule {
        let window = ((self.window / problem.interval).round() as usize).max(2);
        let spare = self.samples.saturating_sub(window);
        // A small budget gets shorter episodes, and not fewer than a few.
        let affordable =
            (spare / (2 * FINALISTS * self.flows)).saturating_sub(problem.wait) / window;
        let windows = ((self.episode / self.window).round() as usize).min(affordable).max(1);
        let finals = Episode {
            seeds: (0..FINAL_STARTS).map(|start| derive_seed(seed, "finals", start)).collect(),
            settle: windows * window / 3,
            average: (windows * window / 3).max(1),
        };
        let starts =
            (0..self.flows).map(|flow| windows.div_ceil(windows_from_start(flow, windows)));
        let episode = starts.sum::<usize>() * problem.wait + self.flows * windows * window;
        let episodes = spare.saturating_sub(FINALISTS * finals.samples(problem)) / episode;
        let cheap_episodes = ((1.0 - self.polish) * episodes as f64).round() as usize;
        Schedule { window, windows, episodes, cheap_episodes, episode, finals }
    }

    /// The past instants and the hidden units of its network.
    fn memory_and_hidden(&self, problem: &Problem) -> [usize; 2] {
        let memory = self.memory.min(MOST_INPUTS / (problem.sensors + problem.channels.len()));
        [memory.max(1), if self.form == NetworkForm::Network { self.hidden } else { 0 }]
    }

    /// A network that leaves the plant alone, and whose inputs are of unit size on `signal`.
    fn first_network(&self, signal: &Signal, problem: &Problem, seed: u64) -> Network {
        let moments = |sensor| {
            let values = signal.of_sensor(sensor);
            let mean = values.iter().sum::<f64>() / values.len() as f64;
            let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
            (mean, (squares / values.len() as f64).sqrt())
        };
        let (means, spreads): (Vec<f64>, Vec<f64>) = (0..problem.sensors).map(moments).unzip();
        let of_sensor = |sensor: usize| {
            let image = problem.mirror.as_ref().map(|mirror| mirror.sensors[sensor]);
            let centre =
                0.5 * (means[sensor] + image.map_or(means[sensor], |image| image.of(&means)));
            let spread = spreads[sensor].max(spreads[image.map_or(sensor, |image| image.twin)]);
            // A sensor that is still without control must not be amplified without bound.
            [centre, spread.max(1e-3)]
        };
        let channels = problem.channels.iter();
        let ranges = channels.map(|channel| [channel.max + channel.min, channel.max - channel.min]);
        let scaling: Vec<[f64; 2]> = (0..problem.sensors)
            .map(of_sensor)
            .chain(ranges.map(|range| range.map(|twice| 0.5 * twice)))
            .collect();

        let [memory, hidden] = self.memory_and_hidden(problem);
        let (inputs, mut rng) = (memory * scaling.len(), stream(seed, "weights"));
        let mut draw = |_| rng.sample::<f64, _>(StandardNormal) / (inputs as f64).sqrt();
        let mut on_inputs: Vec<Vec<f64>> =
            (0..hidden).map(|_| (0..=inputs).map(&mut draw).collect()).collect();
        for [centre, scale] in &scaling[problem.sensors..] {
            let idle = (-centre / scale).clamp(-0.9, 0.9).atanh();
            on_inputs.push([vec![0.0; inputs], vec![idle]].concat());
        }
        let on_hidden = vec![vec![0.0; hidden]; problem.channels.len()];
        Network { memory, scaling, on_inputs, on_hidden, mirror: problem.mirror.clone() }
    }

    /// Runs episode `number`, and returns the first flow's mean performance in each window.
    fn train(
        &self,
        plant: &dyn Plant,
        problem: &Problem,
        descent: &mut Descent,
        (number, seed): (usize, u64),
    ) -> Result<Vec<f64>> {
        let schedule = self.schedule(problem, seed);
        let stage =
            if number < schedule.cheap_episodes { Stage::Training } else { Stage::Evaluation };
        let new = |_| {
            Ok(ClosedLoop::new(plant.reversible(stage).ok_or(Error::NoGradient)?, problem, self))
        };
        let mut loops = (0..self.flows).map(new).collect::<Result<Vec<_>>>()?;
        let (mut performances, mut overflows) = (Vec::new(), 0);
        for index in 0..schedule.windows {
            let run = |(flow, closed): (usize, &mut ClosedLoop)| {
                if index.is_multiple_of(windows_from_start(flow, schedule.windows)) {
                    let start = (number * schedule.windows + index) * self.flows + flow;
                    closed.start(&descent.network, derive_seed(seed, "episodes", start))?;
                }
                closed.run(&descent.network, schedule.window)
            };
            let windows: Vec<Window> =
                in_order(loops.par_iter_mut().enumerate().map(run).collect())?;
            let done = (number * schedule.windows + index) as f64
                / (schedule.episodes * schedule.windows) as f64;
            let rate = self.learning_rate * LAST_RATE.powf(done);
            let gradients: Vec<_> =
                windows.iter().filter_map(|one| one.gradient.as_ref()).collect();
            // The descent passes over such gradients, so with many it would learn nothing, unnoticed.
            overflows += gradients.iter().filter(|gradient| !norm(gradient).is_finite()).count();
            if 2 * overflows > self.flows * schedule.windows {
                let reason = "most gradients overflow, since they grow with time on an unstable plant; \
                              use a shorter one";
                return Err(Error::Setting { key: "window", reason: reason.into() });
            }
            if !gradients.is_empty() {
                descent.update(&gradients, rate)?;
            }
            performances.push(windows[0].performance);
        }
        Ok(performances)
    }
}

/// Scores each policy on the plant of [`Stage::Evaluation`].
fn judge(
    plant: &dyn Plant,
    policies: &[Policy],
    episode: &Episode,
    problem: &Problem,
) -> Result<Vec<Score>> {
    let runs =
        policies.iter().flat_map(|policy| episode.seeds.iter().map(move |&seed| (policy, seed)));
    let runs: Vec<_> = runs.map(|run| (run, plant.reversible(Stage::Evaluation))).collect();
    let scores = runs.into_par_iter().with_max_len(1).map(|((policy, seed), copy)| {
        episode.run(&mut *copy.ok_or(Error::NoGradient)?, policy, problem, seed)
    });
    Ok(in_order(scores.collect())?.chunks(episode.seeds.len()).map(Score::of_starts).collect())
}

/// The values, or the first error, on any number of threads.
fn in_order<T>(results: Vec<Result<T>>) -> Result<Vec<T>> {
    results.into_iter().collect()
}

/// Undoes [`Trail::notes`].
fn resume(fresh: &Descent, mut notes: Notes) -> Option<(Descent, Trail)> {
    let own = notes.split_off(notes.len().checked_sub(fresh.notes().len())?);
    let (performances, weights) = notes.split_first()?;
    Some((
        fresh.resume(&own)?,
        Trail { performances: performances.clone(), weights: weights.into() },
    ))
}

impl Learner for AdjointDescent {
    fn check(&self, problem: &Problem) -> Result<()> {
        let refuse = |key, reason: String| Err(Error::Setting { key, reason });
        let schedule = self.schedule(problem, 0);
        if problem.confined {
            return refuse("kind", format!("{}", Error::NoGradient));
        }
        if problem.channels.iter().any(|channel| channel.step.is_some()) {
            let reason = "discrete actions have no gradient; give the actuator `continuous = true`";
            return refuse("kind", reason.into());
        }
        if schedule.window > LONGEST_WINDOW {
            return refuse("window", format!("use at most {LONGEST_WINDOW} control intervals"));
        }
        if schedule.episodes == 0 {
            let least = schedule.samples_after(1) + FINALISTS * schedule.finals.samples(problem);
            let reason =
                format!("one window takes {least} samples in all; use more, or a shorter `window`");
            return refuse("samples", reason);
        }
        Ok(())
    }

    fn samples(&self) -> usize {
        self.samples
    }

    fn work(&self, problem: &Problem) -> [f64; 2] {
        let schedule = self.schedule(problem, 0);
        let [cheap, polished] =
            [schedule.cheap_episodes, schedule.episodes - schedule.cheap_episodes]
                .map(|episodes| GRADIENT_COST * (episodes * schedule.episode) as f64);
        [cheap, polished + (FINALISTS * schedule.finals.samples(problem)) as f64]
    }

    fn overhead(&self, problem: &Problem) -> Overhead {
        /// About a multiplication and an addition, the rest of an update, and a number in JSON.
        const PRODUCT_SECONDS: f64 = 3e-10;
        const UPDATE_SECONDS: f64 = 1e-5;
        const NUMBER_BYTES: f64 = 30.0;
        let [memory, hidden] = self.memory_and_hidden(problem);
        let inputs = (memory * (problem.sensors + problem.channels.len()) + 1) as f64;
        let rows = (hidden + problem.channels.len()) as f64;
        let sides = if problem.mirror.is_some() { 2.0 } else { 1.0 };
        let action_seconds = sides * rows * inputs * PRODUCT_SECONDS;
        let update_seconds =
            UPDATE_SECONDS + (rows + inputs / 4.0) * inputs.powi(2) * PRODUCT_SECONDS;
        let schedule = self.schedule(problem, 0);
        let updates = (schedule.episodes * schedule.windows) as f64;
        Overhead {
            training_seconds: 2.0 * self.samples as f64 * action_seconds + updates * update_seconds,
            action_seconds,
            bytes: MILESTONES as f64 * rows * inputs * NUMBER_BYTES,
        }
    }

    fn heeds_lift_penalty(&self) -> bool {
        true
    }

    fn learn(&self, plant: &mut dyn Plant, problem: &Problem, seed: u64) -> Result<Training> {
        self.check(problem)?;
        let schedule = self.schedule(problem, seed);
        plant.reset(derive_seed(seed, "training", 0))?;
        let idle = std::iter::repeat_n(problem.zero(), schedule.window);
        let signal = Survey::take(plant, problem, idle)?.signal;
        let fresh = Descent::new(self.first_network(&signal, problem, seed));
        let resumed = plant.notes()?.and_then(|notes| resume(&fresh, notes));
        let (mut descent, mut trail) = resumed.unwrap_or((fresh, Trail::default()));

        let kept = schedule.kept();
        for number in trail.performances.len() / schedule.windows..schedule.episodes {
            let before = descent.notes();
            match self.train(plant, problem, &mut descent, (number, seed)) {
                Ok(performances) => trail.performances.extend(performances),
                Err(error) => {
                    plant.keep_notes(number * schedule.episode, trail.notes(before))?;
                    return Err(error);
                }
            }
            if kept.contains(&(number + 1)) {
                trail.weights.push(descent.network.weights());
            }
            if plant.wants_notes() || number + 1 == schedule.episodes {
                plant.keep_notes((number + 1) * schedule.episode, trail.notes(descent.notes()))?;
            }
        }

        let milestone = |(&episodes, weights): (&usize, Vec<f64>)| Milestone {
            samples: schedule.samples_after(episodes),
            policy: Policy::Network(descent.network.with_weights(weights)),
        };
        let mut milestones: Vec<Milestone> =
            kept.iter().zip(trail.weights).map(milestone).collect();
        let finalists: Vec<Policy> =
            milestones.iter().rev().take(FINALISTS).map(|one| one.policy.clone()).collect();
        let scores = judge(plant, &finalists, &schedule.finals, problem)?;
        let best =
            (0..scores.len()).min_by(|&a, &b| scores[a].objective.total_cmp(&scores[b].objective));
        let policy = finalists[best.ok_or(Error::Numerical("the descent"))?].clone();
        let samples = schedule.samples_after(schedule.episodes)
            + finalists.len() * schedule.finals.samples(problem);
        milestones.retain(|one| one.samples <= schedule.samples_after(schedule.episodes / 2));
        milestones.push(Milestone { samples, policy: policy.clone() });

        let stride = trail.performances.len().div_ceil(MOST_POINTS);
        let seen = |windows: usize| schedule.window + windows * schedule.episode / schedule.windows;
        let windows = (1..).zip(trail.performances).map(|(count, mean)| (seen(count), mean));
        let windows = windows.step_by(stride).collect();
        Ok(Training { policy, samples, milestones, states: None, model: None, windows })
    }
}
