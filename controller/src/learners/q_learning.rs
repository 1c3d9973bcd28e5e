//! The paper's learner: Q-learning (Watkins 1989) on hashed states, with averaged rewards.
//!
//! The paper's update takes the maximum over the present state; this takes it over the next, as
//! Watkins does. Samples are replayed until the Q-factors settle, which costs the plant nothing.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::learner::Learner;
use super::restarting::Restarting;
use super::states::States;
use super::survey::Survey;
use super::training::{Milestone, QLearningModel, Training};
use crate::{
    DelayLine, Error, Hash, HashSettings, LookupTable, Markov, Plant, Policy, Problem, Result,
    Transition, stream,
};

/// The most actions, all channels together.
const MOST_ACTIONS: usize = 1024;
/// Training is cut into this many rounds; the Q-factors are brought up to date after each.
const ROUNDS: usize = 8;
/// After many updates, a Q-factor's learning rate is about this over their number.
const RATE_DECAY: f64 = 4.0;

/// The settings of Q-learning.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct QLearning {
    /// The number of samples that the learner sees, in all.
    #[schemars(range(min = 120, max = 10_000_000))]
    pub samples: usize,
    /// How the hash is built.
    #[serde(flatten)]
    pub hash: HashSettings,
    /// The discount γ for each sample.
    #[schemars(range(min = 0.0, max = 0.9999))]
    pub discount: f64,
    /// The first learning rate. It falls with the number of updates of each Q-factor.
    #[schemars(range(min = 1e-6, max = 1.0))]
    pub learning_rate: f64,
    /// The chance that an action is drawn at random, and not the best known.
    #[schemars(range(min = 0.0, max = 1.0))]
    pub exploration: f64,
    /// The samples for which a random action is held.
    #[schemars(range(min = 1, max = 10_000))]
    pub hold: usize,
    /// The decay λ of eligibility traces; 0 is the paper's one-step rule.
    #[schemars(range(min = 0.0, max = 1.0))]
    pub trace_decay: f64,
    /// Only this many first samples improve the mean rewards. If it is not given, all do.
    #[schemars(range(min = 1, max = 10_000_000))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reward_samples: Option<usize>,
    /// How often each sample is replayed to improve the Q-factors.
    #[schemars(range(min = 1, max = 1000))]
    pub replays: usize,
}

impl Default for QLearning {
    fn default() -> Self {
        Self {
            samples: 10_000,
            hash: HashSettings::default(),
            discount: 0.7,
            learning_rate: 0.5,
            exploration: 0.3,
            hold: 1,
            trace_decay: 0.0,
            reward_samples: None,
            replays: 50,
        }
    }
}

impl Learner for QLearning {
    fn check(&self, problem: &Problem) -> Result<()> {
        let Some(count) = problem.action_count() else {
            return Err(Error::setting(
                "kind",
                "Q-learning needs discrete actions",
                "give the actuator a `step`, or use \"policy-search\"",
            ));
        };
        if count > MOST_ACTIONS {
            return Err(Error::setting(
                "kind",
                format!("{count} actions are past Q-learning's limit of {MOST_ACTIONS}"),
                "use a larger actuator `step`",
            ));
        }
        self.hash.delays.check(self.hash.hash_samples, self.samples)
    }

    fn samples(&self) -> usize {
        self.samples
    }

