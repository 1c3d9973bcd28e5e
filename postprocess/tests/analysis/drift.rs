//! Whether a series still drifts.

use wakelab_controller::smooth_mean;
use wakelab_postprocess::analysis::drift::{drifts, spread};

#[test]
fn a_trend_or_a_decay_drifts_and_an_oscillation_does_not() {
    let series =
        |f: &dyn Fn(f64) -> f64| (0..400).map(|n| f(0.375 * f64::from(n))).collect::<Vec<_>>();
    let drifts_in_mean = |f: &dyn Fn(f64) -> f64| drifts(&series(f), smooth_mean, [0.0, 0.003]);
    assert!(!drifts_in_mean(&|t| 1.3 + 0.5 * (1.2 * t).sin()));
    assert!(!drifts_in_mean(&|t| 1.3 + 0.01 * (0.13 * t).cos()));
    assert!(drifts_in_mean(&|t| 1.3 + 0.1 * (0.042 * t).cos()));
    assert!(!drifts_in_mean(&|t| 1.3 + 1e-5 * t));
    assert!(drifts_in_mean(&|t| 1.3 + 0.5 * (1.2 * t).sin() - 1e-4 * t));
    assert!(drifts_in_mean(&|t| 1.3 + 0.3 * (-t / 15.0).exp()));
    assert!(drifts(&series(&|t| (1.0 + 1e-3 * t) * (1.2 * t).sin()), spread, [0.0, 0.03]));
}
