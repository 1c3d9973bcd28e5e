//! The one adapter between a [`System`] and the controller's [`Plant`]: the system, behind its
//! [`Wiring`].

use std::sync::Arc;

use rand_chacha::ChaCha8Rng;
use serde::{Deserialize, Serialize};
use wakelab_controller::{
    self as controller, Episode, Outcome, Plant, Policy, Problem, Score, Wave,
};
use wakelab_store::AnyState;

use super::sine::RunningSine;
use super::system::{Built, Command, System};
use super::wiring::{Wiring, draw_noise};
use crate::case::Settings;
use crate::progress::Task;
use crate::trouble::{Result, Trouble};

/// All that a [`WiredPlant`] needs to go on bit for bit.
#[derive(Serialize, Deserialize)]
pub struct State(AnyState, Wiring);

#[derive(Clone)]
pub struct WiredPlant {
    settings: Arc<Settings>,
    pub system: Box<dyn System>,
    /// See [`Built::doubts`].
    pub doubts: Arc<[String]>,
    /// See [`Built::progress_batch`].
    pub progress_batch: usize,
    wiring: Wiring,
    /// For each actuator, whether its range cut off the last action.
    clipped: Vec<bool>,
    /// The slices in a control interval.
    slices: usize,
    /// The slices of the present interval that have passed.
    slices_done: usize,
    task: Option<Task>,
    /// The samples that `task` has not yet been told of.
    uncounted: usize,
}

impl WiredPlant {
    pub fn new(settings: &Settings, built: Built) -> Self {
        let settings = match built.readings {
            Some(count) => settings.with_readings(count),
            None => settings.clone(),
        };
        Self {
            system: built.system,
            doubts: built.doubts.into(),
            progress_batch: built.progress_batch,
            wiring: Wiring::new(&settings, 0),
            clipped: Vec::new(),
            slices: settings.slices(),
            slices_done: 0,
            task: None,
            uncounted: 0,
            settings: Arc::new(settings),
        }
    }

    /// A plant whose system is steady under `action`, which its actuators have always had.
    pub fn steady_under(settings: &Settings, system: impl System, action: &[f64]) -> Self {
        let mut plant = Self::new(settings, Built::new(system));
        plant.wiring.lagged.copy_from_slice(action);
        plant.read_sensors();
        plant
    }

    /// The case's settings, with a sensor for each of a rig's readings.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// A clone that counts its samples towards `task`, and stops when that is told to.
    pub fn for_task(&self, task: &Task) -> Self {
        Self { task: Some(task.clone()), ..self.clone() }
    }

    /// The action that the system last got.
    pub fn applied(&self) -> &[f64] {
        &self.wiring.applied
    }

    /// For each actuator, whether its range cut that action off.
    pub fn clipped(&self) -> &[bool] {
        &self.clipped
    }

    pub fn check_for_stop(&self) -> Result<()> {
        match &self.task {
            Some(task) => task.check(),
            None => Ok(()),
        }
    }

    fn count_sample(&mut self) -> Result<()> {
        if let Some(task) = &self.task {
            task.check()?;
            self.uncounted += 1;
            if self.uncounted == self.progress_batch {
                task.advance(self.uncounted);
                self.uncounted = 0;
            }
        }
        Ok(())
    }

    fn read_sensors(&mut self) {
        self.system.read(&mut self.wiring.observation);
        self.wiring.sense(&self.settings);
    }

    /// What the sensors would read after the last slice, with noise from `rng` and with no delay.
    pub fn readings_after_slice(&mut self, rng: &mut ChaCha8Rng) -> Vec<f64> {
        let mut readings = vec![0.0; self.settings.sensors.len()];
        self.system.read_after_slice(&mut readings);
        for (reading, sensor) in readings.iter_mut().zip(&self.settings.sensors) {
            *reading += draw_noise(rng, sensor.noise);
        }
        readings
    }

    pub fn save(&self) -> State {
        State(self.system.save(), self.wiring.clone())
    }

    pub fn restore(&mut self, State(system, wiring): State) -> Result<()> {
        if wiring.observation.len() != self.wiring.observation.len() {
            return Err(Trouble::input(
                "a checkpoint has other sensors",
                "delete the run's `checkpoints` folder",
            ));
        }
        self.system.restore(&system)?;
        self.wiring = wiring;
        self.slices_done = 0;
        Ok(())
    }
}

impl Plant for WiredPlant {
    fn reset(&mut self, seed: u64) -> controller::Result<()> {
        self.system.reset(seed)?;
        self.wiring = Wiring::new(&self.settings, seed);
        self.slices_done = 0;
        self.read_sensors();
        Ok(())
    }

    fn observe(&self) -> &[f64] {
        &self.wiring.observation
    }

    fn act(&mut self, action: &[f64]) {
        self.wiring.command.copy_from_slice(action);
        self.wiring.is_on = true;
    }

    fn follow_sine(&mut self, amplitude: &[f64], frequency: f64) -> Option<Wave> {
        let settings = &self.settings;
        if settings.plant.is_hardware() {
            return None;
        }
        // Control starts at the end of a whole interval, which may be after `control.start`. The sine
        // leads by the difference, so that its phase against a shaken body does not depend on the interval.
        let start = settings.control.start;
        let lead = settings.samples_in(start) as f64 * settings.control.interval - start;
        let wave = Wave { amplitude: amplitude.to_vec(), frequency, lead };
        self.wiring.sine = Some(RunningSine::new(&wave, settings));
        Some(wave)
    }

    /// An interruption leaves the state as it was.
    fn step(&mut self) -> controller::Result<Outcome> {
        let mut mean = Outcome::default();
        for _ in 0..self.slices {
            let outcome = self.step_slice()?;
            mean.performance += outcome.performance / self.slices as f64;
            mean.lift += outcome.lift / self.slices as f64;
        }
        Ok(mean)
    }

    fn slices(&self) -> usize {
        self.slices
    }

    fn step_slice(&mut self) -> controller::Result<Outcome> {
        if self.slices_done == 0 {
            self.count_sample()?;
            // Such an action must reach no rig, and a solver would blame it on its time step.
            if !self.wiring.command.iter().all(|value| value.is_finite()) {
                return Err(Trouble::failed(
                    "the policy's action is not finite, so it was not applied",
                    "look for an extreme gain or weight in the controller",
                )
                .into());
            }
            self.wiring.actuate(&self.settings, &mut self.clipped);
        }
        let slice = self.slices_done;
        // If the system fails, the next step begins a new interval.
        self.slices_done = 0;
        let command =
            Command { action: &self.wiring.applied, sine: self.wiring.sine.as_ref(), slice };
        let outcome = self.system.advance(command)?;
        if slice + 1 < self.slices {
            self.slices_done = slice + 1;
            return Ok(outcome);
        }
        if let Some(sine) = &mut self.wiring.sine {
            sine.end_interval();
        }
        self.read_sensors();
        Ok(outcome)
    }

    fn try_policies(
        &mut self,
        policies: &[Policy],
        episode: &Episode,
        problem: &Problem,
    ) -> controller::Result<Vec<Score>> {
        if self.settings.plant.is_hardware() {
            controller::try_in_turn(self, policies, episode, problem)
        } else {
            controller::try_in_parallel(self, policies, episode, problem)
        }
    }
}
