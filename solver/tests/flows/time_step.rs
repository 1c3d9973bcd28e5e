//! No allowed action blows a preset up.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use wakelab_solver::Resolution;
use wakelab_solver::polar::{Actuation, Boundary, Discretisation, Flow};

use crate::{JET_WIDTH, JETS, switch_on};

const INTERVAL: f64 = 0.375;
/// The default ranges of transpiration, of the jets' flow rate and of the surface speed.
const RANGES: [[f64; 2]; 3] = [[-0.2, 0.02], [-0.1, 0.1], [-2.0, 2.0]];

/// Drives one actuator in gusts for `duration`: mostly from end to end, and else at random.
fn shake(resolution: Resolution, reynolds: f64, wake_length: f64, actuator: usize, duration: f64) {
    shake_over(RANGES[actuator], resolution, reynolds, wake_length, actuator, duration);
}

fn shake_over(
    [low, high]: [f64; 2],
    resolution: Resolution,
    reynolds: f64,
    wake_length: f64,
    actuator: usize,
    duration: f64,
) {
    let actuation = match actuator {
        0 => Actuation { transpiration: -low, ..Actuation::default() },
        1 => Actuation {
            jet_speed: high * JETS[0].peak_speed(),
            slot_suction: high,
            slot_width: Some(JET_WIDTH),
            ..Actuation::default()
        },
        _ => Actuation { surface_speed: high, ..Actuation::default() },
    };
    let preset = Discretisation::preset(resolution, reynolds, actuation);
    let grid = preset.grid.resolving_wake(resolution, reynolds, wake_length);
    let time_step = grid.stable_time_step(reynolds, actuation);
    let mut flow =
        Flow::new(reynolds, Discretisation { grid, time_step, ..preset }, &JETS).unwrap();
    let (mut rng, mut old, mut new) = (ChaCha8Rng::seed_from_u64(actuator as u64), 0.0, 0.0);
    while flow.time() < duration {
        let start = flow.time();
        (old, new) = (
            new,
            if rng.random_bool(0.25) {
                rng.random_range(low..high)
            } else if old <= new && new > low {
                low
            } else {
                high
            },
        );
        let end = start + INTERVAL * f64::from([1, 1, 2, 7][rng.random_range(0..4)]);
        while flow.time() < end.min(duration) {
            let (time, mut actions) = (flow.time(), [0.0; 3]);
            let ramp = (2.0 * (time - start) / INTERVAL).min(1.0);
            actions[actuator] = old + ramp * ramp * (3.0 - 2.0 * ramp) * (new - old);
            let boundary = Boundary {
                transpiration: actions[0],
                slot_rates: &[actions[1], -actions[1]],
                surface_speed: actions[2],
                stream_speed: switch_on(time),
                stream_angle: 0.35 * (0.3 * time).sin(),
            };
            let result = flow.step(&boundary);
            assert!(
                result.is_ok(),
                "{resolution:?} at Re={reynolds} with actuator {actuator}: {result:?}"
            );
        }
    }
}

/// Dearer flows are shaken for less time; `WAKELAB_SHAKE_LONGER=10` makes it ten times as long.
fn shake_all(resolution: Resolution, durations: [f64; 3]) {
    let factor =
        std::env::var("WAKELAB_SHAKE_LONGER").map_or(1.0, |factor| factor.parse().unwrap());
    for (reynolds, duration) in [50.0, 200.0, 1000.0].into_iter().zip(durations) {
        (0..RANGES.len())
            .for_each(|actuator| shake(resolution, reynolds, 0.0, actuator, factor * duration));
    }
}

#[test]
fn draft_bears_random_and_bang_bang_actions() {
    shake_all(Resolution::Draft, [200.0, 300.0, 40.0]);
}

#[test]
fn standard_bears_random_and_bang_bang_actions() {
    shake_all(Resolution::Standard, [60.0, 100.0, 15.0]);
}

#[test]
fn fine_bears_random_and_bang_bang_actions() {
    shake_all(Resolution::Fine, [10.0, 12.0, 3.0]);
}

#[test]
fn a_resolved_wake_bears_them_too() {
    for actuator in 0..RANGES.len() {
        shake(Resolution::Draft, 200.0, 12.0, actuator, 100.0);
        shake(Resolution::Standard, 100.0, 6.0, actuator, 20.0);
    }
}

#[test]
fn the_fastest_wall_and_the_strongest_jets_that_a_case_may_have_stay_stable() {
    for (resolution, reynolds, duration) in [
        (Resolution::Draft, 20.0, 100.0),
        (Resolution::Draft, 200.0, 100.0),
        (Resolution::Draft, 1000.0, 6.0),
        (Resolution::Standard, 200.0, 20.0),
    ] {
        shake_over([-6.0, 6.0], resolution, reynolds, 0.0, 2, duration);
        shake_over([-0.27, 0.27], resolution, reynolds, 0.0, 1, 0.2 * duration);
    }
}
