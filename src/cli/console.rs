//! Results go to standard output, and warnings to standard error.
//!
//! A closed pipe is no reason to panic, so the errors of writing are ignored.

use std::fmt::Display;
use std::io::Write;
use std::path::Path;

use wakelab_store::RunFolder;

use crate::text::printable;

pub fn print(text: impl Display) {
    let _ = writeln!(std::io::stdout(), "{}", printable(text.to_string().trim_end()));
}

/// Prints results, and where the report in `folder` is.
pub fn print_report(results: &impl Display, folder: &Path) {
    print(format!("{results}\nReport: {}", RunFolder(folder.into()).report().display()));
}

pub fn warn(warnings: impl IntoIterator<Item = impl AsRef<str>>) {
    for warning in warnings {
        let _ = writeln!(std::io::stderr(), "warning: {}", printable(warning.as_ref()));
    }
}
