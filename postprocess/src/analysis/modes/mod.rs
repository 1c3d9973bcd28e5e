//! Modes of the velocity's fluctuations: by energy (POD), and by frequency (DMD).

mod dmd;
mod pod;
mod state;

use faer::Col;
use serde::Serialize;
use wakelab_store::Snapshots;

pub use dmd::DynamicMode;
use pod::Pod;
pub use state::Shape;
use state::StateLayout;

/// The fewest snapshots that are decomposed.
pub const FEWEST: usize = 8;
/// So many modes of each kind keep their shapes.
const POD_SHAPES: usize = 6;
const DMD_SHAPES: usize = 3;

/// `modes.json`, and the leading shapes. A shape is zero beyond `radius`, and the integral of its
/// square is 1.
#[derive(Serialize)]
pub struct Modes {
    /// The number of snapshots that were decomposed.
    pub snapshots: usize,
    /// The time between two of them, in D/U.
    pub interval: f64,
    /// The modes stand for the flow within this distance of the origin, in D.
    pub radius: f64,
    /// Whether the snapshots are too far apart for the shedding, so that no frequency is true.
    pub aliased: bool,
    /// The mean of `∫|u′|² dA`.
    pub energy: f64,
    /// The POD modes, the most energetic first.
    pub pod: Vec<PodMode>,
    /// The DMD modes, the most energetic first.
    pub dmd: Vec<DynamicMode>,
    /// For each of `pod_shapes`, how much of it each snapshot has, in U·D.
    #[serde(skip)]
    pub pod_coefficients: Vec<Vec<f64>>,
    #[serde(skip)]
    pub pod_shapes: Vec<Shape>,
    #[serde(skip)]
    pub dmd_shapes: Vec<ComplexShape>,
}

#[derive(Serialize)]
pub struct PodMode {
    pub energy: f64,
    /// Its fraction of the whole energy.
    pub share: f64,
}

pub struct ComplexShape {
    pub real: Shape,
    pub imaginary: Shape,
}

impl Modes {
    /// There are none for a steady flow, or from too few snapshots.
    pub fn of(snapshots: &Snapshots, radius: f64, shedding_frequency: Option<f64>) -> Option<Self> {
        if snapshots.times.len() < FEWEST {
            return None;
        }
        let interval = snapshots.times[1] - snapshots.times[0];
        let layout = StateLayout::new(&snapshots.mesh, radius);
        let pod = Pod::of(layout.states(snapshots))?;
        let dmd = dmd::decompose(&pod, interval);

        let mut pod_coefficients = Vec::new();
        let mut pod_shapes = Vec::new();
        for mode in 0..pod.energies.len().min(POD_SHAPES) {
            pod_coefficients.push(pod.coefficients.row(mode).iter().copied().collect());
            let mut this_mode_alone = Col::zeros(pod.energies.len());
            this_mode_alone[mode] = 1.0;
            pod_shapes.push(layout.shape(&pod.combine(&this_mode_alone)));
        }
        let mut dmd_shapes = Vec::new();
        for mode in dmd.iter().take(DMD_SHAPES) {
            dmd_shapes.push(ComplexShape {
                real: layout.shape(&pod.combine(&mode.real)),
                imaginary: layout.shape(&pod.combine(&mode.imaginary)),
            });
        }
        let pod_modes =
            pod.energies.iter().map(|&energy| PodMode { energy, share: energy / pod.total });
        Some(Self {
            snapshots: snapshots.times.len(),
            interval,
            radius,
            aliased: shedding_frequency.is_some_and(|frequency| frequency * interval >= 0.5),
            energy: pod.total,
            pod: pod_modes.collect(),
            dmd,
            pod_coefficients,
            pod_shapes,
            dmd_shapes,
        })
    }
}
