//! The time mean of a policy's snapshots, and their Reynolds stresses.

use ndarray::{Array3, ArrayView2, Zip, s};
use wakelab_controller::smooth_weight;
use wakelab_store::{FIELDS, PolicyFolder, Result, Snapshots};

use crate::analysis::polar::{PolarFields, field};

/// Each stress's name and its two velocities. They follow [`FIELDS`] in a mean field.
pub const STRESSES: [(&str, [usize; 2]); 3] =
    [("uu", [field::U; 2]), ("vv", [field::V; 2]), ("uv", [field::U, field::V])];

/// The time of each snapshot.
pub fn times(folder: &PolicyFolder) -> Result<Vec<f64>> {
    let files = folder.snapshot_files()?;
    Ok(files.iter().map(|path| Snapshots::read_times(path)).collect::<Result<Vec<_>>>()?.concat())
}

/// Each field is averaged itself: the mean pressure is not the pressure of the mean flow. Only one
/// batch is in memory at a time. There is none if the policy has no snapshots. The grid is
/// centred on `centre`.
pub fn read(folder: &PolicyFolder, centre: [f64; 2]) -> Result<Option<PolarFields>> {
    let count = times(folder)?.len();
    let total: f64 = (0..count).map(|index| smooth_weight(index, count)).sum();
    let (mut mean, mut weights) = (None, (0..).map(|index| smooth_weight(index, count) / total));
    for batch in Snapshots::batches(folder)? {
        let mut batch = batch?;
        super::laboratory::hold_still(&mut batch, centre);
        let shape = (
            crate::analysis::polar::polar(&batch.mesh).radii.len(),
            crate::analysis::polar::polar(&batch.mesh).thetas.len(),
        );
        let PolarFields { values: sums, .. } = mean.get_or_insert_with(|| PolarFields {
            radii: crate::analysis::polar::polar(&batch.mesh).radii.clone(),
            values: Array3::zeros((FIELDS.len() + STRESSES.len(), shape.0, shape.1)),
        });
        for (instant, weight) in (0..batch.times.len()).zip(&mut weights) {
            let field = |index| {
                ArrayView2::from_shape(shape, batch.field(index, instant))
                    .expect("it has the grid's size")
            };
            for index in 0..FIELDS.len() {
                sums.slice_mut(s![index, .., ..])
                    .zip_mut_with(&field(index), |sum, &value| *sum += weight * f64::from(value));
            }
            for (index, (_, [a, b])) in (FIELDS.len()..).zip(STRESSES) {
                Zip::from(sums.slice_mut(s![index, .., ..]))
                    .and(field(a))
                    .and(field(b))
                    .for_each(|sum, &a, &b| *sum += weight * f64::from(a) * f64::from(b));
            }
        }
    }
    if let Some(PolarFields { values, .. }) = &mut mean {
        for (index, (_, [a, b])) in (FIELDS.len()..).zip(STRESSES) {
            let of_means = &values.slice(s![a, .., ..]) * &values.slice(s![b, .., ..]);
            values.slice_mut(s![index, .., ..]).scaled_add(-1.0, &of_means);
        }
    }
    Ok(mean)
}
