//! When snapshots of the flow are taken, and how they are gathered into files.

use serde::{Deserialize, Serialize};
use wakelab_store::Snapshots;

use super::mount::Mount;
use super::solver::Solver;
use crate::case::Settings;
use crate::plant::system::{SliceEnd, SnapshotBatch};

/// A file of snapshots is written once it holds this many numbers of each field.
const BATCH_NUMBERS: usize = 250_000;
/// What one snapshot takes for each node: four fields in single precision.
const SNAPSHOT_BYTES: f64 = 16.0;
/// About what a policy's mean fields and modes take for each node.
const STATISTICS_BYTES: f64 = 300.0;
/// About what a policy's pictures take in all.
const PICTURE_BYTES: f64 = 3.5e6;

/// Snapshots are taken at the end of the averaging time.
pub struct SnapshotPlan {
    count: usize,
    slices_apart: usize,
}

impl SnapshotPlan {
    pub fn new(settings: &Settings) -> Self {
        let slices_in = |time: f64| (time / settings.slice_length()).round() as usize;
        let slices_apart = slices_in(settings.output.snapshot_interval).max(1);
        let averaged = settings.episode().average * settings.slices();
        let span = slices_in(settings.output.snapshot_span).min(averaged);
        let count = if settings.output.snapshots { (span / slices_apart).max(1) } else { 0 };
        Self { count, slices_apart }
    }

    pub fn is_due(&self, slices_left: usize) -> bool {
        slices_left.is_multiple_of(self.slices_apart)
            && slices_left / self.slices_apart < self.count
    }
}

/// About the size of one policy's snapshots on so many `nodes`, with all that is made of them.
pub fn expected_bytes(settings: &Settings, mount: &Mount, nodes: usize) -> f64 {
    if !settings.output.snapshots {
        return 0.0;
    }
    let mut snapshots = SNAPSHOT_BYTES * SnapshotPlan::new(settings).count as f64;
    if mount.moves() {
        // ParaView then needs a mesh at each instant, which is as large as the fields.
        snapshots *= 2.0;
    }
    (snapshots + STATISTICS_BYTES) * nodes as f64 + PICTURE_BYTES
}

/// The snapshots that are not yet in a file.
#[derive(Clone, Serialize, Deserialize)]
pub struct PendingSnapshots {
    snapshots: Snapshots,
    batches_done: usize,
}

impl PendingSnapshots {
    pub fn new(flow: &impl Solver) -> Self {
        Self { snapshots: Snapshots::new(flow.mesh()), batches_done: 0 }
    }

    /// Takes a snapshot. Returns the batch if it is now full, or if the run ends here.
    pub fn add(
        &mut self,
        end: SliceEnd,
        flow: &impl Solver,
        mount: &Mount,
    ) -> Option<SnapshotBatch> {
        add_instant(&mut self.snapshots, end.time, flow, mount);
        let is_full = self.snapshots.fields[0].len() >= BATCH_NUMBERS;
        if !is_full && end.slices_left > 0 {
            return None;
        }
        let snapshots = std::mem::replace(&mut self.snapshots, Snapshots::new(flow.mesh()));
        let number = self.batches_done;
        self.batches_done += 1;
        Some(SnapshotBatch { number, snapshots })
    }
}

pub fn add_instant(snapshots: &mut Snapshots, time: f64, flow: &impl Solver, mount: &Mount) {
    snapshots.times.push(time);
    if mount.moves() {
        let [x, y] = flow.body_position();
        let [u, v] = flow.body_velocity();
        snapshots.body.push([x, y, u, v]);
    }
    for (stored, field) in snapshots.fields.iter_mut().zip(flow.fields()) {
        stored.extend(field);
    }
}
