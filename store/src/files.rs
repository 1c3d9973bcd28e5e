//! Writing and copying files whole, so that no reader ever meets half of one.

use std::fs::{self, File};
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
    if let Err(error) = fill_and_rename(partial, path, fill) {
        // It may never have been made, and the first error is the one to tell.
        let _ = fs::remove_file(partial);
        return Err(Error::write(path, error));
    }
    Ok(())
}

fn fill_and_rename(
    partial: &Path,
    path: &Path,
    fill: impl FnOnce(&Path) -> Result<(), AnyError>,
) -> Result<(), AnyError> {
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)?;
    }
    fill(partial)?;
    let file = File::options().write(true).open(partial)?;
    if let Err(error) = file.sync_data()
        && !cannot_sync(&error)
    {
        return Err(error.into());
    }
    Ok(fs::rename(partial, path)?)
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
        if target.exists() {
            continue;
        }
        let is_large = file.extension().is_some_and(|ending| ending == "h5");
        if is_large && hard_link(file, &target).is_ok() {
            continue;
        }
        copy_files(std::slice::from_ref(file), to)?;
    }
    Ok(())
}

fn hard_link(file: &Path, target: &Path) -> Result<()> {
    write_whole(target, |partial| Ok(fs::hard_link(file, partial)?))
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
