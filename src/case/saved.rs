//! A run's own copies of the files that its `saved` controllers name.
//!
//! The case goes on naming the original, so that it stays the same case, and is read from the copy.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use wakelab_store::{RunFolder, write_bytes};

use super::controller::Controller;
use super::settings::Settings;
use crate::trouble::Result;

/// Each file that a case names, with the file that is read for it.
pub type SavedFiles = BTreeMap<PathBuf, PathBuf>;

/// Has each `saved` controller read its copy in the first of `homes` that has one.
pub fn use_copies(settings: &mut Settings, homes: &[RunFolder]) {
    for (name, controller) in &mut settings.controllers {
        if let Controller::Saved { path, copy } = controller {
            // Release 0.1 kept a copy only among the policy's results.
            let gone = !path.exists();
            let copies = |home: &RunFolder| {
                [Some(home.saved_copy(path)), gone.then(|| home.policy(name).policy())]
            };
            *copy = homes.iter().flat_map(copies).flatten().find(|copy| copy.exists());
        }
    }
}

pub fn files(settings: &Settings) -> SavedFiles {
    let file = |controller: &Controller| match controller {
        Controller::Saved { path, copy } => {
            Some((path.clone(), copy.as_ref().unwrap_or(path).clone()))
        }
        _ => None,
    };
    settings.controllers.values().filter_map(file).collect()
}

/// Makes the copies that `home` lacks, and returns a note for each that its original no longer matches.
pub fn keep(files: &SavedFiles, home: &RunFolder) -> Result<Vec<String>> {
    let read =
        |path: &Path| fs::read(path).map_err(|error| wakelab_store::Error::read(path, error));
    let mut notes = Vec::new();
    for (original, source) in files {
        let copy = home.saved_copy(original);
        if !copy.exists() {
            write_bytes(&copy, read(source)?)?;
        }
        if !original.is_file() || read(original).ok() != Some(read(&copy)?) {
            let [original, copy] = [original, &copy].map(|path| path.display());
            notes.push(format!(
                "note: {original} has changed or gone; the earlier copy {copy} is used"
            ));
        }
    }
    Ok(notes)
}