    fn learn(&self, plant: &mut dyn Plant, problem: &Problem, seed: u64) -> Result<Training> {
        self.check(problem)?;
        let actions = problem.actions();
        let idle = problem.idle();
        let idle = actions.iter().position(|action| *action == idle).unwrap_or(0);
        let mut explorer = Explorer::new(self, actions.len(), seed);
        let horizon = 1.0 / (1.0 - self.discount);
        let mut plant = Restarting::start(plant, seed, horizon)?;

        // Act at random, and build the hash from what the sensors read.
        let hash_samples = self.hash.hash_samples;
        let taken: Vec<usize> = (0..hash_samples).map(|_| explorer.explore()).collect();
        let taken_actions: Vec<Vec<f64>> = taken.iter().map(|&n| actions[n].clone()).collect();
        let survey = Survey::take(&mut plant, problem, &taken_actions)?;
        let hash = Hash::cells(&survey.signal, &self.hash, seed)?;

        // Those samples are the first transitions too, from the first whole window on.
        let mut keys = hash.keys_along(&survey.signal);
        let mut history = Vec::new();
        for (index, pair) in keys.windows(2).enumerate() {
            let sample = index + hash.delays - 1;
            let action = taken[sample];
            let reward = -(survey.performances[sample] + problem.penalty(&actions[action]));
            history.push(Transition { from: pair[0], action, to: pair[1], reward });
        }

        let mut readings = DelayLine::at_end_of(&survey.signal, hash.delays);
        let mut samples = hash_samples;
        let mut knowledge = self.digest(&history, hash.keys(), actions.len(), idle);
        let mut milestones = vec![Milestone { samples, policy: knowledge.policy(&hash, &actions) }];
        for round in 1..=ROUNDS {
            let round_end = hash_samples + (self.samples - hash_samples) * round / ROUNDS;
            while samples < round_end {
                let from = keys[keys.len() - 1];
                let action = explorer.explore_or(knowledge.greedy[from]);
                plant.act(&actions[action]);
                let reward = -(plant.step()?.performance + problem.penalty(&actions[action]));
                let to = hash.key(readings.push(plant.observe()));
                keys.push(to);
                history.push(Transition { from, action, to, reward });
                samples += 1;
            }
            knowledge = self.digest(&history, hash.keys(), actions.len(), idle);
            milestones.push(Milestone { samples, policy: knowledge.policy(&hash, &actions) });
        }

        let mut training = Training::new(knowledge.policy(&hash, &actions), samples, milestones);
        let states = States::new(&hash, &survey.signal, &keys);
        training.model = Some(knowledge.into_record(actions, &states, self.discount));
        training.states = Some(states);
        Ok(training)
    }
}

/// The Q-factors, by state and then action. There is none for an action that was never tried.
type QFactors = Vec<Vec<Option<f64>>>;

impl QLearning {
    /// Learns afresh from the whole history. A state in which nothing was tried gets the `idle` action.
    fn digest(
        &self,
        history: &[Transition],
        states: usize,
        actions: usize,
        idle: usize,
    ) -> Knowledge {
        let mut markov = Markov::new(states, actions);
        for step in history.iter().take(self.reward_samples.unwrap_or(usize::MAX)) {
            markov.record(step);
        }
        let q_factors = self.q_factors(history, &markov, states, actions);
        let mut greedy = vec![idle; states];
        for (state, factors) in q_factors.iter().enumerate() {
            if let Some(best) = best_of(factors) {
                greedy[state] = best.action;
            }
        }
        Knowledge { markov, q_factors, greedy }
    }

    /// Replays the history. Each pass runs backward, so that the λ-return is one recursion; it is
    /// the forward view of eligibility traces (Peng and Williams 1996).
    fn q_factors(
        &self,
        history: &[Transition],
        markov: &Markov,
        states: usize,
        actions: usize,
    ) -> QFactors {
        // Each step is given the mean reward of its transition, or failing that of its action. Under
        // `reward_samples` neither may be known, and such a step teaches nothing.
        let mut rewards = Vec::new();
        for step in history {
            rewards.push(match markov.reward(step.from, step.action, step.to) {
                Some(reward) => Some(reward),
                None => markov.expected_reward(step.from, step.action),
            });
        }
        // Starting at the value of the mean reward spares the slow climb of a high discount.
        let known: Vec<f64> = rewards.iter().flatten().copied().collect();
        let mean_reward = known.iter().sum::<f64>() / known.len().max(1) as f64;
        let first_guess = mean_reward / (1.0 - self.discount);

        let mut factors: QFactors = vec![vec![None; actions]; states];
        let mut updates = vec![vec![0.0; actions]; states];
        for _ in 0..self.replays {
            let mut later_return: Option<f64> = None;
            for (step, &reward) in history.iter().zip(&rewards).rev() {
                let Some(reward) = reward else {
                    later_return = None;
                    continue;
                };
                let next = match best_of(&factors[step.to]) {
                    Some(best) => best.factor,
                    None => first_guess,
                };
                let future = next + self.trace_decay * (later_return.unwrap_or(next) - next);
                let target = reward + self.discount * future;
                later_return = Some(target);

                let count = &mut updates[step.from][step.action];
                let rate = self.learning_rate / (1.0 + self.learning_rate * *count / RATE_DECAY);
                *count += 1.0;
                let factor = factors[step.from][step.action].get_or_insert(first_guess);
                *factor += rate * (target - *factor);
            }
        }
        factors
    }
}

