//! Modes of the velocity's fluctuations: by energy ([`pod`]), and by frequency ([`dmd`]).

mod dmd;
mod pod;

use std::f64::consts::PI;

use faer::{Col, Mat};
use serde::Serialize;
use wakelab_store::Snapshots;

use crate::analysis::polar::field;
pub use dmd::DynamicMode;
use pod::Pod;

/// The fewest snapshots that are decomposed.
pub const FEWEST: usize = 8;
/// The modes of each kind whose shapes are kept.
const POD_SHAPES: usize = 6;
const DMD_SHAPES: usize = 3;

/// `modes.json`, and the leading shapes. A shape is `u` and then `v`, by ring and angle, and zero
/// beyond `radius`. The integral of its square is 1.
#[derive(Serialize)]
pub struct Modes {
    pub snapshots: usize,
    pub interval: f64,
    /// The modes stand for the flow within this distance of the centre, in D.
    pub radius: f64,
    /// Whether the snapshots are too far apart for the shedding, so that no frequency is true.
    pub aliased: bool,
    /// The mean of `∫|u′|² dA`.
    pub energy: f64,
    /// The most energetic first.
    pub pod: Vec<Share>,
    pub dmd: Vec<DynamicMode>,
    /// For each of `pod_shapes`, how much of it each snapshot has, in U·D.
    #[serde(skip)]
    pub pod_coefficients: Vec<Vec<f64>>,
    #[serde(skip)]
    pub pod_shapes: Vec<Col<f64>>,
    /// The real and the imaginary part.
    #[serde(skip)]
    pub dmd_shapes: Vec<[Col<f64>; 2]>,
}

#[derive(Serialize)]
pub struct Share {
    pub energy: f64,
    pub share: f64,
}

/// The area of the cell round each point of a ring.
pub fn cell_areas(radii: &[f64], angles: usize) -> Vec<f64> {
    let edge =
        |ring: usize| 0.5 * (radii[ring.saturating_sub(1)] + radii[ring.min(radii.len() - 1)]);
    (0..radii.len())
        .map(|ring| PI * (edge(ring + 1).powi(2) - edge(ring).powi(2)) / angles as f64)
        .collect()
}

