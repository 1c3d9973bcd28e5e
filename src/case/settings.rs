//! A whole case, and what follows from its values alone.

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use wakelab_controller::{Channel, Episode, Policy, Problem, derive_seed};

use super::actuator::Actuator;
use super::controller::{Controller, Method};
use super::document::print;
use super::key::{Key, differences};
use super::mirror;
use super::plant::PlantSection;
use super::polar::Stability;
use super::sections::{Analysis, Baseline, Control, Cost, Evaluation, OneOrMany, Output, Training};
use super::sensor::{Sensor, SensorKind};

/// A wakelab case. Every key has a default.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "wakelab case")]
pub struct Settings {
    /// The version of the case format.
    #[serde(default, skip_serializing)]
    #[schemars(with = "u32", range(min = 1))]
    format: Option<u32>,
    /// The wakelab that wrote this file. It is ignored.
    #[serde(default, skip_serializing)]
    #[schemars(with = "String")]
    wakelab: Option<String>,
    /// Every random draw comes from this number.
    #[schemars(range(min = 0, max = 9_007_199_254_740_991_u64))]
    pub seed: u64,
    /// What `run` and `sweep` do.
    #[schemars(length(min = 1, max = 3))]
    pub analyses: Vec<Analysis>,
    /// What is controlled.
    pub plant: PlantSection,
    /// One actuator, or a list of them. Each gives one number of the action.
    pub actuator: OneOrMany<Actuator>,
    /// What the controller reads. An external plant needs none: its first answer tells how many.
    #[schemars(length(min = 1, max = 256))]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sensors: Vec<Sensor>,
    /// When the controller acts.
    pub control: Control,
    /// What the controller lowers.
    pub cost: Cost,
    /// The controllers, under names of your choice.
    #[schemars(with = "std::collections::BTreeMap<String, Controller>")]
    pub controllers: IndexMap<String, Controller>,
    /// Where the learners train.
    pub training: Training,
    /// How policies are evaluated.
    pub evaluation: Evaluation,
    /// How the steady flow is analysed.
    pub stability: Stability,
    /// What is stored.
    pub output: Output,
    /// For `wakelab sweep`: case keys, each with a list or a range `{ from, to, step }`.
    #[serde(default, skip_serializing_if = "serde_json::Map::is_empty")]
    pub sweep: serde_json::Map<String, serde_json::Value>,
}

impl Settings {
    pub fn to_document(&self) -> Value {
        serde_json::to_value(self).expect("settings are plain data")
    }

    /// These settings as TOML. Reading that back gives the same settings.
    pub fn to_toml(&self) -> String {
        print(&self.to_document())
    }

    /// The keys whose values differ from `earlier`'s, and that can change a result.
    pub fn changed_keys(&self, earlier: &Self) -> Vec<Key> {
        let mut keys = differences(&earlier.to_document(), &self.to_document(), &Key::default());
        keys.retain(|key| *key != "plant.timeout".into());
        keys
    }

    /// The key of the actuator with this index, as the case writes it.
    pub fn actuator_key(&self, index: usize) -> Key {
        match self.actuator {
            OneOrMany::One(_) => "actuator".into(),
            OneOrMany::Many(_) => Key::from("actuator").join(index),
        }
    }

    /// These settings, for an external plant that has turned out to give `count` readings.
    pub fn with_readings(&self, count: usize) -> Self {
        let mut settings = self.clone();
        settings.sensors =
            vec![Sensor { kind: SensorKind::Reading, noise: 0.0, delay: 0.0 }; count];
        settings
    }

    /// The whole number of control intervals nearest to `time`.
    pub fn samples_in(&self, time: f64) -> usize {
        (time / self.control.interval).round() as usize
    }

    /// The number of equal slices in which each control interval is measured.
    pub fn slices(&self) -> usize {
        // The slack keeps an interval that is a whole number of slices from being rounded up.
        let slices = self.control.interval / self.plant.longest_slice() - 1e-9;
        slices.ceil().max(1.0) as usize
    }

    /// The time that one slice spans.
    pub fn slice_length(&self) -> f64 {
        self.control.interval / self.slices() as f64
    }

