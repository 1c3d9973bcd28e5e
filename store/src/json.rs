//! JSON documents, each stamped with the versions of the format and of wakelab.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::files::write_whole;
use crate::{Error, FORMAT, Result, VERSION, check_format};

/// An editor may put these bytes at the start of a file.
const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

#[derive(Serialize)]
struct Stamped<'a, T> {
    format: u32,
    wakelab: &'static str,
    #[serde(flatten)]
    content: &'a T,
}

/// The part of a document that is read first, since it says whether the rest can be.
#[derive(Deserialize)]
struct Stamp {
    format: Option<u64>,
}

/// Writes the fields of `content` after `format` and `wakelab`.
pub fn write_json<T: Serialize>(path: &Path, content: &T) -> Result<()> {
    let document = Stamped { format: FORMAT, wakelab: VERSION, content };
    write_whole(path, |partial| {
        let mut file = BufWriter::new(File::create(partial)?);
        serde_json::to_writer_pretty(&mut file, &document)?;
        writeln!(file)?;
        Ok(file.flush()?)
    })
}

/// Reads what [`write_json`] wrote.
pub fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let bytes = std::fs::read(path).map_err(|error| Error::read(path, error))?;
    let bytes = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&bytes);
    let stamp: Stamp =
        serde_json::from_slice(bytes).map_err(|error| Error::damaged(path, error))?;
    check_format(path, stamp.format)?;
    serde_json::from_slice(bytes).map_err(|error| Error::damaged(path, error))
}

/// Reads what [`write_json`] wrote, if the file exists.
pub fn read_json_if_there<T: DeserializeOwned>(path: &Path) -> Result<Option<T>> {
    if !path.exists() {
        return Ok(None);
    }
    Ok(Some(read_json(path)?))
}
