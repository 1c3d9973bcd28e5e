//! What real hardware adds between a controller and its plant: lag and noise in the actuators, and
//! delay and noise in the sensors.

use std::collections::VecDeque;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};
use wakelab_controller::stream;

use super::sine::RunningSine;
use crate::case::{Actuator, Settings};

/// The signals between the controller and the system.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Wiring {
    /// The action that the controller asks for.
    pub command: Vec<f64>,
    /// The action after the actuators' lag.
    pub lagged: Vec<f64>,
    /// The action that the system gets, with noise and within the actuators' ranges.
    pub applied: Vec<f64>,
    /// Each sensor's true readings, newest first, as far back as its delay reaches.
    past: Vec<VecDeque<f64>>,
    pub observation: Vec<f64>,
    actuator_noise: ChaCha8Rng,
    sensor_noise: ChaCha8Rng,
    /// Whether there has been a command. Until then the actuators have no noise.
    #[serde(default)]
    pub is_on: bool,
    #[serde(default)]
    pub sine: Option<RunningSine>,
}

/// Gaussian noise with this standard deviation. No random number is drawn for none.
pub fn draw_noise(rng: &mut ChaCha8Rng, deviation: f64) -> f64 {
    if deviation > 0.0 { deviation * rng.sample::<f64, _>(StandardNormal) } else { 0.0 }
}

/// The fraction of its distance from the command that an actuator keeps over one interval.
pub fn kept_by_lag(actuator: &Actuator, settings: &Settings) -> f64 {
    if actuator.lag > 0.0 { (-settings.control.interval / actuator.lag).exp() } else { 0.0 }
}

impl Wiring {
    pub fn new(settings: &Settings, seed: u64) -> Self {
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

    /// Turns the command into the applied action. Notes in `clipped` where a range cuts it off.
    pub fn actuate(&mut self, settings: &Settings, clipped: &mut Vec<bool>) {
        clipped.clear();
        for (index, actuator) in settings.actuator.iter().enumerate() {
            let kept = kept_by_lag(actuator, settings);
            self.lagged[index] =
                self.command[index] + kept * (self.lagged[index] - self.command[index]);
            // It is drawn even while the actuator is off, so that every policy meets the same noise.
            let noise = draw_noise(&mut self.actuator_noise, actuator.noise);
            let noisy = if self.is_on { self.lagged[index] + noise } else { 0.0 };
            // A simulation can always be left alone, but a rig's range is a hard limit.
            self.applied[index] = if settings.plant.is_hardware() {
                noisy.clamp(actuator.min, actuator.max)
            } else {
                noisy.clamp(actuator.min.min(0.0), actuator.max.max(0.0))
            };
            clipped.push(self.applied[index] != noisy);
        }
    }

    /// Turns the true readings in `observation` into what the controller sees.
    pub fn sense(&mut self, settings: &Settings) {
        for (index, sensor) in settings.sensors.iter().enumerate() {
            let reading = &mut self.observation[index];
            if sensor.delay > 0.0 {
                let intervals_late = sensor.delay / settings.control.interval;
                let age = intervals_late as usize;
                let past = &mut self.past[index];
                past.push_front(*reading);
                past.truncate(age + 2);
                // Until the delay has passed, the oldest reading stands for those before it.
                let oldest = past.len() - 1;
                let newer = past[age.min(oldest)];
                let older = past[(age + 1).min(oldest)];
                *reading = newer + intervals_late.fract() * (older - newer);
            }
            *reading += draw_noise(&mut self.sensor_noise, sensor.noise);
        }
    }
}

/// The cotangents of what a [`Wiring`] remembers, for going back through it.
pub struct WiringCotangent {
    lagged: Vec<f64>,
    past: Vec<VecDeque<f64>>,
}

impl WiringCotangent {
    pub fn new(settings: &Settings) -> Self {
        Self {
            lagged: vec![0.0; settings.actuator.len()],
            past: vec![VecDeque::new(); settings.sensors.len()],
        }
    }

    /// The transpose of [`Wiring::sense`]: from the cotangent of what the controller saw to those of
    /// the true readings.
    pub fn sense(&mut self, settings: &Settings, observation_cotangent: &[f64]) -> Vec<f64> {
        let mut reading_cotangents = Vec::with_capacity(settings.sensors.len());
        for (index, sensor) in settings.sensors.iter().enumerate() {
            let intervals_late = sensor.delay / settings.control.interval;
            let age = intervals_late as usize;
            let past = &mut self.past[index];
            past.resize(age + 2, 0.0);
            past[age] += (1.0 - intervals_late.fract()) * observation_cotangent[index];
            past[age + 1] += intervals_late.fract() * observation_cotangent[index];
            reading_cotangents.push(past.pop_front().unwrap_or_default());
        }
        reading_cotangents
    }

    /// The transpose of [`Wiring::actuate`]: turns the applied action's cotangent into the command's.
    pub fn actuate(&mut self, settings: &Settings, clipped: &[bool], cotangent: &mut [f64]) {
        for (index, actuator) in settings.actuator.iter().enumerate() {
            let from_applied = if clipped[index] { 0.0 } else { cotangent[index] };
            let lagged = self.lagged[index] + from_applied;
            self.lagged[index] = kept_by_lag(actuator, settings) * lagged;
            cotangent[index] = lagged - self.lagged[index];
        }
    }
}
