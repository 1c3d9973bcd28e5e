//! Direct search over a policy's parameters, scored on whole episodes in parallel.
//!
//! CMA-ES (Hansen and Ostermeier 2001) tunes a linear filter, or the entries of a hash table. Each
//! generation meets fresh starts, so none can be fitted. A table has many local optima, so its
//! search starts afresh again and again, and the results compete on many more starts.

use fcmaes_core::{Cmaes, CmaesParams, Fitness};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::restarting::Restarting;
use super::{Learner, Milestone, States, Survey, Training, random_action};
use crate::embedding::centre;
use crate::hashing::Hash;
use crate::{
    Channel, Episode, Error, Filter, HashSettings, LookupTable, Plant, Policy, Problem, Result,
    derive_seed, stream,
};

/// The most parameters of a filter.
const MOST_PARAMETERS: usize = 400;
/// The generations of one search for a table.
const TABLE_GENERATIONS: usize = 50;
/// The results of those searches are compared on this many times the starts.
const FINAL_STARTS: usize = 40;
/// The filters that compete at the end of the search.
const FINALISTS: usize = 8;
/// They are compared on this many times the starts.
const FINALISTS_STARTS: usize = 3;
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
    /// Filter: the readings of each sensor that it weighs, spread evenly over the delays.
    #[schemars(range(min = 2, max = 256))]
    pub taps: usize,
    /// Filter: the past actions that it weighs, at the same spacing.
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

/// Where one generation of CMA-ES got to.
struct Generation {
    /// The mean of its better candidates, which owes less to a lucky start than its best does.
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
    samples: usize,
    generations: usize,
}

impl Search<'_> {
    /// There are no scores once the samples would run out.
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
        generations: usize,
        shape: impl Fn(&[f64]) -> Policy,
    ) -> Result<Vec<Generation>> {
        let population = self.settings.population;
        let options = CmaesParams {
            popsize: population as i32,
            max_evaluations: u64::MAX / 2,
            seed: derive_seed(self.seed, "search", self.generations),
            ..CmaesParams::default()
        };
        let unbounded = Fitness::new(count, 1, Vec::new(), Vec::new());
        let mut optimiser = Cmaes::new(unbounded, &vec![0.0; count], &[1.0], &options);
        let mut reached = Vec::new();
        while reached.len() < generations {
            let candidates = optimiser.ask();
            let policies: Vec<Policy> =
                candidates.iter().map(|parameters| shape(parameters)).collect();
            self.generations += 1;
            let starts = derive_seed(self.seed, "generations", self.generations);
            let episode = self.settings.episode(self.problem, starts, self.settings.starts);
            let Some(scores) = self.score(&policies, &episode)? else { break };

            let elite = &ranking(&scores)[..population.div_ceil(4)];
            let mean = |index: usize| {
                elite.iter().map(|&rank| candidates[rank][index]).sum::<f64>() / elite.len() as f64
            };
            let policy = shape(&(0..count).map(mean).collect::<Vec<_>>());
            reached.push(Generation {
                mean: Milestone { samples: self.samples, policy },
                best: policies[elite[0]].clone(),
                best_score: scores[elite[0]],
            });
            if optimiser.tell(&scores) != 0 {
                break;
            }
        }
        Ok(reached)
    }

    /// A search can lose its way among saturated filters, so its last one must beat its earlier
    /// ones, and no action at all, on longer episodes.
    fn tune_filter(&mut self, shape: &FilterShape) -> Result<Vec<Milestone>> {
        let settings = self.settings;
        let count = settings.parameters(self.problem);
        let mut finals =
            settings.episode(self.problem, self.seed, FINALISTS_STARTS * settings.starts);
        finals.settle *= 2;
        let generation = settings.population
            * settings.episode(self.problem, 0, settings.starts).samples(self.problem);
        let spare = (settings.samples - self.samples)
            .saturating_sub(FINALISTS * finals.samples(self.problem));
        let mut generations =
            self.evolve(count, (spare / generation).max(1), |parameters| shape.filter(parameters))?;

        let mut reached: Vec<Milestone> =
            generations.iter().map(|generation| generation.mean.clone()).collect();
        let mut policies = vec![shape.filter(&vec![0.0; count])];
        policies.extend(reached.iter().rev().take(2).map(|milestone| milestone.policy.clone()));
        generations.sort_by(|a, b| a.best_score.total_cmp(&b.best_score));
        policies.extend(
            generations
                .into_iter()
                .map(|generation| generation.best)
                .take(FINALISTS - policies.len()),
        );
        if let Some(scores) = self.score(&policies, &finals)? {
            reached.push(Milestone {
                samples: self.samples,
                policy: policies.swap_remove(ranking(&scores)[0]),
            });
        }
        Ok(reached)
    }

    fn tune_table(&mut self, hash: &Hash) -> Result<Vec<Milestone>> {
        let (channels, spread) = (&self.problem.channels, self.settings.spread);
        let table = |parameters: &[f64]| {
            let action = |(channel, parameter): (&Channel, &f64)| {
                channel.nearest(spread * channel.bound() * parameter)
            };
            let actions = parameters
                .chunks(channels.len())
                .map(|row| channels.iter().zip(row).map(action).collect());
            Policy::Table(LookupTable { hash: hash.clone(), actions: actions.collect() })
        };
        let finals =
            self.settings.episode(self.problem, self.seed, FINAL_STARTS * self.settings.starts);
        let (mut best, mut reached) = (f64::INFINITY, Vec::new());
        while let Some(Generation { mean: Milestone { policy, .. }, .. }) =
            self.evolve(hash.keys() * channels.len(), TABLE_GENERATIONS, table)?.pop()
        {
            let score = self
                .score(std::slice::from_ref(&policy), &finals)?
                .map_or(f64::INFINITY, |scores| scores[0]);
            if score < best || reached.is_empty() {
                best = score;
                reached.push(Milestone { samples: self.samples, policy });
            }
        }
        Ok(reached)
    }
}

