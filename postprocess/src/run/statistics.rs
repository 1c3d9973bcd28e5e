//! All that comes from one policy's snapshots, and the files that keep it.

use wakelab_store::{
    Column, FIELDS, FieldSet, Result, SnapshotLimits, Snapshots, write_json, write_xdmf,
};

use crate::analysis::laboratory::hold_still;
use crate::analysis::mean_flow::{MeanFlow, RunningMean, STRESSES};
use crate::analysis::mesh;
use crate::analysis::modes::{FEWEST, Modes, Shape};
use crate::run::stored::{StoredPolicy, StoredRun};
use crate::run::summary::Summary;

/// The last snapshots are decomposed into modes. Each field of them takes about 32 MB at most.
const DECOMPOSED: SnapshotLimits =
    SnapshotLimits { fewest: 2 * FEWEST, most: 128, numbers: 1 << 23 };

pub struct Statistics<'a> {
    pub policy: &'a StoredPolicy,
    pub mean: MeanFlow,
    pub modes: Option<Modes>,
}

impl<'a> Statistics<'a> {
    /// Finds the statistics of each policy that has snapshots, and writes its `statistics.h5`,
    /// `modes.json` and XDMF index.
    pub fn store_all(run: &'a StoredRun, summary: &Summary) -> Result<Vec<Self>> {
        let mut all = Vec::new();
        for policy in &run.policies {
            let StoredPolicy { name, folder, .. } = policy;
            let Some(mean) = read_mean(policy)? else { continue };
            let Some(mut last) = Snapshots::last(folder, DECOMPOSED)? else { continue };
            hold_still(&mut last, policy.mean_position());
            let shedding_frequency = summary.policies[name].strouhal.flatten();
            let modes = Modes::of(&last, run.resolved_length(), shedding_frequency);

            let mut set = FieldSet::new(last.mesh);
            add_mean(&mut set, &mean);
            if let Some(modes) = &modes {
                add_modes(&mut set, modes, last.times);
                write_json(&folder.modes(), modes)?;
            }
            set.write(&folder.statistics(), name, &run.case)?;
            write_xdmf(folder, name, &run.case)?;
            all.push(Self { policy, mean, modes });
        }
        Ok(all)
    }
}

/// The mean of all of a policy's snapshots, if it has any, about the body's mean position.
fn read_mean(policy: &StoredPolicy) -> Result<Option<MeanFlow>> {
    let count = policy.snapshot_times()?.len();
    let centre = policy.mean_position();
    let mut mean: Option<RunningMean> = None;
    for batch in Snapshots::batches(&policy.folder)? {
        let mut batch = batch?;
        hold_still(&mut batch, centre);
        let mean = mean.get_or_insert_with(|| RunningMean::new(batch.mesh.clone(), count));
        mean.add(&batch);
    }
    Ok(mean.map(RunningMean::finish))
}

fn add_mean(set: &mut FieldSet, mean: &MeanFlow) {
    set.push("cell_area", "D^2", mesh::cell_areas(&mean.mesh));
    for ([name, units, _], values) in FIELDS.into_iter().zip(&mean.fields) {
        set.push(format!("mean_{name}"), units, values.iter().copied());
    }
    for (stress, values) in STRESSES.iter().zip(&mean.stresses) {
        set.push(format!("stress_{}", stress.name), "U^2", values.iter().copied());
    }
}

/// `times` are those of the snapshots that were decomposed.
fn add_modes(set: &mut FieldSet, modes: &Modes, times: Vec<f64>) {
    set.series.columns.push(Column { name: "time".into(), units: "D/U".into(), values: times });
    for (number, coefficients) in (1..).zip(&modes.pod_coefficients) {
        set.series.columns.push(Column {
            name: format!("pod{number}_coefficient"),
            units: "U D".into(),
            values: coefficients.clone(),
        });
    }
    for (number, shape) in (1..).zip(&modes.pod_shapes) {
        add_shape(set, &format!("pod{number}"), "", shape);
    }
    for (number, shape) in (1..).zip(&modes.dmd_shapes) {
        add_shape(set, &format!("dmd{number}"), "_real", &shape.real);
        add_shape(set, &format!("dmd{number}"), "_imag", &shape.imaginary);
    }
}

fn add_shape(set: &mut FieldSet, stem: &str, ending: &str, shape: &Shape) {
    set.push(format!("{stem}_u{ending}"), "1/D", shape.u.iter().copied());
    set.push(format!("{stem}_v{ending}"), "1/D", shape.v.iter().copied());
}
