//! The recirculation, from the mean velocity along the axis.

use wakelab_postprocess::analysis::wake::AxisProfile;

/// Places from `rear` on, each `ratio` times as far from the origin as the one before.
fn places(rear: f64, ratio: f64, count: i32) -> Vec<f64> {
    (0..count).map(|place| rear * ratio.powi(place)).collect()
}

fn length(x: &[f64], velocity: fn(f64) -> f64) -> f64 {
    let u: Vec<f64> = x.iter().copied().map(velocity).collect();
    AxisProfile { x, u: &u }.recirculation_length()
}

#[test]
fn recirculation_ends_at_the_last_zero() {
    let x = places(0.5, 1.07, 40);
    assert!((length(&x, |x| (x - 0.6) * (x - 0.8) * (x - 1.4)) - 0.9).abs() < 1e-9);
    assert_eq!(length(&x, |x| x - 0.5 - 1e-9), 0.0);
}

#[test]
fn recirculation_starts_at_the_rear_wherever_that_is() {
    let x = places(2.0, 1.03, 40);
    assert!((length(&x, |x| (x - 2.0) * (x - 3.5)) - 1.5).abs() < 1e-9);
}

#[test]
fn only_a_shallow_dip_at_the_bubbles_end_hovers() {
    let x = places(0.5, 1.05, 60);
    let hovers = |dip_at: f64, depth: f64| {
        let u: Vec<f64> = x.iter().map(|x| depth + 0.3 * (x - dip_at).powi(2)).collect();
        AxisProfile { x: &x, u: &u }.hovers_at_zero()
    };
    assert!(hovers(3.0, -0.01) && hovers(3.0, 0.01));
    assert!(!hovers(3.0, -0.1) && !hovers(3.0, 0.1) && !hovers(0.65, -0.005));
}
