//! The constant actions that one plant has run, and the descent from one of them.

use serde::{Deserialize, Serialize};

use super::local_model::LocalModel;
use super::stencil::Stencil;
use crate::{Episode, Plant, Policy, Problem, Result, Score};

/// The stencil's reach around the best action of all, as a share of each range.
const FINAL_REACH: f64 = 1.0 / 32.0;
/// The most steps of a descent at one reach.
const MOST_STEPS: usize = 12;
/// Few discrete actions lie near the kink, and the model can only guess which. A step tries this
/// many for each channel.
const DISCRETE_GUESSES: usize = 3;
/// A smaller fraction of the objective is no gain, since a finite average errs by that much.
const LEAST_GAIN: f64 = 2e-4;
/// A gain counts once it is this fraction of the span of all objectives, however large they are.
const LEAST_OF_SPAN: f64 = 1e-3;
/// An action between the steps is tried if it promises this fraction of ORA's own gain.
const WORTH_TRYING: f64 = 0.1;

/// One constant action, and how it did.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ConstantTrial {
    /// The action.
    pub action: Vec<f64>,
    /// Its score.
    pub score: Score,
    /// Whether the score is only that of a cheaper model.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub screened: bool,
}

pub fn sort_best_first(trials: &mut [ConstantTrial]) {
    trials.sort_by(|a, b| a.score.objective.total_cmp(&b.score.objective));
}

/// Whether `objective` is lower than `other` by more than the search can tell.
pub fn is_clearly_lower(objective: f64, other: f64) -> bool {
    objective < other - LEAST_GAIN * other.abs()
}

/// Where one step of a descent leads.
pub struct Step {
    pub action: Vec<f64>,
    /// How much lower the objective is there.
    gain: f64,
}

/// A plant, and the constant actions that it has run.
pub struct Search<'a> {
    plant: &'a mut dyn Plant,
    problem: &'a Problem,
    episode: &'a Episode,
    /// The trials so far, best first.
    trials: Vec<ConstantTrial>,
}

impl<'a> Search<'a> {
    pub fn new(plant: &'a mut dyn Plant, problem: &'a Problem, episode: &'a Episode) -> Self {
        Self { plant, problem, episode, trials: Vec::new() }
    }

    pub fn into_trials(self) -> Vec<ConstantTrial> {
        self.trials
    }

    /// The best trial so far.
    pub fn best(&self) -> &ConstantTrial {
        &self.trials[0]
    }

    fn known_score(&self, action: &[f64]) -> Option<Score> {
        self.trials.iter().find(|trial| trial.action == action).map(|trial| trial.score)
    }

    /// Runs the actions side by side, and keeps no record of them.
    fn run(&mut self, actions: &[Vec<f64>]) -> Result<Vec<Score>> {
        let policies: Vec<Policy> =
            actions.iter().map(|action| Policy::Constant { action: action.clone() }).collect();
        self.plant.try_policies(&policies, self.episode, self.problem)
    }

    /// The score of each action. Only those that are new are run.
    pub fn score(&mut self, actions: &[Vec<f64>]) -> Result<Vec<Score>> {
        let mut new: Vec<Vec<f64>> = Vec::new();
        for action in actions {
            if self.known_score(action).is_none() && !new.contains(action) {
                new.push(action.clone());
            }
        }
        let scores = self.run(&new)?;
        for (action, score) in new.into_iter().zip(scores) {
            self.trials.push(ConstantTrial { action, score, screened: false });
        }
        sort_best_first(&mut self.trials);
        Ok(actions.iter().filter_map(|action| self.known_score(action)).collect())
    }

    /// The least fall of the objective that is worth a step.
    fn least_gain(&self) -> f64 {
        let best = self.best().score.objective;
        let span = match self.trials.iter().rfind(|trial| !trial.score.is_out_of_bounds()) {
            Some(worst) => worst.score.objective - best,
            None => 0.0,
        };
        (LEAST_GAIN * best.abs()).min(LEAST_OF_SPAN * span)
    }

