//! The files of a wakelab run, and the only crate that names the HDF5 library.
//!
//! Every file carries [`FORMAT`] and wakelab's version. Every file is written whole under a
//! temporary name and then renamed, so a killed run or a full disk never leaves a broken one, and
//! a reader that holds a file open disturbs nothing.

mod documents;
mod fields;
mod files;
mod folder;
mod hdf5;
mod learning;
mod linear;
mod manifests;
mod mesh;
mod names;
mod origin;
mod record;
mod snapshots;
mod stability;
mod verification;
mod xdmf;

use std::path::{Path, PathBuf};

pub use documents::{
    AnyState, pack, read_checkpoint, read_json, unpack, write_checkpoint, write_csv, write_json,
};
pub use fields::{FieldSet, NamedField};
pub use files::{Lock, copy_files, share_files, write_bytes};
pub use folder::{PolicyFolder, RunFolder, SweepFolder};
pub use learning::{Constants, LearningCurves};
pub use linear::{LinearFit, Pole, read_model, write_model};
pub use manifests::{
    Failure, GridQuality, Manifest, PlantKind, PolicyEntry, Published, SweepManifest,
};
pub use mesh::{Mesh, Outline, PolarMesh};
pub use origin::{Extension, Origin, RecordedCase};
pub use record::{Column, Record, Table};
pub use snapshots::{BODY, FIELDS, SnapshotLimits, Snapshots};
pub use stability::{BASE_FLOW, BaseFlow, Eigenvalue, Stability};
pub use verification::{PolicyVerification, Retest, Verification};
pub use xdmf::write_xdmf;

/// The version of the files' layout.
pub const FORMAT: u32 = 1;
/// The version of wakelab.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Why a stored file cannot be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum Error {
    #[error("cannot write {}: {reason}", path.display())]
    Write { path: PathBuf, reason: String },
    #[error("cannot read {}: {reason}", path.display())]
    Read { path: PathBuf, reason: String },
    #[error("{} is cut short, or was not written by wakelab ({reason}); restore it from a copy, or run the case again", path.display())]
    Damaged { path: PathBuf, reason: String },
    #[error("{} has format {format}, and this wakelab reads up to format {FORMAT}; upgrade wakelab", path.display())]
    Newer { path: PathBuf, format: u64 },
    #[error("another wakelab process is writing {}; wait for it, or choose another folder", path.display())]
    Locked { path: PathBuf },
}

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// A file that does not hold what it should.
    pub fn damaged(path: &Path, reason: impl ToString) -> Self {
        Self::Damaged { path: path.into(), reason: reason.to_string() }
    }

    /// A file or folder that cannot be written.
    pub fn write(path: &Path, reason: impl ToString) -> Self {
        Self::Write { path: path.into(), reason: reason.to_string() }
    }

    /// A file or folder that cannot be read.
    pub fn read(path: &Path, reason: impl ToString) -> Self {
        Self::Read { path: path.into(), reason: reason.to_string() }
    }
}

fn check_format(path: &Path, format: Option<u64>) -> Result<()> {
    match format {
        None | Some(0) => Err(Error::damaged(path, "it has no format version")),
        Some(format) if format > u64::from(FORMAT) => {
            Err(Error::Newer { path: path.into(), format })
        }
        Some(_) => Ok(()),
    }
}
