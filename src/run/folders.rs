//! Choosing the folder for results, and taking it.

use std::path::{Path, PathBuf};

use wakelab_store::{Lock, Origin, RunFolder, write_bytes, write_json};

use super::edits::{self, Differences};
use crate::case::document::is_printed;
use crate::trouble::{Result, Trouble};
use crate::{Case, Error};

/// The latest N of the folders `runs/NAME-N` that are named after `input`, and the folder of any N.
fn numbered_folders(input: &Path) -> (u64, impl Fn(u64) -> PathBuf) {
    let runs = Path::new("runs");
    let prefix = format!("{}-", input.file_stem().unwrap_or_default().to_string_lossy());
    let number = |entry: std::fs::DirEntry| {
        entry.file_name().to_str()?.strip_prefix(&prefix)?.parse::<u32>().ok()
    };
    let latest = runs
        .read_dir()
        .into_iter()
        .flatten()
        .flatten()
        .filter_map(number)
        .max()
        .map_or(0, u64::from);
    (latest, move |number| runs.join(format!("{prefix}{number}")))
}

/// The latest `runs/NAME-N` that is named after `input`.
pub fn latest_folder(input: &Path) -> Option<PathBuf> {
    let (latest, folder) = numbered_folders(input);
    (latest > 0).then(|| folder(latest))
}

/// `runs/NAME-N`, named after `input`: a new folder with the next N, or the latest when resuming.
pub fn default_folder(input: &Path, resume: bool) -> Result<PathBuf, Error> {
    Ok(reserve_folder(input, resume)?)
}

/// [`default_folder`], for use inside the crate.
pub fn reserve_folder(input: &Path, resume: bool) -> Result<PathBuf> {
    let (latest, folder) = numbered_folders(input);
    if resume && latest > 0 {
        return Ok(folder(latest));
    }
    // Making the folder is what reserves its name against another process.
    let mut number = latest + 1;
    loop {
        match std::fs::create_dir_all("runs").map(|()| std::fs::create_dir(folder(number))) {
            Ok(Ok(())) => return Ok(folder(number)),
            Ok(Err(error)) if error.kind() == std::io::ErrorKind::AlreadyExists => number += 1,
            Ok(Err(error)) | Err(error) => {
                return Err(wakelab_store::Error::write(&folder(number), error).into());
            }
        }
    }
}

/// Takes a folder for `case`, whose text is in `origin`. Results are never overwritten: a folder in use
/// is taken only to `go_on`, and only if there are no `differences` from the case that it was begun with.
pub fn claim(
    folder: &RunFolder,
    (case, origin): (&Case, &Origin),
    differences: Differences,
    go_on: bool,
    shared: bool,
) -> Result<Lock> {
    let path = folder.path().display();
    let refuse =
        |problem: &str, remedy: &str| Err(Trouble::input(format!("{path} {problem}"), remedy));
    if folder.path().is_file() {
        return refuse("is a file", "give --out a folder");
    }
    // Checked before the lock too, so that a refused folder gains no lock file.
    if !(folder.is_empty()? || folder.origin().exists() || is_printed(&edits::stored_text(folder)))
    {
        return refuse("holds other files", "give --out a new or empty folder");
    }
    let lock = Lock::take(folder.path(), "", shared)?;
    if !folder.case().exists() {
        // If the file was deleted, the case that comes back must be the one that was there.
        let earlier = folder.read_origin()?;
        write_bytes(&folder.case(), &earlier.as_ref().unwrap_or(origin).case)?;
        if earlier.is_none() {
            write_json(&folder.origin(), origin)?;
            return Ok(lock);
        }
    }
    if !go_on {
        return refuse(
            "already holds a run",
            "add --resume to go on with it, or give --out another folder",
        );
    }
    edits::check(folder, differences)?;
    if edits::stored_text(folder) != origin.case {
        let keys = differences(case, &Case::stored_in(folder)?)?;
        if !keys.is_empty() {
            return refuse(
                &format!("holds a different case; these keys differ: {}", edits::listed(&keys)),
                &format!("go on with {}, or give --out another folder", folder.case().display()),
            );
        }
    }
    if !folder.origin().exists() {
        write_json(&folder.origin(), origin)?;
    }
    Ok(lock)
}
