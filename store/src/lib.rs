//! The files of a wakelab run, and the only crate that names the HDF5 library.
//!
//! Every file carries [`FORMAT`] and wakelab's version. Every file is written whole under a
//! temporary name and then renamed, so a killed run or a full disk never leaves a broken one, and
//! a reader that holds a file open disturbs nothing.

mod checkpoint;
mod csv_table;
mod fields;
mod files;
mod folder;
mod hdf5;
mod json;
mod learning;
mod linear;
mod lock;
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

pub use checkpoint::{AnyState, pack, read_checkpoint, unpack, write_checkpoint};
pub use csv_table::write_csv;
pub use fields::{FieldSet, NamedField};
pub use files::{copy_files, share_files, write_bytes};
pub use folder::{PolicyFolder, RunFolder, SweepFolder};
pub use json::{read_json, read_json_if_there, write_json};
pub use learning::{Constants, LearningCurves};
pub use linear::{LinearFit, Pole, read_model, write_model};
pub use lock::Lock;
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
#[derive(Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "`problem` tells what each variant means")]
pub enum Error {
    Write { path: PathBuf, reason: String },
    Read { path: PathBuf, reason: String },
    Damaged { path: PathBuf, reason: String },
    Newer { path: PathBuf, format: u64 },
    Locked { path: PathBuf },
}

impl std::fmt::Display for Error {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.remedy() {
            Some(remedy) => write!(formatter, "{}; {remedy}", self.problem()),
            None => write!(formatter, "{}", self.problem()),
        }
    }
}

impl std::error::Error for Error {}

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// What is wrong.
    pub fn problem(&self) -> String {
        match self {
            Self::Write { path, reason } => format!("cannot write {}: {reason}", path.display()),
            Self::Read { path, reason } => format!("cannot read {}: {reason}", path.display()),
            Self::Damaged { path, reason } => {
                format!("{} is cut short, or was not written by wakelab ({reason})", path.display())
            }
            Self::Newer { path, format } => format!(
                "{} has format {format}, and this wakelab reads up to format {FORMAT}",
                path.display()
            ),
            Self::Locked { path } => {
                format!("another wakelab process is writing {}", path.display())
            }
        }
    }

    /// What the user can do, if that is known.
    pub fn remedy(&self) -> Option<&'static str> {
        match self {
            Self::Write { .. } | Self::Read { .. } => None,
            Self::Damaged { .. } => Some("restore it from a copy, or run the case again"),
            Self::Newer { .. } => Some("upgrade wakelab"),
            Self::Locked { .. } => Some("wait for it, or choose another folder"),
        }
    }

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