#[derive(Clone, Copy)]
struct BestAction {
    action: usize,
    factor: f64,
}

/// The tried action with the greatest of one state's Q-factors. Of equals, the last is taken.
fn best_of(factors: &[Option<f64>]) -> Option<BestAction> {
    let mut best: Option<BestAction> = None;
    for (action, &factor) in factors.iter().enumerate() {
        let Some(factor) = factor else { continue };
        if best.is_none_or(|best| factor.total_cmp(&best.factor).is_ge()) {
            best = Some(BestAction { action, factor });
        }
    }
    best
}

/// What the learner makes of its history.
struct Knowledge {
    markov: Markov,
    q_factors: QFactors,
    /// The number of the best action in each state.
    greedy: Vec<usize>,
}

impl Knowledge {
    fn policy(&self, hash: &Hash, actions: &[Vec<f64>]) -> Policy {
        let table = self.greedy.iter().map(|&action| actions[action].clone()).collect();
        Policy::Table(LookupTable { hash: hash.clone(), actions: table })
    }

    fn into_record(self, actions: Vec<Vec<f64>>, states: &States, discount: f64) -> QLearningModel {
        let Self { markov, q_factors, greedy } = self;
        let (keys, count) = (greedy.len(), actions.len());
        let mut rewards = Vec::new();
        for key in 0..keys {
            rewards.push((0..count).map(|action| markov.expected_reward(key, action)).collect());
        }
        let [from, to] = commonest_change(&states.transitions);
        let mut commonest_rewards = Vec::new();
        let mut constant_values = Vec::new();
        for action in 0..count {
            commonest_rewards.push(markov.reward(from, action, to));
            constant_values.push(markov.values(&vec![action; keys], discount));
        }
        QLearningModel {
            actions,
            rewards,
            q_factors,
            commonest_transition: [from, to],
            commonest_rewards,
            values: markov.values(&greedy, discount),
            constant_values,
        }
    }
}

/// The `[from, to]` of the commonest transition between two different states.
fn commonest_change(transitions: &[Vec<u32>]) -> [usize; 2] {
    let mut commonest = [0, 0];
    let mut most = 0;
    for (from, counts) in transitions.iter().enumerate() {
        for (to, &count) in counts.iter().enumerate() {
            if from != to && count >= most {
                commonest = [from, to];
                most = count;
            }
        }
    }
    commonest
}

/// Draws random actions, and holds each for some samples.
struct Explorer<'a> {
    settings: &'a QLearning,
    rng: ChaCha8Rng,
    actions: usize,
    held: usize,
    /// The samples for which `held` is still to be held.
    samples_left: usize,
}

impl<'a> Explorer<'a> {
    fn new(settings: &'a QLearning, actions: usize, seed: u64) -> Self {
        Self { settings, rng: stream(seed, "exploration"), actions, held: 0, samples_left: 0 }
    }

    /// The random action that is being held, or a new one.
    fn explore(&mut self) -> usize {
        if self.samples_left == 0 {
            self.held = self.rng.random_range(0..self.actions);
            self.samples_left = self.settings.hold;
        }
        self.samples_left -= 1;
        self.held
    }

    /// The `greedy` action, unless a random one is being held or chance calls for a new one.
    fn explore_or(&mut self, greedy: usize) -> usize {
        if self.samples_left == 0 && self.rng.random::<f64>() >= self.settings.exploration {
            return greedy;
        }
        self.explore()
    }
}
