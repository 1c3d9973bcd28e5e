//! Power spectra of sines and of noise.

use rand::RngExt;
use wakelab_postprocess::analysis::spectrum::Spectrum;

fn noise(seed: u64, count: usize) -> Vec<f64> {
    let mut rng = wakelab_controller::stream(seed, "noise");
    (0..count).map(|_| rng.random_range(-1.0..1.0)).collect()
}

#[test]
fn the_density_adds_up_to_the_variance() {
    let sine: Vec<f64> = (0..3000).map(|n| 7.0 + 2.0 * (0.37 * f64::from(n)).sin()).collect();
    let spectrum = Spectrum::of(&sine, 0.02);
    assert!((spectrum.density.iter().sum::<f64>() * spectrum.spacing - 2.0).abs() < 1e-4);
}

#[test]
fn the_outline_of_a_sine_has_one_peak() {
    let sine: Vec<f64> = (0..133).map(|n| (0.39 * f64::from(n)).sin()).collect();
    let outline = Spectrum::of(&sine, 1.0).outline();
    let is_peak = |row: &&[[f64; 2]]| row[1][1] > row[0][1].max(row[2][1]).max(1e-3);
    assert_eq!(outline.windows(3).filter(is_peak).count(), 1);
}

#[test]
fn noise_and_drift_have_no_clear_peak_and_hide_none() {
    for seed in 0..20 {
        let count = 200 + 997 * seed as usize;
        let with = |more: &dyn Fn(f64) -> f64| {
            let noisy = |(n, noise): (usize, f64)| noise + more(n as f64);
            let values: Vec<f64> = noise(seed, count).into_iter().enumerate().map(noisy).collect();
            Spectrum::of(&values, 0.5).clear_peak()
        };
        let drift = |n: f64| 8.0 * n / count as f64;
        assert_eq!((with(&|_| 0.0), with(&drift)), (None, None), "seed {seed}");
        let found = with(&|n| drift(n) + 1.5 * (0.6 * n).sin()).unwrap();
        assert!((found * std::f64::consts::PI / 0.6 - 1.0).abs() < 0.01, "seed {seed}");
    }
}
