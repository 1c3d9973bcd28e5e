//! The one adapter between a simulation or a rig and the controller's [`Plant`]. It adds what real
//! hardware has: lag and noise in the actuators, delay and noise in the sensors.

mod gusts;
pub mod layout;
pub mod rig;
pub mod steady;
pub mod wake;

use std::collections::VecDeque;
use std::sync::Arc;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};
use wakelab_controller::{
    self as controller, Episode, Lorenz, Outcome, Plant, Policy, Problem, Score, stream,
};
use wakelab_solver::{Flow, smoothstep};

use crate::Error;
use crate::case::{SensorKind, Settings};
use crate::progress::Task;
use rig::Rig;
use wake::{Surroundings, Wake};

/// Lorenz's samples are so cheap that they are counted in batches of this many.
const LORENZ_BATCH: usize = 200;

/// What a plant is used for, which sets its resolution.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Training,
    Judging,
}

#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "there is one for each simulation")]
pub enum Body {
    Wake(Wake),
    Lorenz(Lorenz),
    Rig(Rig),
}

/// The signals between the controller and the body.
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
}

#[derive(Serialize, Deserialize)]
enum BodyState {
    Wake(Vec<f64>, Box<Surroundings>),
    Lorenz(Lorenz),
    /// Its seed. A rig cannot be put back, only reset.
    Rig(u64),
}

/// All that a [`WiredPlant`] needs to go on bit for bit.
#[derive(Serialize, Deserialize)]
pub struct State(BodyState, Wiring);

#[derive(Clone)]
pub struct WiredPlant {
    settings: Arc<Settings>,
    pub body: Body,
    wiring: Wiring,
    task: Option<Task>,
    uncounted: usize,
}

fn draw(rng: &mut ChaCha8Rng, deviation: f64) -> f64 {
    if deviation > 0.0 { deviation * rng.sample::<f64, _>(StandardNormal) } else { 0.0 }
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
        }
    }

    fn actuate(&mut self, settings: &Settings) {
        for (index, actuator) in settings.actuator.iter().enumerate() {
            let kept = if actuator.lag > 0.0 {
                (-settings.control.interval / actuator.lag).exp()
            } else {
                0.0
            };
            self.lagged[index] =
                self.command[index] + kept * (self.lagged[index] - self.command[index]);
            let noisy = self.lagged[index] + draw(&mut self.actuator_noise, actuator.noise);
            let (min, max) = (actuator.min, actuator.max);
            // A simulation can always be left alone, but a rig's range is a hard limit.
            self.applied[index] = if settings.is_external() {
                noisy.clamp(min, max)
            } else {
                noisy.clamp(min.min(0.0), max.max(0.0))
            };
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
    pub fn new(settings: Settings, body: Body) -> Self {
        let wiring = Wiring::new(&settings, 0);
        Self { settings: Arc::new(settings), body, wiring, task: None, uncounted: 0 }
    }

    /// The case's settings, with a sensor for each of a rig's readings.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn keep_to_one_thread(&mut self) {
        if let Body::Wake(wake) = &mut self.body {
            wake.keep_to_one_thread();
        }
    }

    /// A clone that counts its samples towards `task`, and stops when that is told to.
    pub fn for_task(&self, task: &Task) -> Self {
        Self { task: Some(task.clone()), ..self.clone() }
    }

    /// [`Plant::step`], showing `watch` the time and the flow after each of the solver's steps. An
    /// interruption leaves the state as it was.
    pub fn step_watched(&mut self, watch: impl FnMut(f64, &Flow)) -> Result<Outcome, Error> {
        if let Some(task) = &self.task {
            task.check()?;
            self.uncounted += 1;
            if !matches!(self.body, Body::Lorenz(_)) || self.uncounted == LORENZ_BATCH {
                task.advance(std::mem::take(&mut self.uncounted));
            }
        }
        self.wiring.actuate(&self.settings);
        let outcome = match &mut self.body {
            Body::Wake(wake) => wake.advance(&self.wiring.applied, watch)?,
            Body::Lorenz(lorenz) => {
                lorenz.act(&self.wiring.applied);
                lorenz.step()?
            }
            Body::Rig(rig) => rig.step(&self.wiring.applied)?,
        };
        self.read_sensors();
        Ok(outcome)
    }

    fn read_sensors(&mut self) {
        let (sensors, readings) = (&self.settings.sensors, &mut self.wiring.observation);
        match &self.body {
            Body::Wake(wake) => wake.read(sensors, readings),
            Body::Rig(rig) => readings.copy_from_slice(&rig.observation),
            Body::Lorenz(lorenz) => {
                for (sensor, reading) in sensors.iter().zip(readings) {
                    if let SensorKind::State { index } = sensor.kind {
                        *reading = lorenz.state()[index - 1];
                    }
                }
            }
        }
        self.wiring.sense(&self.settings);
    }

    pub fn save(&self) -> State {
        let body = match &self.body {
            Body::Wake(wake) => BodyState::Wake(wake.flow.save(), wake.surroundings.clone().into()),
            Body::Lorenz(lorenz) => BodyState::Lorenz(lorenz.clone()),
            Body::Rig(rig) => BodyState::Rig(rig.seed),
        };
        State(body, self.wiring.clone())
    }

    pub fn restore(&mut self, State(body, wiring): State) -> Result<(), Error> {
        match (&mut self.body, body) {
            (Body::Wake(wake), BodyState::Wake(flow, surroundings)) => {
                wake.flow.restore(&flow)?;
                wake.surroundings = *surroundings;
            }
            (Body::Lorenz(lorenz), BodyState::Lorenz(saved)) => *lorenz = saved,
            (Body::Rig(rig), BodyState::Rig(seed))
                if wiring.observation.len() == self.wiring.observation.len() =>
            {
                rig.reset(seed)?
            }
            _ => {
                return Err(Error::Input(
                    "a checkpoint is of another plant; delete the run's `checkpoints` folder"
                        .into(),
                ));
            }
        }
        self.wiring = wiring;
        Ok(())
    }
}

impl Plant for WiredPlant {
    fn reset(&mut self, seed: u64) -> controller::Result<()> {
        match &mut self.body {
            Body::Wake(wake) => wake.reset(seed)?,
            Body::Lorenz(lorenz) => lorenz.reset(seed)?,
            Body::Rig(rig) => rig.reset(seed)?,
        }
        self.wiring = Wiring::new(&self.settings, seed);
        self.read_sensors();
        Ok(())
    }

    fn observe(&self) -> &[f64] {
        &self.wiring.observation
    }

    fn act(&mut self, action: &[f64]) {
        self.wiring.command.copy_from_slice(action);
    }

    fn step(&mut self) -> controller::Result<Outcome> {
        Ok(self.step_watched(|_, _| {})?)
    }

    fn try_policies(
        &mut self,
        policies: &[Policy],
        episode: &Episode,
        problem: &Problem,
    ) -> controller::Result<Vec<Score>> {
        match self.body {
            Body::Rig(_) => controller::try_in_turn(self, policies, episode, problem),
            _ => controller::try_in_parallel(self, policies, episode, problem),
        }
    }
}
