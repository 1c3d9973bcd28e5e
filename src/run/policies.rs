//! How each policy of a run is found, and then evaluated. `learning.rs` and `ora.rs` add the
//! learners' part and ORA's.

use std::path::Path;

use wakelab_controller::{self as controller, Learner, Lqg, Policy, Stage};
use wakelab_store::{RunFolder, read_model, write_json};

use super::any_policy::AnyPolicy;
use super::evaluation::Evaluation;
use super::journal::{Journal, Plants};
use super::stored_policy;
use crate::case::{Method, SavedPolicy, Settings};
use crate::checkpoint::Checkpoint;
use crate::plant::{self, SnapshotBatch, WiredPlant};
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

/// A search or a training, which goes through a [`Journal`] so that it can be resumed.
pub struct Search<'a> {
    pub stage: Stage,
    /// What its progress is called.
    pub title: &'a str,
    /// About the samples that it takes.
    pub samples: usize,
    pub checkpoint: Checkpoint,
}

impl Policies<'_> {
    pub fn settings(&self) -> &Settings {
        self.evaluation.settings()
    }

    /// Finds and evaluates one policy. For a learner, a `repeat` above 0 only trains it again from
    /// another seed. The curve is empty for all but learners.
    pub fn work(&self, name: &str, repeat: usize) -> Result<Curve> {
        match self.settings().method(name) {
            Some(Method::Learned(learner)) => return self.train(name, learner, repeat),
            // A run that is resumed may have done this already.
            _ if self.is_evaluated(name) => {}
            None if name == "ora" => self.find_ora()?,
            None | Some(Method::Given(_) | Method::Own(_)) => self.replay(name)?,
            Some(Method::Designed(lqg)) => self.design(name, lqg)?,
            Some(Method::Saved(path)) => self.load(name, path)?,
        }
        Ok(Curve::new())
    }

    /// Evaluates a policy that needs no more search or training, unless that is done.
    pub fn replay(&self, name: &str) -> Result<()> {
        if self.is_evaluated(name) {
            return Ok(());
        }
        self.evaluate(name, &stored_policy::named(self.settings(), self.folder, name)?)
    }

    fn train(&self, name: &str, learner: &dyn Learner, repeat: usize) -> Result<Curve> {
        let (training, curve) = self.learn(name, learner, repeat)?;
        if repeat == 0 && !self.is_evaluated(name) {
            let policy = self.store(name, training.policy.clone())?;
            write_json(&self.folder.policy(name).training(), &training)?;
            self.evaluate(name, &policy)?;
        }
        Ok(curve)
    }

    fn design(&self, name: &str, lqg: &Lqg) -> Result<()> {
        if !self.folder.linear_fit().exists() {
            let problem = "there is no linear model to design it on";
            return Err(Trouble::new(TroubleKind::Failed, problem));
        }
        let model = read_model(&self.folder.linear_model())?;
        let regulator = lqg.design(&model, &self.settings().problem().channels)?;
        self.evaluate(name, &self.store(name, Policy::Regulator(regulator))?)
    }

    fn load(&self, name: &str, original: &Path) -> Result<()> {
        // The copy keeps a resumed run true to its start, whatever becomes of the original.
        let copy = self.folder.policy(name).policy();
        let source = if copy.exists() { &copy } else { original };
        let policy = stored_policy::load(source, self.settings())?;
        self.evaluate(name, &self.store(name, policy)?)
    }

    /// Writes the policy's `policy.json`.
    fn store(&self, name: &str, policy: Policy) -> Result<AnyPolicy> {
        let saved = SavedPolicy::new(policy.clone(), self.settings());
        write_json(&self.folder.policy(name).policy(), &saved)?;
        Ok(AnyPolicy::Frozen(policy))
    }

    fn is_evaluated(&self, name: &str) -> bool {
        self.folder.policy(name).record().exists()
    }

    /// The checkpoint of one `task` for one policy.
    pub(super) fn checkpoint(&self, task: &str, policy: &str) -> Checkpoint {
        let stem = format!("{task}-{}", RunFolder::file_stem(policy));
        let file = self.folder.checkpoints().join(stem);
        Checkpoint::new(Some(file), self.settings().output.checkpoint_seconds)
    }

    /// Runs `work` on a plant that remembers its answers.
    pub(super) fn search<T>(
        &self,
        Search { stage, title, samples, checkpoint }: Search,
        work: impl FnOnce(&mut Journal) -> controller::Result<T>,
    ) -> Result<T> {
        let settings = self.settings();
        let task = self.progress.task(title, samples);
        let searched = if stage == Stage::Training { self.training } else { self.evaluation };
        let plants = Plants { searched, evaluation: self.evaluation };
        // A rig's scores are kept one by one, since it may fail at any time.
        let mut samples_per_checkpoint = None;
        if !settings.plant.is_hardware() {
            let sample_seconds = plant::kind_of(settings).expense(settings, stage).sample_seconds;
            samples_per_checkpoint = Some(settings.output.checkpoint_seconds / sample_seconds);
        }
        let mut journal = Journal::open(plants, &task, checkpoint, samples_per_checkpoint)?;
        let result = work(&mut journal).map_err(|error| Trouble::from(error).during(title))?;
        journal.save()?;
        task.finish();
        Ok(result)
    }

    /// Runs a policy and stores what it did.
    pub(super) fn evaluate(&self, name: &str, policy: &AnyPolicy) -> Result<()> {
        self.evaluate_as("evaluate", name, policy)
    }

    /// As [`Self::evaluate`], with the work in progress in the checkpoint of this `task`.
    pub(super) fn evaluate_as(&self, task: &str, name: &str, policy: &AnyPolicy) -> Result<()> {
        let settings = self.settings();
        let folder = self.folder.policy(name);
        // Neither a rig nor a program's controller can be put back midway, so that run starts again.
        let checkpoint = if policy.is_frozen() && !settings.plant.is_hardware() {
            self.checkpoint(task, name)
        } else {
            Checkpoint::new(None, settings.output.checkpoint_seconds)
        };
        let case = settings.to_toml();
        let write_batch = |batch: SnapshotBatch| {
            Ok(batch.snapshots.write(&folder.snapshots(batch.number), name, &case)?)
        };
        let evaluation = Evaluation {
            policy,
            episode: settings.episode(),
            problem: settings.problem(),
            write_snapshots: Some(&write_batch),
        };
        let title = format!("evaluating {name}");
        let task = self.progress.task(&title, evaluation.episode.samples(&evaluation.problem));
        let record = evaluation
            .run(self.evaluation, checkpoint, &task)
            .map_err(|trouble| trouble.during(&title))?;
        record.tables["samples"].write_csv(&folder.csv())?;
        // The record is written last, and marks the end.
        record.write(&folder.record(), name, &case)?;
        task.finish();
        Ok(())
    }
}
