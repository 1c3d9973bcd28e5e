//! Dimensions, error bars and η, against known values.

use rand::RngExt;
use wakelab_controller::*;

/// Lorenz's X₁, after a transient of 1000 samples.
fn lorenz_signal(r: f64, interval: f64, samples: usize) -> Vec<f64> {
    let mut lorenz = Lorenz::new(10.0, r, 8.0 / 3.0, interval);
    lorenz.reset(1).unwrap();
    let mut signal = Vec::new();
    for _ in 0..1000 + samples {
        lorenz.step().unwrap();
        signal.push(lorenz.state()[0]);
    }
    signal.split_off(1000)
}

fn sum_of_sines(angular_frequencies: &[f64]) -> Vec<f64> {
    let mut signal = Vec::new();
    for n in 0..20_000 {
        signal.push(angular_frequencies.iter().map(|omega| (omega * f64::from(n)).sin()).sum());
    }
    signal
}

#[test]
fn the_correlation_dimension_of_known_sets() {
    // Grassberger and Procaccia (1983) give 2.05 for the Lorenz attractor.
    for (signal, known) in [
        (sum_of_sines(&[0.31]), 1.0),
        (sum_of_sines(&[0.31, 0.31 * 1.618_034]), 2.0),
        (lorenz_signal(28.0, 0.05, 40_000), 2.05),
    ] {
        let found = correlation_dimension(&signal).unwrap();
        assert!((found - known).abs() < 0.12, "{found} against {known}");
    }
    assert_eq!(correlation_dimension(&[1.0; 500]), None);
    assert_eq!(correlation_dimension(&[1.0, 2.0]), None);
    assert_eq!(embedding_dimension(2.05), 6);
}

#[test]
fn lorenz_settles_on_a_fixed_point_below_the_onset_of_chaos() {
    let last = *lorenz_signal(10.0, 0.025, 4000).last().unwrap();
    assert!((last.abs() - f64::sqrt(8.0 / 3.0 * 9.0)).abs() < 1e-6);
}

#[test]
fn a_smooth_mean_ignores_an_oscillation_that_a_plain_mean_does_not() {
    let series: Vec<f64> = (0..133).map(|n| 1.3 + 0.05 * (0.4577 * f64::from(n)).sin()).collect();
    assert!((smooth_mean(&series) - 1.3).abs() < 3e-5);
    assert!((Estimate::of_independent(&series).mean - 1.3).abs() > 3e-4);
}

#[test]
fn the_error_bar_matches_the_scatter_of_correlated_noise() {
    let mut rng = stream(1, "noise");
    let mut squared_errors = 0.0;
    let mut squared_means = 0.0;
    for _ in 0..400 {
        let mut level = 0.0;
        let mut series = Vec::new();
        for _ in 0..3000 {
            level = 0.9 * level + rng.random_range(-1.0..1.0);
            series.push(level);
        }
        let estimate = Estimate::of_series(&series, 150);
        squared_errors += estimate.error.powi(2);
        squared_means += estimate.mean.powi(2);
    }
    let ratio = (squared_errors / squared_means).sqrt();
    assert!((0.85..1.15).contains(&ratio), "{ratio}");
}

/// Costs about `level`, with a disturbance that all share, and one of their own of this size.
fn costs(level: f64, own_disturbance: f64) -> Vec<f64> {
    let times = (0..900).map(f64::from);
    times.map(|n| level + (0.01 * n).sin() + own_disturbance * (0.02 * n).cos()).collect()
}

#[test]
fn eta_cancels_shared_disturbances_and_needs_an_ora_that_helps() {
    let null = costs(1.32, 0.0);
    let policy = costs(1.29, 0.0);
    let estimate = |costs: &[f64]| Estimate::of_series(costs, 150);
    let found = eta(&null, &costs(1.30, 0.0), &policy, estimate).unwrap();
    assert!((found.mean - 1.5).abs() < 1e-9 && found.error < 1e-9);
    for ora in [costs(1.32, 0.0), costs(1.33, 0.0), costs(1.319, 0.1)] {
        assert_eq!(eta(&null, &ora, &policy, estimate), None);
    }
}
