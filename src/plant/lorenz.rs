//! The Lorenz 63 system as a kind of plant.

use std::any::Any;
use std::collections::VecDeque;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use wakelab_controller::{self as controller, Outcome, Plant, Stage};
use wakelab_store::{AnyState, PlantKind, Table};

use super::kind::{Description, Expense, Kind, Site, Starts, check_devices};
use super::sine::SineSampling;
use super::system::{
    Backward, Built, Columns, Command, Interactive, Recorded, Recording, Scene, SliceEnd,
    SnapshotBatch, System, open_state,
};
use crate::case::{ActuatorKind, Fault, Lorenz, SensorKind, Settings};
use crate::trouble::Result;

/// The number of past states that a picture shows.
const TRAIL: usize = 256;
/// About the processor time for one unit of simulated time.
const SECONDS_PER_TIME: f64 = 5e-6;
const PROGRESS_BATCH: usize = 200;

#[derive(Clone)]
struct LorenzSystem {
    /// One step of these is one slice.
    equations: controller::Lorenz,
    slices: usize,
    slice_length: f64,
    /// The variable that each sensor reads, from 0.
    sensed: Arc<[usize]>,
    /// The past states, newest first. They are kept only for a caller who may draw them.
    trail: Option<VecDeque<[f64; 3]>>,
}

struct LorenzBackward {
    sensed: Arc<[usize]>,
    slices: usize,
    /// The system before each recorded slice, with that slice's action.
    starts: Vec<controller::Lorenz>,
    state_cotangent: [f64; 3],
}

#[derive(Serialize, Deserialize)]
enum Saved {
    Lorenz(controller::Lorenz),
}

/// The variable that a sensor reads, from 0. None for a sensor of another plant.
fn variable(sensor: SensorKind) -> Option<usize> {
    if let SensorKind::State { index } = sensor { Some(index - 1) } else { None }
}

fn equations(lorenz: &Lorenz, settings: &Settings) -> controller::Lorenz {
    controller::Lorenz::new(lorenz.sigma, lorenz.r, lorenz.b, settings.slice_length())
}

impl Kind for Lorenz {
    fn check(&self, settings: &Settings) -> Result<(), Fault> {
        check_devices(
            settings,
            |index, actuator| index == 0 && actuator == ActuatorKind::Forcing,
            |sensor| variable(sensor).is_some(),
            "Lorenz takes one \"forcing\" actuator, and \"state\" sensors",
        )
    }

    fn describe(&self, _: &Settings) -> Description {
        let title = format!("Lorenz 63 at r = {}", self.r);
        Description::plain(PlantKind::Lorenz, title, "distance to the left fixed point")
    }

    fn starts(&self) -> Starts {
        Starts::Many
    }

    fn sine_sampling(&self, settings: &Settings) -> SineSampling {
        SineSampling { every: equations(self, settings).time_step(), key: "control.interval" }
    }

    fn expense(&self, settings: &Settings, _: Stage) -> Expense {
        let sample_seconds = SECONDS_PER_TIME * settings.control.interval;
        Expense { sample_seconds, ..Expense::default() }
    }

    fn build(&self, settings: &Settings, _: Stage, _: Site) -> Result<Built> {
        let system = LorenzSystem {
            equations: equations(self, settings),
            slices: settings.slices(),
            slice_length: settings.slice_length(),
            sensed: settings.sensors.iter().filter_map(|sensor| variable(sensor.kind)).collect(),
            trail: None,
        };
        Ok(Built { progress_batch: PROGRESS_BATCH, ..Built::new(system) })
    }
}

impl LorenzSystem {
    fn clear_trail(&mut self) {
        if let Some(trail) = &mut self.trail {
            trail.clear();
        }
    }
}

impl System for LorenzSystem {
    fn reset(&mut self, seed: u64) -> Result<()> {
        self.clear_trail();
        Ok(self.equations.reset(seed)?)
    }

    fn advance(&mut self, Command { action, sine, slice }: Command) -> Result<Outcome> {
        if let Some(trail) = &mut self.trail {
            trail.truncate(TRAIL - 1);
            trail.push_front(self.equations.state());
        }
        let start = slice as f64 * self.slice_length;
        let forcing = |time| match sine {
            Some(sine) => sine.added_to(action[0], 0, start + time),
            None => action[0],
        };
        Ok(self.equations.step_under(forcing)?)
    }

    fn read(&mut self, readings: &mut [f64]) {
        let state = self.equations.state();
        for (reading, &variable) in readings.iter_mut().zip(self.sensed.iter()) {
            *reading = state[variable];
        }
    }

    fn save(&self) -> AnyState {
        AnyState::of(&Saved::Lorenz(self.equations.clone()))
    }

    fn restore(&mut self, state: &AnyState) -> Result<()> {
        self.clear_trail();
        let Saved::Lorenz(equations) = open_state(state)?;
        self.equations.go_on_from(&equations);
        Ok(())
    }

    fn duplicate(&self) -> Box<dyn System> {
        Box::new(self.clone())
    }

    fn backward(&self) -> Option<Box<dyn Backward>> {
        Some(Box::new(LorenzBackward {
            sensed: self.sensed.clone(),
            slices: self.slices,
            starts: Vec::new(),
            state_cotangent: [0.0; 3],
        }))
    }
}

impl Recorded for LorenzSystem {
    fn start_recording(&mut self, _: Recording) -> Columns {
        Columns {
            time_unit: "1",
            leading: &[("x1", "1"), ("x2", "1"), ("x3", "1")],
            trailing: &[],
            at_end: &["x1", "x2", "x3"],
        }
    }

    fn record(&mut self, _: SliceEnd, row: &mut Vec<f64>) -> Option<SnapshotBatch> {
        row.extend(self.equations.state());
        None
    }

    fn score_start(&self, slices: &Table, first_averaged: usize) -> Option<(&'static str, f64)> {
        let x1 = &slices.column("x1")?[first_averaged..];
        let stays_left = x1.iter().all(|&value| value <= 0.0);
        Some(("left_wing", if stays_left { 1.0 } else { 0.0 }))
    }
}

impl Interactive for LorenzSystem {
    fn prepare_for_caller(&mut self) {
        self.trail = Some(VecDeque::new());
    }

    fn scene(&self) -> Option<Scene> {
        let mut states = vec![self.equations.state()];
        states.extend(self.trail.as_ref()?);
        Some(Scene::Path { states, target: self.equations.left_fixed_point() })
    }
}

impl Backward for LorenzBackward {
    fn replay(&mut self, start: Box<dyn System>, actions: &[Vec<f64>]) -> Result<()> {
        let start: Box<dyn Any> = start;
        let start: Box<LorenzSystem> = start.downcast().expect("a Lorenz system made this adjoint");
        let mut equations = start.equations;
        for action in actions {
            equations.act(action);
            for _ in 0..self.slices {
                self.starts.push(equations.clone());
                equations.step()?;
            }
        }
        Ok(())
    }

    fn step_back(
        &mut self,
        reading_cotangents: &[f64],
        outcome_cotangent: Outcome,
        action_cotangent: &mut [f64],
    ) {
        for (&variable, cotangent) in self.sensed.iter().zip(reading_cotangents) {
            self.state_cotangent[variable] += cotangent;
        }
        let slice_cotangent = outcome_cotangent.performance / self.slices as f64;
        action_cotangent[0] = 0.0;
        for _ in 0..self.slices {
            let start = self.starts.pop().expect("an interval is replayed before it is undone");
            action_cotangent[0] += start.step_back(&mut self.state_cotangent, slice_cotangent);
        }
    }
}
