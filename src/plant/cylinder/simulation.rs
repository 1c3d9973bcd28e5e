//! The flow, its actuators and its sensors, one control interval at a time.

use std::sync::Arc;

use rand::RngExt;
use serde::{Deserialize, Serialize};
use wakelab_controller::{Outcome, stream};
use wakelab_numerics::smoothstep;
use wakelab_solver::{
    Actuation, Adjoint, Boundary, Discretisation, Flow, FlowState, Motion, RADIUS,
};
use wakelab_store::{AnyState, Snapshots, Table};

use super::backward::CylinderBackward;
use super::gusts::Wind;
use super::layout::{IMPULSE_STEPS, Layout};
use super::means::IntervalMeans;
use super::recorder::{self, Recorder, SnapshotPlan};
use super::sensors::{Instant, Sensor, sensor};
use crate::Error;
use crate::case::{Cost, Cylinder, Settings, Start};
use crate::plant::kind::{Backward, Columns, Moment, Role, Scene, System, open_state};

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
    /// What release 0.1 had for this case. Its saved states do not name their grid.
    first_discretisation: Discretisation,
    pub sensors: Vec<Sensor>,
    pub cost: Cost,
    interval: f64,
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
        let first =
            Cylinder { wake_length: Some(0.0), start: Start::Developed, ..cylinder.clone() };
        let setup = Setup {
            first_discretisation: Layout::new(settings, &first, Role::Evaluation).discretisation,
            start: start.clone(),
            doubts,
            cylinder: cylinder.clone(),
            layout,
            sensors: settings.sensors.iter().filter_map(|one| sensor(one.kind)).collect(),
            cost: settings.cost.clone(),
            interval: settings.control.interval,
            snapshots: SnapshotPlan::new(settings),
        };
        let drive = Drive { action: vec![0.0; settings.actuator.len()], ..Drive::default() };
        Self { setup: setup.into(), flow: start, drive, recorder: None, is_single_threaded: false }
    }

    /// The plant as it is, with its flow steady under `action`.
    pub fn resting(mut self, action: &[f64]) -> Self {
        self.drive.action.copy_from_slice(action);
        self.drive.means.add(1.0, &self.flow, &Boundary::default());
        self
    }

    /// The time steps in an interval. A restored flow keeps the step that it was saved with.
    pub fn steps(&self) -> usize {
        (self.setup.interval / self.flow.time_step()).round() as usize
    }

    /// An interval that is recorded in `adjoint` is a repeat, and takes no means.
    pub fn run_interval(
        &mut self,
        action: &[f64],
        mut adjoint: Option<&mut Adjoint>,
    ) -> Result<(), Error> {
        let steps = self.steps();
        let (setup, drive, flow) = (&*self.setup, &mut self.drive, &mut self.flow);
        let Layout { actuators, mount, .. } = &setup.layout;
        drive.means = IntervalMeans::default();
        for step in 1..=steps {
            drive.steps += 1;
            let (time, ramp) = (drive.steps as f64 * flow.time_step(), ramp(step, steps));
            let ramped = drive.action.iter().zip(action).map(|(old, new)| old + ramp * (new - old));
            // The body is held against the impulse of a sudden start.
            let motion = match flow.time() < IMPULSE_STEPS as f64 * flow.time_step() {
                true => Motion::Fixed,
                false => mount.motion(time, actuators.force(ramped.clone())),
            };
            let boundary = Boundary {
                stream_angle: drive.wind.as_mut().map_or(0.0, |wind| wind.angle(time)),
                ..actuators.boundary(ramped, &mut drive.slot_rates)
            };
            let stepped = flow.step_with(&boundary, &motion, adjoint.as_deref_mut());
            stepped.map_err(|_| wakelab_solver::Error::BlownUp { time })?;
            mount.check(flow, time)?;
            if adjoint.is_none() {
                drive.means.add(1.0 / steps as f64, flow, &boundary);
            }
            if let Some(recorder) = &mut self.recorder {
                recorder.after_step(time, setup.interval, flow, &motion);
            }
        }
        drive.action.copy_from_slice(action);
        self.check_probes()
    }

    /// Stops a moving body that has run into a probe, or left one beyond the true flow.
    fn check_probes(&self) -> Result<(), Error> {
        let (layout, [x, y]) = (&self.setup.layout, self.flow.body_position());
        for (index, sensor) in
            self.setup.sensors.iter().enumerate().filter(|_| layout.mount.moves())
        {
            let distance = sensor.position.map(|at| (at.x - x).hypot(at.y - y));
            if distance.is_some_and(|far| !(RADIUS..=layout.sponge_radius()).contains(&far)) {
                return Err(Error::OutOfBounds(format!(
                    "the body has moved to ({x:.2}, {y:.2}), which leaves sensor {index} outside the simulated \
                     fluid\n  help: probes stay where they are; move it clear of the body's path"
                )));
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
    fn reset(&mut self, seed: u64) -> Result<(), Error> {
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
        (drive.steps, drive.means) = (0, IntervalMeans::default());
        drive.means.add(1.0, &self.flow, &Boundary::default());
        Ok(())
    }

    fn advance(&mut self, action: &[f64]) -> Result<Outcome, Error> {
        self.run_interval(action, None)?;
        let means = self.drive.means;
        Ok(Outcome { performance: means.performance(&self.setup.cost), lift: means.lift })
    }

    fn read(&mut self, readings: &mut [f64]) {
        let now = Instant::new(&self.flow, &self.drive.means);
        for (sensor, reading) in self.setup.sensors.iter().zip(readings) {
            *reading = (sensor.read)(&now);
        }
    }

    fn save(&self) -> AnyState {
        AnyState::of(&Saved::Cylinder(
            self.flow.save().into(),
            self.drive.clone(),
            self.recorder.clone(),
        ))
    }

    fn restore(&mut self, state: &AnyState) -> Result<(), Error> {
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

    fn start_recording(&mut self) -> Columns {
        self.recorder = Some(Recorder::new(&self.flow, self.setup.layout.mount.moves()).into());
        recorder::columns(self.setup.layout.mount.moves())
    }

    fn record(&mut self, moment: Moment, row: &mut Vec<f64>) -> Option<(usize, Snapshots)> {
        let (recorder, flow) = (self.recorder.as_mut()?, &self.flow);
        row.extend(recorder.end_interval(flow, &self.drive.means));
        moment.weight.inspect(|&weight| recorder.add_to_means(flow, weight));
        let is_due = self.setup.snapshots.is_due(moment.left);
        is_due.then(|| recorder.take_snapshot(moment.time, flow, moment.left == 0))?
    }

    fn finish_recording(&mut self) -> Vec<(&'static str, Table)> {
        self.recorder.take().map_or(Vec::new(), |recorder| recorder.finish())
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

    fn displacement(&self) -> Option<f64> {
        self.setup.layout.mount.moves().then(|| self.flow.body_position()[1])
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
