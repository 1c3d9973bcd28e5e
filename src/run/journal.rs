//! A plant that remembers its answers, so that any learner can be resumed.
//!
//! A learner is a fixed function of its seed and of what the plant answers. So a checkpoint holds
//! those answers and the plant's state. On resuming, the learner runs again from the top and is
//! told the stored answers, which rebuilds its hash, counts, tables and random streams exactly.
//! Each answer starts with a checksum of its request, so a learner that strays is caught.
//! A learner that works on reversible copies gets far more answers, and keeps notes instead.

use wakelab_controller::{
    self as controller, Episode, Notes, Outcome, Plant, Policy, Problem, Result, Reversible, Score,
    Stage,
};

use crate::checkpoint::Checkpoint;
use crate::plant::{ReversiblePlant, State, WiredPlant};
use crate::progress::Task;
use crate::trouble::Trouble;

/// The stored performance of a step in which the plant left its bounds.
const LEFT_BOUNDS: f64 = f64::INFINITY;

/// The plants behind a [`Journal`].
pub struct Plants<'a> {
    /// The plant that answers.
    pub searched: &'a WiredPlant,
    /// The plant on which policies are evaluated. A learner may ask for reversible copies of it.
    pub evaluation: &'a WiredPlant,
}

pub struct Journal {
    plant: WiredPlant,
    evaluation: WiredPlant,
    task: Task,
    checkpoint: Checkpoint,
    notes: Checkpoint,
    /// The samples that fit between two checkpoints, if policies can be tried side by side.
    samples_per_checkpoint: Option<f64>,
    answers: Vec<f64>,
    /// How many of `answers` the learner has been told.
    told: usize,
    observation: Vec<f64>,
    /// None while the actuators are off. The plant gets it only with a step that is not stored.
    action: Option<Vec<f64>>,
}

/// FNV-1a over words, cut to the bits that a float holds.
fn checksum(words: impl IntoIterator<Item = u64>) -> f64 {
    let mut hash: u64 = 0xcbf2_9ce4_8422_2325;
    for word in words {
        hash = (hash ^ word).wrapping_mul(0x100_0000_01b3).rotate_left(29);
    }
    (hash >> 11) as f64
}

/// The checksum of a request to score a policy.
fn trial_checksum(policy: &Policy, episode: &Episode) -> f64 {
    let mut words: Vec<u64> = wakelab_store::pack(policy).into_iter().map(u64::from).collect();
    words.extend(&episode.seeds);
    checksum(words)
}

impl Journal {
    pub fn open(
        plants: Plants,
        task: &Task,
        checkpoint: Checkpoint,
        samples_per_checkpoint: Option<f64>,
    ) -> Result<Self, Trouble> {
        let mut plant = plants.searched.for_task(task);
        let mut answers = Vec::new();
        if let Some((state, saved)) = checkpoint.load::<(State, Vec<f64>)>()? {
            plant.restore(state)?;
            answers = saved;
        }
        let observation = plant.observe().to_vec();
        Ok(Self {
            plant,
            evaluation: plants.evaluation.for_task(task),
            task: task.clone(),
            notes: checkpoint.beside("notes"),
            checkpoint,
            samples_per_checkpoint,
            answers,
            told: 0,
            observation,
            action: None,
        })
    }

    pub fn save(&mut self) -> Result<(), Trouble> {
        self.checkpoint.save(&(self.plant.save(), &self.answers))
    }

    /// The `count` numbers that answer `request`: stored ones, or else those that `ask` gets from the
    /// plant and stores after the request's checksum.
    fn answer(
        &mut self,
        request: f64,
        count: usize,
        ask: impl FnOnce(&mut WiredPlant, &mut Vec<f64>) -> Result<()>,
    ) -> Result<&[f64]> {
        if self.told == self.answers.len() {
            let result = ask(&mut self.plant, &mut self.answers).map_err(Trouble::from);
            if self.checkpoint.is_wanted(&result) {
                self.save()?;
            }
            result?;
        }
        self.told += 1 + count;
        match self.answers.get(self.told - 1 - count..self.told) {
            Some([stored, answer @ ..]) if *stored == request => Ok(answer),
            _ => Err(Trouble::input(
                "the learner does not take the actions that its checkpoint holds",
                "go on with the wakelab and the kind of processor that began the run, or delete \
                 its `checkpoints` folder to train afresh",
            )
            .into()),
        }
    }

