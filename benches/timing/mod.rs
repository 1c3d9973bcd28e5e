//! Timing the steps of several environments against each other.

use std::time::Instant;

use wakelab::{Environment, Error};

/// The environments take this many turns, so that other work on the machine falls on all alike.
const TURNS: usize = 9;

/// The seconds for one step of each environment, in the fastest of its turns of so many `steps`.
pub fn seconds_per_step<const N: usize>(
    mut environments: [Environment; N],
    steps: u32,
) -> Result<[f64; N], Error> {
    let mut least = [f64::INFINITY; N];
    for _ in 0..TURNS {
        for (environment, least) in environments.iter_mut().zip(&mut least) {
            let clock = Instant::now();
            for _ in 0..steps {
                environment.step(&[0.01])?;
            }
            *least = least.min((clock.elapsed() / steps).as_secs_f64());
        }
    }
    Ok(least)
}
