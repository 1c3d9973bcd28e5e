//! One policy from one start. This is the only loop that runs a frozen policy and takes its means:
//! runs, verifications and searches all go through it.

use serde::{Deserialize, Serialize};

use crate::{
    Agent, Episode, Outcome, Plant, Policy, Problem, Result, RunningMean, Score, Wave,
    smooth_weight,
};

/// A run that is under way. Call [`Self::decide`] and then [`Self::step`], until it [is done](Self::is_done).
///
/// Checkpoints hold it, so its fields keep their names and shapes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rollout {
    agent: Agent,
    /// What the policy asks for in the next interval.
    action: Vec<f64>,
    samples: usize,
    /// If the plant follows a sine by itself, each channel's mean action and the sine about it.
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
    /// The mean of performance + penalty·action² over it.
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
            actions: vec![[RunningMean::default(); 2]; problem.channels.len()],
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
        self.send_action(plant, problem);
        let slices = plant.slices();
        let slice_length = problem.interval / slices as f64;
        let first_averaged = (problem.wait + episode.settle) * slices;
        let mut sine_action = Vec::new();
        for slice in self.samples * slices..(self.samples + 1) * slices {
            let Outcome { performance, lift } = plant.step_slice()?;
            // A slice has a weight in the means once the averaging time has begun.
            let weight = if slice >= first_averaged {
                Some(smooth_weight(slice - first_averaged, episode.average * slices))
            } else {
                None
            };

            sine_action.clear();
            let mut penalty = 0.0;
            for (index, channel) in problem.channels.iter().enumerate() {
                // These are the means over the slice of the action and of its square.
                let mut mean = self.action[index];
                let mut square = mean.powi(2);
                if let Some((levels, wave)) = &self.wave {
                    let middle = ((slice - problem.wait * slices) as f64 + 0.5) * slice_length;
                    let level = levels[index];
                    let amplitude = wave.amplitude[index];
                    mean = level + amplitude * wave.unit_mean(middle, slice_length);
                    square = level * (2.0 * mean - level)
                        + amplitude * amplitude * wave.unit_mean_square(middle, slice_length);
                    sine_action.push(level + amplitude * wave.unit(middle));
                }
                penalty += channel.penalty * square;
                if let Some(weight) = weight {
                    let [actions, squares] = &mut self.actions[index];
                    actions.add(weight, mean);
                    squares.add(weight, square);
                }
            }
            if let Some(weight) = weight {
                self.performance.add(weight, performance);
                self.penalty.add(weight, penalty);
                self.lift.add(weight, lift);
            }

            let action = if self.wave.is_some() { &sine_action } else { &self.action };
            let time = (slice + 1) as f64 * slice_length;
            watch(plant, Slice { time, action, performance, cost: performance + penalty })?;
        }
        self.samples += 1;
        Ok(())
    }

    /// Gives the plant the action for the next interval.
    fn send_action<P: Plant + ?Sized>(&mut self, plant: &mut P, problem: &Problem) {
        // The actuators stay off while the controller waits, and for all of a run without control.
        if self.samples < problem.wait || matches!(self.agent.policy(), Policy::Off) {
            return;
        }
        if self.samples == problem.wait
            && let Policy::Sine { mean, amplitude, frequency } = self.agent.policy()
            && let Some(wave) = plant.follow_sine(amplitude, *frequency)
        {
            self.wave = Some((mean.clone(), wave));
        }
        let Some((levels, wave)) = &self.wave else {
            plant.act(&self.action);
            return;
        };
        // The plant adds the sine by itself, so it is given the mean alone.
        plant.act(levels);
        let middle = ((self.samples - problem.wait) as f64 + 0.5) * problem.interval;
        for (index, action) in self.action.iter_mut().enumerate() {
            *action = levels[index] + wave.amplitude[index] * wave.unit(middle);
        }
    }

    /// The mean of performance + penalty·action² over the averaging time.
    pub fn cost(&self) -> f64 {
        self.performance.mean() + self.penalty.mean()
    }

    /// How the policy did over the averaging time.
    pub fn score(&self, problem: &Problem) -> Score {
        let lift = self.lift.mean();
        Score {
            objective: self.cost() + problem.lift_penalty * lift.abs(),
            performance: self.performance.mean(),
            lift,
        }
    }

    /// For each channel, the means of the action and of its square over the averaging time.
    pub fn action_means(&self) -> Vec<[f64; 2]> {
        self.actions.iter().map(|[actions, squares]| [actions.mean(), squares.mean()]).collect()
    }
}
