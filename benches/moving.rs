//! What a moving body adds to a step: `cargo bench --bench moving`.

use std::error::Error;
use std::time::Instant;

use wakelab::{Case, Environment, Options};

const STEPS: u32 = 100;
const BODIES: [&str; 3] = ["", "spring.free = 'xy'", "oscillation.amplitude = 0.2"];

fn main() -> Result<(), Box<dyn Error>> {
    for (rings, angles, time_step) in [(48, 60, 0.01), (80, 96, 0.005)] {
        for actuator in ["'rotation', min = -1, max = 1", "'jets', width = 40"] {
            let mut environments = Vec::new();
            for body in BODIES {
                let case = Case::parse(&format!(
                    "actuator = {{ kind = {actuator} }}\n[plant]\nreynolds = 100\n{body}\n\
                     grid = {{ rings = {rings}, angles = {angles}, time_step = {time_step} }}"
                ))?;
                environments.push(Environment::new(&case, &Options::default())?);
            }
            let mut best = [f64::INFINITY; 3];
            for _ in 0..9 {
                for (environment, best) in environments.iter_mut().zip(&mut best) {
                    let start = Instant::now();
                    (0..STEPS).try_for_each(|_| environment.step(&[0.01]).map(drop))?;
                    *best = best.min(start.elapsed().as_secs_f64());
                }
            }
            let [free, shaken] = [best[1] / best[0], best[2] / best[0]];
            println!(
                "{rings} × {angles}, {actuator}: on springs {free:.2} times a fixed body, shaken {shaken:.2}"
            );
        }
    }
    Ok(())
}
