//! What the episodes leave behind, for the record of the training and for resuming it.

use super::descent::Descent;
use super::schedule::Schedule;
use crate::learners::training::Milestone;
use crate::{Network, Notes, Policy};

/// The most points of the record's learning curve.
const MOST_POINTS: usize = 2000;

#[derive(Default)]
pub struct History {
    /// The mean performance of each window.
    pub performances: Vec<f64>,
    /// The network's weights after each of [`Schedule::kept_episodes`].
    pub weights: Vec<Vec<f64>>,
}

impl History {
    /// The learner's whole state: the performances, then the kept weights, then the descent's notes.
    pub fn notes(&self, descent_notes: Notes) -> Notes {
        let mut notes = vec![self.performances.clone()];
        notes.extend_from_slice(&self.weights);
        notes.extend(descent_notes);
        notes
    }

    /// Undoes [`Self::notes`], if they come from a descent of the same shape as `fresh`.
    pub fn from_notes(notes: &[Vec<f64>], fresh: &Descent) -> Option<(Self, Descent)> {
        let own_count = notes.len().checked_sub(fresh.notes().len())?;
        let (own_notes, descent_notes) = notes.split_at(own_count);
        let (performances, weights) = own_notes.split_first()?;
        let history = Self { performances: performances.clone(), weights: weights.to_vec() };
        Some((history, fresh.resume(descent_notes)?))
    }

    /// The kept weights, each as a policy with the shape of `network`.
    pub fn milestones(&self, schedule: &Schedule, network: &Network) -> Vec<Milestone> {
        let mut milestones = Vec::new();
        for (episodes, weights) in schedule.kept_episodes().into_iter().zip(&self.weights) {
            milestones.push(Milestone {
                samples: schedule.samples_after(episodes),
                policy: Policy::Network(network.with_weights(weights)),
            });
        }
        milestones
    }

    /// The samples seen and the mean performance after each window, thinned if there are many.
    pub fn learning_curve(&self, schedule: &Schedule) -> Vec<(usize, f64)> {
        let stride = self.performances.len().div_ceil(MOST_POINTS);
        let mut curve = Vec::new();
        for (window, &performance) in self.performances.iter().enumerate().step_by(stride) {
            let trained = (window + 1) * schedule.episode_samples / schedule.windows_per_episode;
            curve.push((schedule.samples_after(0) + trained, performance));
        }
        curve
    }
}
