//! An external plant: a rig or another solver, behind a program that wakelab starts.

mod link;
mod process;

use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use wakelab_controller::{Outcome, derive_seed};
use wakelab_store::{AnyState, PlantKind};

use super::kind::*;
use super::sine::SineSampling;
use crate::case::{External, Fault, Settings};
use crate::trouble::{Result, Trouble, TroubleKind};
use link::Link;

/// A clone is one more handle on the same program, so clones take turns.
#[derive(Clone)]
struct Rig {
    link: Arc<Mutex<Link>>,
    /// Of the last reset.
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
        Description {
            kind: PlantKind::External,
            title: format!("External plant: {}", command.join(" ")),
            performance: "performance".into(),
            notes: vec![format!("This case starts the program {command:?} in {folder:?}.")],
            warnings: Vec::new(),
            grid: None,
            resolved_actions: Vec::new(),
        }
    }

    /// wakelab's own share.
    fn sample_seconds(&self, _: &Settings, _: Role) -> f64 {
        2e-6
    }

    fn build(&self, settings: &Settings, _: Role, site: Site) -> Result<Box<dyn System>> {
        let listed = Some(settings.sensors.len()).filter(|&count| count > 0);
        let link = Arc::new(Mutex::new(Link::start(self, listed, site.progress)?));
        let mut rig = Rig { link, seed: 0, observation: Vec::new() };
        if listed.is_none() {
            rig.reset(derive_seed(settings.seed, "counting readings", 0))?;
        }
        Ok(Box::new(rig))
    }

    fn sine_sampling(&self, settings: &Settings) -> SineSampling {
        SineSampling { every: settings.control.interval, key: "control.interval" }
    }
}

impl Rig {
    /// Returns the answer's performance.
    fn ask(&mut self, request: &Value) -> Result<Option<f64>> {
        let answer = self.link.lock().expect("an exchange cannot panic").exchange(request)?;
        self.observation = answer.observation;
        Ok(answer.performance)
    }
}

impl System for Rig {
    fn reset(&mut self, seed: u64) -> Result<()> {
        // Most languages' generators take 31 bits, and their JSON readers keep that many.
        self.ask(&json!({ "op": "reset", "seed": seed >> 33 })).map(|_| self.seed = seed)
    }

    fn advance(&mut self, Command { action, .. }: Command) -> Result<Outcome> {
        if !action.iter().all(|value| value.is_finite()) {
            return Err(Trouble::new(
                TroubleKind::Failed,
                "the policy's action is not finite, so it was not sent",
            ));
        }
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
        open_state(state).and_then(|Saved::Rig(seed)| self.reset(seed))
    }

    fn duplicate(&self) -> Box<dyn System> {
        Box::new(self.clone())
    }

    fn start_recording(&mut self, _: Recording) -> Columns {
        Columns { time_unit: "see the case", leading: &[], trailing: &[], at_end: &[] }
    }

    fn readings(&self) -> Option<usize> {
        Some(self.observation.len())
    }
}