    /// Runs a stencil around `centre` and then its model's guesses, and steps to the best of them all.
    pub fn step(&mut self, centre: &[f64], reach: f64) -> Result<Step> {
        let stencil = Stencil::around(self.problem, centre, reach);
        let mut actions = stencil.actions();
        let mut scores = self.score(&actions)?;
        let at_centre = scores[0].objective;
        if let Some(model) = LocalModel::fit(stencil, &scores, self.problem.lift_penalty) {
            let guesses = self.guesses(&model, at_centre);
            scores.extend(self.score(&guesses)?);
            actions.extend(guesses);
        }
        let mut best = 0;
        for index in 1..scores.len() {
            if scores[index].objective < scores[best].objective {
                best = index;
            }
        }
        Ok(Step { action: actions.swap_remove(best), gain: at_centre - scores[best].objective })
    }

    /// The model's lowest actions that are worth running, given the objective at its centre.
    fn guesses(&self, model: &LocalModel, at_centre: f64) -> Vec<Vec<f64>> {
        let channels = &self.problem.channels;
        let is_discrete = self.problem.action_count().is_some();
        if is_discrete {
            return model.lowest(channels, DISCRETE_GUESSES * channels.len());
        }
        let mut lowest = model.lowest(channels, 1);
        lowest.retain(|action| model.at(action) < at_centre - self.least_gain());
        lowest
    }

    /// Goes downhill from `centre` with each of the `reaches` in turn, and returns where it ends. It
    /// gives up on coming near one of the `ends` of earlier descents.
    pub fn descend(
        &mut self,
        mut centre: Vec<f64>,
        reaches: &[f64],
        ends: &[Vec<f64>],
    ) -> Result<Vec<f64>> {
        let finest = reaches[reaches.len() - 1];
        for &reach in reaches {
            for _ in 0..MOST_STEPS {
                for end in ends {
                    if self.problem.distance(end, &centre) < finest {
                        return Ok(end.clone());
                    }
                }
                let step = self.step(&centre, reach)?;
                let moved = self.problem.distance(&centre, &step.action);
                centre = step.action;
                // A minimum within the stencil needs a finer stencil, if there is one.
                let needs_finer = moved < reach && reach > finest;
                if step.gain <= self.least_gain() || needs_finer {
                    break;
                }
            }
        }
        Ok(centre)
    }

    /// Goes downhill from the best action so far with the finest stencil, and returns where it ends.
    pub fn refine_best(&mut self) -> Result<Vec<f64>> {
        self.descend(self.best().action.clone(), &[FINAL_REACH], &[])
    }

    /// What an action between the discrete ones gains over the best of them. A confined plant, such
    /// as a rig, gets no such action, so there it is the model's estimate.
    pub fn gain_between_steps(&mut self) -> Result<f64> {
        let problem = self.problem;
        if problem.channels.iter().all(|channel| channel.step.is_none()) {
            return Ok(0.0);
        }
        let stencil = Stencil::around(problem, &self.best().action, FINAL_REACH);
        let scores = self.score(&stencil.actions())?;
        let Some(model) = LocalModel::fit(stencil, &scores, problem.lift_penalty) else {
            return Ok(0.0);
        };
        let mut continuous = problem.channels.clone();
        for channel in &mut continuous {
            channel.step = None;
        }
        let between = model.lowest(&continuous, 1).swap_remove(0);

        let best = self.best().score.objective;
        let ora_gain = self.score(&[problem.idle()])?[0].objective - best;
        let mut objective = model.at(&between);
        if best - objective <= (WORTH_TRYING * ora_gain).max(self.least_gain()) {
            return Ok(0.0);
        }
        if !problem.confined {
            objective = self.run(&[between])?[0].objective;
        }
        Ok((best - objective).max(0.0))
    }
}
