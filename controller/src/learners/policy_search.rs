//! Direct search over a policy's parameters, scored on whole episodes in parallel.
//!
//! CMA-ES (Hansen and Ostermeier 2001) tunes a linear filter, or the entries of a hash table. Each
//! generation meets fresh starts, so none can be fitted. A table has many local optima, so its
//! search starts afresh again and again, and the results compete on many more starts.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::learner::Learner;
use super::parameters::{FilterShape, TableShape};
use super::restarting::Restarting;
use super::states::States;
use super::survey::Survey;
use super::training::{Milestone, Training};
use crate::evolution::Evolution;
use crate::{
    Episode, Error, Hash, HashSettings, Plant, Policy, Problem, Result, Signal, derive_seed, stream,
};

/// The most parameters of a filter.
const MOST_PARAMETERS: usize = 400;
/// The generations of one search for a table.
const TABLE_GENERATIONS: usize = 50;
/// The results of those searches are compared on this many times the starts.
const TABLE_FINAL_STARTS: usize = 40;
/// The filters that compete at the end of the search.
const FILTER_FINALISTS: usize = 8;
/// They are compared on this many times the starts.
const FILTER_FINAL_STARTS: usize = 3;
/// The most milestones that the record keeps.
const MILESTONES: usize = 6;

/// What policy search tunes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum PolicyForm {
    /// An action for each key of the paper's hash.
    Table,
    /// A saturated linear filter of past readings and actions.
    Filter,
}

/// The settings of policy search.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
pub struct PolicySearch {
    /// The most samples that the learner may see, all episodes together.
    #[schemars(range(min = 120, max = 100_000_000_000_u64))]
    pub samples: usize,
    /// What is tuned.
    pub form: PolicyForm,
    /// The hash of a table. A filter uses `delays` and `hash_samples` alone.
    #[serde(flatten)]
    pub hash: HashSettings,
    /// The time under a candidate before averaging starts.
    #[schemars(range(min = 0.0, max = 1e5))]
    pub settle: f64,
    /// The time over which a candidate's cost is averaged.
    #[schemars(range(min = 1e-3, max = 1e5))]
    pub average: f64,
    /// The starts on which each candidate is scored.
    #[schemars(range(min = 1, max = 10_000))]
    pub starts: usize,
    /// The readings of each sensor that a filter weighs, spread evenly over the delays.
    #[schemars(range(min = 2, max = 256))]
    pub taps: usize,
    /// The past actions that a filter weighs, at the same spacing.
    #[schemars(range(min = 0, max = 256))]
    pub action_taps: usize,
    /// The candidates in each generation.
    #[schemars(range(min = 4, max = 1000))]
    pub population: usize,
    /// The first candidates' typical action, as a share of the greatest.
    #[schemars(range(min = 1e-4, max = 10.0))]
    pub spread: f64,
}

impl Default for PolicySearch {
    fn default() -> Self {
        Self {
            samples: 100_000,
            form: PolicyForm::Filter,
            hash: HashSettings::default(),
            settle: 45.0,
            average: 25.0,
            starts: 1,
            taps: 7,
            action_taps: 4,
            population: 12,
            spread: 0.3,
        }
    }
}

impl Learner for PolicySearch {
    fn check(&self, problem: &Problem) -> Result<()> {
        self.hash.delays.check(self.hash.hash_samples, self.samples)?;
        let least = self.generation_samples(problem).saturating_add(self.hash.hash_samples);
        if self.samples < least {
            return Err(Error::setting(
                "samples",
                format!("the first candidates alone take {least} samples"),
                "use more, or shorter episodes",
            ));
        }
        let parameters = self.filter_parameters(problem);
        if self.form == PolicyForm::Filter && parameters > MOST_PARAMETERS {
            return Err(Error::setting(
                "taps",
                format!("{parameters} parameters are past the limit of {MOST_PARAMETERS}"),
                "use fewer taps",
            ));
        }
        Ok(())
    }

    fn samples(&self) -> usize {
        self.samples
    }

    fn heeds_lift_penalty(&self) -> bool {
        true
    }

