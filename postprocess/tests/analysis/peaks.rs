//! The peaks that are reported for a recorded signal, and their warnings.

use std::f64::consts::TAU;

use rand::RngExt;
use wakelab_postprocess::analysis::spectrum::Spectrum;
use wakelab_postprocess::signal::peak::{Peak, list};

fn peak(values: &[f64]) -> Option<Peak> {
    Peak::of(values, 1.0, &Spectrum::of(values, 1.0))
}

/// White noise through the filter y[n] = a y[n-1] + b y[n-2] + noise.
fn filtered(seed: u64, count: usize, [a, b]: [f64; 2]) -> Vec<f64> {
    let (mut rng, mut past) = (wakelab_controller::stream(seed, "noise"), [0.0; 2]);
    let next = |_| {
        past = [a * past[0] + b * past[1] + rng.random_range(-1.0..1.0), past[0]];
        past[0]
    };
    (0..count).map(next).collect()
}

#[test]
fn a_few_cycles_outweigh_a_ripple() {
    for tenths in 11..80 {
        let rate = TAU * f64::from(tenths) / 5e3;
        let wave = |n: f64| (rate * n + f64::from(tenths)).sin() + 0.04 * n.sin();
        let found = peak(&(0..500).map(f64::from).map(wave).collect::<Vec<_>>()).unwrap();
        assert!((TAU * found.frequency / rate - 1.0).abs() < 0.02, "{tenths} tenths");
        assert!(found.warnings.concat().contains("few cycles"), "{tenths} tenths");
    }
}

#[test]
fn a_ripple_on_a_greater_drift_is_in_doubt() {
    let values: Vec<f64> = (0..500).map(f64::from).map(|n| n / 100.0 + 0.04 * n.sin()).collect();
    let found = peak(&values).unwrap();
    assert!((TAU * found.frequency - 1.0).abs() < 0.01);
    assert!(found.warnings.concat().contains("A drift"));
}

#[test]
fn the_lobes_of_a_pulse_are_in_doubt() {
    let mut with_peak = 0;
    for width in [5, 20, 60] {
        let mut values: Vec<f64> = (0..2000).map(|n| 0.1 * (0.7 * f64::from(n)).sin()).collect();
        values[900..900 + width].iter_mut().for_each(|value| *value += 5.0);
        let found = peak(&values);
        with_peak += usize::from(found.is_some());
        assert!(found.is_none_or(|found| found.warnings.concat().contains("one short event")));
    }
    assert!(with_peak > 0);
}

#[test]
fn a_resonance_in_noise_has_a_broad_peak() {
    for seed in 0..40 {
        let frequency = 0.03 + 0.004 * seed as f64;
        let values = resonance(seed, frequency, 0.8);
        let found = peak(&values).unwrap();
        assert_eq!(
            list(&Spectrum::of(&values, 1.0), Some(found.frequency)).len(),
            1,
            "seed {seed}"
        );
        assert!((found.frequency / frequency - 1.0).abs() < 0.06, "seed {seed}");
        assert!(found.warnings.concat().contains("broad"), "seed {seed}");
    }
}

fn resonance(seed: u64, frequency: f64, width: f64) -> Vec<f64> {
    let radius = (-width * frequency).exp();
    filtered(seed, 8192, [2.0 * radius * (TAU * frequency).cos(), -radius * radius])
}

#[test]
fn two_resonances_are_two_peaks_with_or_without_a_drift() {
    for seed in 0..30 {
        let [strong, weak] = [0.12, 0.12 * (1.15 + 0.004 * seed as f64)];
        let (first, second) = (resonance(seed, strong, 0.03), resonance(100 + seed, weak, 0.03));
        let drift = 2000.0 * (seed % 2) as f64 / 8192.0;
        let values: Vec<f64> =
            (0..8192).map(|n| first[n] + 0.6 * second[n] + drift * n as f64).collect();
        let dominant = peak(&values).unwrap().frequency;
        let peaks = list(&Spectrum::of(&values, 1.0), Some(dominant));
        assert!(peaks.len() == 2 && peaks[0].frequency == dominant, "seed {seed}: {peaks:?}");
        for (found, exact) in peaks.iter().zip([strong, weak]) {
            assert!((found.frequency / exact - 1.0).abs() < 0.015, "seed {seed}: {peaks:?}");
        }
    }
}

#[test]
fn each_tones_power_is_its_variance() {
    let wave = |n: f64| 2.0 * (0.3 * n).sin() + (0.33 * n).cos() + 0.1 * (1.7 * n).sin();
    let values: Vec<f64> = (0..2000).map(f64::from).map(wave).collect();
    let peaks = list(&Spectrum::of(&values, 1.0), None);
    assert_eq!(peaks.len(), 3, "{peaks:?}");
    for (found, [rate, power]) in peaks.iter().zip([[0.3, 2.0], [0.33, 0.5], [1.7, 0.005]]) {
        assert!((TAU * found.frequency / rate - 1.0).abs() < 1e-3, "{peaks:?}");
        assert!((found.power / power - 1.0).abs() < 0.01, "{peaks:?}");
    }
}

#[test]
fn noise_of_any_colour_has_no_broad_peak() {
    for seed in 0..200 {
        let memory = [0.0, 0.5, 0.9, 0.99][seed as usize % 4];
        let noise = filtered(seed, 100 + 41 * seed as usize, [memory, 0.0]);
        let spectrum = Spectrum::of(&noise, 1.0);
        assert_eq!((spectrum.broad_peak(), list(&spectrum, None)), (None, vec![]), "seed {seed}");
    }
}
