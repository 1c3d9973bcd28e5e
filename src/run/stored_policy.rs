//! The policies that a run has found, learned or been given, read back from its folder.

use std::path::Path;

use wakelab_controller::Policy;
use wakelab_store::{Constants, RunFolder, read_json};

use super::any_policy::AnyPolicy;
use crate::case::{Method, SavedPolicy, Settings};
use crate::trouble::{Result, Trouble, TroubleKind};

/// The policy of this name in the run in `folder`.
pub fn named(settings: &Settings, folder: &RunFolder, name: &str) -> Result<AnyPolicy> {
    let policy = match settings.method(name) {
        // The two baselines have no method.
        None if name == "ora" => best_constants(folder)?.swap_remove(0),
        None => Policy::Off,
        Some(Method::Given(policy)) => policy,
        Some(Method::Saved(_) | Method::Learned(_) | Method::Designed(_)) => {
            load(&folder.policy(name).policy(), settings)?
        }
        Some(Method::Own(Some(own))) => return Ok(AnyPolicy::Own(own.clone())),
        Some(Method::Own(None)) => {
            let problem = format!("the controller {name:?} has not been given");
            return Err(Trouble::new(TroubleKind::Input, problem));
        }
    };
    Ok(AnyPolicy::Frozen(policy))
}

/// Reads a `policy.json`, and refuses one that was made for other sensors or actuators.
pub fn load(path: &Path, settings: &Settings) -> Result<Policy> {
    SavedPolicy::load(path, settings).map_err(|problem| Trouble::new(TroubleKind::Input, problem))
}

/// ORA's search, which has at least one trial.
pub fn read_constants(folder: &RunFolder) -> Result<Constants> {
    let path = folder.policy("ora").constants();
    let constants: Constants = read_json(&path)?;
    if constants.trials.is_empty() {
        return Err(wakelab_store::Error::damaged(&path, "it lists no action").into());
    }
    Ok(constants)
}

/// The constant actions of ORA's search, best first.
pub fn best_constants(folder: &RunFolder) -> Result<Vec<Policy>> {
    let trials = read_constants(folder)?.trials;
    Ok(trials.into_iter().map(|trial| Policy::Constant { action: trial.action }).collect())
}
