//! `origin.json`: what a folder's results come from. Users edit `case.toml`, so that cannot tell.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::{PolicyFolder, Result, RunFolder, fields, folder, hdf5, read_json_if_there, record};

/// What a folder was made from. It is written before any work begins, and never again.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Origin {
    /// The text that `case.toml` was given.
    pub case: String,
    /// The earlier run that this one goes on from, if `wakelab extend` made it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub extends: Option<Extension>,
}

/// The arguments of `wakelab extend`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Extension {
    /// The earlier run's folder.
    pub folder: String,
    /// The new averaging time.
    pub average: f64,
}

/// The case that is stored within one of a run's results.
pub struct RecordedCase {
    /// Its text.
    pub text: String,
    /// Whether the result is a baseline's. That case may lack the controllers, since the points of a
    /// sweep share baselines.
    pub is_of_baseline: bool,
}

impl RunFolder {
    /// Reads the origin. There is none in a folder of release 0.1 or 0.2.
    pub fn read_origin(&self) -> Result<Option<Origin>> {
        read_json_if_there(&self.origin())
    }

    /// The case of a result that the folder holds, a controller's if there is one.
    pub fn recorded_case(&self) -> Result<Option<RecordedCase>> {
        let baselines = ["null", "ora"].map(|name| self.policy(name).record());
        // Each file that may hold the case, with its kind of content.
        let mut files: Vec<(PathBuf, &str)> = Vec::new();
        for policy in folder::contents(&self.path().join("policies"))? {
            files.push((PolicyFolder(policy).record(), record::CONTENT));
        }
        files.push((self.stability_fields(), fields::CONTENT));
        files.retain(|(path, _)| path.exists());
        // This puts the baselines last, and keeps the order otherwise.
        files.sort_by_key(|(path, _)| baselines.contains(path));
        let Some((path, content)) = files.first() else { return Ok(None) };
        let text = hdf5::read(path, content, |file| Ok(file.attr_string("case")?))?;
        Ok(Some(RecordedCase { text, is_of_baseline: baselines.contains(path) }))
    }
}
