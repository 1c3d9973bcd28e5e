//! One frozen policy from some starts, of which only the means are kept.

use serde::{Deserialize, Serialize};
use wakelab_controller::{Agent, Estimate, Plant, smooth_mean};

use crate::Error;
use crate::checkpoint::Checkpoint;
use crate::plant::{State, WiredPlant};
use crate::progress::Task;
use crate::run::law::Law;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Means {
    pub cd: Option<f64>,
    pub cost: f64,
    pub objective: f64,
    #[serde(default)]
    pub y_rms: Option<f64>,
}

/// A start that is under way.
#[derive(Serialize, Deserialize)]
struct Rollout {
    agent: Agent,
    samples: usize,
    cost: Vec<f64>,
    drag: Vec<f64>,
    lift: Vec<f64>,
    #[serde(default)]
    y_squared: Vec<f64>,
}

impl Rollout {
    fn means(&self, lift_penalty: f64) -> Means {
        let cost = smooth_mean(&self.cost);
        let cd = (!self.drag.is_empty()).then(|| smooth_mean(&self.drag));
        let y_rms =
            self.y_squared.iter().any(|&y| y > 0.0).then(|| smooth_mean(&self.y_squared).sqrt());
        Means { cd, cost, objective: cost + lift_penalty * smooth_mean(&self.lift).abs(), y_rms }
    }
}

/// The policy's means over the case's averaging time, and then over the starts of `seeds`.
pub fn run(
    plant: &WiredPlant,
    law: &Law,
    seeds: &[u64],
    mut checkpoint: Checkpoint,
    task: &Task,
) -> Result<Means, Error> {
    let (problem, episode) = (plant.settings().problem(), plant.settings().episode());
    let (first_averaged, mut plant) = (problem.wait + episode.settle, plant.clone());
    let (length, batch) = (first_averaged + episode.average, plant.system.progress_batch());
    let (mut done, saved): (Vec<Means>, Option<(State, Rollout)>) =
        checkpoint.load()?.unwrap_or_default();
    let mut resumed =
        saved.map(|(state, rollout)| plant.restore(state).map(|()| rollout)).transpose()?;
    task.skip(done.len() * length + resumed.as_ref().map_or(0, |rollout| rollout.samples));
    while let Some(&seed) = seeds.get(done.len()) {
        let mut rollout = match resumed.take() {
            Some(rollout) => rollout,
            None => {
                plant.reset(seed)?;
                let [cost, drag, lift, y_squared] = Default::default();
                Rollout { agent: law.start(&problem)?, samples: 0, cost, drag, lift, y_squared }
            }
        };
        while rollout.samples < length {
            let stopped = task.check();
            if checkpoint.is_wanted(&stopped) {
                checkpoint.save(&(&done, Some((plant.save(), &rollout))))?;
            }
            stopped?;
            let action = &law.act(&mut rollout.agent, plant.observe(), &problem)?;
            plant.act(action);
            let outcome = plant.step()?;
            if rollout.samples >= first_averaged {
                rollout.cost.push(outcome.performance + problem.penalty(action));
                rollout.drag.extend(plant.system.forces().map(|[drag, _]| drag));
                rollout.lift.push(outcome.lift);
                rollout.y_squared.extend(plant.system.displacement().map(|y| y * y));
            }
            rollout.samples += 1;
            if rollout.samples % batch == 0 {
                task.advance(batch);
            }
        }
        done.push(rollout.means(problem.lift_penalty));
    }
    checkpoint.save(&(&done, None::<()>))?;
    let mean = |values: Vec<f64>| Estimate::of_independent(&values).mean;
    Ok(Means {
        cd: done.iter().map(|means| means.cd).collect::<Option<_>>().map(mean),
        y_rms: done.iter().map(|means| means.y_rms).collect::<Option<_>>().map(mean),
        cost: mean(done.iter().map(|means| means.cost).collect()),
        objective: mean(done.iter().map(|means| means.objective).collect()),
    })
}
