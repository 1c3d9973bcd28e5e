//! Dimensions, error bars, η and the action sets, against known values.

use proptest::prelude::*;
use rand::RngExt;
use wakelab_controller::*;

fn lorenz_signal(r: f64, interval: f64, samples: usize) -> Vec<f64> {
    let mut lorenz = Lorenz::new(10.0, r, 8.0 / 3.0, interval);
    lorenz.reset(1).unwrap();
    (0..samples + 1000)
        .map(|_| lorenz.step().map(|_| lorenz.state()[0]).unwrap())
        .skip(1000)
        .collect()
}

#[test]
fn the_correlation_dimension_of_known_sets() {
    let waves = |frequencies: &[f64]| {
        (0..20_000)
            .map(|n| frequencies.iter().map(|f| (f * f64::from(n)).sin()).sum())
            .collect::<Vec<f64>>()
    };
    // Grassberger and Procaccia (1983) give 2.05 for the Lorenz attractor.
    for (signal, known) in [
        (waves(&[0.31]), 1.0),
        (waves(&[0.31, 0.31 * 1.618_034]), 2.0),
        (lorenz_signal(28.0, 0.05, 40_000), 2.05),
    ] {
        let found = correlation_dimension(&signal).unwrap();
        assert!((found - known).abs() < 0.12, "{found} against {known}");
    }
    assert_eq!(
        (correlation_dimension(&[1.0; 500]), correlation_dimension(&[1.0, 2.0])),
        (None, None)
    );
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
    let mut series = || {
        let mut level = 0.0;
        (0..3000)
            .map(|_| {
                level = 0.9 * level + rng.random_range(-1.0..1.0);
                level
            })
            .collect::<Vec<f64>>()
    };
    let estimates: Vec<Estimate> = (0..400).map(|_| Estimate::of_series(&series(), 150)).collect();
    let rms = |of: fn(&Estimate) -> f64| {
        estimates.iter().map(|estimate| of(estimate).powi(2)).sum::<f64>().sqrt()
    };
    let ratio = rms(|estimate| estimate.error) / rms(|estimate| estimate.mean);
    assert!((0.85..1.15).contains(&ratio), "{ratio}");
}

#[test]
fn eta_cancels_shared_disturbances_and_needs_an_ora_that_helps() {
    let costs = |level: f64, own: f64| {
        (0..900)
            .map(f64::from)
            .map(|n| level + (0.01 * n).sin() + own * (0.02 * n).cos())
            .collect::<Vec<f64>>()
    };
    let found = eta(&costs(1.32, 0.0), &costs(1.30, 0.0), &costs(1.29, 0.0), |costs| {
        Estimate::of_series(costs, 150)
    })
    .unwrap();
    assert!((found.mean - 1.5).abs() < 1e-9 && found.error < 1e-9);
    for ora in [costs(1.32, 0.0), costs(1.33, 0.0), costs(1.319, 0.1)] {
        assert_eq!(
            eta(&costs(1.32, 0.0), &ora, &costs(1.29, 0.0), |costs| Estimate::of_series(
                costs, 150
            )),
            None
        );
    }
}

#[test]
fn the_papers_action_sets_come_out_as_typed() {
    let suction = Channel { min: -0.2, max: 0.02, step: Some(0.02), penalty: 23.0 };
    assert_eq!(
        (suction.count(), [-0.041, 0.003, 9.0].map(|action| suction.nearest(action))),
        (Some(12), [-0.04, 0.0, 0.02])
    );
    assert_eq!(Channel { min: -26.0, max: 26.0, step: Some(4.0), penalty: 0.1 }.count(), Some(14));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_nearest_action_is_allowed_and_stays_put(min in -10.0..10.0, span in 0.01..10.0, steps in 1.0..50.0, wanted in -30.0..30.0) {
        let channel = Channel { min, max: min + span, step: Some(span / steps), penalty: 0.0 };
        let action = channel.nearest(wanted);
        prop_assert!((channel.min..=channel.max).contains(&action));
        prop_assert!((action - f64::clamp(wanted, channel.min, channel.max)).abs() <= span / steps);
        prop_assert_eq!(channel.nearest(action), action);
    }
}
