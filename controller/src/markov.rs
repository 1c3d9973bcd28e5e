//! The Markov model of the hashed states: transition probabilities and averaged rewards.

use faer::Mat;
use sprs::CsMat;
use wakelab_numerics::dense;

/// One step of the plant, between numbered states.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transition {
    /// The state before the step.
    pub from: usize,
    /// The number of the action that was taken.
    pub action: usize,
    /// The state after the step.
    pub to: usize,
    /// Minus the step's cost.
    pub reward: f64,
}

/// What has been seen of one transition.
#[derive(Clone, Copy, Default)]
struct Tally {
    count: u32,
    mean_reward: f64,
}

/// A state that has been seen to follow some state and action.
struct Successor {
    state: usize,
    probability: f64,
    mean_reward: f64,
}

/// The count and the mean reward of each transition that has been seen.
pub struct Markov {
    actions: usize,
    /// This has a row for each state and action, and a column for each next state.
    tallies: CsMat<Tally>,
}

impl Markov {
    /// A model that has seen nothing.
    pub fn new(states: usize, actions: usize) -> Self {
        Self { actions, tallies: CsMat::zero((states * actions, states)) }
    }

    fn row(&self, from: usize, action: usize) -> usize {
        from * self.actions + action
    }

    /// Counts a transition, and takes its reward into the paper's running mean.
    pub fn record(&mut self, step: &Transition) {
        let row = self.row(step.from, step.action);
        let mut tally = self.tallies.get(row, step.to).copied().unwrap_or_default();
        tally.count += 1;
        tally.mean_reward += (step.reward - tally.mean_reward) / f64::from(tally.count);
        self.tallies.insert(row, step.to, tally);
    }

    /// The mean reward of a transition, if it has been seen.
    pub fn reward(&self, from: usize, action: usize, to: usize) -> Option<f64> {
        let tally = self.tallies.get(self.row(from, action), to)?;
        Some(tally.mean_reward)
    }

    fn successors(&self, from: usize, action: usize) -> Vec<Successor> {
        let Some(row) = self.tallies.outer_view(self.row(from, action)) else {
            return Vec::new();
        };
        let total: f64 = row.iter().map(|(_, tally)| f64::from(tally.count)).sum();
        let mut successors = Vec::new();
        for (state, tally) in row.iter() {
            let probability = f64::from(tally.count) / total;
            successors.push(Successor { state, probability, mean_reward: tally.mean_reward });
        }
        successors
    }

    /// The mean reward of an action in a state, if it has been tried there.
    pub fn expected_reward(&self, from: usize, action: usize) -> Option<f64> {
        let successors = self.successors(from, action);
        if successors.is_empty() {
            return None;
        }
        Some(successors.iter().map(|next| next.probability * next.mean_reward).sum())
    }

    /// Each state's value under a policy, from Bellman's equation `V = R + γPV`. In a state where
    /// the policy's action was never tried, the tried action nearest in number stands in for it.
    pub fn values(&self, policy: &[usize], discount: f64) -> Vec<f64> {
        let states = policy.len();
        let mut system = Mat::<f64>::identity(states, states);
        let mut rewards = Mat::<f64>::zeros(states, 1);
        for (from, &wanted) in policy.iter().enumerate() {
            let tried =
                (0..self.actions).filter(|&action| !self.successors(from, action).is_empty());
            let action = tried.min_by_key(|action| action.abs_diff(wanted)).unwrap_or(wanted);
            for next in self.successors(from, action) {
                system[(from, next.state)] -= discount * next.probability;
                rewards[(from, 0)] += next.probability * next.mean_reward;
            }
        }
        dense::solve(system.as_ref(), rewards.as_ref()).col(0).iter().copied().collect()
    }
}
