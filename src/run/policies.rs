//! How each policy of a run is found or learned, and then evaluated.

use std::path::Path;

use wakelab_controller::{
    self as controller, Learner, Plant as _, Policy, Score, Training, derive_seed,
};
use wakelab_store::{
    Constants, LearningCurves, RunFolder, Snapshots, read_json, read_model, write_json,
};

use super::evaluation::Evaluation;
use super::journal::Journal;
use super::law::Law;
use crate::case::{Method, SavedPolicy, Settings};
use crate::checkpoint::Checkpoint;
use crate::plant::{self, Role, WiredPlant};
use crate::progress::Progress;
use crate::trouble::{Result, Trouble, TroubleKind};

/// A learner's objective against the samples that it had seen.
pub type Curve = Vec<(usize, f64)>;

pub struct Policies<'a> {
    pub evaluation: &'a WiredPlant,
    pub training: &'a WiredPlant,
    pub folder: &'a RunFolder,
    pub progress: &'a Progress,
}

/// A policy as the run in `folder` found, learned or was given it.
pub fn law_of(settings: &Settings, folder: &RunFolder, name: &str) -> Result<Law> {
    Ok(Law::Frozen(match settings.method(name) {
        None if name == "ora" => best_constants(folder)?.swap_remove(0),
        None => Policy::Off,
        Some(Method::Given(policy)) => policy,
        Some(Method::Saved(_) | Method::Learned(_) | Method::Designed(_)) => {
            load_policy(&folder.policy(name).policy(), settings)?
        }
        Some(Method::Own(given)) => {
            let absent = || {
                Trouble::new(
                    TroubleKind::Input,
                    format!("the controller {name:?} has not been given"),
                )
            };
            return given.cloned().map(Law::Own).ok_or_else(absent);
        }
    }))
}

fn load_policy(path: &Path, settings: &Settings) -> Result<Policy> {
    SavedPolicy::load(path, settings).map_err(|problem| Trouble::new(TroubleKind::Input, problem))
}

/// ORA's search, which has at least one trial.
pub fn read_constants(folder: &RunFolder) -> Result<Constants> {
    let path = folder.policy("ora").constants();
    let constants: Constants = read_json(&path)?;
    if constants.trials.is_empty() {
        return Err(wakelab_store::Error::damaged(&path, "it lists no action").into());
    }
    Ok(constants)
}

/// The constant actions of ORA's search, best first.
pub fn best_constants(folder: &RunFolder) -> Result<Vec<Policy>> {
    let trials = read_constants(folder)?.trials.into_iter();
    Ok(trials.map(|trial| Policy::Constant { action: trial.action }).collect())
}

