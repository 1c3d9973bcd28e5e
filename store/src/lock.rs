//! Keeping two processes from writing one folder.

use std::fs::{self, File, TryLockError};
use std::path::Path;

use crate::{Error, Result};

/// The right to write a folder. The system takes it back when the process ends, however it ends.
#[derive(Debug)]
pub struct Lock {
    _file: File,
}

impl Lock {
    /// The name of every lock's file starts with this.
    pub(crate) const PREFIX: &str = ".lock";

    /// Takes `folder` for this process alone, and makes it if need be.
    pub fn exclusive(folder: &Path) -> Result<Self> {
        Self::take(folder, "", false)
    }

    /// As [`Self::exclusive`], but other processes may hold such a lock at the same time.
    pub fn shared(folder: &Path) -> Result<Self> {
        Self::take(folder, "", true)
    }

    /// As [`Self::exclusive`], for only the piece of work in `folder` that has this name.
    pub fn on_piece(folder: &Path, name: &str) -> Result<Self> {
        Self::take(folder, &format!("-{name}"), false)
    }

    fn take(folder: &Path, name: &str, shared: bool) -> Result<Self> {
        fs::create_dir_all(folder).map_err(|error| Error::write(folder, error))?;
        let path = folder.join(format!("{}{name}", Self::PREFIX));
        let opened = File::options().read(true).append(true).create(true).open(path);
        let file = opened.map_err(|error| Error::write(folder, error))?;
        let attempt = if shared { file.try_lock_shared() } else { file.try_lock() };
        match attempt {
            Err(TryLockError::WouldBlock) => Err(Error::Locked { path: folder.into() }),
            // Some cluster file systems have no locks; whole-file writes stay safe without them.
            Ok(()) | Err(TryLockError::Error(_)) => Ok(Self { _file: file }),
        }
    }
}
