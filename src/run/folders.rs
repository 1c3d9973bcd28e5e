//! Choosing the folder for results, and taking it.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use wakelab_store::{Lock, Origin, RunFolder, write_bytes, write_json};

use super::edits::{self, Differences};
use crate::case::document::is_printed;
use crate::trouble::{Result, Trouble};
use crate::{Case, Error};

const RUNS: &str = "runs";

/// How the folders that are named after `input` begin.
fn prefix(input: &Path) -> String {
    format!("{}-", input.file_stem().unwrap_or_default().to_string_lossy())
}

fn numbered_folder(input: &Path, number: u64) -> PathBuf {
    Path::new(RUNS).join(format!("{}{number}", prefix(input)))
}

/// The greatest N of the folders `runs/NAME-N` that are named after `input`, or 0 if there is none.
fn latest_number(input: &Path) -> u64 {
    let Ok(entries) = Path::new(RUNS).read_dir() else {
        return 0;
    };
    let prefix = prefix(input);
    let mut latest = 0;
    for entry in entries.flatten() {
        if let Some(name) = entry.file_name().to_str()
            && let Some(digits) = name.strip_prefix(&prefix)
            && let Ok(number) = digits.parse::<u32>()
        {
            latest = latest.max(u64::from(number));
        }
    }
    latest
}

/// The latest `runs/NAME-N` that is named after `input`.
pub fn latest_folder(input: &Path) -> Option<PathBuf> {
    match latest_number(input) {
        0 => None,
        latest => Some(numbered_folder(input, latest)),
    }
}

/// `runs/NAME-N`, named after `input`: a new folder with the next N, or the latest when resuming.
pub fn default_folder(input: &Path, resume: bool) -> Result<PathBuf, Error> {
    Ok(reserve_folder(input, resume)?)
}

/// [`default_folder`], for use inside the crate.
pub fn reserve_folder(input: &Path, resume: bool) -> Result<PathBuf> {
    if resume && let Some(latest) = latest_folder(input) {
        return Ok(latest);
    }
    let mut number = latest_number(input) + 1;
    if let Err(error) = std::fs::create_dir_all(RUNS) {
        return Err(wakelab_store::Error::write(&numbered_folder(input, number), error).into());
    }
    // Making the folder is what reserves its name against another process.
    loop {
        let folder = numbered_folder(input, number);
        match std::fs::create_dir(&folder) {
            Ok(()) => return Ok(folder),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
            Err(error) => return Err(wakelab_store::Error::write(&folder, error).into()),
        }
    }
}

/// The terms on which a folder is taken. Results are never overwritten: a folder in use is taken
/// only to resume, and only for the case that it was begun with.
pub struct Claim {
    /// Tells whether two cases are the same one.
    pub differences: Differences,
    pub resume: bool,
    /// Whether other processes may hold the folder too, as a sweep's shards do.
    pub is_shared: bool,
}

impl Claim {
    /// Takes `folder` for `case`, whose text is in `origin`.
    pub fn take(&self, folder: &RunFolder, case: &Case, origin: &Origin) -> Result<Lock> {
        if folder.path().is_file() {
            return Err(refusal(folder, "is a file", "give --out a folder"));
        }
        // This is checked before the lock is taken, so that a refused folder gains no lock file.
        let is_empty_or_ours = folder.is_empty()?
            || folder.origin().exists()
            || is_printed(&edits::stored_text(folder));
        if !is_empty_or_ours {
            return Err(refusal(folder, "holds other files", "give --out a new or empty folder"));
        }
        let lock = if self.is_shared {
            Lock::shared(folder.path())?
        } else {
            Lock::exclusive(folder.path())?
        };
        if !folder.case().exists() {
            let Some(earlier) = folder.read_origin()? else {
                write_bytes(&folder.case(), &origin.case)?;
                write_json(&folder.origin(), origin)?;
                return Ok(lock);
            };
            // The file was deleted, and the case that comes back must be the one that was there.
            write_bytes(&folder.case(), &earlier.case)?;
        }
        self.check_can_go_on(folder, case, origin)?;
        if !folder.origin().exists() {
            write_json(&folder.origin(), origin)?;
        }
        Ok(lock)
    }

    fn check_can_go_on(&self, folder: &RunFolder, case: &Case, origin: &Origin) -> Result<()> {
        if !self.resume {
            let remedy = "add --resume to go on with it, or give --out another folder";
            return Err(refusal(folder, "already holds a run", remedy));
        }
        edits::check(folder, self.differences)?;
        if edits::stored_text(folder) == origin.case {
            return Ok(());
        }
        let keys = (self.differences)(case, &Case::stored_in(folder)?)?;
        if keys.is_empty() {
            return Ok(());
        }
        Err(refusal(
            folder,
            &format!("holds a different case; these keys differ: {}", edits::listed(&keys)),
            &format!("go on with {}, or give --out another folder", folder.case().display()),
        ))
    }
}

/// The error for a folder that cannot be used. `problem` follows the folder's path.
pub fn refusal(folder: &RunFolder, problem: &str, remedy: &str) -> Trouble {
    Trouble::input(format!("{} {problem}", folder.path().display()), remedy)
}