/// The candidates' numbers, best first.
fn ranking(scores: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..scores.len()).collect();
    order.sort_by(|&a, &b| scores[a].total_cmp(&scores[b]));
    order
}

/// Turns parameters of about unit size into a filter.
struct FilterShape<'a> {
    settings: &'a PolicySearch,
    problem: &'a Problem,
    delays: usize,
    spreads: Vec<f64>,
}

impl FilterShape<'_> {
    fn filter(&self, parameters: &[f64]) -> Policy {
        let (taps, sensors) = (self.settings.taps, self.problem.sensors);
        let spacing = (self.delays / taps).max(1);
        let gain = self.settings.spread / ((taps * sensors) as f64).sqrt();
        let mut filter = Filter { on_readings: Vec::new(), on_actions: Vec::new(), limits: None };
        for (channel, parameters) in self
            .problem
            .channels
            .iter()
            .zip(parameters.chunks(taps * sensors + self.settings.action_taps))
        {
            let (for_readings, for_actions) = parameters.split_at(taps * sensors);
            // Weights that sum to zero ignore the sensors' means, which the control itself shifts.
            let mut centred = for_readings.to_vec();
            centre(&mut centred, sensors);
            let mut on_readings = vec![0.0; taps * spacing * sensors];
            for (index, weight) in centred.into_iter().enumerate() {
                let (tap, sensor) = (index / sensors, index % sensors);
                on_readings[tap * spacing * sensors + sensor] =
                    weight * gain * channel.bound() / self.spreads[sensor];
            }
            let mut on_actions = vec![0.0; for_actions.len() * spacing];
            for (tap, weight) in on_actions.iter_mut().step_by(spacing).zip(for_actions) {
                *tap = 0.2 * weight;
            }
            filter.on_readings.push(on_readings);
            filter.on_actions.push(on_actions);
        }
        Policy::Filter(filter)
    }
}

impl PolicySearch {
    fn episode(&self, problem: &Problem, seed: u64, starts: usize) -> Episode {
        let samples = |time: f64| (time / problem.interval).round() as usize;
        Episode {
            seeds: (0..starts).map(|start| derive_seed(seed, "episodes", start)).collect(),
            settle: samples(self.settle),
            average: samples(self.average).max(1),
        }
    }

    fn parameters(&self, problem: &Problem) -> usize {
        problem.channels.len() * (self.taps * problem.sensors + self.action_taps)
    }
}

impl Learner for PolicySearch {
    fn check(&self, problem: &Problem) -> Result<()> {
        self.hash.delays.check(self.hash.hash_samples, self.samples)?;
        let least = self
            .population
            .saturating_mul(self.episode(problem, 0, self.starts).samples(problem))
            .saturating_add(self.hash.hash_samples);
        if self.samples < least {
            let reason = format!(
                "the first candidates alone take {least} samples; use more, or shorter episodes"
            );
            return Err(Error::Setting { key: "samples", reason });
        }
        let parameters = self.parameters(problem);
        if self.form == PolicyForm::Filter && parameters > MOST_PARAMETERS {
            let reason = format!(
                "{parameters} parameters are past the limit of {MOST_PARAMETERS}; use fewer taps"
            );
            return Err(Error::Setting { key: "taps", reason });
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
        let surveyed = &mut Restarting::start(plant, seed, 0.0)?;
        // A hash must know the states that control can reach; a filter needs only the signal's size.
        let mut rng = stream(seed, "exploration");
        let actions = std::iter::repeat_with(|| match self.form {
            PolicyForm::Table => random_action(problem, &mut rng),
            PolicyForm::Filter => problem.idle(),
        });
        let signal = Survey::take(surveyed, problem, actions.take(self.hash.hash_samples))?.signal;

        let mut search = Search {
            settings: self,
            plant,
            problem,
            seed,
            samples: self.hash.hash_samples,
            generations: 0,
        };
        let (reached, states) = match self.form {
            PolicyForm::Table => {
                let hash = Hash::cells(&signal, &self.hash, seed)?;

                let keys: Vec<usize> =
                    signal.windows(hash.delays).iter().map(|window| hash.key(window)).collect();
                (search.tune_table(&hash)?, Some(States::new(&hash, &signal, &keys)))
            }
            PolicyForm::Filter => {
                let (delays, spreads) = (self.hash.delays.resolve(&signal), signal.spreads()?);
                let shape = FilterShape { settings: self, problem, delays, spreads };
                (search.tune_filter(&shape)?, None)
            }
        };

        // The best policy so far, at efforts that double up to the whole.
        let policy = reached.last().ok_or(Error::Numerical("the search"))?.policy.clone();
        let so_far = |halvings: usize| {
            let latest = reached
                .iter()
                .rfind(|milestone| milestone.samples <= search.samples >> halvings)?;
            Some(Milestone { samples: self.samples >> halvings, policy: latest.policy.clone() })
        };
        let milestones = (0..MILESTONES).rev().filter_map(so_far).collect();
        Ok(Training {
            policy,
            samples: search.samples,
            milestones,
            states,
            model: None,
            windows: Vec::new(),
        })
    }
}
