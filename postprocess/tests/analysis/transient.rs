//! How much of a recorded signal's start is cut off.

use rand::RngExt;
use wakelab_postprocess::signal::transient::transient_length;

#[test]
fn a_sine_of_few_cycles_has_no_transient() {
    for tenths in 40..130 {
        let rate = std::f64::consts::TAU * f64::from(tenths) / 1e4;
        let sine: Vec<f64> = (0..1000).map(|n| (rate * f64::from(n) + 1.0).sin()).collect();
        assert_eq!(transient_length(&sine), 0, "{tenths} tenths of a cycle");
    }
}

#[test]
fn growth_and_a_spike_are_cut_and_a_settled_signal_is_not() {
    for seed in 0..20 {
        let mut rng = wakelab_controller::stream(seed, "signal");
        let (rate, noise) = (rng.random_range(0.1..0.8), rng.random_range(0.0..0.3));
        let mut signal = |size: fn(f64) -> f64| -> Vec<f64> {
            let value = |n| size(n) * (rate * n).sin() + noise * rng.random_range(-1.0..1.0);
            (0..6000).map(f64::from).map(value).collect()
        };
        let (mut settled, growing) = (signal(|_| 1.0), signal(|n| (n / 2000.0).min(1.0)));
        assert_eq!(transient_length(&settled), 0, "seed {seed}");
        assert!((1300..2200).contains(&transient_length(&growing)), "seed {seed}");
        settled[0] = 1452.0;
        assert!((1..200).contains(&transient_length(&settled)), "seed {seed}");
    }
}
