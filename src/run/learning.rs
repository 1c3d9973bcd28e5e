//! The learners' part of a run: their training, and their learning curves.

use wakelab_controller::{Learner, Plant as _, Policy, Score, Stage, Training, derive_seed};
use wakelab_store::{LearningCurves, write_json};

use super::policies::{Curve, Policies, Search};
use super::stored_policy::best_constants;
use crate::trouble::{Result, Trouble};

/// None for a run that left the plant's bounds.
fn objective(score: &Score) -> Option<f64> {
    if score.is_out_of_bounds() { None } else { Some(score.objective) }
}

impl Policies<'_> {
    /// Repeat 0 has the case's seed and gives the policy; the others serve the learning curve.
    pub(super) fn learn(
        &self,
        name: &str,
        learner: &dyn Learner,
        repeat: usize,
    ) -> Result<(Training, Curve)> {
        let settings = self.settings();
        let problem = settings.problem();
        let mut seed = settings.seed;
        let mut title = format!("training {name}");
        if repeat > 0 {
            seed = derive_seed(settings.seed, "repeats", repeat);
            title += &format!(", seed {}", repeat + 1);
        }
        let search = Search {
            stage: Stage::Training,
            title: &title,
            samples: learner.samples(),
            checkpoint: self.checkpoint(&format!("learn-{repeat}"), name),
        };
        self.search(search, |journal| {
            let training = learner.learn(journal, &problem, seed)?;
            if settings.evaluation.learning_curves == 0 {
                return Ok((training, Curve::new()));
            }
            let policies: Vec<Policy> =
                training.milestones.iter().map(|milestone| milestone.policy.clone()).collect();
            let scores = journal.try_policies(&policies, &settings.episode(), &problem)?;
            if scores.last().is_some_and(Score::is_out_of_bounds) {
                return Err(Trouble::failed(
                    "the learned policy drives the plant out of its bounds",
                    "train for longer, or narrow the actuator's range",
                )
                .into());
            }
            let mut curve = Curve::new();
            for (milestone, score) in training.milestones.iter().zip(&scores) {
                if let Some(objective) = objective(score) {
                    curve.push((milestone.samples, objective));
                }
            }
            Ok((training, curve))
        })
    }

    /// Stores each learner's curves, beside the baselines on the plant that it trained on.
    pub fn write_curves(&self, curves: &[(&str, Curve)]) -> Result<()> {
        let settings = self.settings();
        let problem = settings.problem();
        let episode = settings.episode();
        let mut baselines = vec![Policy::Off];
        if self.folder.policy("ora").constants().exists() {
            baselines.push(best_constants(self.folder)?.swap_remove(0));
        }
        let search = Search {
            stage: Stage::Training,
            title: "baselines for the learning curves",
            samples: baselines.len() * episode.samples(&problem),
            checkpoint: self.checkpoint("curves", "null"),
        };
        let scores =
            self.search(search, |journal| journal.try_policies(&baselines, &episode, &problem))?;
        // The curves are drawn against NULL.
        let Some(null) = objective(&scores[0]) else {
            return Ok(());
        };
        let ora = scores.get(1).and_then(objective);

        for name in settings.learners() {
            let mut seeds = Vec::new();
            for (learner, curve) in curves {
                if *learner == name {
                    seeds.push(curve.clone());
                }
            }
            if !seeds.is_empty() {
                let path = self.folder.policy(name).learning_curve();
                write_json(&path, &LearningCurves { null, ora, seeds })?;
            }
        }
        Ok(())
    }
}
