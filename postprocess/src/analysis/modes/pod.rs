//! Proper orthogonal decomposition, by Sirovich's method of snapshots.

use faer::{Col, Mat};
use wakelab_numerics::dense::{apply, product, symmetric_eigen};

/// A flow with less energy in its fluctuations is steady, but for round-off.
const LEAST_ENERGY: f64 = 1e-5;
/// A mode with a smaller share of the energy is round-off too.
const LEAST_SHARE: f64 = 1e-7;
const MOST_MODES: usize = 40;

pub struct Pod {
    /// Each snapshot less the mean, as a column.
    fluctuations: Mat<f64>,
    /// The energy of all modes, those left out too.
    pub total: f64,
    /// The energy of each mode, greatest first.
    pub energies: Vec<f64>,
    /// How much of each mode each snapshot has, by mode and snapshot.
    pub coefficients: Mat<f64>,
}

impl Pod {
    /// Each column of `states` is a snapshot, scaled so that its squared length is its energy.
    pub fn of(states: Mat<f64>) -> Option<Self> {
        let count = states.ncols();
        let mean = apply(states.as_ref(), Col::full(count, 1.0 / count as f64).as_ref());
        let mut fluctuations = states;
        for mut snapshot in fluctuations.col_iter_mut() {
            snapshot -= &mean;
        }
        let overlaps = product(fluctuations.transpose(), fluctuations.as_ref());
        let total = overlaps.diagonal().column_vector().sum() / count as f64;
        if !total.is_finite() || total <= LEAST_ENERGY {
            return None;
        }

        // The eigenvalues come least first, so the modes count from the end.
        let eigen = symmetric_eigen(overlaps.as_ref())?;
        let mut energies = Vec::new();
        for mode in 0..count.min(MOST_MODES) {
            let energy = eigen.values[count - 1 - mode] / count as f64;
            if energy <= LEAST_SHARE * total {
                break;
            }
            energies.push(energy);
        }
        let coefficients = Mat::from_fn(energies.len(), count, |mode, instant| {
            (energies[mode] * count as f64).sqrt() * eigen.vectors[(instant, count - 1 - mode)]
        });
        Some(Self { fluctuations, total, energies, coefficients })
    }

    /// The state that has these `amounts` of the first modes, each of which has unit length.
    pub fn combine(&self, amounts: &Col<f64>) -> Col<f64> {
        let modes = amounts.nrows();
        let count = self.coefficients.ncols() as f64;
        // The modes are never formed: each is itself a sum of the snapshots.
        let scaled = Col::from_fn(modes, |mode| amounts[mode] / (self.energies[mode] * count));
        let of_snapshots = apply(self.coefficients.subrows(0, modes).transpose(), scaled.as_ref());
        apply(self.fluctuations.as_ref(), of_snapshots.as_ref())
    }
}
