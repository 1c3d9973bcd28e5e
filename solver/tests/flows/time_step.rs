//! No allowed action blows a preset up.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use wakelab_numerics::smoothstep;
use wakelab_solver::polar::{Actuation, Boundary, Discretisation, Flow};
use wakelab_solver::{Error, Resolution};

use crate::{JET_WIDTH, JETS, switch_on};

/// The shortest time between two actions.
const INTERVAL: f64 = 0.375;

/// An actuator's number seeds the random actions.
#[derive(Clone, Copy, Debug)]
enum Actuator {
    Transpiration = 0,
    Jets = 1,
    Rotation = 2,
}

/// An actuator, with its least and its greatest action.
#[derive(Clone, Copy, Debug)]
struct Shaker {
    actuator: Actuator,
    low: f64,
    high: f64,
}

const DEFAULT_RANGES: [Shaker; 3] = [
    Shaker { actuator: Actuator::Transpiration, low: -0.2, high: 0.02 },
    Shaker { actuator: Actuator::Jets, low: -0.1, high: 0.1 },
    Shaker { actuator: Actuator::Rotation, low: -2.0, high: 2.0 },
];

/// The preset that is shaken.
#[derive(Clone, Copy, Debug)]
struct Preset {
    resolution: Resolution,
    reynolds: f64,
    wake_length: f64,
}

impl Shaker {
    fn actuation(self) -> Actuation {
        match self.actuator {
            Actuator::Transpiration => {
                Actuation { transpiration: -self.low, ..Actuation::default() }
            }
            Actuator::Jets => Actuation {
                jet_speed: self.high * JETS[0].peak_speed(),
                slot_suction: self.high,
                slot_width: Some(JET_WIDTH),
                ..Actuation::default()
            },
            Actuator::Rotation => Actuation { surface_speed: self.high, ..Actuation::default() },
        }
    }

    /// Takes one step with this action, in a stream that gusts.
    fn step(self, flow: &mut Flow, action: f64) -> Result<(), Error> {
        let mut boundary = Boundary {
            stream_speed: switch_on(flow.time()),
            stream_angle: 0.35 * (0.3 * flow.time()).sin(),
            ..Boundary::default()
        };
        let rates = [action, -action];
        match self.actuator {
            Actuator::Transpiration => boundary.transpiration = action,
            Actuator::Jets => boundary.slot_rates = &rates,
            Actuator::Rotation => boundary.surface_speed = action,
        }
        flow.step(&boundary)
    }

    /// Drives the actuator for `duration`: mostly from end to end, and else at random.
    fn shake(self, preset: Preset, duration: f64) {
        let Preset { resolution, reynolds, wake_length } = preset;
        let mut discretisation = Discretisation::preset(resolution, reynolds, self.actuation());
        discretisation.grid = discretisation.grid.resolving_wake(resolution, reynolds, wake_length);
        discretisation.time_step = discretisation.grid.stable_time_step(reynolds, self.actuation());
        let mut flow = Flow::new(reynolds, discretisation, &JETS).unwrap();
        let mut rng = ChaCha8Rng::seed_from_u64(self.actuator as u64);
        let mut old = 0.0;
        let mut new = 0.0;
        while flow.time() < duration {
            let next = if rng.random_bool(0.25) {
                rng.random_range(self.low..self.high)
            } else if old <= new && new > self.low {
                self.low
            } else {
                self.high
            };
            old = new;
            new = next;
            let start = flow.time();
            let intervals = [1.0, 1.0, 2.0, 7.0][rng.random_range(0..4)];
            while flow.time() < duration.min(start + INTERVAL * intervals) {
                let ramp = smoothstep(2.0 * (flow.time() - start) / INTERVAL);
                let result = self.step(&mut flow, old + ramp * (new - old));
                assert!(result.is_ok(), "{preset:?} with {self:?}: {result:?}");
            }
        }
    }
}

/// Shakes with each actuator at Re = 50, 200 and 1000, for these durations. Dearer flows are shaken
/// for less time; `WAKELAB_SHAKE_LONGER=10` makes it ten times as long.
fn shake_all(resolution: Resolution, durations: [f64; 3]) {
    let factor = match std::env::var("WAKELAB_SHAKE_LONGER") {
        Ok(factor) => factor.parse().unwrap(),
        Err(_) => 1.0,
    };
    for (reynolds, duration) in [50.0, 200.0, 1000.0].into_iter().zip(durations) {
        for shaker in DEFAULT_RANGES {
            shaker.shake(Preset { resolution, reynolds, wake_length: 0.0 }, factor * duration);
        }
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
    for shaker in DEFAULT_RANGES {
        shaker.shake(
            Preset { resolution: Resolution::Draft, reynolds: 200.0, wake_length: 12.0 },
            100.0,
        );
        shaker.shake(
            Preset { resolution: Resolution::Standard, reynolds: 100.0, wake_length: 6.0 },
            20.0,
        );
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
        let preset = Preset { resolution, reynolds, wake_length: 0.0 };
        Shaker { actuator: Actuator::Rotation, low: -6.0, high: 6.0 }.shake(preset, duration);
        Shaker { actuator: Actuator::Jets, low: -0.27, high: 0.27 }.shake(preset, 0.2 * duration);
    }
}
