//! A frozen policy's recorded run, from which all its results come: in a run, in `extend` and in `verify`.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use wakelab_controller::{Episode, Plant as _, Problem, Rollout, RunningMean};
use wakelab_store::{Record, Table};

use super::any_policy::AnyPolicy;
use super::series::Series;
use crate::checkpoint::Checkpoint;
use crate::plant::{Recording, SnapshotBatch, State, WiredPlant};
use crate::progress::Task;
use crate::trouble::Result;

/// Stores a batch of snapshots.
pub type SnapshotWriter<'a> = &'a dyn Fn(SnapshotBatch) -> Result<()>;

pub struct Evaluation<'a> {
    pub policy: &'a AnyPolicy,
    pub episode: Episode,
    pub problem: Problem,
    /// With none, no snapshots are taken.
    pub write_snapshots: Option<SnapshotWriter<'a>>,
}

/// A start that is under way.
#[derive(Serialize, Deserialize)]
struct Start {
    rollout: Rollout,
    series: Series,
}

/// What is kept of the starts that are done.
#[derive(Default, Serialize, Deserialize)]
struct Done {
    count: usize,
    /// The first start's series and profiles, and for a plant with many starts a row for each.
    tables: BTreeMap<String, Table>,
    /// For each actuator, the means of the action and of its square.
    actions: Vec<[RunningMean; 2]>,
}

impl Evaluation<'_> {
    /// Runs the policy from each of the episode's starts.
    pub fn run(
        &self,
        plant: &WiredPlant,
        mut checkpoint: Checkpoint,
        task: &Task,
    ) -> Result<Record> {
        let mut plant = plant.clone();
        let mut done = Done::default();
        let mut resumed = None;
        if let Some((saved, state, start)) = checkpoint.load::<(Done, State, Start)>()? {
            plant.restore(state)?;
            task.skip(saved.count * self.episode.length(&self.problem) + start.rollout.samples());
            done = saved;
            resumed = Some(start);
        }
        let batch = plant.progress_batch;
        while let Some(&seed) = self.episode.seeds.get(done.count) {
            let mut start = match resumed.take() {
                Some(start) => start,
                None => self.begin(&mut plant, seed)?,
            };
            while !start.rollout.is_done(&self.episode, &self.problem) {
                let stopped = task.check();
                if checkpoint.is_wanted(&stopped) {
                    checkpoint.save(&(&done, plant.save(), &start))?;
                }
                stopped?;
                self.sample(&mut plant, &mut start)?;
                if start.rollout.samples().is_multiple_of(batch) {
                    task.advance(batch);
                }
            }
            self.end(&mut plant, start, &mut done);
        }

        let mut actions = Table::new([("mean", "see the case"), ("rms", "see the case")]);
        for [action, square] in &done.actions {
            actions.push([action.mean(), square.mean().max(0.0).sqrt()]);
        }
        done.tables.insert("actions".into(), actions);
        Ok(Record { tables: done.tables })
    }

    fn first_averaged(&self) -> usize {
        self.problem.wait + self.episode.settle
    }

    fn begin(&self, plant: &mut WiredPlant, seed: u64) -> Result<Start> {
        let rollout = self.policy.start(plant, &self.problem, seed)?;
        let time_after = |samples: usize| samples as f64 * self.problem.interval;
        let columns = plant.system.start_recording(Recording {
            averaged: [
                time_after(self.first_averaged()),
                time_after(self.episode.length(&self.problem)),
            ],
            frequency: self.policy.frequency(),
            takes_snapshots: self.write_snapshots.is_some(),
        });
        Ok(Start { rollout, series: Series::new(columns, &self.problem, plant.slices(), seed) })
    }

    /// Moves on by one control interval.
    fn sample(&self, plant: &mut WiredPlant, start: &mut Start) -> Result<()> {
        let Start { rollout, series } = start;
        let total = self.episode.length(&self.problem) * plant.slices();
        self.policy.decide(rollout, plant.observe(), &self.problem)?;
        rollout.step(plant, &self.episode, &self.problem, |plant, slice| {
            let batch = series.add_slice(plant, slice, total)?;
            if let (Some(batch), Some(write)) = (batch, self.write_snapshots) {
                write(batch)?;
            }
            Ok(())
        })?;
        let time = rollout.samples() as f64 * self.problem.interval;
        series.end_interval(plant, rollout.action(), time);
        Ok(())
    }

    /// Adds a start that has run to its end to those that are `done`.
    fn end(&self, plant: &mut WiredPlant, Start { rollout, series }: Start, done: &mut Done) {
        let actions = rollout.action_means();
        done.actions.resize(actions.len(), Default::default());
        for ([mean, mean_square], [action, square]) in done.actions.iter_mut().zip(&actions) {
            mean.add(1.0, *action);
            mean_square.add(1.0, *square);
        }

        let first = self.first_averaged() * plant.slices();
        if let Some((name, score)) = plant.system.score_start(series.finest(), first) {
            let names = ["cost", "performance", "action", "action_square", name];
            let empty = || Table::new(names.map(|name| (name, "1")));
            let performance = rollout.score(&self.problem).performance;
            let [action, square] = actions[0];
            let starts = done.tables.entry("starts".into()).or_insert_with(empty);
            starts.push([rollout.cost(), performance, action, square, score]);
        }

        let profiles = plant.system.finish_recording();
        if done.count == 0 {
            for (name, table) in profiles {
                done.tables.insert(name.into(), table);
            }
            if let Some(slices) = series.slices {
                done.tables.insert("slices".into(), slices);
            }
            done.tables.insert("samples".into(), series.samples);
        }
        done.count += 1;
    }
}
