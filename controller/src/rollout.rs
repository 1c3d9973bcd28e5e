//! One policy from one start. This is the only loop that runs a frozen policy and takes its means:
//! runs, verifications and searches all go through it.

use serde::{Deserialize, Serialize};

use crate::estimate::RunningMean;
use crate::{Agent, Episode, Outcome, Plant, Policy, Problem, Result, Score, Wave, smooth_weight};

/// A run that is under way. Call [`Self::decide`] and then [`Self::step`], until it [is done](Self::is_done).
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rollout {
    agent: Agent,
    /// What the policy asks for in the next interval.
    action: Vec<f64>,
    samples: usize,
    /// Once the plant follows a sine by itself: the sine's mean, and the rest of it.
    wave: Option<(Vec<f64>, Wave)>,
    performance: RunningMean,
    penalty: RunningMean,
    lift: RunningMean,
    /// For each channel, the means of the action and of its square.
    actions: Vec<[RunningMean; 2]>,
}

/// One of the equal parts of a control interval, which has just passed.
pub struct Slice<'a> {
    /// The time at its end.
    pub time: f64,
    /// The action in its middle.
    pub action: &'a [f64],
    /// The mean performance over it.
    pub performance: f64,
    /// That, plus the mean of penalty·action².
    pub cost: f64,
}

impl Rollout {
    /// Resets the plant. The policy must [fit](Policy::fits) the problem.
    pub fn start<P: Plant + ?Sized>(
        plant: &mut P,
        policy: &Policy,
        problem: &Problem,
        seed: u64,
    ) -> Result<Self> {
        plant.reset(seed)?;
        Ok(Self {
            agent: Agent::new(policy, problem),
            action: problem.zero(),
            samples: 0,
            wave: None,
            performance: RunningMean::default(),
            penalty: RunningMean::default(),
            lift: RunningMean::default(),
            actions: vec![Default::default(); problem.channels.len()],
        })
    }

    /// The control intervals that have passed.
    pub fn samples(&self) -> usize {
        self.samples
    }

    /// Whether the averaging time is over.
    pub fn is_done(&self, episode: &Episode, problem: &Problem) -> bool {
        self.samples >= episode.length(problem)
    }

    /// Asks the policy for its next action, which the caller may replace.
    pub fn decide(&mut self, readings: &[f64]) -> &mut [f64] {
        self.action.copy_from_slice(self.agent.act(readings));
        &mut self.action
    }

    /// The action of the last [`Self::decide`]; for a sine, its value in the interval's middle.
    pub fn action(&self) -> &[f64] {
        &self.action
    }

    /// Moves the plant on by one control interval, and shows each of its slices to `watch`.
    pub fn step<P: Plant + ?Sized>(
        &mut self,
        plant: &mut P,
        episode: &Episode,
        problem: &Problem,
        mut watch: impl FnMut(&mut P, Slice) -> Result<()>,
    ) -> Result<()> {
        self.command(plant, problem);
        let slices = plant.slices();
        let length = problem.interval / slices as f64;
        let first_averaged = (problem.wait + episode.settle) * slices;
        let mut sine_action = Vec::new();
        for number in self.samples * slices..(self.samples + 1) * slices {
            let Outcome { performance, lift } = plant.step_slice()?;
            let weight = (number.checked_sub(first_averaged))
                .map(|index| smooth_weight(index, episode.average * slices));

            sine_action.clear();
            let mut penalty = 0.0;
            for (index, channel) in problem.channels.iter().enumerate() {
                let (mut mean, mut square) = (self.action[index], self.action[index].powi(2));
                if let Some((levels, wave)) = &self.wave {
                    let middle = ((number - problem.wait * slices) as f64 + 0.5) * length;
                    let (level, amplitude) = (levels[index], wave.amplitude[index]);
                    let [sine, sine_squared] = wave.unit_means(middle, length);
                    mean = level + amplitude * sine;
                    square = level * (2.0 * mean - level) + amplitude * amplitude * sine_squared;
                    sine_action.push(level + amplitude * wave.unit(middle));
                }
                penalty += channel.penalty * square;
                if let Some(weight) = weight {
                    self.actions[index][0].add(weight, mean);
                    self.actions[index][1].add(weight, square);
                }
            }
            if let Some(weight) = weight {
                self.performance.add(weight, performance);
                self.penalty.add(weight, penalty);
                self.lift.add(weight, lift);
            }

            let action = if self.wave.is_some() { &sine_action } else { &self.action };
            let time = (number + 1) as f64 * length;
            watch(plant, Slice { time, action, performance, cost: performance + penalty })?;
        }
        self.samples += 1;
        Ok(())
    }

    /// The actuators stay off while the controller waits, and for all of a run without control.
    fn command<P: Plant + ?Sized>(&mut self, plant: &mut P, problem: &Problem) {
        if self.samples < problem.wait || matches!(self.agent.policy(), Policy::Off) {
            return;
        }
        if self.samples == problem.wait
            && let Policy::Sine { mean, amplitude, frequency } = self.agent.policy()
        {
            self.wave = plant.follow(amplitude, *frequency).map(|wave| (mean.clone(), wave));
        }
        let Some((mean, wave)) = &self.wave else { return plant.act(&self.action) };
        plant.act(mean);
        let middle = ((self.samples - problem.wait) as f64 + 0.5) * problem.interval;
        for (index, action) in self.action.iter_mut().enumerate() {
            *action = mean[index] + wave.amplitude[index] * wave.unit(middle);
        }
    }

    /// The mean of performance + penalty·action² over the averaging time.
    pub fn cost(&self) -> f64 {
        self.performance.mean() + self.penalty.mean()
    }

    /// How the policy did over the averaging time.
    pub fn score(&self, problem: &Problem) -> Score {
        let (performance, lift) = (self.performance.mean(), self.lift.mean());
        Score { objective: self.cost() + problem.lift_penalty * lift.abs(), performance, lift }
    }

    /// For each channel, the means of the action and of its square over the averaging time.
    pub fn action_means(&self) -> Vec<[f64; 2]> {
        self.actions.iter().map(|[action, square]| [action.mean(), square.mean()]).collect()
    }
}
