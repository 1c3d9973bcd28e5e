//! Saved states, in memory and in checkpoint files. Each is CBOR, after the versions and a checksum.

use std::io::ErrorKind;
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::files::write_bytes;
use crate::{Error, FORMAT, Result, VERSION, check_format};

/// A state whose type only its owner knows.
#[derive(Serialize, Deserialize)]
pub struct AnyState(ciborium::Value);

impl AnyState {
    /// Holds `state`.
    pub fn of(state: &impl Serialize) -> Self {
        Self(ciborium::Value::serialized(state).expect("states are plain data"))
    }

    /// The state, if it is a `T`.
    pub fn open<T: DeserializeOwned>(&self) -> Option<T> {
        self.0.deserialized().ok()
    }
}

fn to_cbor(value: &impl Serialize) -> Vec<u8> {
    let mut bytes = Vec::new();
    ciborium::into_writer(value, &mut bytes)
        .expect("states are plain data, and memory takes every write");
    bytes
}

/// Encodes `state`, after the versions and a checksum.
pub fn pack<T: Serialize>(state: &T) -> Vec<u8> {
    let encoded = to_cbor(state);
    let mut bytes = to_cbor(&(FORMAT, VERSION, crc32fast::hash(&encoded)));
    bytes.extend(encoded);
    bytes
}

/// What [`pack`] gave, once its format and its checksum have been checked.
struct Checked<'a> {
    /// The version of wakelab that packed it.
    version: String,
    encoded: &'a [u8],
}

/// `if_damaged` is what the error says of bytes that fail the check.
fn check<'a>(mut bytes: &'a [u8], path: &Path, if_damaged: &str) -> Result<Checked<'a>> {
    // Reading moves `bytes` on, to the start of the state.
    let (format, version, checksum): (u64, String, u32) =
        ciborium::from_reader(&mut bytes).map_err(|_| Error::damaged(path, if_damaged))?;
    check_format(path, Some(format))?;
    if checksum != crc32fast::hash(bytes) {
        return Err(Error::damaged(path, if_damaged));
    }
    Ok(Checked { version, encoded: bytes })
}

/// Reads what [`pack`] gave. Errors call it `name`.
pub fn unpack<T: DeserializeOwned>(bytes: &[u8], name: &str) -> Result<T> {
    let name = Path::new(name);
    let checked = check(bytes, name, "its checksum is missing or wrong")?;
    ciborium::from_reader(checked.encoded)
        .map_err(|_| Error::damaged(name, "it holds something else"))
}

/// Writes work in progress.
pub fn write_checkpoint<T: Serialize>(path: &Path, state: &T) -> Result<()> {
    write_bytes(path, pack(state))
}

/// Reads what [`write_checkpoint`] wrote. There is nothing if the file is missing, or if another
/// release wrote it: that release's half-done work would not go on bit for bit.
pub fn read_checkpoint<T: DeserializeOwned>(path: &Path) -> Result<Option<T>> {
    const REMEDY: &str = "delete this checkpoint to redo its part of the run";
    let bytes = match std::fs::read(path) {
        Ok(bytes) => bytes,
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        Err(error) => return Err(Error::read(path, error)),
    };
    let checked = check(&bytes, path, REMEDY)?;
    if checked.version != VERSION {
        return Ok(None);
    }
    let state = ciborium::from_reader(checked.encoded).map_err(|_| Error::damaged(path, REMEDY))?;
    Ok(Some(state))
}
