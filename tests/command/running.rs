//! Catches a command while it runs, so that a test can kill it or send it a signal.

use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::desk::Desk;
use crate::files::walk;
use crate::outcome::Outcome;

/// Starts the command, and waits until `folder` has a whole file whose path holds one of the
/// `marks`, or until the command ends.
pub fn start_until(desk: &Desk, arguments: &str, folder: &str, marks: &[&str]) -> Child {
    let mut command = desk.command(arguments);
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    while child.try_wait().unwrap().is_none() && !has_marked_file(&desk.path(folder), marks) {
        std::thread::sleep(Duration::from_millis(2));
    }
    child
}

/// Whether the folder has a whole file whose path from there holds one of the `marks`.
pub fn has_marked_file(folder: &Path, marks: &[&str]) -> bool {
    for file in walk(folder) {
        let name = file.strip_prefix(folder).unwrap().to_string_lossy();
        if !name.ends_with("partial") && marks.iter().any(|mark| name.contains(mark)) {
            return true;
        }
    }
    false
}

/// Sends the signal of this name, such as `INT`.
pub fn send_signal(child: &Child, name: &str) {
    let kill = format!("kill -s {name} {}", child.id());
    Outcome::of(Command::new("sh").args(["-c", &kill])).expect(0);
}
