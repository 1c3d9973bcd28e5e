//! JSON documents, CSV tables and checkpoints, each stamped with its versions.

use std::fs::File;
use std::io::{BufWriter, ErrorKind, Write};
use std::path::Path;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::files::write_whole;
use crate::{Error, FORMAT, Result, VERSION, check_format};

#[derive(Serialize)]
struct Stamped<'a, T> {
    format: u32,
    wakelab: &'static str,
    #[serde(flatten)]
    content: &'a T,
}

/// Writes the fields of `content` after `format` and `wakelab`.
pub fn write_json<T: Serialize>(path: &Path, content: &T) -> Result<()> {
    write_whole(path, |partial| {
        let mut file = BufWriter::new(File::create(partial)?);
        serde_json::to_writer_pretty(
            &mut file,
            &Stamped { format: FORMAT, wakelab: VERSION, content },
        )?;
        writeln!(file)?;
        Ok(file.flush()?)
    })
}

/// Reads what [`write_json`] wrote.
pub fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T> {
    #[derive(Deserialize)]
    struct Stamp {
        format: Option<u64>,
    }
    let bytes = std::fs::read(path).map_err(|error| Error::read(path, error))?;
    // An editor may have added a byte-order mark.
    let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&bytes);
    let stamp: Stamp =
        serde_json::from_slice(bytes).map_err(|error| Error::damaged(path, error))?;
    check_format(path, stamp.format)?;
    serde_json::from_slice(bytes).map_err(|error| Error::damaged(path, error))
}

/// A spreadsheet runs a cell that starts like a formula; an apostrophe keeps it text.
fn as_text(cell: String) -> String {
    let formula = cell.starts_with(['=', '+', '-', '@', '\t', '\r'])
        && !cell.parse().is_ok_and(f64::is_finite);
    if formula { format!("'{cell}") } else { cell }
}

/// Writes a table, with the versions as its last two columns, where they trouble no CSV reader.
pub fn write_csv(
    path: &Path,
    header: Vec<String>,
    rows: impl Iterator<Item = Vec<String>>,
) -> Result<()> {
    write_whole(path, |partial| {
        let mut file = csv::Writer::from_path(partial)?;
        file.write_record(
            header.into_iter().map(as_text).chain(["format".into(), "wakelab".into()]),
        )?;
        for row in rows {
            file.write_record(
                row.into_iter().map(as_text).chain([FORMAT.to_string(), VERSION.into()]),
            )?;
        }
        Ok(file.flush()?)
    })
}

/// Writes work in progress, as CBOR: the versions and a checksum, then `state`.
pub fn write_checkpoint<T: Serialize>(path: &Path, state: &T) -> Result<()> {
    write_whole(path, |partial| {
        let (mut header, mut body) = (Vec::new(), Vec::new());
        ciborium::into_writer(state, &mut body)?;
        ciborium::into_writer(&(FORMAT, VERSION, crc32fast::hash(&body)), &mut header)?;
        let mut file = File::create(partial)?;
        Ok(file.write_all(&header).and_then(|()| file.write_all(&body))?)
    })
}

/// Reads what [`write_checkpoint`] wrote. There is nothing if the file is missing, or if another
/// release wrote it: that release's half-done work would not go on bit for bit.
pub fn read_checkpoint<T: DeserializeOwned>(path: &Path) -> Result<Option<T>> {
    let bytes = match std::fs::read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
        bytes => bytes.map_err(|error| Error::read(path, error))?,
    };
    let damaged = || Error::damaged(path, "delete this checkpoint to redo its part of the run");
    let mut body = bytes.as_slice();
    let (format, version, checksum): (u64, String, u32) =
        ciborium::from_reader(&mut body).map_err(|_| damaged())?;
    check_format(path, Some(format))?;
    if checksum != crc32fast::hash(body) {
        return Err(damaged());
    }
    (version == VERSION).then(|| ciborium::from_reader(body).map_err(|_| damaged())).transpose()
}
