//! The discrete actions of a channel.

use proptest::prelude::*;
use wakelab_controller::Channel;

#[test]
fn the_papers_action_sets_come_out_as_typed() {
    let suction = Channel { min: -0.2, max: 0.02, step: Some(0.02), penalty: 23.0 };
    assert_eq!(suction.count(), Some(12));
    assert_eq!([-0.041, 0.003, 9.0].map(|action| suction.nearest(action)), [-0.04, 0.0, 0.02]);
    assert_eq!(Channel { min: -26.0, max: 26.0, step: Some(4.0), penalty: 0.1 }.count(), Some(14));
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn the_nearest_action_is_allowed_and_stays_put(
        min in -10.0..10.0,
        span in 0.01..10.0,
        steps in 1.0..50.0,
        wanted in -30.0..30.0,
    ) {
        let channel = Channel { min, max: min + span, step: Some(span / steps), penalty: 0.0 };
        let action = channel.nearest(wanted);
        prop_assert!((channel.min..=channel.max).contains(&action));
        prop_assert!((action - f64::clamp(wanted, channel.min, channel.max)).abs() <= span / steps);
        prop_assert_eq!(channel.nearest(action), action);
    }
}
