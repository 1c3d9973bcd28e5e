//! The one adapter between a simulation or a rig and the controller's [`Plant`]. It adds what real
//! hardware has: lag and noise in the actuators, delay and noise in the sensors.

use std::collections::VecDeque;
use std::sync::Arc;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};
use wakelab_controller::{
    self as controller, Episode, Outcome, Plant, Policy, Problem, Score, Wave, stream,
};
use wakelab_store::AnyState;

use super::kind::{Command, System};
use super::sine::RunningSine;
use crate::case::{Actuator, Settings};
use crate::progress::Task;
use crate::trouble::{Result, Trouble};

/// The signals between the controller and the system.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Wiring {
    command: Vec<f64>,
    lagged: Vec<f64>,
    applied: Vec<f64>,
    /// Each sensor's true readings, newest first, as far back as its delay reaches.
    past: Vec<VecDeque<f64>>,
    observation: Vec<f64>,
    actuator_noise: ChaCha8Rng,
    sensor_noise: ChaCha8Rng,
    /// Whether there has been a command. Until then the actuators have no noise.
    #[serde(default)]
    is_on: bool,
    #[serde(default)]
    sine: Option<RunningSine>,
}

/// The weights on a [`Wiring`]'s memory, for going back through it.
pub struct WiringWeights {
    lagged: Vec<f64>,
    past: Vec<VecDeque<f64>>,
}

/// All that a [`WiredPlant`] needs to go on bit for bit.
#[derive(Serialize, Deserialize)]
pub struct State(AnyState, Wiring);

#[derive(Clone)]
pub struct WiredPlant {
    settings: Arc<Settings>,
    pub system: Box<dyn System>,
    wiring: Wiring,
    clipped: Vec<bool>,
    /// The slices in a control interval, and those of the present one that have passed.
    slices: usize,
    slices_done: usize,
    task: Option<Task>,
    uncounted: usize,
}

impl Clone for Box<dyn System> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}

fn draw(rng: &mut ChaCha8Rng, deviation: f64) -> f64 {
    if deviation > 0.0 { deviation * rng.sample::<f64, _>(StandardNormal) } else { 0.0 }
}

/// The fraction of its distance from the command that an actuator keeps over one interval.
pub fn kept_by_lag(actuator: &Actuator, settings: &Settings) -> f64 {
    if actuator.lag > 0.0 { (-settings.control.interval / actuator.lag).exp() } else { 0.0 }
}

impl WiringWeights {
    pub fn new(settings: &Settings) -> Self {
        let past = vec![VecDeque::new(); settings.sensors.len()];
        Self { lagged: vec![0.0; settings.actuator.len()], past }
    }

    /// From the weights on what the controller saw to those on the true readings.
    pub fn sense(&mut self, settings: &Settings, on_observation: &[f64]) -> Vec<f64> {
        let sensors = settings.sensors.iter().zip(&mut self.past).zip(on_observation);
        let on_reading = sensors.map(|((sensor, past), weight)| {
            let late = sensor.delay / settings.control.interval;
            past.resize(late as usize + 2, 0.0);
            past[late as usize] += (1.0 - late.fract()) * weight;
            past[late as usize + 1] += late.fract() * weight;
            past.pop_front().unwrap_or_default()
        });
        on_reading.collect()
    }

    /// Turns the weights on the applied action into those on the command.
    pub fn actuate(&mut self, settings: &Settings, clipped: &[bool], weights: &mut [f64]) {
        for (index, actuator) in settings.actuator.iter().enumerate() {
            let lagged = self.lagged[index] + if clipped[index] { 0.0 } else { weights[index] };
            self.lagged[index] = kept_by_lag(actuator, settings) * lagged;
            weights[index] = lagged - self.lagged[index];
        }
    }
}

impl Wiring {
    fn new(settings: &Settings, seed: u64) -> Self {
        let idle = vec![0.0; settings.actuator.len()];
        Self {
            command: idle.clone(),
            lagged: idle.clone(),
            applied: idle,
            past: vec![VecDeque::new(); settings.sensors.len()],
            observation: vec![0.0; settings.sensors.len()],
            actuator_noise: stream(seed, "actuator noise"),
            sensor_noise: stream(seed, "sensor noise"),
            is_on: false,
            sine: None,
        }
    }

