//! The paper's learner: Q-learning (Watkins 1989) on hashed states, with averaged rewards.
//!
//! The paper's update takes the maximum over the present state; this takes it over the next, as
//! Watkins does. Samples are replayed until the Q-factors settle, which costs the plant nothing.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::restarting::Restarting;
use super::{Learner, Milestone, Model, States, Survey, Training};
use crate::embedding::DelayLine;
use crate::hashing::Hash;
use crate::markov::{Markov, Transition};
use crate::{Error, HashSettings, LookupTable, Plant, Policy, Problem, Result, stream};

/// The most actions, all channels together.
const MOST_ACTIONS: usize = 1024;
/// Training is cut into this many stages; the Q-factors are brought up to date after each.
const STAGES: usize = 8;

/// The settings of Q-learning.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct QLearning {
    /// Every sample that the learner sees.
    #[schemars(range(min = 120, max = 10_000_000))]
    pub samples: usize,
    /// The hash.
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
    /// The effort for the rewards: only this many first samples improve them. All, if not given.
    #[schemars(range(min = 1, max = 10_000_000))]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reward_samples: Option<usize>,
    /// The effort for the Q-factors: how often each sample is replayed.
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

/// Q-factors by state, then action; none where the action was never tried.
type QFactors = Vec<Vec<Option<f64>>>;

fn best(factors: &[Option<f64>]) -> Option<(usize, f64)> {
    let tried =
        factors.iter().enumerate().filter_map(|(action, factor)| Some((action, (*factor)?)));
    tried.max_by(|a, b| a.1.total_cmp(&b.1))
}

/// Draws random actions, and holds each.
struct Explorer {
    rng: ChaCha8Rng,
    actions: usize,
    held: usize,
    left: usize,
}

impl Explorer {
    fn choose(&mut self, settings: &QLearning, greedy: Option<usize>) -> usize {
        if self.left == 0 {
            if let Some(greedy) =
                greedy.filter(|_| self.rng.random::<f64>() >= settings.exploration)
            {
                return greedy;
            }
            (self.held, self.left) = (self.rng.random_range(0..self.actions), settings.hold);
        }
        self.left -= 1;
        self.held
    }
}

impl QLearning {
    fn model(&self, history: &[Transition], states: usize, actions: usize) -> Markov {
        let mut model = Markov::new(states, actions);
        history
            .iter()
            .take(self.reward_samples.unwrap_or(usize::MAX))
            .for_each(|step| model.record(step));
        model
    }

    /// Replays the history. Each pass runs backward, so that the λ-return is one recursion; it is
    /// the forward view of eligibility traces (Peng and Williams 1996).
    fn q_factors(
        &self,
        history: &[Transition],
        model: &Markov,
        states: usize,
        actions: usize,
    ) -> QFactors {
        let reward = |step: &Transition| {
            model
                .reward(step.from, step.action, step.to)
                .or_else(|| model.expected_reward(step.from, step.action))
        };
        let rewards: Vec<Option<f64>> = history.iter().map(reward).collect();
        // Starting at the level of the mean reward spares the slow climb of a high discount.
        let known: Vec<f64> = rewards.iter().flatten().copied().collect();
        let level = known.iter().sum::<f64>() / known.len().max(1) as f64 / (1.0 - self.discount);
        let mut factors: QFactors = vec![vec![None; actions]; states];
        let mut updates = vec![vec![0.0; actions]; states];
        for _ in 0..self.replays {
            let mut later_return = None;
            for (step, reward) in history.iter().zip(&rewards).rev() {
                let next = best(&factors[step.to]).map_or(level, |(_, factor)| factor);
                let future = next + self.trace_decay * (later_return.unwrap_or(next) - next);
                later_return = reward.map(|reward| reward + self.discount * future);
                if let Some(target) = later_return {
                    let count = &mut updates[step.from][step.action];
                    let rate = self.learning_rate / (1.0 + self.learning_rate * *count / 4.0);
                    *count += 1.0;
                    let factor = factors[step.from][step.action].get_or_insert(level);
                    *factor += rate * (target - *factor);
                }
            }
        }
        factors
    }
}

