//! What a gradient costs in time and in memory: `cargo bench --bench gradients`.

use std::time::Instant;

use wakelab::{Case, Differentiable, Environment, Error, Options};

/// Each time is the least of this many, since other work on the machine can only add to it.
const REPEATS: usize = 9;
const ACTION: f64 = 0.001;

fn environment(resolution: &str) -> Result<Environment, Error> {
    // Shedding makes a gradient grow only slowly, so even the longest horizon has one.
    let case = Case::load("cylinder-jets", &[format!("plant.resolution={resolution}")])?;
    Environment::new(&case, &Options::default())
}

fn report_time(resolution: &str, intervals: usize) -> Result<(), Error> {
    let start = environment(resolution)?;
    let plant = Differentiable::new(start.clone());
    let actions = vec![ACTION; intervals];
    let options = Options::default();
    let mut forward_seconds = f64::INFINITY;
    let mut gradient_seconds = f64::INFINITY;
    for _ in 0..REPEATS {
        let mut forward = start.clone();
        let clock = Instant::now();
        for &action in &actions {
            forward.step(&[action])?;
        }
        forward_seconds = forward_seconds.min(clock.elapsed().as_secs_f64());

        let clock = Instant::now();
        plant.cost_and_gradient(&actions, &options)?;
        gradient_seconds = gradient_seconds.min(clock.elapsed().as_secs_f64());
    }
    println!(
        "{resolution}, {intervals} intervals: cost and gradient take {:.0} ms, {:.2} times the forward run",
        1e3 * gradient_seconds,
        gradient_seconds / forward_seconds
    );
    Ok(())
}

/// The most memory that the gradient over so many intervals holds at once.
fn peak_megabytes(plant: &Differentiable, intervals: usize) -> f64 {
    let options = Options::default();
    let allocations = allocation_counter::measure(|| {
        drop(plant.cost_and_gradient(&vec![ACTION; intervals], &options));
    });
    1e-6 * allocations.bytes_max as f64
}

fn main() -> Result<(), Error> {
    report_time("draft", 100)?;
    report_time("draft", 400)?;
    report_time("standard", 100)?;

    let plant = Differentiable::new(environment("draft")?);
    for intervals in [30, 100, 300] {
        let short = peak_megabytes(&plant, intervals);
        let long = peak_megabytes(&plant, 10 * intervals);
        println!(
            "draft: {intervals} intervals take {short:.1} MB, and ten times as many {long:.1} MB, {:.2} times that",
            long / short
        );
    }
    Ok(())
}
