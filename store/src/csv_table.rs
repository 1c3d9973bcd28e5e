//! CSV tables, each stamped with the versions of the format and of wakelab.

use std::path::Path;

use crate::files::write_whole;
use crate::{FORMAT, Result, VERSION};

/// Writes a table, with the versions as its last two columns, where they trouble no CSV reader.
pub fn write_csv(
    path: &Path,
    header: Vec<String>,
    rows: impl Iterator<Item = Vec<String>>,
) -> Result<()> {
    let format = FORMAT.to_string();
    write_whole(path, |partial| {
        let mut file = csv::Writer::from_path(partial)?;
        file.write_record(line(header, ["format", "wakelab"]))?;
        for row in rows {
            file.write_record(line(row, [&format, VERSION]))?;
        }
        Ok(file.flush()?)
    })
}

fn line(cells: Vec<String>, stamp: [&str; 2]) -> Vec<String> {
    let mut line: Vec<String> = cells.into_iter().map(as_text).collect();
    line.extend(stamp.map(String::from));
    line
}

/// A spreadsheet runs a cell that starts like a formula; an apostrophe keeps it text.
fn as_text(cell: String) -> String {
    let starts_like_formula = cell.starts_with(['=', '+', '-', '@', '\t', '\r']);
    if starts_like_formula && !cell.parse().is_ok_and(f64::is_finite) {
        return format!("'{cell}");
    }
    cell
}
