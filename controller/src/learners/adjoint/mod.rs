//! Gradient descent on a network, by backpropagation through the plant, its sensors and the policy.
//!
//! Several closed loops run side by side. After each window the weights take one step against the
//! gradient of that window's cost, and the loops go on. After each episode they start afresh, so the
//! policy keeps meeting the uncontrolled plant. The readings carry noise, which keeps gains from
//! growing until the policy is fragile. The last episodes' policies then compete from other starts,
//! on the plant that will evaluate them.

mod closed_loop;
mod descent;
mod first_network;
mod history;
mod schedule;

use rayon::prelude::*;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::learner::{Learner, Overhead, Work};
use super::survey::Survey;
use super::training::{Milestone, Training};
use crate::scoring::{score_run, values_or_first_error};
use crate::{Episode, Error, Network, Plant, Policy, Problem, Result, Score, Stage, derive_seed};
use closed_loop::{ClosedLoop, Window};
use descent::{Descent, norm};
use first_network::{NetworkSize, first_network};
use history::History;
use schedule::{FINALISTS, MILESTONES, Schedule, windows_between_starts};

/// The most inputs of a network. Its memory is cut short to fit.
const MOST_INPUTS: usize = 640;
/// The longest window, in samples.
const LONGEST_WINDOW: usize = 10_000;
/// The starts on which the last policies compete.
const FINAL_STARTS: usize = 2;
/// A sample with its gradient costs as much as this many without.
const GRADIENT_COST: f64 = 3.5;
/// The learning rate falls to this fraction.
const LAST_RATE: f64 = 0.1;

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
    /// The hidden units of a network. A filter has none.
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
    /// About the step of each weight, once momentum has built up; the first step is a fifth of it. The rate falls to a tenth over the training.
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

impl Learner for AdjointDescent {
    fn check(&self, problem: &Problem) -> Result<()> {
        let schedule = self.schedule(problem, 0);
        if problem.confined {
            let remedy = Error::NoGradient.remedy().unwrap_or_default();
            return Err(Error::setting("kind", Error::NoGradient.problem(), remedy));
        }
        if problem.channels.iter().any(|channel| channel.step.is_some()) {
            return Err(Error::setting(
                "kind",
                "discrete actions have no gradient",
                "give the actuator `continuous = true`",
            ));
        }
        if schedule.window_samples > LONGEST_WINDOW {
            return Err(Error::setting(
                "window",
                "the window is too long",
                format!("use at most {LONGEST_WINDOW} control intervals"),
            ));
        }
        if schedule.episodes == 0 {
            let least = schedule.samples_after(1) + FINALISTS * schedule.finals.samples(problem);
            return Err(Error::setting(
                "samples",
                format!("one window takes {least} samples in all"),
                "use more, or a shorter `window`",
            ));
        }
        Ok(())
    }

    fn samples(&self) -> usize {
        self.samples
    }

    fn work(&self, problem: &Problem) -> Work {
        let schedule = self.schedule(problem, 0);
        let cheap = schedule.cheap_episodes * schedule.episode_samples;
        let polish = (schedule.episodes - schedule.cheap_episodes) * schedule.episode_samples;
        let finals = FINALISTS * schedule.finals.samples(problem);
        Work {
            training_samples: GRADIENT_COST * cheap as f64,
            evaluation_samples: GRADIENT_COST * polish as f64 + finals as f64,
        }
    }

