//! The Lorenz 63 system as a kind of plant.

use std::any::Any;
use std::collections::VecDeque;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use wakelab_controller::{self as controller, Outcome, Plant};
use wakelab_store::{AnyState, PlantKind, Table};

use super::kind::*;
use super::sine::SineSampling;
use crate::case::{ActuatorKind, Fault, Lorenz, SensorKind, Settings};
use crate::trouble::Result;

/// The past states that a picture shows.
const TRAIL: usize = 256;

#[derive(Clone)]
struct LorenzSystem {
    /// Their interval is one slice.
    equations: controller::Lorenz,
    slices: usize,
    slice_length: f64,
    /// The variable that each sensor reads.
    sensed: Arc<[usize]>,
    /// Newest first; kept for callers who draw.
    trail: Option<VecDeque<[f64; 3]>>,
}

struct LorenzBackward {
    sensed: Arc<[usize]>,
    slices: usize,
    /// The system before each recorded slice, with that slice's action.
    starts: Vec<controller::Lorenz>,
    on_state: [f64; 3],
}

#[derive(Serialize, Deserialize)]
enum Saved {
    Lorenz(controller::Lorenz),
}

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
        Description {
            kind: PlantKind::Lorenz,
            title: format!("Lorenz 63 at r = {}", self.r),
            performance: "distance to the left fixed point".into(),
            notes: Vec::new(),
            warnings: Vec::new(),
            grid: None,
            resolved_actions: Vec::new(),
        }
    }

    fn sample_seconds(&self, settings: &Settings, _: Role) -> f64 {
        5e-6 * settings.control.interval
    }

    fn build(&self, settings: &Settings, _: Role, _: Site) -> Result<Box<dyn System>> {
        Ok(Box::new(LorenzSystem {
            equations: equations(self, settings),
            slices: settings.slices(),
            slice_length: settings.slice_length(),
            sensed: settings.sensors.iter().filter_map(|sensor| variable(sensor.kind)).collect(),
            trail: None,
        }))
    }

    fn sine_sampling(&self, settings: &Settings) -> SineSampling {
        SineSampling { every: equations(self, settings).time_step(), key: "control.interval" }
    }

    fn has_many_starts(&self) -> bool {
        true
    }
}

impl System for LorenzSystem {
    fn reset(&mut self, seed: u64) -> Result<()> {
        self.trail.iter_mut().for_each(VecDeque::clear);
        Ok(self.equations.reset(seed)?)
    }

    fn advance(&mut self, Command { action, sine, slice }: Command) -> Result<Outcome> {
        if let Some(trail) = &mut self.trail {
            trail.truncate(TRAIL - 1);
            trail.push_front(self.equations.state());
        }
        let start = slice as f64 * self.slice_length;
        Ok(self.equations.step_under(|time| match sine {
            Some(sine) => sine.added_to(action[0], 0, start + time),
            None => action[0],
        })?)
    }

    fn read(&mut self, readings: &mut [f64]) {
        let state = self.equations.state();
        readings.iter_mut().zip(&*self.sensed).for_each(|(reading, &at)| *reading = state[at]);
    }

    fn save(&self) -> AnyState {
        AnyState::of(&Saved::Lorenz(self.equations.clone()))
    }

    fn restore(&mut self, state: &AnyState) -> Result<()> {
        self.trail.iter_mut().for_each(VecDeque::clear);
        open_state(state).map(|Saved::Lorenz(equations)| self.equations.go_on_from(&equations))
    }

    fn duplicate(&self) -> Box<dyn System> {
        Box::new(self.clone())
    }

    fn backward(&self) -> Option<Box<dyn Backward>> {
        let (sensed, slices) = (self.sensed.clone(), self.slices);
        Some(Box::new(LorenzBackward { sensed, slices, starts: Vec::new(), on_state: [0.0; 3] }))
    }

    fn start_recording(&mut self, _: Recording) -> Columns {
        Columns {
            time_unit: "1",
            leading: &[("x1", "1"), ("x2", "1"), ("x3", "1")],
            trailing: &[],
            at_end: &["x1", "x2", "x3"],
        }
    }

    fn record(
        &mut self,
        _: Moment,
        row: &mut Vec<f64>,
    ) -> Option<(usize, wakelab_store::Snapshots)> {
        row.extend(self.equations.state());
        None
    }

    fn score_start(&self, slices: &Table, first: usize) -> Option<(&'static str, f64)> {
        Some(("left_wing", slices.column("x1")?[first..].iter().all(|&x1| x1 <= 0.0).into()))
    }

    fn progress_batch(&self) -> usize {
        200
    }

    fn hand_over(&mut self) {
        self.trail = Some(VecDeque::new());
    }

    fn scene(&self) -> Option<Scene> {
        let path = std::iter::once(self.equations.state()).chain(self.trail.clone()?).collect();
        Some(Scene::Path(path, self.equations.left_fixed_point()))
    }
}

impl Backward for LorenzBackward {
    fn replay(&mut self, start: Box<dyn System>, actions: &[Vec<f64>]) -> Result<()> {
        let start: Box<LorenzSystem> = (start as Box<dyn Any>).downcast().expect("it made this");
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

    fn retreat(&mut self, on_readings: &[f64], on_outcome: Outcome, on_action: &mut [f64]) {
        self.sensed.iter().zip(on_readings).for_each(|(&at, weight)| self.on_state[at] += weight);
        let on_performance = on_outcome.performance / self.slices as f64;
        on_action[0] = 0.0;
        for _ in 0..self.slices {
            let start = self.starts.pop().expect("the tape replays before it retreats");
            on_action[0] += start.step_back(&mut self.on_state, on_performance);
        }
    }
}
