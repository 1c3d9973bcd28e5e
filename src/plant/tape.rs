//! A plant that can also go backwards, in little memory.
//!
//! Going forwards, it keeps the actions, and the system at the start of every few intervals. Going
//! back, it runs each such stretch again with its steps recorded. The stretches grow as the root of
//! the horizon, and so does the memory (Griewank 1992).

use wakelab_controller::{self as controller, Outcome, Plant, Reversible};

use super::kind::{Backward, System};
use super::wired::{WiredPlant, WiringWeights};
use crate::trouble::Trouble;

/// The record of one interval takes about as much memory as this many checkpoints.
const CHECKPOINTS_PER_RECORD: usize = 24;

pub struct Tape {
    pub plant: WiredPlant,
    /// The system before every `stride`th interval.
    checkpoints: Vec<Box<dyn System>>,
    stride: usize,
    /// What the system was given in each interval, and whether the actuator's range cut that off.
    applied: Vec<Vec<f64>>,
    clipped: Vec<Vec<bool>>,
    way_back: Option<WayBack>,
}

struct WayBack {
    system: Box<dyn Backward>,
    wiring: WiringWeights,
    /// The intervals that `system` has recorded and not yet gone back through.
    recorded: usize,
}

impl Tape {
    /// None for a plant without gradients.
    pub fn new(plant: WiredPlant) -> Option<Self> {
        plant.system.backward()?;
        let (checkpoints, applied, clipped) = Default::default();
        Some(Self { plant, checkpoints, stride: 1, applied, clipped, way_back: None })
    }

    /// The intervals that it can go back through.
    pub fn len(&self) -> usize {
        self.applied.len()
    }
}

impl Plant for Tape {
    fn reset(&mut self, seed: u64) -> controller::Result<()> {
        self.forget();
        self.plant.reset(seed)
    }

    fn observe(&self) -> &[f64] {
        self.plant.observe()
    }

    fn act(&mut self, action: &[f64]) {
        self.plant.act(action);
    }

    fn step(&mut self) -> controller::Result<Outcome> {
        if self.way_back.is_some() {
            self.forget();
        }
        if self.checkpoints.len() >= CHECKPOINTS_PER_RECORD * self.stride {
            self.checkpoints =
                std::mem::take(&mut self.checkpoints).into_iter().step_by(2).collect();
            self.stride *= 2;
        }
        if self.len() == self.checkpoints.len() * self.stride {
            self.checkpoints.push(self.plant.system.clone());
        }
        let outcome = self.plant.step().inspect_err(|_| self.forget())?;
        let (applied, clipped) = self.plant.applied();
        self.applied.push(applied.into());
        self.clipped.push(clipped.into());
        Ok(outcome)
    }

    fn slices(&self) -> usize {
        self.plant.slices()
    }

    /// A run that is measured slice by slice cannot be gone back through.
    fn step_slice(&mut self) -> controller::Result<Outcome> {
        self.forget();
        self.plant.step_slice()
    }
}

impl Reversible for Tape {
    fn forget(&mut self) {
        self.checkpoints.clear();
        self.applied.clear();
        self.clipped.clear();
        (self.stride, self.way_back) = (1, None);
    }

    fn step_back(
        &mut self,
        on_observation: &[f64],
        on_outcome: Outcome,
        on_action: &mut [f64],
    ) -> controller::Result<()> {
        let Some(last) = self.len().checked_sub(1) else {
            let problem = "there is no step left to go back through";
            return Err(Trouble::input(problem, "each `step_back` undoes one `step`").into());
        };
        self.plant.check_for_stop()?;
        let (plant, settings) = (&self.plant, self.plant.settings());
        let way_back = self.way_back.get_or_insert_with(|| WayBack {
            system: plant.system.backward().expect("`new` checks that there is a gradient"),
            wiring: WiringWeights::new(settings),
            recorded: 0,
        });
        if way_back.recorded == 0 {
            let start = self.checkpoints.pop().expect("each stretch has one");
            let actions = &self.applied[self.checkpoints.len() * self.stride..];
            way_back.system.replay(start, actions)?;
            way_back.recorded = actions.len();
        }
        let on_readings = way_back.wiring.sense(settings, on_observation);
        way_back.system.retreat(&on_readings, on_outcome, on_action);
        way_back.wiring.actuate(settings, &self.clipped[last], on_action);
        way_back.recorded -= 1;
        self.applied.pop();
        self.clipped.pop();
        Ok(())
    }
}
