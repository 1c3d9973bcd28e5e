//! The flow, its actuators and its sensors, one control interval at a time.

use std::sync::Arc;

use rand::RngExt;
use serde::{Deserialize, Serialize};
use wakelab_controller::{Outcome, stream};
use wakelab_numerics::smoothstep;
use wakelab_solver::Motion;
use wakelab_solver::polar::{
    Actuation, Adjoint, Boundary, Discretisation, Flow, FlowState, RADIUS,
};
use wakelab_store::{AnyState, Snapshots, Table};

use super::backward::CylinderBackward;
use super::gusts::Wind;
use super::layout::{IMPULSE_STEPS, Layout};
use super::means::IntervalMeans;
use super::recorder::{self, Recorder, SnapshotPlan};
use super::sensors::{Instant, Sensor, sensor};
use crate::case::{Cost, Cylinder, Settings, Start};
use crate::plant::kind::{
    Backward, Columns, Command, Moment, Recording, Scene, System, open_state,
};
use crate::trouble::{Result, Trouble};

/// A start lies up to this long after the developed flow: one shedding period at least.
const PHASE_SPAN: f64 = 8.0;
/// A new action is reached in this fraction of the interval. A jump would spike the forces.
const RAMP: f64 = 0.5;

/// What all clones share.
pub struct Setup {
    /// The developed flow, or one at rest.
    start: Flow,
    doubts: Vec<String>,
    cylinder: Cylinder,
    pub layout: Layout,
    /// That of release 0.1, for its saved states.
    first_discretisation: Discretisation,
    pub sensors: Vec<Sensor>,
    pub cost: Cost,
    interval: f64,
    pub slices: usize,
    snapshots: SnapshotPlan,
}

/// The boundary conditions' own state, and the last interval's forces.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Drive {
    action: Vec<f64>,
    slot_rates: Vec<f64>,
    wind: Option<Wind>,
    /// Since the last reset.
    steps: u64,
    means: IntervalMeans,
}

#[derive(Serialize, Deserialize)]
enum Saved {
    /// As release 0.1 saved it.
    Wake(Vec<f64>, Drive),
    Cylinder(Box<FlowState>, Drive, Option<Box<Recorder>>),
}

#[derive(Clone)]
pub struct CylinderPlant {
    pub setup: Arc<Setup>,
    pub flow: Flow,
    drive: Drive,
    slice_means: IntervalMeans,
    recorder: Option<Box<Recorder>>,
    is_single_threaded: bool,
}

impl CylinderPlant {
    pub fn new(
        settings: &Settings,
        cylinder: &Cylinder,
        layout: Layout,
        start: Flow,
        doubts: Vec<String>,
    ) -> Self {
        let setup = Setup {
            first_discretisation: Layout::of_release_0_1(settings, cylinder).discretisation,
            start: start.clone(),
            doubts,
            cylinder: cylinder.clone(),
            layout,
            sensors: settings.sensors.iter().filter_map(|one| sensor(one.kind)).collect(),
            cost: settings.cost.clone(),
            interval: settings.control.interval,
            slices: settings.slices(),
            snapshots: SnapshotPlan::new(settings),
        };
        let drive = Drive { action: vec![0.0; settings.actuator.len()], ..Drive::default() };
        Self {
            setup: setup.into(),
            flow: start,
            drive,
            slice_means: IntervalMeans::default(),
            recorder: None,
            is_single_threaded: false,
        }
    }

    /// The plant as it is, with its flow steady under `action`.
    pub fn resting(mut self, action: &[f64]) -> Self {
        self.drive.action.copy_from_slice(action);
        self.drive.means = IntervalMeans::of_instant(&self.flow, &Boundary::default());
        self
    }

    /// The time steps in an interval. A restored flow keeps the step that it was saved with.
    pub fn steps(&self) -> usize {
        (self.setup.interval / self.flow.time_step()).round() as usize
    }

    /// A slice that is recorded in `adjoint` is a repeat, and takes no means.
    pub fn run_slice(
        &mut self,
        Command { action, sine, slice }: Command,
        mut adjoint: Option<&mut Adjoint>,
    ) -> Result<()> {
        let steps = self.steps();
        let (setup, drive, flow) = (&*self.setup, &mut self.drive, &mut self.flow);
        let Layout { actuators, mount, .. } = &setup.layout;
        let (before, last) = (steps * slice / setup.slices, steps * (slice + 1) / setup.slices);
        if slice == 0 {
            drive.means = IntervalMeans::default();
        }
        self.slice_means = IntervalMeans::default();
        for step in before + 1..=last {
            drive.steps += 1;
            let time = drive.steps as f64 * flow.time_step();
            let (ramp, time_in_interval) = (ramp(step, steps), step as f64 * flow.time_step());
            let present = drive.action.iter().zip(action).enumerate().map(|(index, (old, new))| {
                let ramped = old + ramp * (new - old);
                sine.map_or(ramped, |sine| sine.added_to(ramped, index, time_in_interval))
            });
            // The body is held against the impulse of a sudden start.
            let motion = if flow.time() < IMPULSE_STEPS as f64 * flow.time_step() {
                Motion::Fixed
            } else {
                mount.motion(time, actuators.force(present.clone()))
            };
            let boundary = Boundary {
                stream_angle: drive.wind.as_mut().map_or(0.0, |wind| wind.angle(time)),
                ..actuators.boundary(present, &mut drive.slot_rates)
            };
            let stepped = flow.step_with(&boundary, &motion, adjoint.as_deref_mut());
            stepped.map_err(|_| wakelab_solver::Error::BlownUp { time })?;
            mount.check(flow, time)?;
            if adjoint.is_none() {
                let now = IntervalMeans::of_instant(flow, &boundary);
                drive.means.add(1.0 / steps as f64, &now);
                self.slice_means.add(1.0 / (last - before) as f64, &now);
            }
            if let Some(recorder) = &mut self.recorder {
                recorder.after_step(drive.steps, flow, &motion);
            }
        }
        if last == steps {
            drive.action.copy_from_slice(action);
        }
        self.check_probes()
    }

