//! A flow under its actuators, one slice of a control interval at a time.

use std::sync::Arc;

use rand::RngExt;
use serde::{Deserialize, Serialize};
use wakelab_controller::stream;
use wakelab_numerics::smoothstep;
use wakelab_solver::{Boundary, Motion};

use super::actuators::Actuators;
use super::gusts::GustyStream;
use super::means::Means;
use super::mount::Mount;
use super::recorder::Recorder;
use super::section::Conditions;
use super::sensors::{self, Probe};
use super::snapshots::SnapshotPlan;
use super::solver::Solver;
use crate::case::{Cost, SensorKind, Settings, Start};
use crate::plant::system::Command;
use crate::trouble::{Result, Trouble};

/// A start lies up to this long after the developed flow, which is at least one shedding period.
const PHASE_SPAN: f64 = 8.0;
/// A new action is reached in this fraction of the interval. A jump would spike the forces.
const RAMP: f64 = 0.5;

/// What all clones of a [`FlowPlant`] share.
pub struct Setup<S> {
    /// The developed flow, or one at rest.
    start: S,
    conditions: Conditions,
    pub mount: Mount,
    pub actuators: Actuators,
    pub sensors: Vec<SensorKind>,
    pub probes: Vec<Probe>,
    pub cost: Cost,
    pub interval: f64,
    pub slices: usize,
    pub perimeter: f64,
    pub snapshots: SnapshotPlan,
}

/// The state that the plant has beside its flow.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Drive {
    /// The action of the last whole interval, from which the next one ramps.
    action: Vec<f64>,
    slot_rates: Vec<f64>,
    #[serde(rename = "wind")]
    gusts: Option<GustyStream>,
    /// The time steps since the last reset.
    steps: u64,
    /// The means over the last interval.
    pub means: Means,
}

#[derive(Clone)]
pub struct FlowPlant<S: Solver> {
    pub setup: Arc<Setup<S>>,
    pub flow: S,
    pub drive: Drive,
    /// The means over the last slice.
    pub slice_means: Means,
    pub recorder: Option<Box<Recorder<S>>>,
    pub is_single_threaded: bool,
    /// The action in the present time step. It is kept so that a step allocates nothing.
    step_action: Vec<f64>,
}

/// How far the wall has gone from the last action to the new one, after `step` of `steps`.
pub fn ramp(step: usize, steps: usize) -> f64 {
    smoothstep(step as f64 / (RAMP * steps as f64))
}

impl<S: Solver> FlowPlant<S> {
    pub fn new(settings: &Settings, conditions: Conditions, start: S) -> Self {
        let setup = Setup {
            start: start.clone(),
            conditions,
            mount: Mount::of(&conditions),
            actuators: Actuators::new(settings),
            sensors: settings.sensors.iter().map(|sensor| sensor.kind).collect(),
            probes: sensors::probes(settings),
            cost: settings.cost.clone(),
            interval: settings.control.interval,
            slices: settings.slices(),
            perimeter: start.extent().perimeter,
            snapshots: SnapshotPlan::new(settings),
        };
        let idle = vec![0.0; settings.actuator.len()];
        Self {
            setup: Arc::new(setup),
            flow: start,
            drive: Drive { action: idle.clone(), ..Drive::default() },
            slice_means: Means::default(),
            recorder: None,
            is_single_threaded: false,
            step_action: idle,
        }
    }

    /// Takes the flow as it is to be steady under `action`.
    pub fn assume_steady_under(&mut self, action: &[f64]) {
        self.drive.action.copy_from_slice(action);
        self.take_means_from_instant();
    }

    /// Goes back to the start, with the actuators off. The seed picks the phase and the gusts.
    pub fn restart(&mut self, seed: u64) -> Result<()> {
        self.flow = self.setup.start.clone();
        if self.is_single_threaded {
            self.flow.use_one_thread();
        }
        if self.setup.conditions.start == Start::Developed {
            let wait = stream(seed, "phase").random::<f64>() * PHASE_SPAN;
            for _ in 0..(wait / self.flow.time_step()) as usize {
                self.flow.step(&Boundary::default(), &Motion::Fixed, None)?;
            }
        }
        self.drive.action.fill(0.0);
        self.drive.gusts = self.setup.conditions.gusts.map(|gusts| GustyStream::new(gusts, seed));
        self.drive.steps = 0;
        self.take_means_from_instant();
        Ok(())
    }