    /// The name and the frequency of each sine that is run.
    pub fn sines(&self) -> Vec<(&str, f64)> {
        let mut sines = Vec::new();
        for (name, controller) in &self.controllers {
            if let Controller::Sine { frequency, .. } = controller {
                sines.push((name.as_str(), *frequency));
            }
        }
        sines
    }

    /// The control problem, as a learner sees it.
    pub fn problem(&self) -> Problem {
        let mut channels = Vec::new();
        for (index, actuator) in self.actuator.iter().enumerate() {
            channels.push(Channel {
                min: actuator.min,
                max: actuator.max,
                step: actuator.step,
                penalty: self.cost.penalty.for_channel(index),
            });
        }
        Problem {
            channels,
            sensors: self.sensors.len().max(1),
            interval: self.control.interval,
            wait: self.samples_in(self.control.start),
            lift_penalty: self.cost.lift_penalty,
            confined: self.plant.is_hardware(),
            mirror: mirror::of(&self.plant, &self.sensors, &self.actuator, &self.cost.penalty),
        }
    }

    /// The runs on which every policy is evaluated. Training draws its starts from other streams.
    pub fn episode(&self) -> Episode {
        Episode {
            seeds: (0..self.evaluation.starts)
                .map(|start| derive_seed(self.seed, "evaluation", start))
                .collect(),
            settle: self.samples_in(self.evaluation.settle),
            average: self.samples_in(self.evaluation.average),
        }
    }

    /// Whether the analysis is asked for, or needed by one that is.
    pub fn does(&self, analysis: Analysis) -> bool {
        let is_needed = match analysis {
            Analysis::Control => false,
            Analysis::Stability => self.does(Analysis::Linear),
            Analysis::Linear => self.does(Analysis::Control) && self.has_lqg(),
        };
        is_needed || self.analyses.contains(&analysis)
    }

    fn has_lqg(&self) -> bool {
        self.controllers.values().any(|controller| matches!(controller, Controller::Lqg(_)))
    }

    /// How the controller of this name comes by its policy; none for a baseline.
    pub fn method(&self, name: &str) -> Option<Method<'_>> {
        self.controllers.get(name).map(|controller| controller.method(self.actuator.len()))
    }

    /// Whether the controller of this name is one that a program brings.
    pub fn is_own(&self, name: &str) -> bool {
        matches!(self.method(name), Some(Method::Own(_)))
    }

    /// The controllers that would run, but that no program has given.
    pub fn absent_controllers(&self) -> Vec<&str> {
        let names = self.policies().into_iter().map(|(name, _)| name);
        names.filter(|name| matches!(self.method(name), Some(Method::Own(None)))).collect()
    }

    /// The name and the action of each constant controller that the steady flow may be under.
    /// One that merely runs beside an `lqg` must not move the state that the design aims for.
    pub fn steady_actions(&self) -> Vec<(&str, Vec<f64>)> {
        let mut actions = Vec::new();
        for (name, controller) in &self.controllers {
            let is_chosen = match &self.stability.controller {
                Some(wanted) => wanted == name,
                None => !self.has_lqg(),
            };
            let method = controller.method(self.actuator.len());
            if is_chosen && let Method::Given(Policy::Constant { action }) = method {
                actions.push((name.as_str(), action));
            }
        }
        actions
    }

    /// Whether the controllers are compared with this baseline.
    pub fn has(&self, baseline: Baseline) -> bool {
        self.evaluation.baselines.contains(&baseline)
    }

    /// The name and the kind of every policy that is run, baselines first.
    pub fn policies(&self) -> Vec<(&str, String)> {
        let mut policies = Vec::new();
        if !self.does(Analysis::Control) {
            return policies;
        }
        for (baseline, name) in [(Baseline::Null, "null"), (Baseline::Ora, "ora")] {
            if self.has(baseline) {
                policies.push((name, name.into()));
            }
        }
        for (name, controller) in &self.controllers {
            policies.push((name.as_str(), controller.kind()));
        }
        policies
    }

    /// The names of the controllers that learn.
    pub fn learners(&self) -> impl Iterator<Item = &str> {
        let names = self.controllers.keys().map(String::as_str);
        names.filter(|name| matches!(self.method(name), Some(Method::Learned(_))))
    }
}
