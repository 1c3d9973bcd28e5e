//! What a kind of plant provides: [`Kind`] before a run, and [`System`] during one.

use std::any::Any;
use std::path::Path;

use serde::de::DeserializeOwned;
use wakelab_controller::Outcome;
use wakelab_store::{AnyState, GridQuality, PlantKind, Published, RunFolder, Snapshots, Table};

use super::sine::{RunningSine, SineSampling};
use crate::case::key::Key;
use crate::case::{ActuatorKind, Analysis, Baseline, Fault, SensorKind, Settings, require};
use crate::progress::Progress;
use crate::trouble::{Result, Trouble};

/// What a plant is used for, which sets its resolution.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Training,
    Evaluation,
    /// Evaluation again, one level finer.
    Verification,
}

/// Where a plant is set up.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    /// The folder that keeps costly starts, such as developed wakes. A sweep's points share one.
    pub starts: Option<&'a Path>,
    pub progress: &'a Progress,
}

/// What the report says of a plant.
pub struct Description {
    pub kind: PlantKind,
    pub title: String,
    pub performance: String,
    pub notes: Vec<String>,
    /// What puts the results in doubt.
    pub warnings: Vec<String>,
    pub grid: Option<GridQuality>,
    pub resolved_actions: Vec<[f64; 2]>,
}

/// A kind of plant. Its `[plant]` section implements this.
pub trait Kind {
    /// Refuses the sensors, actuators and values that do not suit the plant.
    fn check(&self, settings: &Settings) -> Result<(), Fault>;
    fn describe(&self, settings: &Settings) -> Description;
    /// About the processor time of one control interval.
    fn sample_seconds(&self, settings: &Settings, role: Role) -> f64;
    fn build(&self, settings: &Settings, role: Role, site: Site) -> Result<Box<dyn System>>;
    fn sine_sampling(&self, settings: &Settings) -> SineSampling;

    /// The plant of [`Role::Verification`] in words, if it is finer than evaluation's.
    fn finer(&self, _: &Settings) -> Option<String> {
        None
    }
    /// The settings that give what release 0.1 simulated for these.
    fn as_in_version_0_1(&self, settings: &Settings) -> Settings {
        settings.clone()
    }
    /// [`Description::resolved_actions`] on the grids of releases 0.1 and 0.2, which did not store them.
    fn resolved_actions_before_0_3(&self, _: &Settings) -> Vec<[f64; 2]> {
        Vec::new()
    }
    /// Whether learners get a cheaper plant than evaluation does.
    fn trains_apart(&self, _: &Settings) -> bool {
        false
    }
    /// Whether a policy is evaluated by its mean over `evaluation.starts` starts.
    fn has_many_starts(&self) -> bool {
        false
    }
    /// Whether the seed changes the state that a run starts from, or the disturbances after it.
    fn has_random_start(&self) -> bool {
        true
    }
    /// A sentence on each grid, for `check`.
    fn grids(&self, _: &Settings) -> Vec<String> {
        Vec::new()
    }
    /// About the simulated time that [`Self::build`] takes.
    fn start_up_time(&self) -> f64 {
        0.0
    }
    /// The name under which [`Self::build`] keeps its start, if it keeps one.
    fn start_name(&self, _: &Settings, _: Role) -> Option<String> {
        None
    }
    /// About the size of what one policy records beside its samples.
    fn recorded_bytes(&self, _: &Settings) -> f64 {
        0.0
    }
    /// For a plant with bounds: more than the performance of any run that stays within them.
    fn worst_performance(&self, _: &Settings) -> f64 {
        0.0
    }
    /// Published responses of this plant, for a sweep to draw beside its own.
    fn published(&self) -> Vec<Published> {
        Vec::new()
    }
    fn stability(&self) -> Option<&dyn StabilityAnalysis> {
        None
    }

    /// Whether the case's sensors fit on the learners' plant.
    fn sensors_fit_training(&self, _: &Settings) -> bool {
        true
    }

    /// The plants that a run needs; the last one is the learners'.
    fn roles(&self, settings: &Settings) -> &'static [Role] {
        let trains = self.trains_apart(settings) && settings.learners().next().is_some();
        if !settings.does(Analysis::Control) {
            &[]
        } else if trains || self.screens_constants(settings) {
            &[Role::Evaluation, Role::Training]
        } else {
            &[Role::Evaluation]
        }
    }

    /// Whether ORA's search runs first on the learners' plant, since that is much cheaper.
    fn screens_constants(&self, settings: &Settings) -> bool {
        let seconds = |role| self.sample_seconds(settings, role);
        settings.has(Baseline::Ora)
            && self.trains_apart(settings)
            && self.sensors_fit_training(settings)
            && 2.0 * seconds(Role::Training) < seconds(Role::Evaluation)
    }
}

/// The search for a plant's steady state, its eigenmodes, and a linear model about it.
pub trait StabilityAnalysis {
    /// About its processor time.
    fn seconds(&self, settings: &Settings) -> f64;
    /// Stores no part that has not converged.
    fn run(&self, settings: &Settings, folder: &RunFolder, progress: &Progress) -> Result<()>;
}

/// What the actuators do in one slice of a control interval.
#[derive(Clone, Copy)]
pub struct Command<'a> {
    /// The action of the whole interval.
    pub action: &'a [f64],
    /// A sine that is added to it.
    pub sine: Option<&'a RunningSine>,
    /// Which of the interval's slices this is, from 0.
    pub slice: usize,
}