    fn learn(&self, plant: &mut dyn Plant, problem: &Problem, seed: u64) -> Result<Training> {
        self.check(problem)?;
        let signal = self.survey(plant, problem, seed)?;
        let samples = self.hash.hash_samples;
        let mut search = Search { settings: self, plant, problem, seed, samples, generations: 0 };
        let mut states = None;
        let reached = match self.form {
            PolicyForm::Table => {
                let hash = Hash::cells(&signal, &self.hash, seed)?;
                states = Some(States::new(&hash, &signal, &hash.keys_along(&signal)));
                search.tune_table(&TableShape { problem, hash, spread: self.spread })?
            }
            PolicyForm::Filter => search.tune_filter(&FilterShape {
                problem,
                taps: self.taps,
                action_taps: self.action_taps,
                spacing: (self.hash.delays.resolve(&signal) / self.taps).max(1),
                spread: self.spread,
                sensor_spreads: signal.spreads()?,
            })?,
        };
        let Some(last) = reached.last() else {
            return Err(Error::Numerical("the search"));
        };

        // The record keeps the policy as it stood at efforts that double up to the whole.
        let mut milestones = Vec::new();
        for halvings in (0..MILESTONES).rev() {
            let spent = search.samples >> halvings;
            if let Some(latest) = reached.iter().rfind(|milestone| milestone.samples <= spent) {
                let policy = latest.policy.clone();
                milestones.push(Milestone { samples: self.samples >> halvings, policy });
            }
        }
        Ok(Training { states, ..Training::new(last.policy.clone(), search.samples, milestones) })
    }
}

impl PolicySearch {
    /// The first readings. A hash must know the states that control can reach, so a table's are taken
    /// under random actions. A filter needs only the signal's size.
    fn survey(&self, plant: &mut dyn Plant, problem: &Problem, seed: u64) -> Result<Signal> {
        let mut rng = stream(seed, "exploration");
        let mut actions = Vec::new();
        for _ in 0..self.hash.hash_samples {
            actions.push(match self.form {
                PolicyForm::Table => random_action(problem, &mut rng),
                PolicyForm::Filter => problem.idle(),
            });
        }
        // The survey's costs are not used, so leaving the bounds needs no price.
        let horizon = 0.0;
        let mut plant = Restarting::start(plant, seed, horizon)?;
        Ok(Survey::take(&mut plant, problem, &actions)?.signal)
    }

    fn episode(&self, problem: &Problem, seed: u64, starts: usize) -> Episode {
        Episode {
            seeds: (0..starts).map(|start| derive_seed(seed, "episodes", start)).collect(),
            settle: (self.settle / problem.interval).round() as usize,
            average: ((self.average / problem.interval).round() as usize).max(1),
        }
    }

    /// The samples that scoring one generation takes.
    fn generation_samples(&self, problem: &Problem) -> usize {
        self.population.saturating_mul(self.episode(problem, 0, self.starts).samples(problem))
    }

    fn filter_parameters(&self, problem: &Problem) -> usize {
        problem.channels.len() * (self.taps * problem.sensors + self.action_taps)
    }
}

/// A random allowed action.
fn random_action(problem: &Problem, rng: &mut ChaCha8Rng) -> Vec<f64> {
    let mut action = Vec::new();
    for channel in &problem.channels {
        // Half a step beyond each end makes the end levels as likely as the others.
        let margin = 0.5 * channel.step.unwrap_or(0.0);
        action.push(channel.nearest(rng.random_range(channel.min - margin..=channel.max + margin)));
    }
    action
}

/// Where one generation of CMA-ES got to.
struct Generation {
    /// The mean of its best quarter, which owes less to a lucky start than its best candidate does.
    mean: Milestone,
    best: Policy,
    best_score: f64,
}

/// Scores candidates while the samples last.
struct Search<'a> {
    settings: &'a PolicySearch,
    plant: &'a mut dyn Plant,
    problem: &'a Problem,
    seed: u64,
    /// The samples spent so far.
    samples: usize,
    /// The generations begun so far, in all runs of CMA-ES together.
    generations: usize,
}