impl Modes {
    /// There are none for a steady flow, or from too few snapshots.
    pub fn of(snapshots: &Snapshots, radius: f64, shedding_frequency: Option<f64>) -> Option<Self> {
        let (count, angles) = (
            Some(snapshots.times.len()).filter(|&count| count >= FEWEST)?,
            crate::analysis::polar::polar(&snapshots.mesh).thetas.len(),
        );
        let whole = crate::analysis::polar::polar(&snapshots.mesh).radii.len() * angles;
        let points = crate::analysis::polar::polar(&snapshots.mesh)
            .radii
            .partition_point(|&ring| ring <= radius)
            .max(1)
            * angles;
        let roots: Vec<f64> =
            cell_areas(&crate::analysis::polar::polar(&snapshots.mesh).radii, angles)
                .into_iter()
                .map(f64::sqrt)
                .collect();
        let root = |row: usize| roots[row % points / angles];
        let velocity = |axis: usize, instant| snapshots.field([field::U, field::V][axis], instant);
        // Gusts turn the stream in the whole domain, which would outweigh the wake.
        let streams = Mat::from_fn(2, count, |axis, instant| {
            let rim = &velocity(axis, instant)[whole - angles..];
            rim.iter().copied().map(f64::from).sum::<f64>() / angles as f64
        });
        let pod = Pod::of(Mat::from_fn(2 * points, count, |row, instant| {
            let (axis, point) = (row / points, row % points);
            root(row) * (f64::from(velocity(axis, instant)[point]) - streams[(axis, instant)])
        }))?;
        let shape = |weights: &Col<f64>| {
            let weighted = pod.combine(weights);
            Col::from_fn(2 * whole, |at| {
                match (at / whole * points + at % whole, at % whole < points) {
                    (row, true) => weighted[row] / root(row),
                    _ => 0.0,
                }
            })
        };
        let interval = snapshots.times[1] - snapshots.times[0];
        let dmd = dmd::decompose(&pod, interval);
        let unit = |mode: usize| Col::from_fn(pod.energies.len(), |at| f64::from(at == mode));
        Some(Self {
            snapshots: count,
            interval,
            radius,
            aliased: shedding_frequency.is_some_and(|frequency| frequency * interval >= 0.5),
            pod_coefficients: pod
                .coefficients
                .row_iter()
                .take(POD_SHAPES)
                .map(|row| row.iter().copied().collect())
                .collect(),
            energy: pod.total,
            pod: pod
                .energies
                .iter()
                .map(|&energy| Share { energy, share: energy / pod.total })
                .collect(),
            pod_shapes: (0..pod.energies.len().min(POD_SHAPES))
                .map(|mode| shape(&unit(mode)))
                .collect(),
            dmd_shapes: dmd
                .iter()
                .take(DMD_SHAPES)
                .map(|mode| mode.weights.each_ref().map(shape))
                .collect(),
            dmd,
        })
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use wakelab_store::{Mesh, PolarMesh};

    use super::*;

    /// Waves `size·e^(growth·t)·cos(k·θ − 2π·frequency·t)/r` in `v`, on a changing stream, in a stretched
    /// annulus from 1 to e². The square of `cos(k·θ)/r` integrates to 2π there.
    fn waves(waves: &[(f64, f64, f64, f64)], count: usize) -> Snapshots {
        let radii: Vec<f64> = (0..=100).map(|ring| (0.02 * f64::from(ring)).exp()).collect();
        let thetas: Vec<f64> = (0..24).map(|angle| TAU * f64::from(angle) / 24.0).collect();
        let mut batch =
            Snapshots::new(Mesh::Polar(PolarMesh { radii: radii.clone(), thetas: thetas.clone() }));
        batch.times = (0..count).map(|n| 0.5 * n as f64).collect();
        for time in &batch.times {
            for (radius, theta) in
                radii.iter().flat_map(|radius| thetas.iter().map(move |theta| (radius, theta)))
            {
                let wave = |&(size, k, frequency, growth): &(f64, f64, f64, f64)| {
                    size * (growth * time).exp() * (k * theta - TAU * frequency * time).cos()
                        / radius
                };
                batch.fields[field::U].push((0.1 * time).cos() as f32);
                batch.fields[field::V].push(waves.iter().map(wave).sum::<f64>() as f32);
            }
        }
        batch
    }

    /// The share of a shape's square that lies in the wave `k` of `v`, with its size falling as 1/r.
    fn likeness(shape: &Col<f64>, grid: &Snapshots, k: f64) -> f64 {
        let (areas, points) =
            (cell_areas(&crate::analysis::polar::polar(&grid.mesh).radii, 24), shape.nrows() / 2);
        let overlap = |wave: fn(f64) -> f64| -> f64 {
            (0..points)
                .map(|at| {
                    areas[at / 24]
                        * shape[points + at]
                        * wave(k * crate::analysis::polar::polar(&grid.mesh).thetas[at % 24])
                        / crate::analysis::polar::polar(&grid.mesh).radii[at / 24]
                })
                .sum()
        };
        (overlap(f64::cos).powi(2) + overlap(f64::sin).powi(2)) / TAU
    }

    #[test]
    fn pod_recovers_the_energies_and_shapes_of_made_up_waves() {
        let field = waves(&[(0.1, 5.0, 0.45, 0.0), (0.3, 2.0, 0.2, 0.0)], 80);
        let modes = Modes::of(&field, 8.0, None).unwrap();
        assert_eq!(modes.pod.len(), 4);
        for (mode, (size, k)) in
            [(0.3, 2.0), (0.3, 2.0), (0.1, 5.0), (0.1, 5.0)].into_iter().enumerate()
        {
            assert!((modes.pod[mode].energy / (PI * size * size) - 1.0).abs() < 1e-3);
            assert!((likeness(&modes.pod_shapes[mode], &field, k) - 1.0).abs() < 1e-3);
        }
    }

    #[test]
    fn dmd_recovers_frequencies_growth_rates_and_shapes_from_part_periods() {
        let made = [(0.3, 2.0, 0.1937, 0.004), (0.2, 3.0, 0.713, -0.02), (0.02, 5.0, 0.31, 0.0)];
        let field = waves(&made, 53);
        let modes = Modes::of(&field, 8.0, None).unwrap();
        assert_eq!(modes.dmd.len(), made.len());
        for ((found, shape), (_, k, frequency, growth)) in
            modes.dmd.iter().zip(&modes.dmd_shapes).zip(made)
        {
            assert!(
                (found.frequency - frequency).abs() < 1e-6
                    && (found.growth_rate - growth).abs() < 1e-6
            );
            assert!(
                (likeness(&shape[0], &field, k) + likeness(&shape[1], &field, k) - 1.0).abs()
                    < 1e-3
            );
        }
        assert!((modes.dmd[2].energy / (TAU * 0.02 * 0.02) - 1.0).abs() < 1e-3);
    }

    #[test]
    fn modes_stand_for_their_region_and_know_when_they_are_aliased() {
        let field = waves(&[(0.3, 2.0, 0.2, 0.0)], 80);
        // The energy grows as ln r, and the last cell within reaches to e^1.01.
        let modes = Modes::of(&field, 2.72, Some(0.2)).unwrap();
        assert!((modes.energy / (1.01 * PI * 0.09) - 1.0).abs() < 1e-3 && !modes.aliased);
        assert!(modes.pod_shapes[0].iter().skip((101 + 51) * 24).all(|&v| v == 0.0));
        assert!(Modes::of(&field, 2.72, Some(1.8)).unwrap().aliased);
    }

    #[test]
    fn a_steady_flow_has_no_modes() {
        assert!(Modes::of(&waves(&[(0.3, 2.0, 0.0, 0.0)], 20), 8.0, None).is_none());
    }
}
