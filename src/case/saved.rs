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
            *copy = find_copy(name, path, homes);
        }
    }
}

fn find_copy(controller: &str, original: &Path, homes: &[RunFolder]) -> Option<PathBuf> {
    for home in homes {
        let copy = home.saved_copy(original);
        if copy.exists() {
            return Some(copy);
        }
        // Release 0.1 kept a copy only among the policy's results.
        let among_results = home.policy(controller).policy();
        if !original.exists() && among_results.exists() {
            return Some(among_results);
        }
    }
    None
}

pub fn files(settings: &Settings) -> SavedFiles {
    let mut files = SavedFiles::new();
    for controller in settings.controllers.values() {
        if let Controller::Saved { path, copy } = controller {
            files.insert(path.clone(), copy.as_ref().unwrap_or(path).clone());
        }
    }
    files
}

/// Makes the copies that `home` lacks, and returns a note for each that its original no longer matches.
pub fn keep(files: &SavedFiles, home: &RunFolder) -> Result<Vec<String>> {
    let mut notes = Vec::new();
    for (original, source) in files {
        let copy = home.saved_copy(original);
        if !copy.exists() {
            write_bytes(&copy, read(source)?)?;
        }
        if !original.is_file() || read(original).ok() != Some(read(&copy)?) {
            notes.push(format!(
                "note: {} has changed or gone; the earlier copy {} is used",
                original.display(),
                copy.display()
            ));
        }
    }
    Ok(notes)
}

fn read(path: &Path) -> wakelab_store::Result<Vec<u8>> {
    fs::read(path).map_err(|error| wakelab_store::Error::read(path, error))
}
