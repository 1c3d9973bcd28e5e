//! The constant actions that one plant has run, and the descent from one of them.

use super::model::{Model, Stencil};
use super::{ConstantTrial, FINAL_REACH, LEAST_GAIN};
use crate::{Episode, Plant, Policy, Problem, Result, Score};

/// The most steps of a descent at one reach.
const MOST_STEPS: usize = 12;
/// Few discrete actions lie near the kink, and the model can only guess which. A step tries this
/// many for each channel.
const DISCRETE_GUESSES: usize = 3;
/// A gain counts once it is this fraction of the span of all objectives, however large they are.
const LEAST_OF_SPAN: f64 = 1e-3;
/// An action between the steps is tried if it promises this fraction of ORA's own gain.
const WORTH_TRYING: f64 = 0.1;

pub struct Search<'a> {
    plant: &'a mut dyn Plant,
    problem: &'a Problem,
    episode: &'a Episode,
    /// Best first.
    trials: Vec<ConstantTrial>,
}

impl<'a> Search<'a> {
    pub fn new(plant: &'a mut dyn Plant, problem: &'a Problem, episode: &'a Episode) -> Self {
        Self { plant, problem, episode, trials: Vec::new() }
    }

    pub fn into_trials(self) -> Vec<ConstantTrial> {
        self.trials
    }

    /// The best action so far.
    pub fn best(&self) -> Vec<f64> {
        self.trials[0].action.clone()
    }

    fn known(&self, action: &[f64]) -> Option<Score> {
        self.trials.iter().find(|trial| trial.action == action).map(|trial| trial.score)
    }

    fn run(&mut self, actions: &[Vec<f64>]) -> Result<Vec<Score>> {
        let constant = |action: &Vec<f64>| Policy::Constant { action: action.clone() };
        let policies: Vec<Policy> = actions.iter().map(constant).collect();
        self.plant.try_policies(&policies, self.episode, self.problem)
    }

    /// Runs those of the actions that are new, side by side.
    pub fn score(&mut self, actions: &[Vec<f64>]) -> Result<Vec<Score>> {
        let mut new: Vec<Vec<f64>> = Vec::new();
        for action in actions {
            if self.known(action).is_none() && !new.contains(action) {
                new.push(action.clone());
            }
        }
        for (score, action) in self.run(&new)?.into_iter().zip(new) {
            self.trials.push(ConstantTrial { action, score, screened: false });
        }
        self.trials.sort_by(|a, b| a.score.objective.total_cmp(&b.score.objective));
        Ok(actions.iter().filter_map(|action| self.known(action)).collect())
    }

    /// The least fall of the objective that is worth a step.
    fn least_gain(&self) -> f64 {
        let best = self.trials[0].score.objective;
        let worst = self.trials.iter().rfind(|trial| !trial.score.is_out_of_bounds());
        let span = worst.map_or(0.0, |trial| trial.score.objective - best);
        (LEAST_GAIN * best.abs()).min(LEAST_OF_SPAN * span)
    }

    /// The best action of a stencil around `centre` and of its model, and what that gains.
    pub fn step(&mut self, centre: &[f64], reach: f64) -> Result<(Vec<f64>, f64)> {
        let stencil = Stencil::around(self.problem, centre, reach);
        let mut actions = stencil.actions();
        let mut scores = self.score(&actions)?;
        if let Some(model) = Model::fit(stencil, &scores, self.problem.lift_penalty) {
            let mut lowest;
            if self.problem.action_count().is_some() {
                lowest = model.lowest(&self.problem.channels, DISCRETE_GUESSES * centre.len());
            } else {
                lowest = model.lowest(&self.problem.channels, 1);
                lowest.retain(|action| model.at(action) < scores[0].objective - self.least_gain());
            }
            scores.extend(self.score(&lowest)?);
            actions.extend(lowest);
        }
        let mut best = 0;
        for index in 1..scores.len() {
            if scores[index].objective < scores[best].objective {
                best = index;
            }
        }
        Ok((actions.swap_remove(best), scores[0].objective - scores[best].objective))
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
                if let Some(end) =
                    ends.iter().find(|end| self.problem.distance(end, &centre) < finest)
                {
                    return Ok(end.clone());
                }
                let (next, gain) = self.step(&centre, reach)?;
                let moved = self.problem.distance(&centre, &next);
                centre = next;
                // A minimum within the stencil needs a finer one, if there is one.
                if gain <= self.least_gain() || (reach > finest && moved < reach) {
                    break;
                }
            }
        }
        Ok(centre)
    }

    /// What an action between the discrete ones gains over the best of them. A rig gets no such
    /// action, so there it is the model's estimate.
    pub fn gain_between_steps(&mut self) -> Result<f64> {
        let problem = self.problem;
        if problem.channels.iter().all(|channel| channel.step.is_none()) {
            return Ok(0.0);
        }
        let stencil = Stencil::around(problem, &self.best(), FINAL_REACH);
        let scores = self.score(&stencil.actions())?;
        let Some(model) = Model::fit(stencil, &scores, problem.lift_penalty) else {
            return Ok(0.0);
        };
        let mut continuous = problem.channels.clone();
        continuous.iter_mut().for_each(|channel| channel.step = None);
        let between = model.lowest(&continuous, 1).swap_remove(0);

        let best = self.trials[0].score.objective;
        let own_gain = self.score(&[problem.idle()])?[0].objective - best;
        let mut objective = model.at(&between);
        if best - objective <= (WORTH_TRYING * own_gain).max(self.least_gain()) {
            return Ok(0.0);
        }
        if !problem.confined {
            objective = self.run(&[between])?[0].objective;
        }
        Ok((best - objective).max(0.0))
    }
}
