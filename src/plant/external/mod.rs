//! An external plant: a rig or another solver, behind a program that wakelab starts.

mod link;
mod process;

use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use wakelab_controller::{Outcome, Stage, derive_seed};
use wakelab_store::{AnyState, PlantKind};

use super::kind::{Description, Expense, Kind, Site, Starts};
use super::sine::SineSampling;
use super::system::{
    Built, Columns, Command, Interactive, Recorded, Recording, System, open_state,
};
use crate::case::{External, Fault, Settings};
use crate::trouble::Result;
use link::Link;

/// About wakelab's own processor time for one exchange. The plant's own time is not known.
const SAMPLE_SECONDS: f64 = 2e-6;

/// A clone is one more handle on the same program, so clones take turns.
#[derive(Clone)]
struct Rig {
    link: Arc<Mutex<Link>>,
    /// The seed of the last reset.
    seed: u64,
    observation: Vec<f64>,
}

/// A rig cannot be put back, only reset with the same seed.
#[derive(Serialize, Deserialize)]
enum Saved {
    Rig(u64),
}

impl Kind for External {
    fn check(&self, _: &Settings) -> Result<(), Fault> {
        Ok(())
    }

    fn describe(&self, _: &Settings) -> Description {
        let Self { command, folder, .. } = self;
        let title = format!("External plant: {}", command.join(" "));
        Description {
            notes: vec![format!("This case starts the program {command:?} in {folder:?}.")],
            ..Description::plain(PlantKind::External, title, "performance")
        }
    }

    fn starts(&self) -> Starts {
        Starts::OneIsEnough
    }

    fn sine_sampling(&self, settings: &Settings) -> SineSampling {
        SineSampling { every: settings.control.interval, key: "control.interval" }
    }

    fn expense(&self, _: &Settings, _: Stage) -> Expense {
        Expense { sample_seconds: SAMPLE_SECONDS, ..Expense::default() }
    }

    fn build(&self, settings: &Settings, _: Stage, site: Site) -> Result<Built> {
        let lists_sensors = !settings.sensors.is_empty();
        let readings = if lists_sensors { Some(settings.sensors.len()) } else { None };
        let link = Link::start(self, readings, site.progress)?;
        let mut rig = Rig { link: Arc::new(Mutex::new(link)), seed: 0, observation: Vec::new() };
        if lists_sensors {
            return Ok(Built::new(rig));
        }
        // The answer to a reset tells how many sensors there are.
        rig.reset(derive_seed(settings.seed, "counting readings", 0))?;
        Ok(Built { readings: Some(rig.observation.len()), ..Built::new(rig) })
    }
}

impl Rig {
    /// Keeps the answer's observation, and returns its performance.
    fn ask(&mut self, request: &Value) -> Result<Option<f64>> {
        let answer = self.link.lock().expect("an exchange cannot panic").exchange(request)?;
        self.observation = answer.observation;
        Ok(answer.performance)
    }
}

impl System for Rig {
    fn reset(&mut self, seed: u64) -> Result<()> {
        // Most languages' generators take 31 bits, and their JSON readers keep that many.
        self.ask(&json!({ "op": "reset", "seed": seed >> 33 }))?;
        self.seed = seed;
        Ok(())
    }

    fn advance(&mut self, Command { action, .. }: Command) -> Result<Outcome> {
        let performance = self.ask(&json!({ "op": "step", "action": action }))?;
        Ok(Outcome { performance: performance.unwrap_or_default(), lift: 0.0 })
    }

    fn read(&mut self, readings: &mut [f64]) {
        readings.copy_from_slice(&self.observation);
    }

    fn save(&self) -> AnyState {
        AnyState::of(&Saved::Rig(self.seed))
    }

    fn restore(&mut self, state: &AnyState) -> Result<()> {
        let Saved::Rig(seed) = open_state(state)?;
        self.reset(seed)
    }

    fn duplicate(&self) -> Box<dyn System> {
        Box::new(self.clone())
    }
}

impl Recorded for Rig {
    fn start_recording(&mut self, _: Recording) -> Columns {
        Columns { time_unit: "see the case", leading: &[], trailing: &[], at_end: &[] }
    }
}

/// A rig is never an environment.
impl Interactive for Rig {}
