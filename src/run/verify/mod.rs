//! A finished run's frozen policies, tested again on a finer grid and from starts that it never used.

mod conclusion;
mod headlines;
mod outcome;
mod trials;
mod verdict;

use std::path::Path;

use indexmap::IndexMap;
use wakelab_controller::Stage;
use wakelab_postprocess::Summary;
use wakelab_store::{self as store, Lock, RunFolder, read_json, write_json};

use super::folders::refusal;
use super::{Options, edits, finished};
use crate::Error;
use crate::case::Controller;
use crate::plant;
use crate::trouble::Result;
use conclusion::KEPT_GAIN;
pub use outcome::{PolicyVerification, Retest, Verification};

/// Tests the policies of the run in `folder` again, on a finer grid and from starts that it never
/// used. Writes `verification.json`, and makes the report again.
///
/// `controllers` gives those of one's own again, under their names in the run. The others keep
/// an earlier verification's verdict, or stay untested.
pub fn verify(
    folder: &Path,
    controllers: Vec<(String, Box<dyn Controller>)>,
    options: &Options,
) -> Result<Verification, Error> {
    let (verification, _) = verify_and_summarise(folder, controllers, options)?;
    Ok(outcome::of_stored(verification))
}

/// As [`verify`], with the run's new summary too. It goes on from an earlier try's checkpoints.
pub fn verify_and_summarise(
    path: &Path,
    controllers: Vec<(String, Box<dyn Controller>)>,
    options: &Options,
) -> Result<(store::Verification, Summary)> {
    let folder = finished::open(path)?;
    edits::check(&folder, edits::of_runs)?;
    let mut case = finished::case(&folder, &[])?;
    let refuse = |problem: &str, remedy| Err(refusal(&folder, problem, remedy));
    for (name, controller) in controllers {
        if !case.settings.is_own(&name) {
            return refuse(
                &format!("has no controller of your own named {name:?}"),
                "use the names that the run was given",
            );
        }
        case.add_controller(&name, controller)?;
    }
    let settings = case.settings;
    if settings.plant.is_hardware() {
        return refuse(
            "is of an external plant, which has no finer grid",
            "replay its policy as a `saved` controller, and sweep `seed`",
        );
    }
    let _lock = Lock::exclusive(path)?;
    let summary = wakelab_postprocess::summarise(&folder)?;
    if summary.policies.is_empty() {
        return refuse("has no policy to verify", "give the folder of a `wakelab run`");
    }
    let absent = settings.absent_controllers();
    let names = summary.policies.keys().map(String::as_str);
    let tested: Vec<&str> = names.filter(|name| !absent.contains(name)).collect();
    if tested.is_empty() {
        return refuse(
            "has only controllers of your own",
            "give them to `wakelab.verify` in Python, or to `verify` in Rust",
        );
    }
    let mut earlier = earlier_verdicts(&folder, &absent)?;
    options.in_pool(|| {
        let trials = trials::run_all(&settings, &folder, &tested, &options.progress)?;
        let grids = plant::kind_of(&settings).grids();
        let mut verification = store::Verification {
            finer_grid: grids.map(|grids| grids.describe_grid(&settings, Stage::Verification)),
            starts: trials::unseen_starts(&settings),
            kept_gain: KEPT_GAIN,
            policies: IndexMap::new(),
            untested: Vec::new(),
        };
        for name in summary.policies.keys() {
            if tested.contains(&name.as_str()) {
                let verdict = verdict::of(name, &summary, &trials, verification.starts)?;
                verification.policies.insert(name.clone(), verdict);
            } else if let Some(verdict) = earlier.shift_remove(name) {
                verification.policies.insert(name.clone(), verdict);
            } else {
                verification.untested.push(name.clone());
            }
        }
        write_json(&folder.verification(), &verification)?;
        folder.tidy()?;
        Ok((verification, finished::publish(&folder)?))
    })
}

/// What an earlier verification found of the `absent` controllers, which this one cannot run.
fn earlier_verdicts(
    folder: &RunFolder,
    absent: &[&str],
) -> Result<IndexMap<String, store::PolicyVerification>> {
    if absent.is_empty() || !folder.verification().exists() {
        return Ok(IndexMap::new());
    }
    Ok(read_json::<store::Verification>(&folder.verification())?.policies)
}
