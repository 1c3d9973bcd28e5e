//! Searches for a table that keeps chaotic Lorenz on its left wing, which takes too long for a test.
//! It fails unless the table does so from 95% of the starts, and no control from under 5%.

use std::error::Error;
use std::time::Instant;

use wakelab::{Case, Options};

const CASE: &str = "
plant = { kind = 'lorenz', r = 28 }
evaluation.baselines = ['null']
[controllers.policy-search]
";

fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let clock = Instant::now();
    let summary = wakelab::run(&Case::parse(CASE)?, folder.path(), &Options::default())?;
    let share = |name: &str| summary.policies[name].left_wing_share.expect("the plant is Lorenz");
    println!(
        "the table stays on the left wing from {:.0}% of the starts, and NULL from {:.0}%; {:.0} s",
        100.0 * share("policy-search"),
        100.0 * share("null"),
        clock.elapsed().as_secs_f64()
    );
    assert!(share("null") < 0.05 && share("policy-search") >= 0.95);
    Ok(())
}
