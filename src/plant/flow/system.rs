//! A [`FlowPlant`] as the rest of wakelab sees it: a system that is stepped, recorded and drawn.

use serde::{Deserialize, Serialize};
use wakelab_controller::Outcome;
use wakelab_store::{AnyState, Snapshots, Table};

use super::backward::FlowBackward;
use super::recorder::{self, Recorder};
use super::simulation::{Drive, FlowPlant};
use super::solver::{Extent, Solver};
use super::{sensors, snapshots};
use crate::plant::system::{
    Backward, Columns, Command, Interactive, Recorded, Recording, Scene, SliceEnd, SnapshotBatch,
    System, open_state,
};
use crate::trouble::Result;

/// The stored names are those that users' saved states hold.
#[derive(Serialize, Deserialize)]
#[serde(bound = "")]
enum Saved<S: Solver> {
    #[serde(rename = "Wake")]
    OfRelease01(Vec<f64>, Drive),
    #[serde(rename = "Cylinder")]
    Flow(Box<S::State>, Drive, Option<Box<Recorder<S>>>),
}

impl<S: Solver> System for FlowPlant<S> {
    fn reset(&mut self, seed: u64) -> Result<()> {
        self.restart(seed)
    }

    fn advance(&mut self, command: Command) -> Result<Outcome> {
        self.run_slice(command, None)?;
        let means = self.slice_means;
        Ok(Outcome { performance: means.performance(&self.setup.cost), lift: means.lift })
    }

    fn read(&mut self, readings: &mut [f64]) {
        sensors::read(&self.setup.sensors, &self.flow, &self.drive.means, readings);
    }

    fn read_after_slice(&mut self, readings: &mut [f64]) {
        sensors::read(&self.setup.sensors, &self.flow, &self.slice_means, readings);
    }

    fn save(&self) -> AnyState {
        let flow = Box::new(self.flow.save());
        AnyState::of(&Saved::Flow(flow, self.drive.clone(), self.recorder.clone()))
    }

    fn restore(&mut self, state: &AnyState) -> Result<()> {
        let (flow, drive, recorder) = match open_state::<Saved<S>>(state)? {
            Saved::Flow(flow, drive, recorder) => (*flow, drive, recorder),
            Saved::OfRelease01(numbers, drive) => {
                (self.flow.state_of_release_0_1(&numbers)?, drive, None)
            }
        };
        self.flow.restore(&flow)?;
        self.drive = drive;
        self.recorder = recorder;
        Ok(())
    }

    fn duplicate(&self) -> Box<dyn System> {
        Box::new(self.clone())
    }

    fn backward(&self) -> Option<Box<dyn Backward>> {
        Some(Box::new(FlowBackward::new(self)))
    }
}

impl<S: Solver> Recorded for FlowPlant<S> {
    fn start_recording(&mut self, recording: Recording) -> Columns {
        let mount = &self.setup.mount;
        let recorder = Recorder::new(&self.flow, mount, self.setup.interval, recording);
        self.recorder = Some(Box::new(recorder));
        recorder::columns(mount)
    }

    fn record(&mut self, end: SliceEnd, row: &mut Vec<f64>) -> Option<SnapshotBatch> {
        let recorder = self.recorder.as_mut()?;
        row.extend(recorder.end_slice(&self.flow, &self.slice_means));
        if !self.setup.snapshots.is_due(end.slices_left) {
            return None;
        }
        let pending = recorder.snapshots.as_mut()?;
        pending.add(end, &self.flow, &self.setup.mount)
    }

    fn finish_recording(&mut self) -> Vec<(&'static str, Table)> {
        match self.recorder.take() {
            Some(recorder) => recorder.finish(&self.flow),
            None => Vec::new(),
        }
    }
}

impl<S: Solver> Interactive for FlowPlant<S> {
    /// Callers run environments side by side, and may fork, which no thread pool survives.
    fn prepare_for_caller(&mut self) {
        self.is_single_threaded = true;
    }

    fn forces(&self) -> Option<[f64; 2]> {
        Some([self.drive.means.drag, self.drive.means.lift])
    }

    fn worst_performance(&self) -> f64 {
        self.setup.mount.worst_performance(&self.setup.cost)
    }

    fn scene(&self) -> Option<Scene> {
        let mut snapshot = Snapshots::new(self.flow.mesh());
        snapshots::add_instant(&mut snapshot, self.flow.time(), &self.flow, &self.setup.mount);
        let Extent { fastest_wall, resolved_length, .. } = self.flow.extent();
        Some(Scene::Wake { snapshot, fastest_wall, resolved_length })
    }
}
