//! A frozen policy's own run, from which all its results come.

use serde::{Deserialize, Serialize};
use wakelab_controller::{Agent, Episode, Plant, Policy, Problem, smooth_mean, smooth_weight};
use wakelab_store::{PolicyFolder, Record, Table};

use super::checkpoint::Checkpoint;
use super::wake_log::{self, WakeLog};
use crate::Error;
use crate::case::Case;
use crate::case::estimate::snapshot_plan;
use crate::plant::{Body, State, WiredPlant};
use crate::progress::Task;

#[derive(Serialize, Deserialize)]
struct Rollout {
    agent: Agent,
    samples: Table,
    wake: Option<WakeLog>,
}

pub struct Judge<'a> {
    name: &'a str,
    policy: &'a Policy,
    folder: PolicyFolder,
    case_text: String,
    problem: Problem,
    episode: Episode,
    snapshots: (usize, usize),
}

/// `name`, or `name_0`, `name_1`, … if there are several.
fn numbered(name: &'static str, count: usize) -> impl Iterator<Item = (String, &'static str)> {
    (0..count).map(move |index| {
        (if count == 1 { name.into() } else { format!("{name}_{index}") }, "see the case")
    })
}

impl<'a> Judge<'a> {
    pub fn new(case: &Case, name: &'a str, policy: &'a Policy, folder: PolicyFolder) -> Self {
        let settings = &case.settings;
        let (problem, episode, snapshots) =
            (settings.problem(), settings.episode(), snapshot_plan(settings));
        Self { name, policy, folder, case_text: case.to_toml(), problem, episode, snapshots }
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

        let mut record = Record::default();
        if let Some(log) = rollout.wake {
            log.finish(&mut record);
        }
        if let Body::Lorenz(_) = plant.body {
            record.tables.insert("starts".into(), self.every_start(&mut plant)?);
        }
        rollout.samples.write_csv(&self.folder.csv())?;
        record.tables.insert("samples".into(), rollout.samples);
        Ok(record.write(&self.folder.record(), self.name, &self.case_text)?)
    }

    fn begin(&self, plant: &mut WiredPlant, seed: u64) -> Result<Rollout, Error> {
        plant.reset(seed)?;
        let (time_unit, own, wake) = match &plant.body {
            Body::Wake(wake) => ("D/U", &wake_log::COLUMNS[..], Some(WakeLog::new(&wake.flow))),
            Body::Lorenz(_) => ("1", &[("x1", "1"), ("x2", "1"), ("x3", "1")][..], None),
            Body::Rig(_) => ("see the case", &[][..], None),
        };
        let common = [("time", time_unit), ("cost", "1"), ("performance", "1")];
        let columns = (common.iter().chain(own).map(|&(name, units)| (name.to_owned(), units)))
            .chain(numbered("action", self.problem.channels.len()))
            .chain(numbered("sensor", self.problem.sensors));
        Ok(Rollout {
            agent: Agent::new(self.policy, &self.problem),
            samples: Table::new(columns),
            wake,
        })
    }

    fn sample(
        &self,
        plant: &mut WiredPlant,
        Rollout { agent, samples, wake: log }: &mut Rollout,
    ) -> Result<(), Error> {
        let sample = samples.rows();
        let time = (sample + 1) as f64 * self.problem.interval;
        let action = agent.act(plant.observe());
        plant.act(action);
        let outcome = plant
            .step_watched(|time, flow| log.iter_mut().for_each(|log| log.after_step(time, flow)))?;

        let mut row =
            vec![time, outcome.performance + self.problem.penalty(action), outcome.performance];
        match (&plant.body, log) {
            (Body::Wake(wake), Some(log)) => {
                row.extend(log.end_interval(&wake.flow, &wake.surroundings.means));
                if let Some(averaged) = sample.checked_sub(self.first_averaged()) {
                    log.add_to_means(&wake.flow, smooth_weight(averaged, self.episode.average));
                }
                let ((count, apart), left) = (self.snapshots, self.length() - 1 - sample);
                if left.is_multiple_of(apart)
                    && left / apart < count
                    && let Some((number, batch)) = log.take_snapshot(time, &wake.flow, left == 0)
                {
                    batch.write(&self.folder.snapshots(number), self.name, &self.case_text)?;
                }
            }
            (Body::Lorenz(lorenz), _) => row.extend(lorenz.state()),
            _ => {}
        }
        row.extend(action.iter().chain(plant.observe()));
        if !row.iter().all(|value| value.is_finite()) {
            return Err(wakelab_solver::Error::BlownUp { time }.into());
        }
        samples.push(row);
        Ok(())
    }

    /// Lorenz is judged on many starts; this has a row of means for each.
    fn every_start(&self, plant: &mut WiredPlant) -> Result<Table, Error> {
        let mut starts = Table::new(
            ["cost", "performance", "action", "action_square", "left_wing"].map(|name| (name, "1")),
        );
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
            starts.push(
                means.into_iter().chain([f64::from(averaged("x1").iter().all(|&x1| x1 <= 0.0))]),
            );
        }
        Ok(starts)
    }
}
