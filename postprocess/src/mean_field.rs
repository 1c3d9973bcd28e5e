//! The time mean of a policy's snapshots.

use ndarray::{Array3, ArrayView3, Axis};
use wakelab_controller::smooth_weight;
use wakelab_store::{Error, PolicyFolder, Result, Snapshots};

use crate::polar::PolarFields;

impl PolarFields {
    /// Each field is averaged itself: the mean pressure is not the pressure of the mean flow. Only
    /// one batch is in memory at a time. There is none if the policy has no snapshots.
    pub fn read(folder: &PolicyFolder) -> Result<Option<Self>> {
        let files = folder.snapshot_files()?;
        if let Some(gap) = (0..files.len()).find(|&batch| files[batch] != folder.snapshots(batch)) {
            return Err(Error::read(&folder.snapshots(gap), "this batch of snapshots is missing"));
        }
        let count = files
            .iter()
            .map(|path| Ok(Snapshots::read(path)?.times.len()))
            .sum::<Result<usize>>()?;
        let total: f64 = (0..count).map(|index| smooth_weight(index, count)).sum();
        let (mut mean, mut index) = (None, 0);
        for path in &files {
            let batch = Snapshots::read(path)?;
            let shape = (batch.times.len(), batch.radii.len(), batch.thetas.len());
            let mean = mean.get_or_insert_with(|| Self {
                radii: batch.radii.clone(),
                values: Array3::zeros((4, shape.1, shape.2)),
            });
            if mean.radii != batch.radii || mean.values.dim().2 != shape.2 {
                return Err(Error::damaged(path, "its grid is not that of the other batches"));
            }
            for (mut sum, values) in mean.values.axis_iter_mut(Axis(0)).zip(&batch.fields) {
                let values = ArrayView3::from_shape(shape, values)
                    .map_err(|error| Error::damaged(path, error))?;
                for (offset, snapshot) in values.axis_iter(Axis(0)).enumerate() {
                    let weight = smooth_weight(index + offset, count) / total;
                    sum.zip_mut_with(&snapshot, |sum, &value| *sum += weight * f64::from(value));
                }
            }
            index += shape.0;
        }
        Ok(mean)
    }
}
