//! Writing files whole, and keeping two writers apart.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::{Error, Result};

pub(crate) type AnyError = Box<dyn std::error::Error>;

/// The ending of a file that is still being written.
const PARTIAL: &str = ".wakelab-partial";

pub(crate) fn is_partial(path: &Path) -> bool {
    path.to_string_lossy().ends_with(PARTIAL)
}

/// Whether a failure to sync says that the file system cannot, and not that data was lost.
fn cannot_sync(error: &io::Error) -> bool {
    // macOS's ENOTTY and ENOTSUP, and Windows' INVALID_FUNCTION and NOT_SUPPORTED, have no kind.
    let codes: &[i32] = match std::env::consts::OS {
        "macos" => &[25, 45],
        "windows" => &[1, 50],
        _ => &[],
    };
    matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput)
        || error.raw_os_error().is_some_and(|code| codes.contains(&code))
}

/// Has `fill` write a temporary file, which then takes the place of `path`.
pub(crate) fn write_whole(
    path: &Path,
    fill: impl FnOnce(&Path) -> Result<(), AnyError>,
) -> Result<()> {
    let mut partial = path.as_os_str().to_owned();
    // Shards on several machines may write the same file at once.
    let clock = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().subsec_nanos();
    partial.push(format!(".{}-{clock}{PARTIAL}", std::process::id()));
    let partial = Path::new(&partial);
    let attempt = || -> Result<(), AnyError> {
        path.parent().map(fs::create_dir_all).transpose()?;
        fill(partial)?;
        match File::options().write(true).open(partial)?.sync_data() {
            Err(error) if !cannot_sync(&error) => Err(error.into()),
            _ => Ok(fs::rename(partial, path)?),
        }
    };
    attempt().map_err(|error| {
        // It may never have been made, and the first error is the one to tell.
        let _ = fs::remove_file(partial);
        Error::write(path, error)
    })
}

/// Writes a file whole, and makes its folder if need be.
pub fn write_bytes(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    write_whole(path, |partial| Ok(fs::write(partial, bytes)?))
}

/// Copies each of `files` that the folder `to` lacks. A copy can be written, even if its source cannot.
pub fn copy_files(files: &[PathBuf], to: &Path) -> Result<()> {
    for file in files {
        let target = to.join(file.file_name().unwrap_or_default());
        if !target.exists() {
            let mut source = File::open(file).map_err(|error| Error::read(file, error))?;
            write_whole(&target, |partial| {
                io::copy(&mut source, &mut File::create(partial)?)?;
                Ok(())
            })?;
        }
    }
    Ok(())
}

/// As [`copy_files`], but snapshots and series, which are large and which nobody edits, get a second
/// name in place of a copy where the file system allows it.
pub fn share_files(files: &[PathBuf], to: &Path) -> Result<()> {
    for file in files {
        let target = to.join(file.file_name().unwrap_or_default());
        let is_large = file.extension().is_some_and(|ending| ending == "h5");
        let link = || write_whole(&target, |partial| Ok(fs::hard_link(file, partial)?));
        if !target.exists() && (!is_large || link().is_err()) {
            copy_files(std::slice::from_ref(file), to)?;
        }
    }
    Ok(())
}

/// The right to write a folder. The system takes it back when the process ends, however it ends.
#[derive(Debug)]
pub struct Lock {
    _file: File,
}

impl Lock {
    pub(crate) const PREFIX: &str = ".lock";

    /// Takes the lock `name` of `folder`, and makes the folder if need be. Many processes may hold
    /// a `shared` lock at once.
    pub fn take(folder: &Path, name: &str, shared: bool) -> Result<Self> {
        let open = || {
            fs::create_dir_all(folder)?;
            File::options()
                .read(true)
                .append(true)
                .create(true)
                .open(folder.join(format!("{}{name}", Self::PREFIX)))
        };
        let file = open().map_err(|error| Error::write(folder, error))?;
        match if shared { file.try_lock_shared() } else { file.try_lock() } {
            Err(TryLockError::WouldBlock) => Err(Error::Locked { path: folder.into() }),
            // Some cluster file systems have no locks; whole-file writes stay safe without them.
            Ok(()) | Err(TryLockError::Error(_)) => Ok(Self { _file: file }),
        }
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_cannot_be_synced_is_still_written() {
        let folder = tempfile::tempdir().unwrap();
        // Linux refuses to sync this device, just as some shares refuse.
        let device = |partial: &Path| Ok(std::os::unix::fs::symlink("/dev/null", partial)?);
        write_whole(&folder.path().join("file"), device).unwrap();
        assert!(folder.path().join("file").exists());
    }

    #[test]
    fn a_sync_that_lost_data_is_an_error() {
        let (eio, enospc, enosys) = (5, 28, 38);
        let excused =
            [eio, enospc, enosys].map(|code| cannot_sync(&io::Error::from_raw_os_error(code)));
        assert_eq!(excused, [false, false, true]);
    }
}