    fn read_with(&self, means: &IntervalMeans, readings: &mut [f64]) {
        let now = Instant::new(&self.flow, means);
        for (sensor, reading) in self.setup.sensors.iter().zip(readings) {
            *reading = (sensor.read)(&now);
        }
    }

    /// Stops a moving body that has run into a probe, or left one beyond the true flow.
    fn check_probes(&self) -> Result<()> {
        let (layout, [x, y]) = (&self.setup.layout, self.flow.body_position());
        for (index, sensor) in
            self.setup.sensors.iter().enumerate().filter(|_| layout.mount.moves())
        {
            let distance = sensor.position.map(|at| (at.x - x).hypot(at.y - y));
            if distance.is_some_and(|far| !(RADIUS..=layout.sponge_radius()).contains(&far)) {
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

/// How far the wall has gone from the last action to the new one, after `step` of `steps`.
pub fn ramp(step: usize, steps: usize) -> f64 {
    smoothstep(step as f64 / (RAMP * steps as f64))
}

impl System for CylinderPlant {
    fn reset(&mut self, seed: u64) -> Result<()> {
        self.flow = self.setup.start.clone();
        if self.is_single_threaded {
            self.flow.set_threads(1);
        }
        if self.setup.cylinder.start == Start::Developed {
            let steps = stream(seed, "phase").random::<f64>() * PHASE_SPAN / self.flow.time_step();
            (0..steps as usize).try_for_each(|_| self.flow.step(&Boundary::default()))?;
        }
        let drive = &mut self.drive;
        drive.action.fill(0.0);
        drive.wind = self.setup.cylinder.gusts.map(|gusts| Wind::new(gusts, seed));
        drive.steps = 0;
        drive.means = IntervalMeans::of_instant(&self.flow, &Boundary::default());
        Ok(())
    }

    fn advance(&mut self, command: Command) -> Result<Outcome> {
        self.run_slice(command, None)?;
        let means = self.slice_means;
        Ok(Outcome { performance: means.performance(&self.setup.cost), lift: means.lift })
    }

    fn read(&mut self, readings: &mut [f64]) {
        self.read_with(&self.drive.means, readings);
    }

    fn read_after_slice(&mut self, readings: &mut [f64]) {
        self.read_with(&self.slice_means, readings);
    }

    fn save(&self) -> AnyState {
        AnyState::of(&Saved::Cylinder(
            self.flow.save().into(),
            self.drive.clone(),
            self.recorder.clone(),
        ))
    }

    fn restore(&mut self, state: &AnyState) -> Result<()> {
        let (flow, drive, recorder) = match open_state(state)? {
            Saved::Cylinder(flow, drive, recorder) => (*flow, drive, recorder),
            Saved::Wake(numbers, drive) => (
                FlowState::from_version_0_1(&numbers, self.setup.first_discretisation)?,
                drive,
                None,
            ),
        };
        self.flow.restore(&flow)?;
        (self.drive, self.recorder) = (drive, recorder);
        Ok(())
    }

    fn duplicate(&self) -> Box<dyn System> {
        Box::new(self.clone())
    }

    fn backward(&self) -> Option<Box<dyn Backward>> {
        Some(Box::new(CylinderBackward::new(self, self.drive.action.len())))
    }

    fn start_recording(&mut self, recording: Recording) -> Columns {
        let moves = self.setup.layout.mount.moves();
        let recorder = Recorder::new(&self.flow, moves, self.setup.interval, recording);
        self.recorder = Some(recorder.into());
        recorder::columns(moves)
    }

    fn record(&mut self, moment: Moment, row: &mut Vec<f64>) -> Option<(usize, Snapshots)> {
        let (recorder, flow) = (self.recorder.as_mut()?, &self.flow);
        row.extend(recorder.end_slice(flow, &self.slice_means));
        if !(recorder.takes_snapshots && self.setup.snapshots.is_due(moment.left)) {
            return None;
        }
        recorder.take_snapshot(moment.time, flow, moment.left == 0)
    }

    fn finish_recording(&mut self) -> Vec<(&'static str, Table)> {
        self.recorder.take().map_or(Vec::new(), |recorder| recorder.finish(&self.flow))
    }

    fn doubts(&self) -> Vec<String> {
        self.setup.doubts.clone()
    }

    /// Callers run environments side by side, and may fork, which no thread pool survives.
    fn hand_over(&mut self) {
        self.is_single_threaded = true;
    }

    fn forces(&self) -> Option<[f64; 2]> {
        Some([self.drive.means.drag, self.drive.means.lift])
    }

    fn scene(&self) -> Option<Scene> {
        let Actuation { transpiration, jet_speed, surface_speed, .. } = self.setup.layout.actuation;
        let mut snapshot = recorder::no_snapshots(&self.flow);
        let moves = self.setup.layout.mount.moves();
        recorder::add_snapshot(&mut snapshot, self.flow.time(), &self.flow, moves);
        let (fastest, layout) =
            ((transpiration + jet_speed).hypot(surface_speed), &self.setup.layout);
        let resolved_length = match *self.flow.grid() == layout.discretisation.grid {
            true => layout.resolved_length,
            false => self.flow.grid().resolved_length(layout.reynolds),
        };
        Some(Scene::Wake { snapshot, fastest, resolved_length })
    }
}
