//! Policies as plain data, and the agent that replays one.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use crate::embedding::{DelayLine, dot};
use crate::hashing::Hash;
use crate::network::Activity;
use crate::{Channel, Network, Pid, Problem, Regulator};

/// A rule that gives an action from the sensors' past.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Policy {
    /// No control: the actuators are never turned on, so they have no noise either.
    Off,
    /// Always the same action.
    Constant {
        /// One number for each channel.
        action: Vec<f64>,
    },
    /// The open loop `mean + amplitude·sin(2π·frequency·t)`.
    Sine {
        /// One number for each channel.
        mean: Vec<f64>,
        /// One number for each channel.
        amplitude: Vec<f64>,
        /// Cycles in a unit of time.
        frequency: f64,
    },
    /// An action for each key of a hash.
    Table(LookupTable),
    /// A saturated linear filter.
    Filter(Filter),
    /// A small neural network.
    Network(Network),
    /// Proportional, integral and derivative action.
    Pid(Pid),
    /// Feedback of an observer's estimate.
    Regulator(Regulator),
}

/// An action for each key of a hash.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LookupTable {
    pub(crate) hash: Hash,
    /// By key, then channel.
    pub actions: Vec<Vec<f64>>,
}

/// A linear filter of past readings and past actions, held to the allowed actions.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Filter {
    /// For each channel, the weights of the readings, newest first.
    pub on_readings: Vec<Vec<f64>>,
    /// For each channel, the weights of its own past actions, newest first.
    pub on_actions: Vec<Vec<f64>>,
    /// The actions that it was trained with, if the problem allows others. It feeds its saturated
    /// action back, so under other limits it would be another controller.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub limits: Option<Vec<Channel>>,
}

impl Policy {
    /// The number of keys, if the policy has a hash.
    pub fn keys(&self) -> Option<usize> {
        match self {
            Self::Table(table) => Some(table.hash.keys()),
            _ => None,
        }
    }

    /// Whether the policy is whole, and has this many sensors and channels.
    pub fn fits(&self, sensors: usize, channels: usize) -> bool {
        let even = |rows: &[Vec<f64>]| {
            rows.len() == channels && rows.iter().all(|row| row.len() == rows[0].len())
        };
        match self {
            Self::Off => true,
            Self::Constant { action } => action.len() == channels,
            Self::Sine { mean, amplitude, .. } => {
                mean.len() == channels && amplitude.len() == channels
            }
            Self::Table(LookupTable { hash, actions }) => {
                hash.is_sound(sensors)
                    && actions.len() == hash.keys()
                    && actions.iter().all(|row| row.len() == channels)
            }
            Self::Network(network) => network.fits(sensors, channels),
            Self::Pid(pid) => pid.sensor < sensors && pid.gains.len() == channels,
            Self::Regulator(regulator) => regulator.fits(sensors, channels),
            Self::Filter(Filter { on_readings, on_actions, limits }) => {
                let is_sound = |channel: &Channel| {
                    channel.min < channel.max && channel.step.is_none_or(|step| step > 0.0)
                };
                limits
                    .as_ref()
                    .is_none_or(|limits| limits.len() == channels && limits.iter().all(is_sound))
                    && even(on_readings)
                    && even(on_actions)
                    && on_readings.iter().all(|row| row.len().is_multiple_of(sensors))
            }
        }
    }
}

/// A policy at work. It is frozen: it neither learns nor explores.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Agent {
    policy: Policy,
    problem: Problem,
    readings: DelayLine,
    past_actions: Vec<DelayLine>,
    action: Vec<f64>,
    samples: usize,
    #[serde(default)]
    activity: Activity,
    /// A PID's integrals, or a regulator's estimate.
    #[serde(default)]
    memory: Vec<f64>,
}

impl Agent {
    /// An agent that has seen nothing yet. The policy must [fit](Policy::fits) the problem.
    pub fn new(policy: &Policy, problem: &Problem) -> Self {
        let (delays, past_actions) = match policy {
            Policy::Table(table) => (table.hash.delays, Vec::new()),
            Policy::Filter(filter) => (
                filter.on_readings[0].len() / problem.sensors,
                filter.on_actions.iter().map(|weights| DelayLine::new(weights.len(), 1)).collect(),
            ),
            Policy::Pid(pid) => (pid.delays(problem.interval), Vec::new()),
            _ => (0, Vec::new()),
        };
        let (sensors, memory) = match policy {
            Policy::Pid(pid) => (1, pid.gains.len()),
            Policy::Regulator(regulator) => (problem.sensors, regulator.memory()),
            _ => (problem.sensors, 0),
        };
        Self {
            policy: policy.clone(),
            problem: problem.clone(),
            readings: DelayLine::new(delays, sensors),
            past_actions,
            action: problem.zero(),
            samples: 0,
            activity: Activity::default(),
            memory: vec![0.0; memory],
        }
    }

    pub(crate) fn policy(&self) -> &Policy {
        &self.policy
    }

    /// The action for the next interval, given the present readings. Only the first call may allocate.
    pub fn act(&mut self, observation: &[f64]) -> &[f64] {
        let mut seen = observation;
        match &self.policy {
            Policy::Network(network) => network.sense(&mut self.activity, seen, &self.action),
            Policy::Regulator(regulator) => regulator.sense(&mut self.memory, seen, &self.action),
            Policy::Pid(pid) => seen = &observation[pid.sensor..=pid.sensor],
            _ => {}
        }
        let window = self.readings.push(seen);
        self.samples += 1;
        if self.samples <= self.problem.wait {
            return &self.action;
        }
        match &self.policy {
            Policy::Off => {}
            Policy::Constant { action } => self.action.copy_from_slice(action),
            Policy::Sine { mean, amplitude, frequency } => {
                // The action is reached in the middle of its interval.
                let time =
                    ((self.samples - self.problem.wait) as f64 - 0.5) * self.problem.interval;
                for (index, action) in self.action.iter_mut().enumerate() {
                    *action = mean[index] + amplitude[index] * (TAU * frequency * time).sin();
                }
            }
            Policy::Table(table) => {
                self.action.copy_from_slice(&table.actions[table.hash.key(window)])
            }
            Policy::Pid(pid) => pid.act(window, &mut self.memory, &self.problem, &mut self.action),
            Policy::Regulator(regulator) => {
                regulator.act(&self.memory, &self.problem, &mut self.action)
            }
            Policy::Network(network) => {
                network.act(&mut self.activity, &mut self.action);
                self.problem.allow(&mut self.action);
            }
            Policy::Filter(filter) => {
                for (index, action) in self.action.iter_mut().enumerate() {
                    let past = self.past_actions[index].push(&[*action]);
                    let wanted = dot(&filter.on_readings[index], window)
                        + dot(&filter.on_actions[index], past);
                    let held = filter
                        .limits
                        .as_ref()
                        .map_or(wanted, |limits| limits[index].nearest(wanted));
                    *action = self.problem.channels[index].nearest(held);
                }
            }
        }
        &self.action
    }
}