/// What is to be recorded of a run.
#[derive(Clone, Copy)]
pub struct Recording {
    /// The times at which averaging starts and ends.
    pub averaged: [f64; 2],
    /// That of a sine which drives the plant, or 0.
    pub frequency: f64,
    pub snapshots: bool,
}

/// The end of one slice of a recorded run.
#[derive(Clone, Copy)]
pub struct Moment {
    pub time: f64,
    /// The slices that are still to come.
    pub left: usize,
}

/// The name and the unit of a column.
pub type Heading = (&'static str, &'static str);

/// The columns that a plant adds to each sample.
#[derive(Clone, Copy)]
pub struct Columns {
    pub time_unit: &'static str,
    /// Those that stand before the action and the readings.
    pub leading: &'static [Heading],
    /// Those that stand after them. New ones go here, so that no earlier column moves.
    pub trailing: &'static [Heading],
    /// The names of those that hold a value at the sample's end. The others hold its mean.
    pub at_end: &'static [&'static str],
}

/// What a picture of the present state is drawn from.
pub enum Scene {
    Wake {
        snapshot: Snapshots,
        /// The greatest speed that the actuators can give the wall.
        fastest: f64,
        resolved_length: f64,
    },
    /// The recent states, newest first, and the state to reach.
    Path(Vec<[f64; 3]>, [f64; 3]),
}

/// A plant at work, with ideal sensors and actuators.
pub trait System: Any + Send + Sync {
    fn reset(&mut self, seed: u64) -> Result<()>;
    /// Moves on by one slice of a control interval.
    fn advance(&mut self, command: Command) -> Result<Outcome>;
    /// Gives one reading for each sensor, at the end of an interval.
    fn read(&mut self, readings: &mut [f64]);
    /// As [`Self::read`], as if the last slice had been a whole interval.
    fn read_after_slice(&mut self, readings: &mut [f64]) {
        self.read(readings);
    }
    fn save(&self) -> AnyState;
    fn restore(&mut self, state: &AnyState) -> Result<()>;
    fn duplicate(&self) -> Box<dyn System>;
    /// The way back through its intervals, if it has gradients.
    fn backward(&self) -> Option<Box<dyn Backward>> {
        None
    }

    /// Starts to record a run, and returns the columns that [`Self::record`] fills.
    fn start_recording(&mut self, recording: Recording) -> Columns;
    /// Extends a slice's row. Returns a batch of snapshots and its number, once one is full.
    fn record(&mut self, _: Moment, _row: &mut Vec<f64>) -> Option<(usize, Snapshots)> {
        None
    }
    /// The tables that are stored beside the samples.
    fn finish_recording(&mut self) -> Vec<(&'static str, Table)> {
        Vec::new()
    }
    /// For a plant with many starts: a named score of one start, from its slices after the `first`.
    fn score_start(&self, _slices: &Table, _first: usize) -> Option<(&'static str, f64)> {
        None
    }

    /// The number of readings, for a plant that tells it itself.
    fn readings(&self) -> Option<usize> {
        None
    }
    /// What setting up has shown that the reader of the results should know.
    fn doubts(&self) -> Vec<String> {
        Vec::new()
    }
    /// The samples after which progress is shown.
    fn progress_batch(&self) -> usize {
        1
    }
    /// Readies it for callers who step it themselves, on their own threads, and draw it.
    fn hand_over(&mut self) {}
    /// Cd and CL over the last interval.
    fn forces(&self) -> Option<[f64; 2]> {
        None
    }
    fn scene(&self) -> Option<Scene> {
        None
    }
}

/// The adjoint of a [`System`]. It holds an objective's derivatives, or *weights*, by the state.
pub trait Backward: Send + Sync {
    /// Runs on from `start`, which is a state of the system that made this, and records each interval.
    fn replay(&mut self, start: Box<dyn System>, actions: &[Vec<f64>]) -> Result<()>;
    /// Goes back through the last recorded interval, with these weights on what it gave.
    fn retreat(&mut self, on_readings: &[f64], on_outcome: Outcome, on_action: &mut [f64]);
}

/// A saved state, as the type that this plant saves.
pub fn open_state<T: DeserializeOwned>(state: &AnyState) -> Result<T> {
    let problem = "a checkpoint is of another plant";
    state.open().ok_or_else(|| Trouble::input(problem, "delete the run's `checkpoints` folder"))
}

/// Refuses the first actuator or sensor that the plant does not take. `takes` names those it does.
pub fn check_devices(
    settings: &Settings,
    suits_actuator: impl Fn(usize, ActuatorKind) -> bool,
    suits_sensor: impl Fn(SensorKind) -> bool,
    takes: &str,
) -> Result<(), Fault> {
    for (index, actuator) in settings.actuator.iter().enumerate() {
        let key = settings.actuator_key(index).join("kind");
        require(
            suits_actuator(index, actuator.kind),
            key,
            "this actuator does not suit the plant",
            takes,
        )?;
    }
    settings.sensors.iter().enumerate().try_for_each(|(index, sensor)| {
        let key = Key::from("sensors").join(index).join("kind");
        require(suits_sensor(sensor.kind), key, "this sensor does not suit the plant", takes)
    })
}