impl Search<'_> {
    /// Each policy's objective. There are none once the samples would run out.
    fn score(&mut self, policies: &[Policy], episode: &Episode) -> Result<Option<Vec<f64>>> {
        let samples = self.samples + policies.len() * episode.samples(self.problem);
        if samples > self.settings.samples {
            return Ok(None);
        }
        self.samples = samples;
        let scores = self.plant.try_policies(policies, episode, self.problem)?;
        Ok(Some(scores.iter().map(|score| score.objective).collect()))
    }

    /// Runs CMA-ES from zero, on `count` parameters of about unit size.
    fn evolve(
        &mut self,
        count: usize,
        most_generations: usize,
        policy_of: impl Fn(&[f64]) -> Policy,
    ) -> Result<Vec<Generation>> {
        let population = self.settings.population;
        let seed = derive_seed(self.seed, "search", self.generations);
        let mut evolution = Evolution::new(&vec![0.0; count], 1.0, population, seed);
        let mut generations = Vec::new();
        for _ in 0..most_generations {
            let candidates = evolution.ask();
            let policies: Vec<Policy> =
                candidates.iter().map(|parameters| policy_of(parameters)).collect();
            self.generations += 1;
            let starts_seed = derive_seed(self.seed, "generations", self.generations);
            let episode = self.settings.episode(self.problem, starts_seed, self.settings.starts);
            let Some(scores) = self.score(&policies, &episode)? else { break };

            let elite = &ranking(&scores)[..population.div_ceil(4)];
            let mean = policy_of(&mean_of(&candidates, elite));
            generations.push(Generation {
                mean: Milestone { samples: self.samples, policy: mean },
                best: policies[elite[0]].clone(),
                best_score: scores[elite[0]],
            });
            let has_ended = evolution.tell(&scores);
            if has_ended {
                break;
            }
        }
        Ok(generations)
    }

    /// Returns each generation's mean filter, and last the winner of a final contest. A search can
    /// lose its way among saturated filters, so its last one must beat its earlier ones, and no
    /// action at all, on longer episodes.
    fn tune_filter(&mut self, shape: &FilterShape) -> Result<Vec<Milestone>> {
        let (settings, problem) = (self.settings, self.problem);
        let count = settings.filter_parameters(problem);
        let mut finals =
            settings.episode(problem, self.seed, FILTER_FINAL_STARTS * settings.starts);
        finals.settle *= 2;
        let spare = (settings.samples - self.samples)
            .saturating_sub(FILTER_FINALISTS * finals.samples(problem));
        let affordable = (spare / settings.generation_samples(problem)).max(1);
        let mut generations =
            self.evolve(count, affordable, |parameters| shape.policy(parameters))?;
        let mut reached: Vec<Milestone> =
            generations.iter().map(|generation| generation.mean.clone()).collect();

        // The finalists are the zero filter, the last two means, and the best single candidates.
        let mut finalists = vec![shape.policy(&vec![0.0; count])];
        for milestone in reached.iter().rev().take(2) {
            finalists.push(milestone.policy.clone());
        }
        generations.sort_by(|a, b| a.best_score.total_cmp(&b.best_score));
        finalists.extend(generations.into_iter().map(|generation| generation.best));
        finalists.truncate(FILTER_FINALISTS);
        if let Some(scores) = self.score(&finalists, &finals)? {
            let winner = finalists.swap_remove(ranking(&scores)[0]);
            reached.push(Milestone { samples: self.samples, policy: winner });
        }
        Ok(reached)
    }

    /// Searches afresh until the samples run out, and returns each result that beat all before it.
    fn tune_table(&mut self, shape: &TableShape) -> Result<Vec<Milestone>> {
        let count = shape.hash.keys() * self.problem.channels.len();
        let starts = TABLE_FINAL_STARTS * self.settings.starts;
        let finals = self.settings.episode(self.problem, self.seed, starts);
        let mut best_score = f64::INFINITY;
        let mut reached = Vec::new();
        loop {
            let mut generations =
                self.evolve(count, TABLE_GENERATIONS, |parameters| shape.policy(parameters))?;
            let Some(last) = generations.pop() else {
                return Ok(reached);
            };
            let policy = last.mean.policy;
            let score = match self.score(std::slice::from_ref(&policy), &finals)? {
                Some(scores) => scores[0],
                None => f64::INFINITY,
            };
            if score < best_score || reached.is_empty() {
                best_score = score;
                reached.push(Milestone { samples: self.samples, policy });
            }
        }
    }
}

/// The candidates' numbers, best first.
fn ranking(scores: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..scores.len()).collect();
    order.sort_by(|&a, &b| scores[a].total_cmp(&scores[b]));
    order
}

/// The mean parameters of the candidates with the `chosen` numbers.
fn mean_of(candidates: &[Vec<f64>], chosen: &[usize]) -> Vec<f64> {
    let mut mean = vec![0.0; candidates[0].len()];
    for (parameter, mean) in mean.iter_mut().enumerate() {
        let sum: f64 = chosen.iter().map(|&number| candidates[number][parameter]).sum();
        *mean = sum / chosen.len() as f64;
    }
    mean
}
