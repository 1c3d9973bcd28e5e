//! What many probes add to a step: `cargo bench --bench probes`.

mod timing;

use wakelab::{Case, Environment, Error, Options};

const STEPS: u32 = 200;
const MANY_PROBES: usize = 151;
const PROBES_IN_A_ROW: usize = 13;

/// The probes fill a part of the wake that every grid resolves, so all cases have one grid. With no
/// probes, the case keeps its own sensors on the wall.
fn environment(kind: &str, count: usize, resolution: &str) -> Result<Environment, Error> {
    let mut probes = Vec::new();
    for index in 0..count {
        let x = 0.8 + 0.15 * (index % PROBES_IN_A_ROW) as f64;
        let y = -1.0 + 0.17 * (index / PROBES_IN_A_ROW) as f64;
        probes.push(format!("{{ kind = '{kind}', x = {x}, y = {y} }}"));
    }
    let mut changes = vec![format!("plant.resolution={resolution}"), "controllers={}".into()];
    if count > 0 {
        changes.push(format!("sensors=[{}]", probes.join(", ")));
    }
    Environment::new(&Case::load("cylinder-jets", &changes)?, &Options::default())
}

fn main() -> Result<(), Error> {
    for resolution in ["draft", "standard"] {
        for kind in ["velocity", "pressure"] {
            let environments = [
                environment(kind, 0, resolution)?,
                environment(kind, 1, resolution)?,
                environment(kind, MANY_PROBES, resolution)?,
            ];
            let [wall, one, many] = timing::seconds_per_step(environments, STEPS)?;
            println!(
                "{resolution}, {MANY_PROBES} {kind} probes: {:.3} ms, {:.2} times one probe, {:.2} times a wall sensor",
                1e3 * many,
                many / one,
                many / wall
            );
        }
    }
    Ok(())
}
