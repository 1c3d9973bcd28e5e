//! The time mean of a policy's snapshots.

use std::f64::consts::TAU;

use ndarray::{Array3, ArrayView3, Axis};
use wakelab_controller::smooth_weight;
use wakelab_store::{Error, PolicyFolder, Result, Snapshots};

/// The fields, in the order of [`wakelab_store::FIELDS`].
#[derive(Clone, Copy)]
pub enum Field {
    U,
    V,
    Vorticity,
    Pressure,
}

pub struct MeanField {
    pub radii: Vec<f64>,
    /// By field, ring and angle.
    pub values: Array3<f64>,
}

impl MeanField {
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

    /// Linear in the radius and cubic in the angle. Inside the body, the wall's value.
    pub fn at(&self, field: Field, x: f64, y: f64) -> f64 {
        let (radius, (_, rings, angles)) = (x.hypot(y), self.values.dim());
        let outer = self.radii.partition_point(|&ring| ring <= radius).clamp(1, rings - 1);
        let share = ((radius - self.radii[outer - 1])
            / (self.radii[outer] - self.radii[outer - 1]))
            .clamp(0.0, 1.0);
        let position = (y.atan2(x) / TAU + 1.0) * angles as f64;
        let t = position.fract();
        let weights = [
            -t * (t - 1.0) * (t - 2.0) / 6.0,
            (t * t - 1.0) * (t - 2.0) / 2.0,
            -t * (t + 1.0) * (t - 2.0) / 2.0,
            t * (t * t - 1.0) / 6.0,
        ];
        let on_ring = |ring: usize| -> f64 {
            (0..4)
                .map(|i| {
                    weights[i]
                        * self.values
                            [(field as usize, ring, (position as usize + angles + i - 1) % angles)]
                })
                .sum()
        };
        (1.0 - share) * on_ring(outer - 1) + share * on_ring(outer)
    }
}
