//! POD and DMD of made-up waves.

use std::f64::consts::{PI, TAU};

use wakelab_postprocess::analysis::field;
use wakelab_postprocess::analysis::mesh::cell_areas;
use wakelab_postprocess::analysis::modes::{Modes, Shape};
use wakelab_store::{Mesh, Snapshots};

use crate::polar::{annulus, at_nodes};

/// The wave `size·e^(growth·t)·cos(k·θ − 2π·frequency·t)/r`.
struct Wave {
    size: f64,
    k: f64,
    frequency: f64,
    growth: f64,
}

impl Wave {
    fn at(&self, x: f64, y: f64, time: f64) -> f64 {
        let phase = self.k * y.atan2(x) - TAU * self.frequency * time;
        self.size * (self.growth * time).exp() * phase.cos() / x.hypot(y)
    }
}

const STRONG: Wave = Wave { size: 0.3, k: 2.0, frequency: 0.2, growth: 0.0 };
const WEAK: Wave = Wave { size: 0.1, k: 5.0, frequency: 0.45, growth: 0.0 };

/// Waves in `v`, on a changing stream, in a stretched annulus from 1 to e². The square of
/// `cos(k·θ)/r` integrates to 2π there.
fn snapshots(waves: &[Wave], count: usize) -> Snapshots {
    let mut batch = Snapshots::new(annulus(1.0, 0.02_f64.exp(), 101, 24));
    for instant in 0..count {
        let time = 0.5 * instant as f64;
        batch.times.push(time);
        for v in at_nodes(&batch.mesh, |x, y| waves.iter().map(|wave| wave.at(x, y, time)).sum()) {
            batch.fields[field::U].push((0.1 * time).cos() as f32);
            batch.fields[field::V].push(v as f32);
        }
    }
    batch
}

/// The share of a shape's square that lies in the wave `k` of `v`, with its size falling as 1/r.
fn likeness(shape: &Shape, mesh: &Mesh, k: f64) -> f64 {
    let mut with_cosine = 0.0;
    let mut with_sine = 0.0;
    for (node, area) in cell_areas(mesh).into_iter().enumerate() {
        let [x, y] = mesh.position(node);
        let weighted = area * shape.v[node] / x.hypot(y);
        with_cosine += weighted * (k * y.atan2(x)).cos();
        with_sine += weighted * (k * y.atan2(x)).sin();
    }
    (with_cosine * with_cosine + with_sine * with_sine) / TAU
}

#[test]
fn pod_recovers_the_energies_and_shapes_of_made_up_waves() {
    let flow = snapshots(&[WEAK, STRONG], 80);
    let modes = Modes::of(&flow, 8.0, None).unwrap();
    assert_eq!(modes.pod.len(), 4);
    for (mode, Wave { size, k, .. }) in [STRONG, STRONG, WEAK, WEAK].into_iter().enumerate() {
        assert!((modes.pod[mode].energy / (PI * size * size) - 1.0).abs() < 1e-3);
        assert!((likeness(&modes.pod_shapes[mode], &flow.mesh, k) - 1.0).abs() < 1e-3);
    }
}

#[test]
fn dmd_recovers_frequencies_growth_rates_and_shapes_from_part_periods() {
    let waves = [
        Wave { size: 0.3, k: 2.0, frequency: 0.1937, growth: 0.004 },
        Wave { size: 0.2, k: 3.0, frequency: 0.713, growth: -0.02 },
        Wave { size: 0.02, k: 5.0, frequency: 0.31, growth: 0.0 },
    ];
    let flow = snapshots(&waves, 53);
    let modes = Modes::of(&flow, 8.0, None).unwrap();
    assert_eq!(modes.dmd.len(), waves.len());
    for (mode, wave) in waves.iter().enumerate() {
        assert!((modes.dmd[mode].frequency - wave.frequency).abs() < 1e-6);
        assert!((modes.dmd[mode].growth_rate - wave.growth).abs() < 1e-6);
        let of_real = likeness(&modes.dmd_shapes[mode].real, &flow.mesh, wave.k);
        let of_imaginary = likeness(&modes.dmd_shapes[mode].imaginary, &flow.mesh, wave.k);
        assert!((of_real + of_imaginary - 1.0).abs() < 1e-3);
    }
    assert!((modes.dmd[2].energy / (TAU * 0.02 * 0.02) - 1.0).abs() < 1e-3);
}

#[test]
fn modes_stand_for_their_region_and_know_when_they_are_aliased() {
    let flow = snapshots(&[STRONG], 80);
    // The energy grows as ln r, and the last cell within reaches to e^1.01.
    let modes = Modes::of(&flow, 2.72, Some(0.2)).unwrap();
    assert!((modes.energy / (1.01 * PI * 0.09) - 1.0).abs() < 1e-3 && !modes.aliased);
    assert!(modes.pod_shapes[0].v[51 * 24..].iter().all(|&v| v == 0.0));
    assert!(Modes::of(&flow, 2.72, Some(1.8)).unwrap().aliased);
}

#[test]
fn a_steady_flow_has_no_modes() {
    let flow = snapshots(&[Wave { frequency: 0.0, ..STRONG }], 20);
    assert!(Modes::of(&flow, 8.0, None).is_none());
}
