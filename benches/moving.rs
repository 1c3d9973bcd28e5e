//! What a moving body adds to a step: `cargo bench --bench moving`.

mod timing;

use wakelab::{Case, Environment, Error, Options};

const STEPS: u32 = 100;

/// Each argument is a piece of a case file.
fn environment(grid: &str, actuator: &str, motion: &str) -> Result<Environment, Error> {
    let case = Case::parse(&format!(
        "actuator = {{ kind = {actuator} }}\n[plant]\nreynolds = 100\n{motion}\ngrid = {grid}"
    ))?;
    Environment::new(&case, &Options::default())
}

fn main() -> Result<(), Error> {
    for (rings, angles, time_step) in [(48, 60, 0.01), (80, 96, 0.005)] {
        let grid = format!("{{ rings = {rings}, angles = {angles}, time_step = {time_step} }}");
        for actuator in ["'rotation', min = -1, max = 1", "'jets', width = 40"] {
            let environments = [
                environment(&grid, actuator, "")?,
                environment(&grid, actuator, "spring.free = 'xy'")?,
                environment(&grid, actuator, "oscillation.amplitude = 0.2")?,
            ];
            let [fixed, on_springs, shaken] = timing::seconds_per_step(environments, STEPS)?;
            println!(
                "{rings} × {angles}, {actuator}: on springs {:.2} times a fixed body, shaken {:.2}",
                on_springs / fixed,
                shaken / fixed
            );
        }
    }
    Ok(())
}