    /// Notes in `clipped` where the range cuts the action off.
    fn actuate(&mut self, settings: &Settings, clipped: &mut Vec<bool>) {
        clipped.clear();
        for (index, actuator) in settings.actuator.iter().enumerate() {
            let kept = kept_by_lag(actuator, settings);
            self.lagged[index] =
                self.command[index] + kept * (self.lagged[index] - self.command[index]);
            // It is drawn even while the actuator is off, so that every policy meets the same noise.
            let noise = draw(&mut self.actuator_noise, actuator.noise);
            let noisy = if self.is_on { self.lagged[index] + noise } else { 0.0 };
            let (min, max) = (actuator.min, actuator.max);
            // A simulation can always be left alone, but a rig's range is a hard limit.
            self.applied[index] = if settings.plant.is_hardware() {
                noisy.clamp(min, max)
            } else {
                noisy.clamp(min.min(0.0), max.max(0.0))
            };
            clipped.push(self.applied[index] != noisy);
        }
    }

    /// Turns the true readings in `observation` into what the controller sees.
    fn sense(&mut self, settings: &Settings) {
        for ((sensor, past), reading) in
            settings.sensors.iter().zip(&mut self.past).zip(&mut self.observation)
        {
            if sensor.delay > 0.0 {
                let late = sensor.delay / settings.control.interval;
                past.push_front(*reading);
                past.truncate(late as usize + 2);
                let [newer, older] =
                    [0, 1].map(|more| past[(late as usize + more).min(past.len() - 1)]);
                *reading = newer + late.fract() * (older - newer);
            }
            *reading += draw(&mut self.sensor_noise, sensor.noise);
        }
    }
}

impl WiredPlant {
    pub fn new(settings: &Settings, system: Box<dyn System>) -> Self {
        let counted = system.readings().filter(|_| settings.sensors.is_empty());
        let settings =
            counted.map_or_else(|| settings.clone(), |count| settings.with_readings(count));
        let wiring = Wiring::new(&settings, 0);
        Self {
            slices: settings.slices(),
            slices_done: 0,
            settings: Arc::new(settings),
            system,
            wiring,
            clipped: Vec::new(),
            task: None,
            uncounted: 0,
        }
    }

    /// A plant whose system is steady under `action`, which its actuators have always had.
    pub fn resting(settings: &Settings, system: Box<dyn System>, action: &[f64]) -> Self {
        let mut plant = Self::new(settings, system);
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

    /// The action that the system last got, and where the actuator's range cut it off.
    pub fn applied(&self) -> (&[f64], &[bool]) {
        (&self.wiring.applied, &self.clipped)
    }

    pub fn check_for_stop(&self) -> Result<()> {
        self.task.as_ref().map_or(Ok(()), Task::check)
    }

    fn count_sample(&mut self) -> Result<()> {
        if let Some(task) = &self.task {
            task.check()?;
            self.uncounted += 1;
            if self.uncounted == self.system.progress_batch() {
                task.advance(std::mem::take(&mut self.uncounted));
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
            *reading += draw(rng, sensor.noise);
        }
        readings
    }

    pub fn save(&self) -> State {
        State(self.system.save(), self.wiring.clone())
    }

    pub fn restore(&mut self, State(system, wiring): State) -> Result<()> {
        if wiring.observation.len() != self.wiring.observation.len() {
            let problem = "a checkpoint has other sensors";
            return Err(Trouble::input(problem, "delete the run's `checkpoints` folder"));
        }
        self.system.restore(&system)?;
        (self.wiring, self.slices_done) = (wiring, 0);
        Ok(())
    }
}

impl Plant for WiredPlant {
    fn reset(&mut self, seed: u64) -> controller::Result<()> {
        self.system.reset(seed)?;
        (self.wiring, self.slices_done) = (Wiring::new(&self.settings, seed), 0);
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

    fn follow(&mut self, amplitude: &[f64], frequency: f64) -> Option<Wave> {
        let settings = &self.settings;
        if settings.plant.is_hardware() {
            return None;
        }
        // Its phase against a shaken body must not depend on the interval.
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
            self.wiring.actuate(&self.settings, &mut self.clipped);
        }
        // After an error, the next step begins a new interval.
        let slice = std::mem::take(&mut self.slices_done);
        let (action, sine) = (&self.wiring.applied, self.wiring.sine.as_ref());
        let outcome = self.system.advance(Command { action, sine, slice })?;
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
        match self.settings.plant.is_hardware() {
            true => controller::try_in_turn(self, policies, episode, problem),
            false => controller::try_in_parallel(self, policies, episode, problem),
        }
    }
}
