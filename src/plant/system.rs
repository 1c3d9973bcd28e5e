//! A plant at work, with ideal sensors and actuators.
//!
//! [`System`] steps it, [`Recorded`] keeps what it does, [`Interactive`] serves callers who step it
//! themselves, and [`Backward`] gives its gradients.

use std::any::Any;

use serde::de::DeserializeOwned;
use wakelab_controller::Outcome;
use wakelab_store::{AnyState, Snapshots, Table};

use super::sine::RunningSine;
use crate::trouble::{Result, Trouble};

/// A new system, with what became known of it while it was built.
pub struct Built {
    pub system: Box<dyn System>,
    /// The number of readings, if the plant tells it and the case does not.
    pub readings: Option<usize>,
    /// What the reader of the results should know.
    pub doubts: Vec<String>,
    /// Progress is shown after this many samples, since showing it may cost more than a sample.
    pub progress_batch: usize,
}

impl Built {
    pub fn new(system: impl System) -> Self {
        Self { system: Box::new(system), readings: None, doubts: Vec::new(), progress_batch: 1 }
    }
}

/// Steps a plant. A long control interval is taken in several equal slices.
pub trait System: Recorded + Interactive + Any + Send + Sync {
    fn reset(&mut self, seed: u64) -> Result<()>;
    /// Moves on by one slice.
    fn advance(&mut self, command: Command) -> Result<Outcome>;
    /// Gives one reading for each sensor, at the end of an interval.
    fn read(&mut self, readings: &mut [f64]);
    fn save(&self) -> AnyState;
    fn restore(&mut self, state: &AnyState) -> Result<()>;
    fn duplicate(&self) -> Box<dyn System>;

    /// As [`Self::read`], as if the last slice had been a whole interval.
    fn read_after_slice(&mut self, readings: &mut [f64]) {
        self.read(readings);
    }

    /// Its adjoint, if it has gradients.
    fn backward(&self) -> Option<Box<dyn Backward>> {
        None
    }
}

impl Clone for Box<dyn System> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}

/// What the actuators do in one slice of a control interval.
#[derive(Clone, Copy)]
pub struct Command<'a> {
    /// The action of the whole interval.
    pub action: &'a [f64],
    /// A sine that is added to the action.
    pub sine: Option<&'a RunningSine>,
    /// Which of the interval's slices this is, from 0.
    pub slice: usize,
}

/// A saved state, as the type that this plant saves.
pub fn open_state<T: DeserializeOwned>(state: &AnyState) -> Result<T> {
    state.open().ok_or_else(|| {
        Trouble::input("a checkpoint is of another plant", "delete the run's `checkpoints` folder")
    })
}

/// Keeps what a plant does while a policy is evaluated.
pub trait Recorded {
    /// Starts to record a run, and returns the columns that [`Self::record`] fills.
    fn start_recording(&mut self, recording: Recording) -> Columns;

    /// Adds the plant's own values to a slice's row. Returns a batch of snapshots once one is full.
    fn record(&mut self, _: SliceEnd, _row: &mut Vec<f64>) -> Option<SnapshotBatch> {
        None
    }

    /// The named tables that are stored beside the samples.
    fn finish_recording(&mut self) -> Vec<(&'static str, Table)> {
        Vec::new()
    }

    /// For a plant with many starts: the name and the value of a score of one start, from the rows
    /// of `slices` from `first_averaged` on.
    fn score_start(&self, _slices: &Table, _first_averaged: usize) -> Option<(&'static str, f64)> {
        None
    }
}

/// What is to be recorded of a run.
#[derive(Clone, Copy)]
pub struct Recording {
    /// The times at which averaging starts and ends.
    pub averaged: [f64; 2],
    /// The frequency of a sine that drives the plant, or 0.
    pub frequency: f64,
    pub takes_snapshots: bool,
}

/// The end of one slice of a recorded run.
#[derive(Clone, Copy)]
pub struct SliceEnd {
    pub time: f64,
    pub slices_left: usize,
}

/// The snapshots for one file.
pub struct SnapshotBatch {
    /// Its place among the run's batches, from 0.
    pub number: usize,
    pub snapshots: Snapshots,
}

/// The name and the unit of a column.
pub type Heading = (&'static str, &'static str);

/// The columns that a plant adds to each sample.
#[derive(Clone, Copy)]
pub struct Columns {
    pub time_unit: &'static str,
    /// The columns that stand before the action and the readings.
    pub leading: &'static [Heading],
    /// The columns that stand after them. New ones go here, so that no earlier column moves.
    pub trailing: &'static [Heading],
    /// The names of the columns that hold a value at the sample's end. The others hold its mean.
    pub at_end: &'static [&'static str],
}

/// Serves an [`Environment`](crate::Environment), whose caller steps the plant and draws it.
pub trait Interactive {
    /// Is called once, before the first reset.
    fn prepare_for_caller(&mut self) {}

    /// Cd and CL over the last interval.
    fn forces(&self) -> Option<[f64; 2]> {
        None
    }

    /// For a plant with bounds: more than the performance of any run that stays within them.
    fn worst_performance(&self) -> f64 {
        0.0
    }

    fn scene(&self) -> Option<Scene> {
        None
    }
}

/// What a picture of the present state is drawn from.
pub enum Scene {
    Wake {
        snapshot: Snapshots,
        /// The greatest speed that the actuators can give the wall.
        fastest_wall: f64,
        resolved_length: f64,
    },
    Path {
        /// The recent states, newest first.
        states: Vec<[f64; 3]>,
        target: [f64; 3],
    },
}

/// The adjoint of a [`System`]. It holds the *cotangent* of the system's state, which is an
/// objective's derivative by that state.
pub trait Backward: Send + Sync {
    /// Runs on from `start`, a copy of the system that made this, and records each interval.
    fn replay(&mut self, start: Box<dyn System>, actions: &[Vec<f64>]) -> Result<()>;

    /// Goes back through the last recorded interval. It takes the cotangents of that interval's
    /// readings and outcome, and gives the cotangent of its action.
    fn step_back(
        &mut self,
        reading_cotangents: &[f64],
        outcome_cotangent: Outcome,
        action_cotangent: &mut [f64],
    );
}