    /// Before the first interval, the sensors of forces read the present instant.
    fn take_means_from_instant(&mut self) {
        self.drive.means =
            Means::of_instant(&self.flow, &Boundary::default(), self.setup.perimeter);
    }

    /// The time steps in an interval. A restored flow keeps the step that it was saved with.
    pub fn steps_in_interval(&self) -> usize {
        (self.setup.interval / self.flow.time_step()).round() as usize
    }

    /// Takes the time steps of one slice. If they are recorded in `adjoint`, they repeat a slice
    /// whose means are known, so none are taken.
    pub fn run_slice(
        &mut self,
        command: Command,
        mut adjoint: Option<&mut S::Adjoint>,
    ) -> Result<()> {
        let steps = self.steps_in_interval();
        let steps_before = steps * command.slice / self.setup.slices;
        let last_step = steps * (command.slice + 1) / self.setup.slices;
        if command.slice == 0 {
            self.drive.means = Means::default();
        }
        self.slice_means = Means::default();
        for step in steps_before + 1..=last_step {
            self.set_step_action(command, step, steps);
            let Self { setup, drive, flow, .. } = self;
            drive.steps += 1;
            let time = drive.steps as f64 * flow.time_step();

            // The body is held against the impulse of a sudden start.
            let motion = if flow.time() < S::IMPULSE_STEPS as f64 * flow.time_step() {
                Motion::Fixed
            } else {
                setup.mount.motion(time, setup.actuators.force(&self.step_action))
            };
            let mut boundary = setup.actuators.boundary(&self.step_action, &mut drive.slot_rates);
            if let Some(gusts) = &mut drive.gusts {
                boundary.stream_angle = gusts.angle(time);
            }
            if flow.step(&boundary, &motion, adjoint.as_deref_mut()).is_err() {
                // The solver counts time from rest, and the user from the run's start.
                return Err(wakelab_solver::Error::BlownUp { time }.into());
            }
            setup.mount.check_bounds(flow, time)?;

            if adjoint.is_none() {
                let now = Means::of_instant(flow, &boundary, setup.perimeter);
                drive.means.add(1.0 / steps as f64, &now);
                self.slice_means.add(1.0 / (last_step - steps_before) as f64, &now);
            }
            if let Some(recorder) = &mut self.recorder {
                recorder.after_step(drive.steps, flow, &motion);
            }
        }
        if last_step == steps {
            self.drive.action.copy_from_slice(command.action);
        }
        self.check_probes()
    }

    /// Finds the action at the end of time step number `step`, of the interval's `steps`.
    fn set_step_action(&mut self, command: Command, step: usize, steps: usize) {
        let ramp = ramp(step, steps);
        let time_in_interval = step as f64 * self.flow.time_step();
        for (index, value) in self.step_action.iter_mut().enumerate() {
            let old = self.drive.action[index];
            *value = old + ramp * (command.action[index] - old);
            if let Some(sine) = command.sine {
                *value = sine.added_to(*value, index, time_in_interval);
            }
        }
    }

    /// Stops a moving body that has run into a probe, or left one beyond the true flow.
    fn check_probes(&self) -> Result<()> {
        if !self.setup.mount.moves() {
            return Ok(());
        }
        for &Probe { index, at } in &self.setup.probes {
            if !self.flow.holds_probe(at) {
                let [x, y] = self.flow.body_position();
                return Err(Trouble::out_of_bounds(
                    format!(
                        "the body has moved to ({x:.2}, {y:.2}), which leaves sensor {index} \
                         outside the simulated fluid"
                    ),
                    "probes stay where they are; move it clear of the body's path",
                ));
            }
        }
        Ok(())
    }
}
