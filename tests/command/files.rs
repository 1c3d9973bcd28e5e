//! Lists and copies the files under a folder.

use std::path::{Path, PathBuf};

/// Every file at or under `path`. A running command may add and remove files meanwhile, so one that
/// has gone is left out.
pub fn walk(path: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    if let Ok(entries) = path.read_dir() {
        for entry in entries.flatten() {
            files.extend(walk(&entry.path()));
        }
    } else if path.exists() {
        files.push(path.into());
    }
    files
}

/// Copies every file under the folder `from` to the same place under `to`.
pub fn copy_folder(from: &Path, to: &Path) {
    for file in walk(from) {
        let copy = to.join(file.strip_prefix(from).unwrap());
        std::fs::create_dir_all(copy.parent().unwrap()).unwrap();
        std::fs::copy(file, copy).unwrap();
    }
}