    fn overhead(&self, problem: &Problem) -> Overhead {
        /// About the time of one multiplication and one addition.
        const PRODUCT_SECONDS: f64 = 3e-10;
        /// About the time of an update, beside its products.
        const UPDATE_SECONDS: f64 = 1e-5;
        /// About the size of a number in JSON.
        const NUMBER_BYTES: f64 = 30.0;
        let size = self.network_size(problem);
        let inputs = (size.memory * (problem.sensors + problem.channels.len()) + 1) as f64;
        let rows = (size.hidden_units + problem.channels.len()) as f64;
        let sides = if problem.mirror.is_some() { 2.0 } else { 1.0 };
        let action_seconds = sides * rows * inputs * PRODUCT_SECONDS;
        // The preconditioner is applied to each row, and now and then decomposed afresh.
        let update_seconds =
            UPDATE_SECONDS + (rows + inputs / 4.0) * inputs.powi(2) * PRODUCT_SECONDS;
        let schedule = self.schedule(problem, 0);
        let updates = (schedule.episodes * schedule.windows_per_episode) as f64;
        Overhead {
            // Each sample goes through the network twice: forwards and back.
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

        // One window without control gives the scales of the network's inputs.
        plant.reset(derive_seed(seed, "training", 0))?;
        let survey = Survey::take(plant, problem, &vec![problem.zero(); schedule.window_samples])?;
        let network = first_network(&survey.signal, problem, self.network_size(problem), seed);
        let mut descent = Descent::new(network);
        let mut history = History::default();
        if let Some(notes) = plant.notes()?
            && let Some(resumed) = History::from_notes(&notes, &descent)
        {
            (history, descent) = resumed;
        }

        let kept = schedule.kept_episodes();
        let first_episode = history.performances.len() / schedule.windows_per_episode;
        for episode in first_episode..schedule.episodes {
            let before = descent.notes();
            match self.train_episode(plant, problem, &mut descent, episode, seed) {
                Ok(performances) => history.performances.extend(performances),
                Err(error) => {
                    // A run that is stopped goes on later from the start of this episode.
                    plant.keep_notes(episode * schedule.episode_samples, history.notes(before))?;
                    return Err(error);
                }
            }
            let done = episode + 1;
            if kept.contains(&done) {
                history.weights.push(descent.network.weights());
            }
            if plant.wants_notes() || done == schedule.episodes {
                plant
                    .keep_notes(done * schedule.episode_samples, history.notes(descent.notes()))?;
            }
        }

        let mut milestones = history.milestones(&schedule, &descent.network);
        let finalists: Vec<Policy> =
            milestones.iter().rev().take(FINALISTS).map(|kept| kept.policy.clone()).collect();
        let policy = best_finalist(plant, &finalists, &schedule.finals, problem)?;
        let samples = schedule.samples_after(schedule.episodes)
            + finalists.len() * schedule.finals.samples(problem);
        // The winner alone stands for the second half of the training.
        let halfway = schedule.samples_after(schedule.episodes / 2);
        milestones.retain(|milestone| milestone.samples <= halfway);
        milestones.push(Milestone { samples, policy: policy.clone() });
        let windows = history.learning_curve(&schedule);
        Ok(Training { windows, ..Training::new(policy, samples, milestones) })
    }
}

impl AdjointDescent {
    fn schedule(&self, problem: &Problem, seed: u64) -> Schedule {
        let window_samples = ((self.window / problem.interval).round() as usize).max(2);
        let spare = self.samples.saturating_sub(window_samples);
        // A small budget gets shorter episodes, so that there are twice as many as finalists.
        let longest_episode = (spare / (2 * FINALISTS * self.flows)).saturating_sub(problem.wait);
        let wanted_windows = (self.episode / self.window).round() as usize;
        let windows_per_episode = wanted_windows.min(longest_episode / window_samples).max(1);
        let flow_samples = windows_per_episode * window_samples;

        let mut episode_samples = 0;
        for flow in 0..self.flows {
            let between_starts = windows_between_starts(flow, windows_per_episode);
            let starts = windows_per_episode.div_ceil(between_starts);
            episode_samples += starts * problem.wait + flow_samples;
        }
        let finals = Episode {
            seeds: (0..FINAL_STARTS).map(|start| derive_seed(seed, "finals", start)).collect(),
            settle: flow_samples / 3,
            average: (flow_samples / 3).max(1),
        };
        let episodes = spare.saturating_sub(FINALISTS * finals.samples(problem)) / episode_samples;
        Schedule {
            window_samples,
            windows_per_episode,
            episode_samples,
            episodes,
            cheap_episodes: ((1.0 - self.polish) * episodes as f64).round() as usize,
            finals,
        }
    }

