//! A frozen policy's recorded run, from which all its results come: in a run, in `extend` and in `verify`.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use wakelab_controller::{Episode, Plant as _, Problem, Rollout, RunningMean};
use wakelab_store::{Record, Snapshots, Table};

use super::law::Law;
use super::series::Series;
use crate::checkpoint::Checkpoint;
use crate::plant::{Recording, State, WiredPlant};
use crate::progress::Task;
use crate::trouble::Result;

/// Stores the batch of snapshots with this number.
pub type SnapshotWriter<'a> = &'a dyn Fn(usize, Snapshots) -> Result<()>;

pub struct Evaluation<'a> {
    law: &'a Law,
    episode: Episode,
    problem: Problem,
    /// Without one, no snapshots are taken.
    snapshots: Option<SnapshotWriter<'a>>,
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

impl<'a> Evaluation<'a> {
    pub fn new(
        law: &'a Law,
        episode: Episode,
        problem: Problem,
        snapshots: Option<SnapshotWriter<'a>>,
    ) -> Self {
        Self { law, episode, problem, snapshots }
    }

    /// Runs the policy from each of the episode's starts.
    pub fn run(
        &self,
        plant: &WiredPlant,
        mut checkpoint: Checkpoint,
        task: &Task,
    ) -> Result<Record> {
        let mut plant = plant.clone();
        let (mut done, mut resumed) = (Done::default(), None);
        if let Some((saved, state, start)) = checkpoint.load::<(Done, State, Start)>()? {
            plant.restore(state)?;
            task.skip(saved.count * self.episode.length(&self.problem) + start.rollout.samples());
            (done, resumed) = (saved, Some(start));
        }
        let batch = plant.system.progress_batch();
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
        let rollout = self.law.start(plant, &self.problem, seed)?;
        let samples = [self.first_averaged(), self.episode.length(&self.problem)];
        let columns = plant.system.start_recording(Recording {
            averaged: samples.map(|samples| samples as f64 * self.problem.interval),
            frequency: self.law.frequency(),
            snapshots: self.snapshots.is_some(),
        });
        Ok(Start { rollout, series: Series::new(columns, &self.problem, plant.slices(), seed) })
    }

    fn sample(&self, plant: &mut WiredPlant, start: &mut Start) -> Result<()> {
        let Start { rollout, series } = start;
        let total = self.episode.length(&self.problem) * plant.slices();
        self.law.decide(rollout, plant.observe(), &self.problem)?;
        rollout.step(plant, &self.episode, &self.problem, |plant, slice| {
            let batch = series.add_slice(plant, slice, total)?;
            if let (Some((number, batch)), Some(write)) = (batch, self.snapshots) {
                write(number, batch)?;
            }
            Ok(())
        })?;
        let time = rollout.samples() as f64 * self.problem.interval;
        series.end_interval(plant, rollout.action(), time);
        Ok(())
    }

    fn end(&self, plant: &mut WiredPlant, Start { rollout, series }: Start, done: &mut Done) {
        let actions = rollout.action_means();
        done.actions.resize(actions.len(), Default::default());
        for (over_starts, [action, square]) in done.actions.iter_mut().zip(&actions) {
            over_starts[0].add(1.0, *action);
            over_starts[1].add(1.0, *square);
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
            done.tables.extend(profiles.into_iter().map(|(name, table)| (name.into(), table)));
            done.tables.extend(series.slices.map(|slices| ("slices".into(), slices)));
            done.tables.insert("samples".into(), series.samples);
        }
        done.count += 1;
    }
}
