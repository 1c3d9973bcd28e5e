//! The Rust side of `environments.py`. Given a case and a resolution, it reads a number of steps on
//! each line, takes them, and prints the seconds for one.

use std::error::Error;
use std::time::Instant;

use wakelab::{Case, Environment, Options};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> =
        std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let [case, resolution] = &arguments[..] else {
        // A plain `cargo bench` gives no case, and then there is nothing to time.
        return Ok(());
    };
    let case = Case::load(case, &[format!("plant.resolution={resolution}")])?;
    let mut environment = Environment::new(&case, &Options::default())?;
    let action = [0.3 * environment.actions()[0].range.start()];
    for line in std::io::stdin().lines() {
        let steps: u32 = line?.parse()?;
        let clock = Instant::now();
        for _ in 0..steps {
            environment.step(&action)?;
        }
        println!("{}", (clock.elapsed() / steps).as_secs_f64());
    }
    Ok(())
}