    fn network_size(&self, problem: &Problem) -> NetworkSize {
        let signals = problem.sensors + problem.channels.len();
        let hidden_units = match self.form {
            NetworkForm::Network => self.hidden,
            NetworkForm::Filter => 0,
        };
        NetworkSize { memory: self.memory.min(MOST_INPUTS / signals).max(1), hidden_units }
    }

    /// Runs the episode with this number, and returns the first flow's mean performance in each window.
    fn train_episode(
        &self,
        plant: &dyn Plant,
        problem: &Problem,
        descent: &mut Descent,
        episode: usize,
        seed: u64,
    ) -> Result<Vec<f64>> {
        let schedule = self.schedule(problem, seed);
        let windows = schedule.windows_per_episode;
        let stage =
            if episode < schedule.cheap_episodes { Stage::Training } else { Stage::Evaluation };
        let mut loops = Vec::new();
        for _ in 0..self.flows {
            let plant = plant.reversible(stage).ok_or(Error::NoGradient)?;
            loops.push(ClosedLoop::new(plant, problem, self.noise, self.lift_weight));
        }

        let mut performances = Vec::new();
        let mut overflows = 0;
        for window in 0..windows {
            let windows_done = episode * windows + window;
            let results = loops.par_iter_mut().enumerate().map(|(flow, closed_loop)| {
                if window.is_multiple_of(windows_between_starts(flow, windows)) {
                    let start = derive_seed(seed, "episodes", windows_done * self.flows + flow);
                    closed_loop.start(&descent.network, start)?;
                }
                closed_loop.run(&descent.network, schedule.window_samples)
            });
            let of_flows: Vec<Window> = values_or_first_error(results.collect())?;
            performances.push(of_flows[0].performance);
            let gradients: Vec<Network> =
                of_flows.into_iter().filter_map(|window| window.gradient).collect();

            // The descent passes over such gradients, so with many it would learn nothing, unnoticed.
            overflows += gradients.iter().filter(|gradient| !norm(gradient).is_finite()).count();
            if 2 * overflows > self.flows * windows {
                return Err(Error::setting(
                    "window",
                    "most gradients overflow, since they grow with time on an unstable plant",
                    "use a shorter one",
                ));
            }
            if !gradients.is_empty() {
                let share_done = windows_done as f64 / (schedule.episodes * windows) as f64;
                descent.update(&gradients, self.learning_rate * LAST_RATE.powf(share_done))?;
            }
        }
        Ok(performances)
    }
}

/// The policy that does best on the plant of [`Stage::Evaluation`].
fn best_finalist(
    plant: &dyn Plant,
    finalists: &[Policy],
    episode: &Episode,
    problem: &Problem,
) -> Result<Policy> {
    // Only a reversible copy gives a learner that plant, though nothing goes backwards here.
    let mut runs = Vec::new();
    for policy in finalists {
        for &seed in &episode.seeds {
            let copy = plant.reversible(Stage::Evaluation).ok_or(Error::NoGradient)?;
            runs.push((copy, policy, seed));
        }
    }
    let results = runs
        .into_par_iter()
        .with_max_len(1)
        .map(|(mut copy, policy, seed)| score_run(&mut *copy, policy, episode, problem, seed))
        .collect();
    let scores: Vec<Score> =
        values_or_first_error(results)?.chunks(episode.seeds.len()).map(Score::mean).collect();
    let best = (0..scores.len())
        .min_by(|&a, &b| scores[a].objective.total_cmp(&scores[b].objective))
        .ok_or(Error::Numerical("the descent"))?;
    Ok(finalists[best].clone())
}