impl Policies<'_> {
    pub fn settings(&self) -> &Settings {
        self.evaluation.settings()
    }

    /// One policy's work, or one more repeat of its training.
    pub fn work(&self, name: &str, repeat: usize) -> Result<Curve> {
        let (settings, folder) = (self.settings(), self.folder.policy(name));
        let keep = |policy: Policy| {
            write_json(&folder.policy(), &SavedPolicy::new(policy.clone(), settings))?;
            Ok(Law::Frozen(policy))
        };
        let mut curve = Curve::new();
        match settings.method(name) {
            None if name == "ora" => self.find_ora()?,
            None | Some(Method::Given(_) | Method::Own(_)) => self.replay(name)?,
            Some(Method::Designed(weights)) => self.evaluate(name, || {
                if !self.folder.linear_fit().exists() {
                    return Err(Trouble::new(
                        TroubleKind::Failed,
                        "there is no linear model to design it on",
                    ));
                }
                let model = read_model(&self.folder.linear_model())?;
                keep(Policy::Regulator(weights.design(&model, &settings.problem().channels)?))
            })?,
            Some(Method::Saved(path)) => self.evaluate(name, || {
                // The copy keeps a resumed run true to its start, whatever becomes of the original.
                let source = if folder.policy().exists() { &folder.policy() } else { path };
                keep(load_policy(source, settings)?)
            })?,
            Some(Method::Learned(learner)) => {
                let training;
                (training, curve) = self.learn(name, learner, repeat)?;
                if repeat == 0 {
                    self.evaluate(name, || {
                        let policy = keep(training.policy.clone())?;
                        write_json(&folder.training(), &training)?;
                        Ok(policy)
                    })?;
                }
            }
        }
        Ok(curve)
    }

    /// Evaluates a policy that needs no more search or training.
    pub fn replay(&self, name: &str) -> Result<()> {
        self.evaluate(name, || law_of(self.settings(), self.folder, name))
    }

    pub(super) fn checkpoint(&self, task: &str, policy: &str, resumable: bool) -> Checkpoint {
        let file =
            self.folder.checkpoints().join(format!("{task}-{}", RunFolder::file_stem(policy)));
        Checkpoint::new(resumable.then_some(file), self.settings().output.checkpoint_seconds)
    }

    /// Runs `work`, which takes this many samples, on a plant that remembers its answers.
    pub(super) fn journalled<T>(
        &self,
        role: Role,
        (title, samples): (&str, usize),
        checkpoint: Checkpoint,
        work: impl FnOnce(&mut Journal) -> controller::Result<T>,
    ) -> Result<T> {
        let (settings, task) = (self.settings(), self.progress.task(title, samples));
        let plant = if role == Role::Training { self.training } else { self.evaluation };
        // A rig's scores are kept one by one, since it may fail at any time.
        let stride = (!settings.plant.is_hardware()).then(|| {
            settings.output.checkpoint_seconds
                / plant::kind_of(settings).sample_seconds(settings, role)
        });
        let mut journal = Journal::open([plant, self.evaluation], &task, checkpoint, stride)?;
        let result = work(&mut journal).map_err(|error| Trouble::from(error).during(title))?;
        journal.save()?;
        task.finish();
        Ok(result)
    }

    /// Does nothing if the policy has its record already.
    pub(super) fn evaluate(&self, name: &str, law: impl FnOnce() -> Result<Law>) -> Result<()> {
        if self.folder.policy(name).record().exists() {
            return Ok(());
        }
        self.record(name, &law()?, "evaluate")
    }

    /// Runs a policy and stores what it did. `checkpoint` names its work in progress.
    pub(super) fn record(&self, name: &str, law: &Law, checkpoint: &str) -> Result<()> {
        let (settings, folder) = (self.settings(), self.folder.policy(name));
        let title = format!("evaluating {name}");
        let task = self.progress.task(&title, settings.episode().samples(&settings.problem()));
        // Neither a rig nor a program's controller can be put back midway, so that run starts again.
        let checkpoint =
            self.checkpoint(checkpoint, name, !settings.plant.is_hardware() && law.is_frozen());
        let case = settings.to_toml();
        let write_batch =
            |number, batch: Snapshots| Ok(batch.write(&folder.snapshots(number), name, &case)?);
        let evaluation =
            Evaluation::new(law, settings.episode(), settings.problem(), Some(&write_batch));
        let record = evaluation.run(self.evaluation, checkpoint, &task);
        let record = record.map_err(|error| error.during(&title))?;
        record.tables["samples"].write_csv(&folder.csv())?;
        // The record is written last, and marks the end.
        record.write(&folder.record(), name, &case)?;
        task.finish();
        Ok(())
    }

    /// Repeat 0 has the case's seed and gives the policy; the others serve the learning curve.
    fn learn(&self, name: &str, learner: &dyn Learner, repeat: usize) -> Result<(Training, Curve)> {
        let settings = self.settings();
        let (problem, episode) = (settings.problem(), settings.episode());
        let (seed, title) = match repeat {
            0 => (settings.seed, format!("training {name}")),
            _ => (
                derive_seed(settings.seed, "repeats", repeat),
                format!("training {name}, seed {}", repeat + 1),
            ),
        };
        let checkpoint = self.checkpoint(&format!("learn-{repeat}"), name, true);
        self.journalled(Role::Training, (&title, learner.samples()), checkpoint, |journal| {
            let training = learner.learn(journal, &problem, seed)?;
            let scored =
                training.milestones.iter().filter(|_| settings.evaluation.learning_curves > 0);
            let (efforts, policies): (Vec<usize>, Vec<Policy>) =
                scored.map(|milestone| (milestone.samples, milestone.policy.clone())).unzip();
            let scores = journal.try_policies(&policies, &episode, &problem)?;
            if scores.last().is_some_and(Score::is_out_of_bounds) {
                return Err(Trouble::failed(
                    "the learned policy drives the plant out of its bounds",
                    "train for longer, or narrow the actuator's range",
                )
                .into());
            }
            let measured =
                efforts.into_iter().zip(scores).filter(|(_, score)| !score.is_out_of_bounds());
            Ok((training, measured.map(|(samples, score)| (samples, score.objective)).collect()))
        })
    }

    /// Stores each learner's curves, beside the baselines on the plant that it trained on.
    pub fn write_curves(&self, curves: &[(&str, Curve)]) -> Result<()> {
        let settings = self.settings();
        let (problem, episode) = (settings.problem(), settings.episode());
        let mut baselines = vec![Policy::Off];
        if self.folder.policy("ora").constants().exists() {
            baselines.push(best_constants(self.folder)?.swap_remove(0));
        }
        let scores = self.journalled(
            Role::Training,
            ("baselines for the learning curves", baselines.len() * episode.samples(&problem)),
            self.checkpoint("curves", "null", true),
            |journal| journal.try_policies(&baselines, &episode, &problem),
        )?;
        let objective = |index: usize| {
            scores.get(index).filter(|score| !score.is_out_of_bounds()).map(|score| score.objective)
        };
        let (Some(null), ora) = (objective(0), objective(1)) else { return Ok(()) };
        for name in settings.learners() {
            let own = curves.iter().filter(|(learner, _)| *learner == name);
            let seeds: Vec<Curve> = own.map(|(_, curve)| curve.clone()).collect();
            if !seeds.is_empty() {
                write_json(
                    &self.folder.policy(name).learning_curve(),
                    &LearningCurves { null, ora, seeds },
                )?;
            }
        }
        Ok(())
    }
}
