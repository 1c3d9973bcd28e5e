//! Sine controllers on a plant: the sine at any instant, and how fast one may be.

use serde::{Deserialize, Serialize};
use wakelab_controller::Wave;

use crate::case::key::Key;
use crate::case::{Fault, Settings};

/// With fewer time steps in a period, a simulation's response to the sine is about 1% out.
const FEWEST_STEPS: f64 = 20.0;
/// With fewer held actions in a period, the stairs add harmonics of over 2.5%.
const FEWEST_STAIRS: f64 = 40.0;

/// A sine that the actuators are following.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RunningSine {
    wave: Wave,
    /// Each actuator's lag.
    lags: Vec<f64>,
    /// Each actuator's least and greatest action.
    ranges: Vec<[f64; 2]>,
    interval: f64,
    /// The control intervals that have passed since it began.
    intervals: usize,
}

impl RunningSine {
    pub fn new(wave: &Wave, settings: &Settings) -> Self {
        let mut lags = Vec::new();
        let mut ranges = Vec::new();
        for actuator in settings.actuator.iter() {
            lags.push(actuator.lag);
            ranges.push([actuator.min.min(0.0), actuator.max.max(0.0)]);
        }
        Self { wave: wave.clone(), lags, ranges, interval: settings.control.interval, intervals: 0 }
    }

    pub fn end_interval(&mut self) {
        self.intervals += 1;
    }

    /// One actuator's `held` action with the sine added, at this `time` within the present interval.
    pub fn added_to(&self, held: f64, actuator: usize, time: f64) -> f64 {
        let time = self.intervals as f64 * self.interval + time;
        let unit = self.wave.unit_behind_lag(time, self.lags[actuator]);
        let [min, max] = self.ranges[actuator];
        (held + self.wave.amplitude[actuator] * unit).clamp(min, max)
    }
}

/// How often a plant takes a new value of a sine, and the key that would make it do so more often.
#[derive(Clone, Copy)]
pub struct SineSampling {
    pub every: f64,
    pub key: &'static str,
}

impl SineSampling {
    /// Refuses a sine that would be taken for a slower one.
    pub fn check(&self, settings: &Settings) -> Result<(), Fault> {
        for (name, frequency) in settings.sines() {
            if frequency * self.every >= 0.5 {
                return Err(Fault::new(
                    Key::from("controllers").join(name).join("frequency"),
                    format!(
                        "a frequency of {frequency} is too high for a new action every {:.4}",
                        self.every
                    ),
                    format!("lower it, or shorten `{}`", self.key),
                ));
            }
        }
        Ok(())
    }

    pub fn warnings(&self, settings: &Settings) -> Vec<String> {
        let fewest = if settings.plant.is_hardware() { FEWEST_STAIRS } else { FEWEST_STEPS };
        let mut warnings = Vec::new();
        for (name, frequency) in settings.sines() {
            let steps = 1.0 / (frequency * self.every);
            if steps < fewest {
                warnings.push(format!(
                    "The plant takes only {steps:.1} values of {name} in each period, so it does not get a \
                     true sine. Shorten {} to {:.2e} or less.",
                    self.key,
                    1.0 / (frequency * fewest)
                ));
            }
        }
        warnings
    }
}
