//! What a kind of plant tells before a run, and how it is built.

use std::path::Path;

use wakelab_controller::Stage;
use wakelab_store::{GridQuality, PlantKind, Published, RunFolder};

use super::sine::SineSampling;
use super::system::Built;
use crate::case::key::Key;
use crate::case::{ActuatorKind, Fault, SensorKind, Settings};
use crate::progress::Progress;
use crate::trouble::Result;

/// A kind of plant. Its `[plant]` section implements this.
pub trait Kind {
    /// Refuses the sensors, actuators and values that do not suit the plant.
    fn check(&self, settings: &Settings) -> Result<(), Fault>;
    fn describe(&self, settings: &Settings) -> Description;
    fn starts(&self) -> Starts;
    fn sine_sampling(&self, settings: &Settings) -> SineSampling;
    fn expense(&self, settings: &Settings, stage: Stage) -> Expense;
    fn build(&self, settings: &Settings, stage: Stage, site: Site) -> Result<Built>;

    /// None for a plant that is the same at every stage.
    fn grids(&self) -> Option<&dyn Grids> {
        None
    }

    /// None for a plant that has no steady state to analyse.
    fn stability(&self) -> Option<&dyn StabilityAnalysis> {
        None
    }
}

/// What the report says of a plant.
pub struct Description {
    pub kind: PlantKind,
    pub title: String,
    /// What the cost measures, in words.
    pub performance: String,
    pub notes: Vec<String>,
    /// What puts the results in doubt.
    pub warnings: Vec<String>,
    pub grid: Option<GridQuality>,
    /// For each actuator, the least and the greatest action that the grid resolves, if it has limits.
    pub resolved_actions: Vec<[f64; 2]>,
    /// Published responses of this plant, for a sweep to draw beside its own.
    pub published: Vec<Published>,
}

impl Description {
    /// A plant with no grid, and nothing to note.
    pub fn plain(kind: PlantKind, title: String, performance: &str) -> Self {
        Self {
            kind,
            title,
            performance: performance.into(),
            notes: Vec::new(),
            warnings: Vec::new(),
            grid: None,
            resolved_actions: Vec::new(),
            published: Vec::new(),
        }
    }
}

/// How much a plant's runs depend on the seed.
#[derive(Clone, Copy, PartialEq)]
pub enum Starts {
    /// Every seed gives the same start and the same disturbances.
    AllAlike,
    /// The seed picks the start or the disturbances, and one start is enough to evaluate a policy.
    OneIsEnough,
    /// A policy is evaluated by its mean over `evaluation.starts` starts.
    Many,
}

/// About what it takes to run a plant.
#[derive(Clone, Copy, Default)]
pub struct Expense {
    /// The processor time of one control interval.
    pub sample_seconds: f64,
    /// The simulated time that [`Kind::build`] takes.
    pub start_up_time: f64,
    /// The size of what one policy records beside its samples.
    pub recorded_bytes: f64,
}

/// Where a plant is set up.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    /// The folder that keeps costly starts, such as developed wakes. A sweep's points share one.
    pub starts: Option<&'a Path>,
    pub progress: &'a Progress,
}

/// The grids of a plant that may have another one at each [`Stage`].
pub trait Grids {
    /// The grid and its time step, in words.
    fn describe_grid(&self, settings: &Settings, stage: Stage) -> String;
    /// Whether learners get another grid than evaluation does.
    fn trains_apart(&self, settings: &Settings) -> bool;
    /// Whether all the case's probes lie within this stage's grid.
    fn holds_probes(&self, settings: &Settings, stage: Stage) -> bool;
    /// The name of the file in which [`Kind::build`] keeps this stage's start.
    fn start_name(&self, settings: &Settings, stage: Stage) -> String;
}

/// The search for a plant's steady state, its eigenmodes, and a linear model about it.
pub trait StabilityAnalysis {
    /// A sentence on its grid.
    fn describe_steady_grid(&self, settings: &Settings) -> String;
    /// What would put its results in doubt.
    fn doubts(&self, settings: &Settings) -> Vec<String>;
    /// About its processor time.
    fn seconds(&self, settings: &Settings) -> f64;
    /// Stores the results in `folder`, but no part that has not converged.
    fn run(&self, settings: &Settings, folder: &RunFolder, progress: &Progress) -> Result<()>;
}

/// Refuses the first actuator or sensor that the plant does not take. `remedy` names those it does.
pub fn check_devices(
    settings: &Settings,
    takes_actuator: impl Fn(usize, ActuatorKind) -> bool,
    takes_sensor: impl Fn(SensorKind) -> bool,
    remedy: &str,
) -> Result<(), Fault> {
    for (index, actuator) in settings.actuator.iter().enumerate() {
        if !takes_actuator(index, actuator.kind) {
            let key = settings.actuator_key(index).join("kind");
            return Err(Fault::new(key, "this actuator does not suit the plant", remedy));
        }
    }
    for (index, sensor) in settings.sensors.iter().enumerate() {
        if !takes_sensor(sensor.kind) {
            let key = Key::from("sensors").join(index).join("kind");
            return Err(Fault::new(key, "this sensor does not suit the plant", remedy));
        }
    }
    Ok(())
}
