//! A frozen policy's own run, from which all its results come.

use serde::{Deserialize, Serialize};
use wakelab_controller::{Agent, Episode, Plant, Problem, smooth_mean, smooth_weight};
use wakelab_store::{PolicyFolder, Record, Table};

use super::law::Law;
use crate::Error;
use crate::case::Settings;
use crate::checkpoint::Checkpoint;
use crate::plant::{Columns, Moment, State, WiredPlant};
use crate::progress::Task;

#[derive(Serialize, Deserialize)]
struct Rollout {
    agent: Agent,
    samples: Table,
    /// The column of the action.
    action_at: usize,
}

pub struct Evaluation<'a> {
    name: &'a str,
    law: &'a Law,
    folder: PolicyFolder,
    case_text: String,
    problem: Problem,
    episode: Episode,
}

/// `name`, or `name_0`, `name_1`, … if there are several.
fn numbered(name: &'static str, count: usize) -> impl Iterator<Item = (String, &'static str)> {
    (0..count).map(move |index| {
        (if count == 1 { name.into() } else { format!("{name}_{index}") }, "see the case")
    })
}

impl<'a> Evaluation<'a> {
    pub fn new(settings: &Settings, name: &'a str, law: &'a Law, folder: PolicyFolder) -> Self {
        let (problem, episode) = (settings.problem(), settings.episode());
        Self { name, law, folder, case_text: settings.to_toml(), problem, episode }
    }

    fn first_averaged(&self) -> usize {
        self.problem.wait + self.episode.settle
    }

    fn length(&self) -> usize {
        self.first_averaged() + self.episode.average
    }

    /// Runs the policy and stores what it did. The record is written last, and marks the end.
    pub fn run(
        &self,
        plant: &WiredPlant,
        mut checkpoint: Checkpoint,
        task: &Task,
    ) -> Result<(), Error> {
        let mut plant = plant.for_task(task);
        let mut rollout = match checkpoint.load::<(State, Rollout)>()? {
            Some((state, rollout)) => plant.restore(state).map(|()| rollout)?,
            None => self.begin(&mut plant, self.episode.seeds[0])?,
        };
        task.skip(rollout.samples.rows());
        while rollout.samples.rows() < self.length() {
            // The agent must not move on unless the plant does.
            let before = rollout.agent.clone();
            let result = self.sample(&mut plant, &mut rollout);
            if result.is_err() {
                rollout.agent = before;
            }
            if checkpoint.is_wanted(&result) {
                checkpoint.save(&(plant.save(), &rollout))?;
            }
            result?;
        }

        let mut tables = plant.system.finish_recording();
        if plant.system.score_start(&rollout.samples, 0).is_some() {
            tables.push(("starts", self.every_start(&mut plant)?));
        }
        rollout.samples.write_csv(&self.folder.csv())?;
        tables.push(("samples", rollout.samples));
        let record = Record {
            tables: tables.into_iter().map(|(name, table)| (name.into(), table)).collect(),
        };
        Ok(record.write(&self.folder.record(), self.name, &self.case_text)?)
    }

    fn begin(&self, plant: &mut WiredPlant, seed: u64) -> Result<Rollout, Error> {
        plant.reset(seed)?;
        let Columns { time_unit, leading, trailing } = plant.system.start_recording();
        let common = [("time", time_unit), ("cost", "1"), ("performance", "1")];
        let owned = |&(name, units): &(&str, &'static str)| (name.to_owned(), units);
        let columns = (common.iter().chain(leading).map(owned))
            .chain(numbered("action", self.problem.channels.len()))
            .chain(numbered("sensor", self.problem.sensors))
            .chain(trailing.iter().map(owned));
        Ok(Rollout {
            agent: self.law.start(&self.problem)?,
            samples: Table::new(columns),
            action_at: common.len() + leading.len(),
        })
    }

    fn sample(
        &self,
        plant: &mut WiredPlant,
        Rollout { agent, samples, action_at }: &mut Rollout,
    ) -> Result<(), Error> {
        let sample = samples.rows();
        let time = (sample + 1) as f64 * self.problem.interval;
        let action = &self.law.act(agent, plant.observe(), &self.problem)?;
        plant.act(action);
        let performance = plant.step()?.performance;

        let mut row = vec![time, performance + self.problem.penalty(action), performance];
        let averaged = sample.checked_sub(self.first_averaged());
        let weight = averaged.map(|index| smooth_weight(index, self.episode.average));
        let moment = Moment { time, weight, left: self.length() - 1 - sample };
        if let Some((number, batch)) = plant.system.record(moment, &mut row) {
            batch.write(&self.folder.snapshots(number), self.name, &self.case_text)?;
        }
        row.splice(*action_at..*action_at, action.iter().chain(plant.observe()).copied());
        if !row.iter().all(|value| value.is_finite()) {
            return Err(wakelab_solver::Error::BlownUp { time }.into());
        }
        samples.push(row);
        Ok(())
    }

    /// A row of means for each start.
    fn every_start(&self, plant: &mut WiredPlant) -> Result<Table, Error> {
        let mut starts = None;
        for &seed in &self.episode.seeds {
            let mut rollout = self.begin(plant, seed)?;
            (0..self.length()).try_for_each(|_| self.sample(plant, &mut rollout))?;
            let averaged = |name| {
                &rollout.samples.column(name).expect("`begin` made the column")
                    [self.first_averaged()..]
            };
            let squares: Vec<f64> =
                averaged("action").iter().map(|action| action * action).collect();
            let means = [averaged("cost"), averaged("performance"), averaged("action"), &squares]
                .map(smooth_mean);
            let own = plant.system.score_start(&rollout.samples, self.first_averaged());
            let names = ["cost", "performance", "action", "action_square"]
                .into_iter()
                .chain(own.map(|(name, _)| name));
            (starts.get_or_insert_with(|| Table::new(names.map(|name| (name, "1")))))
                .push(means.into_iter().chain(own.map(|(_, score)| score)));
        }
        Ok(starts.unwrap_or_default())
    }
}
