//! All that comes from one policy's snapshots, and the files that keep it.

use faer::Col;
use wakelab_store::{
    Column, FIELDS, FieldSet, Mesh, Result, SnapshotLimits, Snapshots, write_json, write_xdmf,
};

use crate::Summary;
use crate::analysis::modes::{FEWEST, Modes, cell_areas};
use crate::analysis::polar::PolarFields;
use crate::run::mean_field::{self, STRESSES};
use crate::run::stored::{StoredPolicy, StoredRun};

const MOST_DECOMPOSED: usize = 128;
/// The most numbers of each field that are in memory.
const MOST_NUMBERS: usize = 1 << 23;

pub struct Statistics<'a> {
    pub policy: &'a StoredPolicy,
    pub mean: PolarFields,
    pub modes: Option<Modes>,
}

impl<'a> Statistics<'a> {
    /// For each policy that has snapshots. Writes `statistics.h5`, `modes.json` and the XDMF index.
    pub fn store_all(run: &'a StoredRun, summary: &Summary) -> Result<Vec<Self>> {
        let mut all = Vec::new();
        for policy in &run.policies {
            let Some(mean) = mean_field::read(&policy.folder, policy.centre())? else { continue };
            let limits =
                SnapshotLimits { fewest: 2 * FEWEST, most: MOST_DECOMPOSED, numbers: MOST_NUMBERS };
            let Some(mut last) = Snapshots::last(&policy.folder, limits)? else { continue };
            super::laboratory::hold_still(&mut last, policy.centre());
            let shedding = summary.policies[&policy.name].strouhal.flatten();
            let statistics =
                Self { policy, mean, modes: Modes::of(&last, run.resolved_length(), shedding) };
            statistics.fields(last.mesh, last.times).write(
                &policy.folder.statistics(),
                &policy.name,
                &run.case,
            )?;
            statistics
                .modes
                .iter()
                .try_for_each(|modes| write_json(&policy.folder.modes(), modes))?;
            write_xdmf(&policy.folder, &policy.name, &run.case)?;
            all.push(statistics);
        }
        Ok(all)
    }

    fn fields(&self, mesh: Mesh, times: Vec<f64>) -> FieldSet {
        let (radii, angles) = (self.mean.radii.clone(), mesh.shape()[1]);
        let areas = cell_areas(&radii, angles)
            .into_iter()
            .flat_map(|area| std::iter::repeat_n(area, angles));
        let mut set = FieldSet::new(mesh);
        set.push("cell_area", "D^2", areas);
        if let Some(modes) = &self.modes {
            let column = |name, units: &str, values| Column { name, units: units.into(), values };
            let of_mode = |(number, values): (u32, &Vec<f64>)| {
                column(format!("pod{number}_coefficient"), "U D", values.clone())
            };
            set.series.columns.push(column("time".into(), "D/U", times));
            set.series.columns.extend((1..).zip(&modes.pod_coefficients).map(of_mode));
        }
        let means = FIELDS.map(|[name, units, _]| (format!("mean_{name}"), units));
        let stresses = STRESSES.map(|(name, _)| (format!("stress_{name}"), "U^2"));
        for ((name, units), values) in
            means.into_iter().chain(stresses).zip(self.mean.values.outer_iter())
        {
            set.push(name, units, values.iter().copied());
        }
        let mut push = |stem: String, part: &str, shape: &Col<f64>| {
            let (u, v) = shape.split_at_row(shape.nrows() / 2);
            set.push(format!("{stem}_u{part}"), "1/D", u.iter().copied());
            set.push(format!("{stem}_v{part}"), "1/D", v.iter().copied());
        };
        if let Some(modes) = &self.modes {
            (1..)
                .zip(&modes.pod_shapes)
                .for_each(|(number, shape)| push(format!("pod{number}"), "", shape));
            for (number, [real, imaginary]) in (1..).zip(&modes.dmd_shapes) {
                push(format!("dmd{number}"), "_real", real);
                push(format!("dmd{number}"), "_imag", imaginary);
            }
        }
        set
    }
}