    fn skip_if_stored(&self, samples: usize) {
        if self.told < self.answers.len() {
            self.task.skip(samples);
        }
    }
}

impl Plant for Journal {
    fn reset(&mut self, seed: u64) -> Result<()> {
        let request = checksum([seed]);
        self.action = None;
        let answer = self.answer(request, self.observation.len(), |plant, answers| {
            plant.reset(seed)?;
            answers.push(request);
            answers.extend(plant.observe());
            Ok(())
        })?;
        self.observation = answer.to_vec();
        Ok(())
    }

    fn observe(&self) -> &[f64] {
        &self.observation
    }

    fn act(&mut self, action: &[f64]) {
        self.action = Some(action.into());
    }

    fn step(&mut self) -> Result<Outcome> {
        self.skip_if_stored(1);
        let action = self.action.clone();
        // A stored answer does not say how the plant left its bounds.
        let mut reason = Box::from("the plant left its bounds");
        let request = checksum(action.iter().flatten().map(|value| value.to_bits()));
        let answer = self.answer(request, 2 + self.observation.len(), |plant, answers| {
            if let Some(action) = &action {
                plant.act(action);
            }
            let outcome = match plant.step() {
                Err(controller::Error::OutOfBounds(found)) => {
                    reason = found;
                    Outcome { performance: LEFT_BOUNDS, lift: 0.0 }
                }
                outcome => outcome?,
            };
            answers.extend([request, outcome.performance, outcome.lift]);
            answers.extend(plant.observe());
            Ok(())
        })?;
        let outcome = Outcome { performance: answer[0], lift: answer[1] };
        self.observation = answer[2..].to_vec();
        if outcome.performance == LEFT_BOUNDS {
            return Err(controller::Error::OutOfBounds(reason));
        }
        Ok(outcome)
    }

    fn try_policies(
        &mut self,
        policies: &[Policy],
        episode: &Episode,
        problem: &Problem,
    ) -> Result<Vec<Score>> {
        let samples = episode.samples(problem);
        // The plant tries as many at once as all threads can do between two checkpoints.
        let mut batch = 1;
        if let Some(samples_per_checkpoint) = self.samples_per_checkpoint {
            let per_thread = (samples_per_checkpoint / samples as f64).max(1.0) as usize;
            batch = rayon::current_num_threads().saturating_mul(per_thread);
        }
        let mut scores = Vec::new();
        for (index, policy) in policies.iter().enumerate() {
            self.skip_if_stored(samples);
            let answer = self.answer(trial_checksum(policy, episode), 3, |plant, answers| {
                let untried = &policies[index..];
                let tried = &untried[..batch.min(untried.len())];
                let found = plant.try_policies(tried, episode, problem)?;
                for (policy, score) in tried.iter().zip(found) {
                    answers.push(trial_checksum(policy, episode));
                    answers.extend([score.objective, score.performance, score.lift]);
                }
                Ok(())
            })?;
            scores.push(Score { objective: answer[0], performance: answer[1], lift: answer[2] });
        }
        Ok(scores)
    }

    fn reversible(&self, stage: Stage) -> Option<Box<dyn Reversible>> {
        let plant = if stage == Stage::Training { &self.plant } else { &self.evaluation };
        Some(Box::new(ReversiblePlant::new(plant.clone())?))
    }

    fn wants_notes(&self) -> bool {
        self.notes.is_due()
    }

    fn keep_notes(&mut self, samples: usize, notes: Notes) -> Result<()> {
        Ok(self.notes.save(&(samples, notes))?)
    }

    fn notes(&mut self) -> Result<Option<Notes>> {
        let Some((samples, notes)) = self.notes.load::<(usize, Notes)>()? else {
            return Ok(None);
        };
        self.task.skip(samples);
        Ok(Some(notes))
    }
}
