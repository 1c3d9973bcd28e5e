//! What a gradient costs in time and in memory: `cargo bench --bench gradients`.

use std::error::Error;
use std::time::Instant;

use wakelab::{Case, Differentiable, Environment, Options};

fn environment(resolution: &str) -> Result<Environment, wakelab::Error> {
    // Shedding makes a gradient grow only slowly, so even the longest horizon has one.
    let case = Case::load("cylinder-jets", &[format!("plant.resolution={resolution}")])?;
    Environment::new(&case, &Options::default())
}

fn main() -> Result<(), Box<dyn Error>> {
    let options = Options::default();
    for (resolution, intervals) in [("draft", 100), ("draft", 400), ("standard", 100)] {
        let (start, actions) = (environment(resolution)?, vec![0.001; intervals]);
        let (plant, mut best) = (Differentiable::new(start.clone()), [f64::INFINITY; 2]);
        for _ in 0..9 {
            let (mut forward, clock) = (start.clone(), Instant::now());
            actions.iter().try_for_each(|&action| forward.step(&[action]).map(drop))?;
            let middle = Instant::now();
            plant.cost_and_gradient(&actions, &options)?;
            best[0] = best[0].min((middle - clock).as_secs_f64());
            best[1] = best[1].min(middle.elapsed().as_secs_f64());
        }
        println!(
            "{resolution}, {intervals} intervals: cost and gradient take {:.0} ms, {:.2} times the forward run",
            1e3 * best[1],
            best[1] / best[0]
        );
    }
    let plant = Differentiable::new(environment("draft")?);
    for intervals in [30, 100, 300] {
        let [short, long] = [intervals, 10 * intervals].map(|intervals| {
            let gradient = || drop(plant.cost_and_gradient(&vec![0.001; intervals], &options));
            1e-6 * allocation_counter::measure(gradient).bytes_max as f64
        });
        println!(
            "draft: {intervals} intervals take {short:.1} MB, and ten times as many {long:.1} MB, {:.2} times that",
            long / short
        );
    }
    Ok(())
}