impl Learner for QLearning {
    fn check(&self, problem: &Problem) -> Result<()> {
        let reason = match problem.action_count() {
            None => "Q-learning needs discrete actions; give the actuator a `step`, or use \"policy-search\"".into(),
            Some(count) if count > MOST_ACTIONS => {
                format!("{count} actions are past Q-learning's limit of {MOST_ACTIONS}; use a larger actuator `step`")
            }
            Some(_) => return self.hash.delays.check(self.hash.hash_samples, self.samples),
        };
        Err(Error::Setting { key: "kind", reason })
    }

    fn samples(&self) -> usize {
        self.samples
    }

    fn learn(&self, plant: &mut dyn Plant, problem: &Problem, seed: u64) -> Result<Training> {
        self.check(problem)?;
        let actions = problem.actions();
        let reward =
            |action: usize, performance: f64| -(performance + problem.penalty(&actions[action]));
        let mut explorer =
            Explorer { rng: stream(seed, "exploration"), actions: actions.len(), held: 0, left: 0 };

        let plant = &mut Restarting::start(plant, seed, 1.0 / (1.0 - self.discount))?;
        let taken: Vec<usize> =
            (0..self.hash.hash_samples).map(|_| explorer.choose(self, None)).collect();
        let survey =
            Survey::take(plant, problem, taken.iter().map(|&action| actions[action].clone()))?;
        let hash = Hash::cells(&survey.signal, &self.hash, seed)?;
        let windows = survey.signal.windows(hash.delays);
        let mut keys: Vec<usize> = windows.iter().map(|window| hash.key(window)).collect();
        let mut history: Vec<Transition> = (keys.windows(2).zip(hash.delays - 1..))
            .map(|(pair, sample)| {
                let (action, performance) = (taken[sample], survey.performances[sample]);
                Transition {
                    from: pair[0],
                    action,
                    to: pair[1],
                    reward: reward(action, performance),
                }
            })
            .collect();

        let mut line = DelayLine::from_window(&windows[windows.len() - 1]);
        let idle = problem.idle();
        let idle = actions.iter().position(|action| *action == idle).unwrap_or(0);
        let (mut samples, mut milestones) = (self.hash.hash_samples, Vec::new());
        loop {
            let model = self.model(&history, hash.keys(), actions.len());
            let factors = self.q_factors(&history, &model, hash.keys(), actions.len());
            let greedy: Vec<usize> =
                factors.iter().map(|row| best(row).map_or(idle, |(action, _)| action)).collect();
            let table = greedy.iter().map(|&action| actions[action].clone()).collect();
            let policy = Policy::Table(LookupTable { hash: hash.clone(), actions: table });
            milestones.push(Milestone { samples, policy: policy.clone() });
            if samples == self.samples {
                let states = States::new(&hash, &survey.signal, &keys);
                let model = self.describe(&model, factors, &greedy, actions.clone(), &states);
                return Ok(Training {
                    policy,
                    samples,
                    milestones,
                    states: Some(states),
                    model: Some(model),
                    windows: Vec::new(),
                });
            }
            let stage_end = self.hash.hash_samples
                + (self.samples - self.hash.hash_samples) * milestones.len() / STAGES;
            for _ in samples..stage_end {
                let from = keys[keys.len() - 1];
                let action = explorer.choose(self, Some(greedy[from]));
                plant.act(&actions[action]);
                let reward = reward(action, plant.step()?.performance);
                let to = hash.key(line.push(plant.observe()));
                keys.push(to);
                history.push(Transition { from, action, to, reward });
            }
            samples = stage_end;
        }
    }
}

impl QLearning {
    fn describe(
        &self,
        model: &Markov,
        q_factors: QFactors,
        greedy: &[usize],
        actions: Vec<Vec<f64>>,
        states: &States,
    ) -> Model {
        let (keys, count) = (greedy.len(), actions.len());
        let changes = (0..keys)
            .flat_map(|from| (0..keys).map(move |to| [from, to]))
            .filter(|[from, to]| from != to);
        let [from, to] =
            changes.max_by_key(|&[from, to]| states.transitions[from][to]).unwrap_or([0, 0]);
        Model {
            rewards: (0..keys)
                .map(|key| (0..count).map(|action| model.expected_reward(key, action)).collect())
                .collect(),
            q_factors,
            commonest_transition: [from, to],
            commonest_rewards: (0..count).map(|action| model.reward(from, action, to)).collect(),
            values: model.values(greedy, self.discount),
            constant_values: (0..count)
                .map(|action| model.values(&vec![action; keys], self.discount))
                .collect(),
            actions,
        }
    }
}
