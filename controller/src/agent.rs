//! The agent that runs a policy, and keeps what the policy must remember between samples.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};
use wakelab_numerics::dot;

use crate::{Activity, DelayLine, Policy, Problem};

/// A policy at work. It is frozen: it neither learns nor explores.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Agent {
    policy: Policy,
    problem: Problem,
    /// The past readings of a table, a filter or a PID.
    readings: DelayLine,
    /// A filter's past actions, for each channel.
    past_actions: Vec<DelayLine>,
    action: Vec<f64>,
    samples: usize,
    /// A network's inputs and hidden units.
    #[serde(default)]
    activity: Activity,
    /// A PID's integrals, or a regulator's estimate.
    #[serde(default)]
    memory: Vec<f64>,
}

impl Agent {
    /// An agent that has seen nothing yet. The policy must [fit](Policy::fits) the problem.
    pub fn new(policy: &Policy, problem: &Problem) -> Self {
        let mut agent = Self {
            policy: policy.clone(),
            problem: problem.clone(),
            readings: DelayLine::new(0, problem.sensors),
            past_actions: Vec::new(),
            action: problem.zero(),
            samples: 0,
            activity: Activity::default(),
            memory: Vec::new(),
        };
        match policy {
            Policy::Off | Policy::Constant { .. } | Policy::Sine { .. } | Policy::Network(_) => {}
            Policy::Table(table) => {
                agent.readings = DelayLine::new(table.hash.delays, problem.sensors);
            }
            Policy::Filter(filter) => {
                let delays = filter.reading_weights[0].len() / problem.sensors;
                agent.readings = DelayLine::new(delays, problem.sensors);
                for weights in &filter.action_weights {
                    agent.past_actions.push(DelayLine::new(weights.len(), 1));
                }
            }
            Policy::Pid(pid) => {
                agent.readings = DelayLine::new(pid.delays(problem.interval), 1);
                agent.memory = vec![0.0; pid.gains.len()];
            }
            Policy::Regulator(regulator) => agent.memory = vec![0.0; regulator.memory_length()],
        }
        agent
    }

    pub(crate) fn policy(&self) -> &Policy {
        &self.policy
    }

    /// The action for the next interval, given the present readings. Only the first call may allocate.
    pub fn act(&mut self, observation: &[f64]) -> &[f64] {
        self.sense(observation);
        self.samples += 1;
        if self.samples > self.problem.wait {
            self.choose_action();
        }
        &self.action
    }

    /// Takes in the present readings, which it does while it waits too.
    fn sense(&mut self, observation: &[f64]) {
        let mut sensed = observation;
        match &self.policy {
            Policy::Network(network) => {
                network.sense(&mut self.activity, observation, &self.action);
            }
            Policy::Regulator(regulator) => {
                regulator.sense(&mut self.memory, observation, &self.action);
            }
            Policy::Pid(pid) => sensed = &observation[pid.sensor..=pid.sensor],
            _ => {}
        }
        self.readings.push(sensed);
    }

    fn choose_action(&mut self) {
        let readings = self.readings.window();
        match &self.policy {
            Policy::Off => {}
            Policy::Constant { action } => self.action.copy_from_slice(action),
            Policy::Sine { mean, amplitude, frequency } => {
                // The action is the sine's value in the middle of its interval.
                let intervals = (self.samples - self.problem.wait) as f64 - 0.5;
                let time = intervals * self.problem.interval;
                for (index, action) in self.action.iter_mut().enumerate() {
                    *action = mean[index] + amplitude[index] * (TAU * frequency * time).sin();
                }
            }
            Policy::Table(table) => {
                let key = table.hash.key(readings);
                self.action.copy_from_slice(&table.actions[key]);
            }
            Policy::Filter(filter) => {
                for (index, action) in self.action.iter_mut().enumerate() {
                    let past_actions = self.past_actions[index].push(&[*action]);
                    let mut wanted = dot(&filter.reading_weights[index], readings)
                        + dot(&filter.action_weights[index], past_actions);
                    if let Some(limits) = &filter.limits {
                        wanted = limits[index].nearest(wanted);
                    }
                    *action = self.problem.channels[index].nearest(wanted);
                }
            }
            Policy::Network(network) => {
                network.act(&mut self.activity, &mut self.action);
                self.problem.allow(&mut self.action);
            }
            Policy::Pid(pid) => {
                pid.act(readings, &mut self.memory, &self.problem, &mut self.action);
            }
            Policy::Regulator(regulator) => {
                regulator.act(&self.memory, &self.problem, &mut self.action);
            }
        }
    }
}
